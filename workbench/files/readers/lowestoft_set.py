"""A set of Lowestoft files: from its index, from SAM's file names, or from their type codes."""

import re
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path, PureWindowsPath

from yearclass.workbench.core.problems import Note, StockError
from yearclass.workbench.core.table import Table
from yearclass.workbench.files.folder import stock_name_in
from yearclass.workbench.files.readers.found import Found
from yearclass.workbench.files.readers.lowestoft import Head, head_of, read_data, title_of
from yearclass.workbench.files.readers.lowestoft_choice import Chosen, choose, is_version, is_whole
from yearclass.workbench.files.readers.lowestoft_discards import add_discards, is_sam_part
from yearclass.workbench.files.readers.lowestoft_members import (
    ORDER,
    Member,
    named,
    places_in,
    role_of,
)
from yearclass.workbench.files.readers.lowestoft_tables import add_tables
from yearclass.workbench.files.readers.results import add_results
from yearclass.workbench.files.readers.sam import configure
from yearclass.workbench.files.text.decoding import read_text
from yearclass.workbench.files.text.options import INDEX, LEFT_OUT, ReadOptions

Heads = Mapping[Path, Head]
_NEEDED = (*ORDER[1:], INDEX)
_SUFFIXES = (".dat", ".txt", ".csv", ".tsv", ".prn", ".tab", ".tun", "")
_TUNING_SLOT = 10
_MOST_FILES = 300


def _entries(index: Path) -> list[Path | None]:
    """The index's slots in order, with None for the unused. A file may be absent."""
    beside = {path.name.lower(): path for path in sorted(index.parent.iterdir())}
    lines = (line.strip(" \t\r\"',;") for line in read_text(index).split("\n")[1:])
    slots: list[Path | None] = []
    for line in [line for line in lines if line and line[0] != "#"][1:100]:
        # A remark may follow the name.
        entries = [line, re.split(r"\t|  | #", line)[0].strip("\"' ")]
        nearby = [
            each
            for entry in entries
            for name in [PureWindowsPath(entry).name]
            for each in (index.parent / name, beside.get(name.lower()), _below(index, entry))
        ]
        path = next((each for each in nearby if each and _is_file(each)), None)
        absent = index.parent / PureWindowsPath(entries[1]).name
        slots.append(path or (absent if line[0] != "*" and re.search(r"\w", line) else None))
    return slots


def _below(index: Path, entry: str) -> Path:
    return index.parent / entry.replace("\\", "/").lstrip("/")


def _is_file(path: Path) -> bool:
    with suppress(OSError, ValueError):
        return path.is_file()
    return False


def listed_in(index: Path) -> list[Path | None]:
    """The index's slots in order, with None for the unused and the absent."""
    return [path if path and _is_file(path) else None for path in _entries(index)]


def read_index(index: Path, heads: Heads, options: ReadOptions) -> Found:
    """`heads` describes the Lowestoft files in the index's folder."""
    found = Found(title_of(read_text(index)) or index.stem, index.name)
    found.name = re.sub(r"(?i)\W+index( file)?$", "", found.name)
    slots = _entries(index)
    listed = [_member(path, heads, slot) for slot, path in enumerate(slots) if path]
    beside = [m for m in _beside(index.parent, heads) if m.path not in slots]
    others = [path for path, head in heads.items() if head.kind == "index" and path != index]
    theirs = {path for other in others for path in listed_in(other)}
    members = named([*listed, *beside])
    places = places_in(members)
    absent = [member for member in members if not _is_file(member.path)]
    members = _with_roles([m for m in members if m not in absent], places, options, theirs)
    chosen = choose(members, indexed=True)
    _say_absent(absent, places, chosen, found)
    if any(m.by_code and m.by_code != m.role for m in _listed(chosen) if not m.answered):
        found.assume(f"The type codes are unclear, so {index.name} and the names say what is what.")
    _read(index.parent, members, chosen, found, options)
    for role, files in chosen.items():
        for member in files:
            if member.slot is None and not member.answered and found.sources[member.name] == role:
                what = "tuning" if role == INDEX else role
                found.assume(
                    f"{member.name} is not in {index.name}, but is read as the only {what} file."
                )
    return found


def read_unindexed(folder: Path, heads: Heads, options: ReadOptions) -> Found:
    found = Found(stock_name_in(folder), folder.resolve().name)
    members = _with_roles(named(_beside(folder, heads)), {}, options)
    _read(folder, members, choose(members, indexed=False), found, options)
    return found


def read_alone(path: Path, head: Head, options: ReadOptions) -> Found:
    found = Found(path.stem, path.name)
    (member,) = named([_member(path, {path: head})])
    if member.by_name not in ("", "catch") and not _answer(member, options):
        member = replace(member, role=member.by_name)  # It is no stock without its set.
    else:
        (member,) = _with_roles([member], {}, options)
    if member.role in ("", LEFT_OUT) or (member.is_discards and not member.answered):
        found.pass_over(path.name, "it is not the whole catch in numbers")
        return found
    _read(None, [member], {member.role: [member]}, found, options)
    if member.role == "catch" and member.word == "cn" and member.after:
        fleets = [
            m.name
            for m in named(_beside(path.parent, {}))
            if m.by_name == "catch" and m.path != path and m.after and not is_version(m)
        ]
        if fleets:
            why = f"{path.name} may be one fleet of several, which opening the folder would sum"
            found.leave_out(", ".join(fleets), why, needed=True)
    return found


def _listed(chosen: Chosen) -> list[Member]:
    return [member for files in chosen.values() for member in files if member.slot is not None]


def _member(path: Path, heads: Heads, slot: int | None = None) -> Member:
    text = ""
    if path in heads or slot is not None:
        with suppress(StockError, OSError, ValueError):
            text = read_text(path)
    head = heads.get(path) or head_of(text)
    return Member(path, head if head != Head("index") else None, title_of(text), slot)


def _beside(folder: Path, heads: Heads) -> list[Member]:
    """The folder's Lowestoft files, and other text files, whose names may mark them as such."""
    paths = [
        path
        for path in sorted(folder.iterdir())[:_MOST_FILES]
        if path in heads or (path.suffix.lower() in _SUFFIXES and _is_file(path))
    ]
    return [_member(p, heads) for p in paths if heads.get(p) != Head("index") and p.name[0] != "."]


def _answer(member: Member, options: ReadOptions) -> str:
    """A file is named exactly or else in any case, with or without its suffix."""
    loose = {name.casefold(): role for name, role in options.roles.items()}
    return (
        options.roles.get(member.name)
        or loose.get(member.name.casefold())
        or loose.get(member.path.stem.casefold(), "")
    )


def _with_roles(
    members: Sequence[Member],
    places: Mapping[int, str],
    options: ReadOptions,
    of_other_sets: Collection[Path | None] = (),
) -> list[Member]:
    """A file outside the index has no role if the index has other files for all it might be."""
    filled = {m.by_name or m.by_code for m in members if m.slot is not None} | {""}
    kept: list[Member] = []
    for member in members:
        spare = member.path in of_other_sets or (
            member.by_code and {member.by_name, member.by_code} <= filled
        )
        answer = _answer(member, options)
        again = any(each.path == member.path for each in kept)  # An index may list a file twice.
        if answer and (answer == LEFT_OUT or not again):
            kept.append(replace(member, role=answer, answered=True))
        elif member.slot is not None or (member.head and not spare):
            kept.append(replace(member, role=role_of(member, members, places)))
        elif (
            member.head
            or is_sam_part(member)
            or member.by_name in _NEEDED
            or member.weighs_observations
        ):
            kept.append(member)
    return kept


def _say_absent(
    absent: Sequence[Member], places: Mapping[int, str], chosen: Chosen, found: Found
) -> None:
    unknown = not all(map(chosen.get, ("weights", "m", "maturity")))
    for member in absent:
        slot = member.slot or 0
        role = member.by_name or places.get(slot) or INDEX * (slot == _TUNING_SLOT)
        needed = role in _NEEDED and not chosen.get(role) if role else unknown and slot < len(ORDER)
        text = f"{found.where} lists {member.name}, which is not beside it."
        if not chosen["catch"] and role in ("catch", ""):
            raise StockError(f"{text} The stock needs its catch: put that file in the folder.")
        if role == "catch" or re.search(r"(?i)discard|disnum", member.name):
            whole = any(m.is_total or m.is_discards or m.slot is None for m in chosen["catch"])
            needed, role = not whole, ""
        if needed:
            lacks = f" The stock has no {role} without it." if role else " The stock may need it."
            found.notes.append(Note("warning", text + lacks))
        else:
            found.notes.append(Note("left out", text))


def _read(
    folder: Path | None, members: list[Member], chosen: Chosen, found: Found, options: ReadOptions
) -> None:
    fleets = add_tables(chosen, found, options)
    add_discards(members, found, options)
    spare = [m for m in members if m.head and not m.answered and m.name not in found.sources]
    add_results({m.name: (_result_name(m), partial(_result, m, options)) for m in spare}, found)
    catches = [member for member in chosen.get("catch", []) if not member.is_discards]
    configure(folder, members, max(len([m for m in catches if m.after]), 1), fleets, found, options)
    used = set(found.sources)
    for member in {m.name: m for m in members if m.name not in used}.values():
        why, needed = _why_unused(member, chosen, found)
        if _lacks_its_catch(member, members, catches):
            why, needed = "it is for a fleet whose catch is not in the folder", True
        found.pass_over(member.name, why, needed=needed)


def _result_name(member: Member) -> str:
    """Programs differ on the type codes of F and N, so those tell nothing."""
    return member.word or {8: "f", 9: "n"}.get(member.slot or 0, member.path.stem)


def _result(member: Member, options: ReadOptions, role: str) -> Table:
    return read_data(member.path, role, Found("", ""), options)[0]


def _lacks_its_catch(member: Member, members: list[Member], catches: list[Member]) -> bool:
    """Whether it is like cw_B.dat, with cn_A.dat read and no cn_B.dat."""
    tags = {each.after for each in members if each.by_name == "catch"}
    of_fleet = member.word == "cw" and not (is_whole(member) or is_version(member))
    return of_fleet and member.after not in tags and any(each.after for each in catches)


def _why_unused(member: Member, chosen: Chosen, found: Found) -> tuple[str, bool]:
    """Also whether the stock seems to need it."""
    role = ("" if member.answered else member.role) or member.by_name or member.by_code
    vacant = role in _NEEDED and not chosen.get(role)
    if member.answered:
        return "as asked", vacant
    if not member.head:
        return "it does not start as a Lowestoft file does", vacant
    if member.word == "lw" and "weights" not in found.tables:
        return "it holds the weights of the landings alone, and the catch has none", True
    if member.is_discards and role == "catch" and not any(m.is_total for m in chosen["catch"]):
        return "it holds discards, which the catch may lack", True
    if role in (LEFT_OUT, "") or member.is_discards or not chosen.get(role):
        return (f"it may hold the {role}", True) if vacant else ("not used here", False)
    # Another catch that is neither a version nor a total may be a fleet's.
    rival = member.role == "catch" and not (is_version(member) or is_whole(member))
    rival = rival and bool(member.word) and not any(m.is_total for m in chosen[role])
    return f"not used, since {chosen[role][0].name} is read", rival
