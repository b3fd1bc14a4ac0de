"""Reads the chosen files of a Lowestoft set as tables, and checks that they fit their roles."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

from yearclass.workbench.catalogue import find_input
from yearclass.workbench.core.layouts import ByAge
from yearclass.workbench.core.numerals import Ambiguous
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.table import Table
from yearclass.workbench.core.wording import spans
from yearclass.workbench.files.readers.found import Found
from yearclass.workbench.files.readers.lowestoft import read_data
from yearclass.workbench.files.readers.lowestoft_catch import add_catch, add_landings
from yearclass.workbench.files.readers.lowestoft_choice import Chosen
from yearclass.workbench.files.readers.lowestoft_members import ORDER, Member
from yearclass.workbench.files.readers.lowestoft_tuning import Fleets, read_tuning
from yearclass.workbench.files.text.options import INDEX, LEFT_OUT, ReadOptions
from yearclass.workbench.files.text.tables import read_table


def add_tables(chosen: Chosen, found: Found, options: ReadOptions) -> Fleets:
    """Add each role's table, and return the tuning fleets."""
    answers = {m.name: m.role for files in chosen.values() for m in files if m.answered}
    options = replace(options, roles=answers)
    for role, files in chosen.items():
        for member in files:
            found.sources.setdefault(member.name, role)
    tables = {
        role: {member: _table(member, role, chosen, found, options) for member in chosen[role]}
        for role in dict.fromkeys([*ORDER, *chosen])
        if role != INDEX and chosen.get(role)
    }
    if landings := tables.pop("fishery", None):
        add_landings(landings, found)
    if len(tables.get("catch", {})) > 1:
        add_catch(tables.pop("catch"), tables.pop("weights", {}), found)
    for role, each in tables.items():
        for member, table in each.items():
            if _fits_catch(member, table, found):
                found.add(role, table, member.name, member.title)
    fleets: Fleets = []
    for member in chosen.get(INDEX, []):
        with _or_without(member, INDEX, chosen, options):
            fleets += _fleets(member, found, options)
    return fleets


def _table(member: Member, role: str, chosen: Chosen, found: Found, options: ReadOptions) -> Table:
    declared = find_input(role)
    if not member.head and member.answered and member.slot is None:
        table, notes = read_table(member.path, declared, options)
        found.notes += notes
        return table
    if member.is_tuning:
        choices = {f"{member.name}={INDEX}": "read its fleets"}
        raise Ambiguous(f"{member.name} holds tuning fleets, and not {role}.", "read", choices)
    if role != "fishery" and not isinstance(declared, ByAge):
        raise StockError(f"{member.name} holds values by age and year, which {role} does not.")
    with _or_without(member, role, chosen, options):
        return read_data(member.path, role.replace("fishery", "landings"), found, options)[0]


@contextmanager
def _or_without(member: Member, role: str, chosen: Chosen, options: ReadOptions) -> Iterator[None]:
    """Offer a way past a faulty file that the stock can open without."""
    try:
        yield
    except StockError as error:
        if isinstance(error, Ambiguous) or role == "catch" or not chosen.get("catch"):
            raise
        shares = role in ORDER[4:]  # Only these have bounds that another table would break.
        others = [other for other in ORDER[2:5] if shares and not chosen.get(other)]
        choices = {
            f"{member.name}={other}": f"it holds {other}"
            for other in others
            if _could_be(member, other, options)
        }
        choices[f"{member.name}={LEFT_OUT}"] = "open the stock without it"
        raise Ambiguous(
            f"{error} Correct the file, or say what to do with it.", "read", choices
        ) from None


def _could_be(member: Member, role: str, options: ReadOptions) -> bool:
    with suppress(StockError):
        return bool(read_data(member.path, role, Found("", ""), options))
    return False


def _fits_catch(member: Member, table: Table, found: Found) -> bool:
    """A file that nothing ties to the set may be another stock's."""
    if not (catch := found.tables.get("catch")) or member.answered or member.slot is not None:
        return True
    if {*table.rows} & {*catch.rows} and (
        table.same_every_year or {*table.columns} & {*catch.columns}
    ):
        return True
    why = f"it has nothing for the catch's ages {spans(catch.rows)} in {spans(catch.columns)}"
    found.pass_over(member.name, why, needed=True)
    return False


def _fleets(member: Member, found: Found, options: ReadOptions) -> Fleets:
    if member.head and member.head.kind == "data":
        name = f"index-{found.new_fleet(member.path.stem)}"
        found.add(name, read_data(member.path, name, found, options)[0], member.name)
        return []
    if member.head or member.answered:
        return read_tuning(member.path, found, options)
    found.pass_over(member.name, "it does not start as a tuning file does", needed=True)
    return []
