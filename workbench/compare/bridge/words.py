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

TITLES = {
    "ssb": "SSB",
    "biomass": "Biomass",
    "numbers": "Numbers",
    "mean_f": "Mean F",
    "catch": "Catch",
}
UNITS = {"ssb": "t", "biomass": "t", "numbers": "fish", "mean_f": "", "catch": "t"}
MOST_LISTED = 200
_SHORT = TITLES | {"mean_f": "F", "catch": ""}
_NEGLIGIBLE_PERCENT = 0.05
"""A step that changes a result by less than this percentage is not named as a cause."""
_WORTH_NAMING = 1 / 3
"""Another cause is named only if its effect is at least this fraction of the largest."""


def size_measure(found: Bridge) -> str:
    """Return the first measure of stock size that both stocks have, or else "catch"."""
    known = (
        name
        for name in ("ssb", "biomass", "numbers")
        if found.old.values[name] * found.new.values[name] > 0
    )
    return next(known, "catch")


def change(found: Bridge, each: StepResult, name: str) -> float:
    """Return a step's effect as a percentage of the earlier value, so that the steps add up."""
    start = found.old.values[name]
    return 100 * (each.after.values[name] - each.before.values[name]) / start if start else math.nan


def causes(found: Bridge, *names: str) -> list[StepResult]:
    """Return the steps with the most effect on these quantities together, the largest first."""

    def size(each: StepResult) -> float:
        return math.hypot(*(change(found, each, name) for name in names))

    moved = [each for each in found.results if size(each) > _NEGLIGIBLE_PERCENT]
    ranked = sorted(moved, key=size, reverse=True)
    return [each for each in ranked if size(each) >= _WORTH_NAMING * size(ranked[0])]


def _describe_change(found: Bridge, name: str) -> str:
    years = [""] * 2
    if name == "catch" and found.old.advice_year != found.new.advice_year:
        years = [f" for {end.advice_year}" for end in (found.old, found.new)]
    old, new = (amount(end.values[name], UNITS[name]) for end in (found.old, found.new))
    return (
        f"stays at {new}"
        if old + years[0] == new + years[1]
        else f"went from {old}{years[0]} to {new}{years[1]}"
    )


def _describe_causes(found: Bridge, *names: str, most: int, lead: str = "Main cause") -> str:
    def effects(each: StepResult) -> str:
        sizes = (signed_percent(change(found, each, name)) for name in names)
        return ", ".join(
            f"{_SHORT[name]} {size}".strip() for name, size in zip(names, sizes, strict=True)
        )

    def title(each: StepResult) -> str:
        moves_on = names == ("catch",) and each.after.advice_year > each.before.advice_year
        return f"a later advice year, with {each.step.title}" if moves_on else each.step.title

    named = [f"{title(each)} ({effects(each)})" for each in causes(found, *names)[:most]]
    return f" {lead}: {', then '.join(named)}." if named else ""


def summary(found: Bridge, *, brief: bool = False) -> str:
    """Return sentences on what changed and why.

    Stock size and F are judged together, as a model may put an error into either.
    """
    text, size, most = "", size_measure(found), 1 if brief else 2
    if size != "catch":
        text = f"{TITLES[size]} in {found.year} {_describe_change(found, size)}"
        text += "." if brief else f", and mean F {_describe_change(found, 'mean_f')}."
        text += _describe_causes(found, size, "mean_f", most=most)
    if text and brief:
        text += _describe_causes(found, "catch", most=most, lead="For the catch")
    elif math.isfinite(found.old.values["catch"] + found.new.values["catch"]):
        text += f" The catch {_describe_change(found, 'catch')}."
        text += _describe_causes(found, "catch", most=most)
    return " ".join([text.strip(), *filter(None, (each.suspect for each in found.results))])


def _settings(before: Stock, after: Stock) -> list[str]:
    patch = Patch(settings=difference(before, after).settings)
    return [text for _, _, text in differences(before, patch, in_words=True)]


def _tables(each: StepResult) -> list[str]:
    before, after = each.before.stock.tables, each.after.stock.tables
    return [name for name in {**after, **before} if before.get(name) != after.get(name)]


def step_remark(each: StepResult) -> str:
    """Return a remark on what the step changes, and on any problem with its run."""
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


def changed_values(each: StepResult) -> list[Note]:
    """Return a note for each changed setting, and then each cell: largest first, new ones last."""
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
        text = f"{table_title(name)}, {_place(name, table.row_name, cell)}: {_values(was, now)}"
        notes.append(Note("read", text, name if name in after.tables else "", (cell,)))
    if len(found) > MOST_LISTED:
        notes.append(Note("read", "The other cells changed less, and are not listed."))
    return notes


def _place(table: str, row_name: str, cell: Cell) -> str:
    row, column = cell
    if isinstance(column, str) and column != EVERY_YEAR:
        return f"{column_title(table, column)} {'in' if row_name == 'year' else 'at age'} {row}"
    return f"{row_name} {row}" + ("" if column == EVERY_YEAR else f" in {column}")


def _values(old: float, new: float) -> str:
    if math.isnan(old + new):
        return f"{rounded(new, 6)} is new" if math.isnan(old) else f"{rounded(old, 6)} is removed"
    by = f" ({signed_percent(100 * (new / old - 1))})" if old else ""
    return f"{rounded(old, 6)} to {rounded(new, 6)}{by}"
