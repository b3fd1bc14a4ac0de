"""A set of Lowestoft files: from its index, from SAM's file names, or from their type codes."""

import re
from collections.abc import Mapping
from pathlib import Path, PureWindowsPath

import numpy as np

from yearclass.engine.arrays import ratio
from yearclass.workbench.files.decoding import read_text
from yearclass.workbench.files.options import ReadOptions
from yearclass.workbench.imports.found import Found
from yearclass.workbench.imports.lowestoft import (
    TYPE_CODES,
    Head,
    head_of,
    read_data,
    read_tuning,
    title_of,
)
from yearclass.workbench.problems import StockError
from yearclass.workbench.table import Table

Heads = Mapping[Path, Head]
_SAM_CODES = {"cn": 2, "cw": 3, "sw": 4, "nm": 5, "mo": 6, "pf": 7, "pm": 8}
_SAM_UNUSED = ("lf", "lw", "dw")
_DISCARDS, _TOTAL = 20, 23
"""What is added to the type codes 1 to 3 for discards, and for landings and discards together."""


def _sam_name(path: Path) -> str:
    return re.split(r"[\W_]", path.stem.lower())[-1]


def listed_in(index: Path) -> list[Path | None]:
    """The index's slots in order, with None for the unused. Files are looked for beside it."""
    beside = {path.name.lower(): path for path in sorted(index.parent.iterdir())}
    lines = [(n, line.strip(' \t",;')) for n, line in enumerate(read_text(index).split("\n"), 1)]
    slots: list[Path | None] = []
    for number, entry in [(n, line) for n, line in lines[1:] if line and line[0] != "#"][1:100]:
        name = PureWindowsPath(entry).name
        nearby = [index.parent / name, beside.get(name.lower()), index.parent / entry.lstrip("/")]
        path = next((each for each in nearby if each and each.is_file()), None)
        if path is None and entry[0] != "*" and len(slots) not in (8, 9):
            raise StockError(f"{index.name}, line {number}: {name} is not beside the index.")
        slots.append(path)
    return slots


def read_index(index: Path, heads: Heads, options: ReadOptions) -> Found:
    """`heads` describes the Lowestoft files in the index's folder."""
    found = Found(title_of(read_text(index)) or index.stem, index.name)
    found.name = re.sub(r"(?i)\W+index( file)?$", "", found.name)
    slots = listed_in(index)
    listed = {path: heads.get(path) or head_of(read_text(path)) for path in slots if path}
    tuning = [path for path, head in listed.items() if head and head.kind == "tuning"]
    data = {path: head.code for path, head in listed.items() if head and head.kind == "data"}
    first_eight = [data[path] for path in slots[:8] if path in data]
    if len(set(first_eight)) < len(first_eight) or any(p and not listed[p] for p in slots[:8]):
        found.assume(f"The type codes are unclear, so the order of {index.name} says what is what.")
        data = {path: code for code, path in enumerate(slots[:8], start=1) if path}
    unlisted = [
        path for path, head in heads.items() if head.kind == "tuning" and path not in listed
    ]
    if not tuning and len(unlisted) == 1:
        found.assume(f"{index.name} names no tuning file, so {unlisted[0].name} beside it is read.")
        tuning = unlisted
    codes: dict[int, Path] = {}
    for path, code in data.items():
        codes.setdefault(code, path)
    used = _read_set(codes, tuning, found, options)
    if rest := [p.name for p in dict.fromkeys([*listed, *heads]) if p not in used and p != index]:
        found.leave_out(", ".join(rest), "not used here")
    return found


def read_unindexed(folder: Path, heads: Heads, options: ReadOptions) -> Found:
    found = Found(folder.resolve().name, folder.resolve().name)
    data = {path: head.code for path, head in heads.items() if head.kind == "data"}
    if any(_sam_name(path) == "cn" for path in data):
        data = {path: _SAM_CODES.get(_sam_name(path), 0) for path in data}
    codes: dict[int, Path] = {}
    for path, code in data.items():
        if code in codes and code in TYPE_CODES:
            raise StockError(
                f"{codes[code].name} and {path.name} both hold {TYPE_CODES[code]}. "
                "Open the set by its index file, or move one of them."
            )
        codes[code] = path
    used = _read_set(
        codes, [p for p, head in heads.items() if head.kind == "tuning"], found, options
    )
    if rest := [path.name for path in heads if path not in used]:
        found.leave_out(", ".join(rest), "not used here")
    return found


def read_alone(path: Path, head: Head, options: ReadOptions) -> Found:
    found = Found(path.stem, path.name)
    if head.kind == "tuning":
        read_tuning(path, found, options)
        return found
    code = _SAM_CODES.get(_sam_name(path), head.code)
    if _sam_name(path) in _SAM_UNUSED or code - _TOTAL * (code > _TOTAL) not in TYPE_CODES:
        raise StockError(f"{path.name} does not hold the whole catch in numbers. Open its folder.")
    _read_set({code: path}, [], found, options)
    return found


def _read_set(
    codes: Mapping[int, Path], tuning: list[Path], found: Found, options: ReadOptions
) -> set[Path]:
    """Read the files of each type code, and return those that were used."""
    used = set(tuning)
    for code, name in TYPE_CODES.items():
        if path := (codes.get(code + _TOTAL) if code <= 3 else None) or codes.get(code):
            table, title = read_data(path, name, found, options)
            if name == "landings":
                found.add_totals(table, path.name)
            else:
                found.add(name, table, path.name, title)
            used.add(path)
    if 2 + _DISCARDS in codes and 2 + _TOTAL not in codes and "catch" in found.tables:
        used |= _add_discards(codes, found, options)
    for path in tuning:
        read_tuning(path, found, options)
    found.assume_plus_group()
    return used


def _add_discards(codes: Mapping[int, Path], found: Found, options: ReadOptions) -> set[Path]:
    landed = found.tables["catch"]
    cells, paths = (
        (landed.rows, landed.columns),
        [codes.get(code + _DISCARDS) for code in (1, 2, 3)],
    )
    tonnes, numbers, weights = (
        read_data(path, name, found, options)[0] if path else None
        for path, name in zip(paths, ("landings", "catch", "weights"), strict=True)
    )
    assert numbers is not None
    discarded = numbers.over(*cells)
    found.tables["catch"] = Table(*cells, landed.values + discarded)
    if weights and "weights" in found.tables:
        old = found.tables["weights"].over(*cells)
        both = landed.values * old + np.where(discarded > 0, discarded * weights.over(*cells), 0)
        mean = ratio(both, landed.values + discarded)
        found.tables["weights"] = Table(*cells, np.where(discarded > 0, mean, old))
    if fishery := found.tables.get("fishery"):
        more = tonnes.over(fishery.rows, fishery.columns) if tonnes else 0.0
        found.tables["fishery"] = Table(
            fishery.rows, fishery.columns, fishery.values + more, "year"
        )
    found.assume("The catch is the landings plus the discards.")
    return {path for path in paths if path}
