"""Finds the objects of an assessment in R files, however they are nested."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum
from pathlib import Path

from yearclass.workbench.core.wording import plain
from yearclass.workbench.files.formats.r_objects.parsing import read_objects
from yearclass.workbench.files.formats.r_objects.values import RValue
from yearclass.workbench.files.text.decoding import read_bytes

_DEEPEST, _MOST_LOOKED_AT = 4, 20_000
_SAM_KEYS = {"keyLogFsta", "keyLogFpar", "keyVarObs", "keyVarF", "corFlag", "obsCorStruct"}


class Holds(Enum):
    SAM_FIT = "a SAM fit"
    SAM_DATA = "SAM's data"
    SAM_CONFIG = "SAM's configuration"
    STOCK = "an FLStock"
    INDEX = "an FLIndex"
    POINTS = "an FLPar"
    TABLE = "a table"
    NOTHING = "nothing that a stock is made of"


@dataclass(frozen=True, eq=False)
class RObject:
    file: Path
    path: str
    """How R would name it, as in fits$base. It is empty for the whole of an .rds file."""
    name: str
    value: RValue
    holds: Holds
    in_list: bool = False

    @property
    def described(self) -> str:
        if self.holds is Holds.NOTHING and self.value.kind == "s4" and self.value.classes:
            return f"an object of class {plain(self.value.classes[0])[:40]}, which is not read"
        return self.holds.value

    @property
    def source(self) -> str:
        return f"{self.file.name}:{self.path}" if self.path else self.file.name


def objects_in(file: Path) -> list[RObject]:
    """Return each thing of use, and each object that has none in it."""
    found, seen = [], set[int]()
    for name, value in read_objects(read_bytes(file), file.name).items():
        path = plain(name)[:60]
        inside = [*_search(file, path, path or file.stem, value, 0, seen)]
        found += inside or [RObject(file, path, path or file.stem, value, Holds.NOTHING)]
    return found


def _search(
    file: Path, path: str, name: str, value: RValue, depth: int, seen: set[int]
) -> Iterator[RObject]:
    if id(value) in seen or len(seen) > _MOST_LOOKED_AT:
        return
    seen.add(id(value))
    holds = _holds(value)
    if holds is not Holds.NOTHING:
        yield RObject(file, path, name, value, holds, depth > 0)
    elif depth < _DEEPEST and (fit := value.attribute("fit")):  # A forecast, or a retrospective.
        yield from _search(file, f"{path}@fit".lstrip("@"), name, fit, depth + 1, seen)
    elif depth < _DEEPEST:
        slots = value.attributes.items() if value.kind == "s4" else ()
        inner = [("$", *each) for each in value.items()] + [("@", *each) for each in slots]
        for at, (mark, own, each) in enumerate(inner[:_MOST_LOOKED_AT], start=1):
            own = plain(own)[:60]
            step = f"{path}{mark}{own}".lstrip("$@") if own else f"{path}[[{at}]]"
            found = _search(file, step, own or f"{name} {at}", each, depth + 1, seen)
            # The tables in a model's slots are its results and its settings.
            yield from (one for one in found if mark == "$" or one.holds is not Holds.TABLE)


def _holds(value: RValue) -> Holds:
    classes, names = {*value.classes}, {*value.names}
    if {"data", "conf"} <= names and _holds(value["data"]) is Holds.SAM_DATA:
        return Holds.SAM_FIT
    if {"fleetTypes", "aux", "logobs"} <= names:
        return Holds.SAM_DATA
    if value.kind == "list" and "data.frame" not in classes and names & _SAM_KEYS:
        return Holds.SAM_CONFIG
    if {"catch.n", "stock.wt", "mat"} <= value.attributes.keys():
        return Holds.STOCK
    if {"index", "range"} <= value.attributes.keys():
        return Holds.INDEX
    if "FLPar" in classes:
        return Holds.POINTS
    is_labelled = value.kind == "numbers" and (len(value.shape) > 1 or len(value.names) > 1)
    return Holds.TABLE if is_labelled or "data.frame" in classes else Holds.NOTHING
