"""The bridge in words: its main causes, and the cells behind a step."""

import math

import numpy as np

from yearclass.workbench.compare.bridge.run import Bridge, StepResult
from yearclass.workbench.compare.bridge.splicing import changed_cells
from yearclass.workbench.compare.scenarios import differences
from yearclass.workbench.core.patch import Patch
from yearclass.workbench.core.problems import Cell, Note
from yearclass.workbench.core.stock import Stock, difference
from yearclass.workbench.core.wording import EVERY_YEAR, amount, counted, rounded, signed_percent
from yearclass.workbench.data.titles import column_title, table_title

WORDS = {
    "ssb": "SSB",
    "biomass": "Biomass",
    "numbers": "Numbers",
    "mean_f": "Mean F",
    "catch": "Catch",
}
UNITS = {"ssb": "t", "biomass": "t", "numbers": "fish", "mean_f": "", "catch": "t"}
MOST_LISTED = 200
_SHORT = WORDS | {"mean_f": "F", "catch": ""}
_SAME = 0.05
"""Percent."""
_WORTH_NAMING = 1 / 3
"""Of the main cause."""


def lead(found: Bridge) -> str:
    """The first measure of the stock's size that both ends have, or else the catch."""
    known = (
        name
        for name in ("ssb", "biomass", "numbers")
        if found.old.values[name] * found.new.values[name] > 0
    )
    return next(known, "catch")


def change(found: Bridge, each: StepResult, name: str) -> float:
    """As a percentage of the earlier stock's value, so that the steps add up."""
    start = found.old.values[name]
    return 100 * (each.after.values[name] - each.before.values[name]) / start if start else math.nan


def causes(found: Bridge, *names: str) -> list[StepResult]:
    """The steps that moved these, taken together, the largest first."""

    def size(each: StepResult) -> float:
        return math.hypot(*(change(found, each, name) for name in names))

    moved = [each for each in found.crossed if size(each) > _SAME]
    ranked = sorted(moved, key=size, reverse=True)
    return [each for each in ranked if size(each) >= _WORTH_NAMING * size(ranked[0])]


def _moved(found: Bridge, name: str) -> str:
    years = [""] * 2
    if name == "catch" and found.old.advice_year != found.new.advice_year:
        years = [f" for {end.advice_year}" for end in (found.old, found.new)]
    old, new = (amount(end.values[name], UNITS[name]) for end in (found.old, found.new))
    return (
        f"stays at {new}"
        if old + years[0] == new + years[1]
        else f"went from {old}{years[0]} to {new}{years[1]}"
    )


def _blamed(found: Bridge, *names: str, most: int, lead: str = "Main cause") -> str:
    def effects(each: StepResult) -> str:
        sizes = (signed_percent(change(found, each, name)) for name in names)
        return ", ".join(
            f"{_SHORT[name]} {size}".strip() for name, size in zip(names, sizes, strict=True)
        )

    def title(each: StepResult) -> str:
        moves_on = names == ("catch",) and each.after.advice_year > each.before.advice_year
        return f"a year on, with {each.step.words}" if moves_on else each.step.words

    named = [f"{title(each)} ({effects(each)})" for each in causes(found, *names)[:most]]
    return f" {lead}: {', then '.join(named)}." if named else ""


def summary(found: Bridge, *, brief: bool = False) -> str:
    """The stock's size and F are judged together, as a model may put an error into either."""
    said, size, most = "", lead(found), 1 if brief else 2
    if size != "catch":
        said = f"{WORDS[size]} in {found.year} {_moved(found, size)}"
        said += "." if brief else f", and mean F {_moved(found, 'mean_f')}."
        said += _blamed(found, size, "mean_f", most=most)
    if said and brief:
        said += _blamed(found, "catch", most=most, lead="For the catch")
    elif math.isfinite(found.old.values["catch"] + found.new.values["catch"]):
        said += f" The catch {_moved(found, 'catch')}.{_blamed(found, 'catch', most=most)}"
    return " ".join([said.strip(), *filter(None, (each.suspect for each in found.crossed))])


def _settings(before: Stock, after: Stock) -> list[str]:
    patch = Patch(settings=difference(before, after).settings)
    return [text for _, _, text in differences(before, patch, in_words=True)]


def _tables(each: StepResult) -> list[str]:
    before, after = each.before.stock.tables, each.after.stock.tables
    return [name for name in {**after, **before} if before.get(name) != after.get(name)]


def in_brief(each: StepResult) -> str:
    """What the step changes, and anything odd about its run."""
    before, after = each.before.stock, each.after.stock
    counts = [
        (len(cells), table_title(name))
        for name in _tables(each)
        if (cells := changed_cells(before.tables.get(name), after.tables.get(name))[0])
    ]
    if len(counts) > 3:
        counts[1:] = [(sum(count for count, _ in counts[1:]), f"{len(counts) - 1} other tables")]
    parts = [f"{counted(count, 'cell')} of {title}" for count, title in counts]
    parts += _settings(before, after)
    if abs(each.after.advice_year - each.before.advice_year) > 0:
        parts.append(f"the advice is now for {each.after.advice_year}")
    if each.before.mean_f_ages != each.after.mean_f_ages:
        parts.append(f"mean F is now of ages {each.after.mean_f_ages}")
    return " ".join(
        filter(
            None,
            (f"{'; '.join(parts)}." if parts else "", each.remark, each.after.remark, each.suspect),
        )
    )


def cells_behind(each: StepResult) -> list[Note]:
    """The settings, and then the cells: the most changed first, and the new ones last."""
    before, after = each.before.stock, each.after.stock
    found: list[tuple[float, str, Cell, float, float]] = []
    for name in _tables(each):
        cells, old, new = changed_cells(before.tables.get(name), after.tables.get(name))
        with np.errstate(all="ignore"):
            sizes = np.nan_to_num(np.abs(np.log(new / old)), nan=0.0)
        for at in np.argsort(-sizes, kind="stable")[: MOST_LISTED + 1].tolist():
            found.append((-sizes[at], name, cells[at], old[at], new[at]))
    found.sort(key=lambda cell: cell[0])
    notes = [Note("read", text) for text in _settings(before, after)]
    for _, name, cell, was, now in found[:MOST_LISTED]:
        table = after.tables.get(name) or before.tables[name]
        title = table_title(name).removesuffix(" at age")
        text = f"{title}, {_place(name, table.row_name, cell)}: {_values(was, now)}"
        notes.append(Note("read", text, name if name in after.tables else "", (cell,)))
    if len(found) > MOST_LISTED:
        notes.append(Note("read", "The rest changed less."))
    return notes


def _place(table: str, row_name: str, cell: Cell) -> str:
    row, column = cell
    if isinstance(column, str) and column != EVERY_YEAR:
        return f"{column_title(table, column)} {'in' if row_name == 'year' else 'at age'} {row}"
    return f"{row_name} {row}" + ("" if column == EVERY_YEAR else f" in {column}")


def _values(old: float, new: float) -> str:
    if math.isnan(old + new):
        return f"{rounded(new, 6)} is new" if math.isnan(old) else f"{rounded(old, 6)} is gone"
    by = f" ({signed_percent(100 * (new / old - 1))})" if old else ""
    return f"{rounded(old, 6)} to {rounded(new, 6)}{by}"
