"""A three-way merge of two sets of changes to one stock, cell by cell and setting by setting."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from yearclass.workbench.advice.assumptions.forecast_settings import TARGETS
from yearclass.workbench.advice.assumptions.inputs import PLAN
from yearclass.workbench.catalogue import find_input, find_setting
from yearclass.workbench.core.kinds import NumberList
from yearclass.workbench.core.layouts import ByColumn
from yearclass.workbench.core.patch import Patch
from yearclass.workbench.core.problems import Cell, Label
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.table import Table, differing, whole_range
from yearclass.workbench.core.wording import EVERY_YEAR, exact, quoted, spans
from yearclass.workbench.data.gear_totals import balanced
from yearclass.workbench.data.inputs import follows_stock
from yearclass.workbench.data.settings import has_plus_group
from yearclass.workbench.editing.plus_group import without_ages_above
from yearclass.workbench.editing.reshape import moved_list

_ABSENT = object()


class Merged(NamedTuple):
    stock: Stock
    clashes: list[str]
    """A description of each conflict: a value that both sides changed differently."""
    kept: list[str]
    """A description of each thing that one side removed and the other changed. These are kept."""


def merge(base: Stock, mine: Stock, theirs: Stock, *, mine_stands: bool = True) -> Merged:
    """Merge two stocks that were both edited from `base`. `mine_stands` decides conflicts."""
    merger = _Merger(mine_stands)
    return Merged(merger.stocks(*_same_plus_group(base, mine, theirs)), merger.clashes, merger.kept)


def _same_plus_group(base: Stock, *sides: Stock) -> list[Stock]:
    """If one side has pooled older ages into the plus group, pool the other stocks likewise."""
    stocks, youngest = [base, *sides], min(sides, key=lambda side: side.ages[-1])
    last = youngest.ages[-1]
    if not all(has_plus_group(each) and each.ages.start < last for each in stocks):
        return stocks
    if last >= base.ages[-1] or any(side.ages[-1] > base.ages[-1] for side in sides):
        return stocks
    return [without_ages_above(each, last)[0] if each.ages[-1] > last else each for each in stocks]


def _shown(value: object) -> str:
    if value is _ABSENT or value is None:
        return "unset"
    if isinstance(value, Table):
        return "a table"
    if isinstance(value, tuple):
        return ", ".join(map(exact, value[:6])) + ("..." if len(value) > 6 else "")
    if isinstance(value, float | int):
        return exact(value) or "empty"
    return quoted(str(value))


def _cell_name(row_name: str, cell: Cell) -> str:
    row, column = cell
    place = f"in {row}" if row_name == "year" else f"at {row_name} {exact(row)}"
    if isinstance(column, str):
        return place if column == EVERY_YEAR else f"({column}) {place}"
    return f"{place} in {column}"


def _touched(base: Table, side: Table) -> tuple[set[Label], set[Label]]:
    """Return the rows and the columns of the base in which this side has put a new value."""
    now = side.over(base.rows, base.columns)
    cells = base.cells_where(differing(base.values, now) & ~np.isnan(now))
    return {row for row, _ in cells}, {column for _, column in cells}


@dataclass
class _Merger:
    mine_stands: bool
    clashes: list[str] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)

    def value(self, what: str, base: Any, mine: Any, theirs: Any) -> Any:
        if theirs in (base, mine):
            return mine
        if mine == base:
            return theirs
        self.clashes.append(f"{what}: yours {_shown(mine)}, theirs {_shown(theirs)}")
        return mine if self.mine_stands else theirs

    def by_key(self, pick: Callable[..., Any], *maps: Mapping[Any, Any]) -> dict[Any, Any]:
        """Merge mappings. `pick` takes a key, and its value in the base, in mine and in theirs."""
        keys = dict.fromkeys(key for each in maps[::-1] for key in each)
        picked = {key: pick(key, *(each.get(key, _ABSENT) for each in maps)) for key in keys}
        return {key: value for key, value in picked.items() if value is not _ABSENT}

    def values(self, name: Callable[[Any], str], *maps: Mapping[Any, Any]) -> dict[Any, Any]:
        return self.by_key(lambda key, *each: self.value(name(key), *each), *maps)

    def keep(self, what: str) -> None:
        text = f"{what}, removed on one side but needed by the other's changes"
        if text not in self.kept:
            self.kept.append(text)

    def stocks(self, *stocks: Stock) -> Stock:
        base, mine, theirs = stocks
        touched = [
            _touched(table, side.tables[name])
            for side in (mine, theirs)
            for name, table in base.tables.items()
            if follows_stock(name) and name in side.tables
        ]
        needed = tuple({label for each in touched for label in each[axis]} for axis in (0, 1))
        tables = self.by_key(partial(self.table, needed), *(each.tables for each in stocks))
        merged = Stock(
            name=self.value("the name", *(each.name for each in stocks)),
            source=self.value("the source", *(each.source for each in stocks)),
            tables=tables,
            assumed=self.values("why {} is assumed".format, *(each.assumed for each in stocks)),
            scenarios=self.by_key(self.scenario, *(each.scenarios for each in stocks)),
        )
        settings = self.by_key(partial(self.setting, merged, stocks), *(s.settings for s in stocks))
        return balanced(base, replace(merged, settings=settings), "gears")

    def setting(self, merged: Stock, stocks: Sequence[Stock], key: str, *values: Any) -> Any:
        """Merge one setting. A list by age or by year is merged element by element."""
        kind = find_setting(key).kind
        if not isinstance(kind, NumberList) or not kind.by:
            return self.value(key, *values)
        extent, *extents = (getattr(each, f"{kind.by}s") for each in (merged, *stocks))
        lists: list[Any] = [
            value if value is _ABSENT else moved_list(value, was, extent)
            for value, was in zip(values, extents, strict=True)
        ]
        if len(set(lists)) < len(lists) or _ABSENT in lists or min(map(len, lists[1:])) == 1:
            return self.value(key, *lists)
        return tuple(
            self.value(f"{key} at {kind.by} {label}", *(v[min(at, len(v) - 1)] for v in lists))
            for at, label in enumerate(extent[: max(map(len, lists))])
        )

    def whole(self, what: str, base: Any, mine: Any, theirs: Any) -> Any:
        """Choose one side's whole table or scenario, or return None if both changed it."""
        if theirs in (base, mine):
            return mine
        if mine == base:
            return theirs
        if mine is _ABSENT or theirs is _ABSENT:
            self.keep(what)
            return theirs if mine is _ABSENT else mine
        return None

    def scenario(self, name: str, *patches: Any) -> Any:
        what = f"the scenario {quoted(name)}"
        if (found := self.whole(what, *patches)) is not None:
            return found
        three = [Patch() if each is _ABSENT else each for each in patches]

        def cells(table: str, *maps: Any) -> Any:
            def named(cell: Cell) -> str:
                return f"{table} {_cell_name('age', cell)} in {what}"

            return self.values(named, *({} if m is _ABSENT else m for m in maps)) or _ABSENT

        return Patch(
            self.values(lambda key: f"{key} in {what}", *(each.settings for each in three)),
            self.by_key(cells, *(each.cells for each in three)),
            self.values(lambda key: f"{key} in {what}", *(each.tables for each in three)),
        )

    def table(self, needed: Sequence[set[Label]], name: str, *tables: Any) -> Any:
        base, mine, theirs = tables
        alone = _ABSENT in (mine, theirs) or not follows_stock(name)
        if alone and (found := self.whole(f"the table {name}", *tables)) is not None:
            return found
        base = mine.laid_out((), ()) if base is _ABSENT else base
        if len({each.same_every_year for each in (base, mine, theirs) if each.rows}) > 1:
            if base in (mine, theirs):
                return theirs if mine == base else mine
            years = next(e.columns for e in (mine, theirs, base) if not e.same_every_year)
            base, mine, theirs = (
                each.laid_out(each.rows, years) if each.same_every_year else each
                for each in (base, mine, theirs)
            )
        return self.cells(
            name, needed if follows_stock(name) else (set(), set()), base, mine, theirs
        )

    def labels(self, noun: str, needed: set[Label], *three: Sequence[Label]) -> list[Label]:
        base, mine, theirs = map(set, three)
        removed = base - (mine & theirs)
        labels = sorted((mine | theirs) - (removed - needed))
        if len(labels) < (2 if noun == "age" else 1):
            labels = sorted(mine | theirs)
        if noun != "length" and isinstance(labels[0], int):
            labels = list(whole_range(labels))
        if back := [label for label in labels if label in removed and not isinstance(label, str)]:
            self.keep(f"{noun} {spans(back)}")
        return labels

    def cells(self, name: str, needed: Sequence[set[Label]], *three: Table) -> Table:
        base, mine, theirs = three
        declared = find_input(name)
        if isinstance(declared, ByColumn):  # These are trimmed, so what is gone was emptied.
            rows: list[Label] = [*whole_range(sorted({*mine.rows, *theirs.rows}))]
            columns: list[Label] = [*declared.in_order(mine.columns + theirs.columns)]
            old, own, other = (each.over(rows, columns) for each in three)
        else:
            down, along = (
                set().union(*each)
                for each in zip(needed, _touched(base, mine), _touched(base, theirs), strict=True)
            )
            rows = self.labels(mine.row_name, down, *(each.rows for each in three))
            across = getattr(declared, "across", "year")
            columns = self.labels(across, along, *(each.columns for each in three))
            old = base.over(rows, columns)
            own, other = (
                np.where(
                    np.outer([r in side.rows for r in rows], [c in side.columns for c in columns]),
                    side.over(rows, columns),
                    old,
                )
                for side in (mine, theirs)
            )
        ours, others = differing(old, own), differing(old, other)
        if declared is PLAN:  # A year has one target, so its columns go together.
            target = np.array([column in TARGETS for column in columns])
            ours, others = (
                m | (target & (m & target).any(axis=1)[:, None]) for m in (ours, others)
            )
        values = np.where(ours, own, other)
        for i, j in np.argwhere(ours & others & differing(own, other)).tolist():
            what = f"{name} {_cell_name(mine.row_name, (rows[i], columns[j]))}"
            values[i, j] = self.value(what, math.inf, float(own[i, j]), float(other[i, j]))
        plus = theirs.plus if mine.plus == base.plus else mine.plus
        table = Table(tuple(rows), tuple(columns), values, mine.row_name, plus)
        if isinstance(declared, ByColumn):
            return table.laid_out(rows, (declared.trimmed(table) or table).columns)
        return table
