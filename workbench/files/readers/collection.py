"""Plain tables, in one file or as several files or sheets, gathered into a stock."""

import re
import shlex
from collections.abc import Sequence
from functools import partial

import numpy as np

from yearclass.workbench.core.numerals import Ambiguous
from yearclass.workbench.core.problems import Note, StockError
from yearclass.workbench.core.table import Table
from yearclass.workbench.files.readers import plausible
from yearclass.workbench.files.readers.answers import roles_given
from yearclass.workbench.files.readers.found import Found
from yearclass.workbench.files.readers.frames import tables_in_frame
from yearclass.workbench.files.readers.named_discards import add_named_discards
from yearclass.workbench.files.readers.names import DISCARDS, OTHER, PART_OF_YEAR, meaning_of
from yearclass.workbench.files.readers.parts import Part, tables_in
from yearclass.workbench.files.readers.results import add_results
from yearclass.workbench.files.readers.roles import Casting
from yearclass.workbench.files.readers.summing import (
    follow_on,
    in_one_unit,
    mean_weights,
    paired,
    summed,
)
from yearclass.workbench.files.readers.surveys import read_survey
from yearclass.workbench.files.text.options import INDEX, LEFT_OUT, ReadOptions


def pieces_of(parts: Sequence[Part]) -> list[Part]:
    """Every separate table in these files or sheets."""
    tables = [table for part in parts for table in tables_in(part, alone=len(parts) == 1)]
    return [each for table in tables for each in tables_in_frame(table, alone=len(tables) == 1)]


def gather(parts: Sequence[Part], found: Found, options: ReadOptions) -> None:
    pieces = pieces_of(parts)
    casting = Casting(pieces, roles_given(pieces, options), options, found.where)
    roles = casting.roles()
    names = [re.split(r"[_ ]", part.name.lower()) for part in roles.get("catch", [])]
    frasyr = len(parts) > 1 and any("caa" in words for words in names)
    for role, chosen in roles.items():
        found.sources |= {part.source: role for part in chosen}
        if role == INDEX or role.startswith("total-"):
            for part in chosen:
                _read_survey(part, role, casting, found, frasyr=frasyr)
        elif len(chosen) > 1:
            _read_shares(role, chosen, roles.get("catch", []), casting, found)
        else:
            table, notes = _read_one(part := chosen[0], role, casting)
            found.add(role, table, part.origin, part.unit_text, part.source)
            found.notes += notes
    if casting.guessed:
        found.assume(f"{casting.guessed.origin} is taken as the catch in numbers.")
    _say_what_is_partial(roles, found)
    if any("catch.n" in words for words in names):
        found.assume_plus_group()  # As FLR does.
    add_named_discards(casting, roles.get("catch", []), found)
    unused = [p for p in pieces if p.source not in found.sources and p not in casting.given]
    add_results(
        {p.source: (p.name, partial(_table, casting, p)) for p in unused if not p.hidden}, found
    )
    for part in pieces:
        if part.source not in found.sources:
            _leave_out(part, casting, found)


def _read_one(part: Part, role: str, casting: Casting) -> tuple[Table, list[Note]]:
    """Where the role itself may be the fault, the message says so."""
    try:
        table, notes = casting.read(part, role)
    except StockError as error:
        by_name = meaning_of(part.name).role or part.within or part in casting.given
        if isinstance(error, Ambiguous) or by_name or role == "catch":
            raise
        way_on = f"If it holds none, add --read {shlex.quote(f'{part.source}={LEFT_OUT}')}"
        raise StockError(f"{error} Its title speaks of {role}. {way_on}.") from None
    if role == "catch" and table.same_every_year:
        raise StockError(
            f"{part.origin} has no years, but a catch needs a column for each year. If these "
            "are the numbers that a forecast starts from, move them to start-numbers.csv, headed "
            'like "age,2024", and open its folder.'
        )
    return table, notes


def _table(casting: Casting, part: Part, role: str) -> Table:
    return casting.read(part, role)[0]


def _say_what_is_partial(roles: dict[str, list[Part]], found: Found) -> None:
    catches, weights = roles.get("catch", []), roles.get("weights", [])
    if not any(DISCARDS in part.meaning.tags for part in catches):
        for part in (part for part in (*catches, *weights) if part.meaning.landed):
            found.assume(f"{part.origin} is of the landings. It is taken to be of the whole catch.")
    if len(catches) > len(weights) == 1 and weights[0].meaning.tags:
        found.assume(f"{weights[0].origin} is taken as the weights of the whole catch.")
    for name in ("weights", "stock-weights", "maturity", "m"):
        catch, table = found.tables.get("catch"), found.tables.get(name)
        if catch and table and np.isnan(table.over(catch.rows, catch.columns)).all():
            text = f"{found.origins[name]} has no value at the ages and years of the catch."
            found.notes.append(Note("warning", text))


def _read_survey(part: Part, role: str, casting: Casting, found: Found, *, frasyr: bool) -> None:
    read = partial(read_survey, part, role, found, frasyr=frasyr)
    try:
        part.read(read, casting.options, alone=casting.alone)
    except StockError as error:
        if isinstance(error, Ambiguous) or part.top or part in casting.given or role != INDEX:
            raise
        why = 'it is not a table by age and year, nor one with the columns "year" and "index"'
        found.pass_over(part.source, why, needed=not part.within, origin=part.origin)


def _read_shares(
    role: str, parts: list[Part], catches: list[Part], casting: Casting, found: Found
) -> None:
    """The catches of several fleets, or their weights."""
    if role != "catch" and (role != "weights" or len(parts) != len(catches)):
        raise StockError(
            f"{parts[0].origin} and {parts[1].origin} cannot both be {role}. Name only one of them."
        )
    if role == "weights":
        parts = paired(catches, parts) or parts
    read = [casting.read(part, role) for part in parts]
    tables, title = in_one_unit([p.unit_text for p in parts], [table for table, _ in read], role)
    found.notes += [note for _, notes in read for note in notes]
    origin = " + ".join(part.source for part in parts)
    if role == "catch":
        table = summed(parts, tables)
        how = "joined from" if follow_on(tables) else "the sum of"
        found.assume(f"The catch is {how} {', '.join(part.source for part in parts)}.")
    else:
        each = [casting.read(part, "catch")[0] for part in catches]
        caught, _ = in_one_unit([part.unit_text for part in catches], each, "catch")
        table = mean_weights(found.tables["catch"], caught, tables)
        pairs = (f"{w.source} by {c.source}" for w, c in zip(parts, catches, strict=True))
        found.assume(f"The weights are a mean, weighting {', '.join(pairs)}.")
    found.add(role, table, origin, title)


def _leave_out(part: Part, casting: Casting, found: Found) -> None:
    """It is a warning if the stock has no such table, or if its catch may be short."""
    meant, table = part.meaning, casting.numbers(part)
    lacking = ""
    if part in casting.given:
        why = "as you asked"
    elif part in casting.reasons:
        why = casting.reasons[part]
    elif not part.top:
        why = "it is not a table by age and year"
        lacking = meant.role if not (meant.against or part.within or part.hidden) else ""
    elif casting.is_blank(part):
        why = "it has no values above zero"
    elif part.hidden:
        why, lacking = "it is hidden", meant.role
    elif meant.role == OTHER:
        why = "it is not an input"
    elif meant.against:
        why, lacking = f'it is marked "{meant.against}"', meant.role
    elif meant.role:
        why = f"{found.origins.get(meant.role, 'another table')} is read as {meant.role}"
        if meant.role not in found.tables:
            why, lacking = "it is of the landings alone", meant.role
    else:
        why = "its name does not say what it holds"
        like = (r for r in ("weights", "maturity", "m") if table and plausible.is_like(r, table))
        lacking = next((role for role in like if role not in found.tables), "")
        if not casting.answered("catch") and not part.within and table:
            lacking = lacking or ("" if casting.like_biology(part) else INDEX)
    needed = bool(lacking) and lacking != OTHER and not _has(found, lacking)
    if lacking == "m" and re.fullmatch(f"{PART_OF_YEAR}|season|quarter|month", meant.against):
        why += ". M is a rate per year: add up the parts of each year, in one table headed M"
    elif needed and part.top:
        why += f". If it holds {lacking}, add --read {shlex.quote(f'{part.source}={lacking}')}"
    elif _are_uncounted_discards(part, casting, found):
        both = [source for source, role in found.sources.items() if role == "catch"]
        flag = shlex.quote("+".join([*both, part.source]))
        needed, why = True, f"{why}. If the catch lacks these fish, add --catch-from {flag}"
    found.pass_over(part.source, why, needed=needed, origin=part.origin)


def _has(found: Found, role: str) -> bool:
    if role == INDEX:
        return any(name.startswith(("index-", "total-")) for name in found.tables)
    return role in found.tables


def _are_uncounted_discards(part: Part, casting: Casting, found: Found) -> bool:
    """With the landings beside them too, the catch is plainly the sum."""
    meant = part.meaning
    if meant.role != "catch" or DISCARDS not in meant.tags or part in casting.given:
        return False
    spare = (p for p in casting.parts if found.sources.get(p.source, LEFT_OUT) == LEFT_OUT)
    landed = any(p.meaning.role == "catch" and p.meaning.landed for p in spare)
    return bool(part.top) and not (landed or part.hidden or casting.is_blank(part))
