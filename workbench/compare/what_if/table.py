"""The what-if grid as a table, and the headline of its highlighted cell."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from yearclass.engine.arrays import floats
from yearclass.workbench.advice.forecast.projection import operating_model
from yearclass.workbench.advice.framework import framework_of
from yearclass.workbench.advice.risk import probabilities as risk
from yearclass.workbench.advice.risk.settings import RISK_BELOW, RISK_IN, RISK_LEVEL, RISK_OF
from yearclass.workbench.advice.risk.tables import SIZES
from yearclass.workbench.compare.what_if.axes import AxisStep, harvest_step
from yearclass.workbench.compare.what_if.axis_text import SCENARIOS
from yearclass.workbench.compare.what_if.cells import Outcome, apply_steps
from yearclass.workbench.compare.what_if.grid import Grid, grid
from yearclass.workbench.compare.what_if.settings import SHOWS
from yearclass.workbench.core.chart import Cursor
from yearclass.workbench.core.heading import SHARE, Heading
from yearclass.workbench.core.headline import Figure, of_choice
from yearclass.workbench.core.problems import Cell, StockError
from yearclass.workbench.core.sheet import Link, Mark, Result, Sheet
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.table import Table
from yearclass.workbench.core.wording import amount, counted, exact, percent, rounded
from yearclass.workbench.data.settings import has_maturity

_SAFE, _SHORT_TITLE = "safe catch", 8
_WRITTEN: dict[str, Callable[[float], str]] = {
    "risk": lambda share: f"{100 * share:.1f}%",
    "catch": partial(amount, unit="t"),
    "ssb": partial(amount, unit="t"),
    "f": lambda f: f"{f:.3f}",
}


class _Cell(NamedTuple):
    row: str
    column: str
    description: str
    steps: list[AxisStep]
    outcome: Outcome


def column_label(found: Grid, step: AxisStep) -> str:
    name = found.columns.name
    return exact(step.label) if name == SCENARIOS else f"{name} {exact(step.label)}"


def _cells(analysis: Analysis, found: Grid) -> Iterator[_Cell]:
    """Yield the cells that have been run, including those at the safe catch."""
    labels = [column_label(found, step) for step in found.columns.steps]
    for (i, j), outcome in found.cells.items():
        row = exact(found.rows.steps[i].label)
        yield _Cell(row, labels[j], found.describe(i, j), found.steps(i, j), outcome)
    if found.safe and found.safe.catch is not None:
        safe = harvest_step(analysis.stock, "catch", found.safe.catch)
        for j, outcome in enumerate(found.at_safe):
            step = found.columns.steps[j]
            description = f"{safe.words}, {found.columns.describe(step)}"
            yield _Cell(_SAFE, labels[j], description, [step, safe], outcome)


def _size(analysis: Analysis) -> str:
    return "SSB" if analysis.read(has_maturity) else "Biomass"


def _year(found: Grid, which: str, otherwise: str) -> str:
    years = {getattr(each, which) for each in found.cells.values() if each.ran}
    return str(years.pop()) if len(years) == 1 else otherwise


def measure_words(analysis: Analysis, found: Grid, measure: str) -> str:
    """Return the title of a measure. A year is named only if every cell shares it."""
    if measure == "risk":
        return f"Risk {_risk_event(analysis, found)}"
    advice, last = _year(found, "advice_year", "advised"), _year(found, "last_year", "at end")
    words = {"catch": f"Catch {advice}", "f": f"F {advice}", "ssb": f"{_size(analysis)} {last}"}
    return words[measure]


def _risk_event(analysis: Analysis, found: Grid) -> str:
    """Return the event whose probability is the risk, such as "SSB 2035 < 195 kt"."""
    when = _year(found, "last_year", "at end") if analysis[RISK_IN] == "last" else "in worst year"
    return f"{SIZES[analysis[RISK_OF]]} {when} < {amount(found.threshold or 0, 't')}"


def _answer(found: Grid) -> str:
    if found.waiting:
        rows, columns = found.shape
        done = len(found.cells)
        if done < rows * columns:
            return f"{done} of {rows * columns} cells"
        return "Finding the highest safe catch"
    if found.safe is None:
        why = "Without a threshold" if found.threshold is None else "As no cell runs"
        return f"{why}, no catch is known to be safe"
    catch, limit, failed = found.safe
    if catch is None:
        return f"No catch is safe: {limit} fails even with no fishing"
    answer = f"Highest safe catch {rounded(catch, 6)} t, limited by {limit}"
    if max((e.shortfall for e in found.at_safe), default=0) > max(
        (e.risk for e in found.at_safe), default=0
    ):
        answer += ", where a larger catch often cannot be taken"
    if failed:
        answer += f", leaving out {counted(failed, 'case')} with no result"
    return answer


def _risk_criterion(analysis: Analysis, found: Grid) -> str:
    shows = measure_words(analysis, found, analysis[SHOWS])
    if found.threshold is None:
        return shows
    level = percent(analysis[RISK_LEVEL])
    if analysis[SHOWS] == "risk":
        return f"{shows}; safe up to {level}"
    return f"{shows}; safe if risk {_risk_event(analysis, found)} is up to {level}"


def _threshold_moves(analysis: Analysis) -> bool:
    below = analysis[RISK_BELOW]
    return below == "start" or (below == "limit" and analysis.read(framework_of).counts_depletion)


def _report_notes(analysis: Analysis, found: Grid) -> None:
    with suppress(StockError):
        operating_model(analysis)  # For what the stock itself assumes.
    told = {*found.current.warnings}
    for place, outcome in found.cells.items():
        if new := [text for text in outcome.warnings if text not in told]:
            told.update(new)
            analysis.warn(f"With {found.describe(*place, with_target=False)}: {' '.join(new)}")
    for each in found.without_effect():
        analysis.warn(f"In the grid, {each.title} has no effect with these settings.")
    problems = {each.problem: place for place, each in reversed(found.cells.items())}
    for problem, place in problems.items():
        if problem:
            analysis.warn(f"No result for {found.describe(*place)}. {problem}")
    if found.threshold is not None and _threshold_moves(analysis):
        analysis.assume(
            f"Every cell of the grid has one threshold, {amount(found.threshold, 't')}, from the "
            "current stock. The threshold stays fixed even if a change, such as in M, rescales SSB."
        )


def _mark(outcome: Outcome, level: float) -> Mark | None:
    if outcome.problem:
        return Mark("x", "warning", outcome.problem)
    if outcome.shortfall > level:
        return Mark(
            "#", "warning", f"cannot be taken in {percent(outcome.shortfall)} of replicates"
        )
    return Mark("✓", "good", "safe") if outcome.safe else None


def _link(analysis: Analysis, cell: _Cell) -> Link:
    if cell.row == _SAFE:  # It is safe in every column, so it needs none of their changes.
        fished = cell.steps[-1]
        done = f"The plan now takes {fished.words} a year. u undoes it."
        return Link("puts this catch in the plan", fished.change, done=done)
    moved = " The risk threshold depends on the stock, so it may have changed."
    done = f"Applied {cell.description}.{moved if _threshold_moves(analysis) else ''} u undoes it."
    return Link("applies these changes", partial(apply_steps, steps=cell.steps), done=done)


def _on_screen(analysis: Analysis, found: Grid) -> Sheet:
    shows, level, across = analysis[SHOWS], analysis[RISK_LEVEL], found.columns
    rows = {exact(step.label): step.words for step in found.rows.steps}
    if found.rows.target and (found.at_safe or found.waiting):
        catch = found.safe and found.safe.catch
        rows = {_SAFE: "Safe" if catch is None else f"Safe {rounded(catch, 6)} t", **rows}
    heading = Heading(
        "", help="tonnes" if shows in ("catch", "ssb") else "", written=_WRITTEN[shows]
    )
    heading = replace(heading, unit=SHARE, limit=level) if shows == "risk" else heading
    in_corner = len(across.title) > _SHORT_TITLE
    headings = {
        column_label(found, step): replace(
            heading, words=step.words if in_corner else across.describe(step)
        )
        for step in across.steps
    }
    cells: dict[Cell, _Cell] = {(each.row, each.column): each for each in _cells(analysis, found)}
    values = [
        [getattr(cells[row, c].outcome, shows) if (row, c) in cells else math.nan for c in headings]
        for row in rows
    ]
    idle = [(f"{each.title} has no effect here", "caution") for each in found.without_effect()]
    corner = "Each year" if found.rows.target == "catch" else found.rows.title
    if in_corner:
        corner += f" \\ {across.title}"
    return Sheet(
        Table(tuple(rows), tuple(headings), floats(values), corner),
        headings=dict(headings.items()),
        row_words=tuple(rows.values()),
        cell_links={at: _link(analysis, each) for at, each in cells.items() if each.outcome.ran},
        cell_marks={at: mark for at, each in cells.items() if (mark := _mark(each.outcome, level))},
        by_cell=True,
        heads=(
            (_answer(found), "quiet" if found.waiting else "title"),
            (_risk_criterion(analysis, found), "quiet"),
            *idle,
        ),
        waiting=found.waiting,
    )


def _what_if(analysis: Analysis) -> Sheet:
    found, shows = grid(analysis), analysis[SHOWS]
    if shows == "risk" and found.threshold is None:
        risk.threshold(analysis)  # Raises an error that says what is missing.
    _report_notes(analysis, found)
    labels = [column_label(found, step) for step in found.columns.steps]
    values = dict(zip((s.label for s in found.rows.steps), found.values(shows), strict=True))
    notes = {row: list[str]() for row in values}
    for (i, j), outcome in found.cells.items():
        if (mark := _mark(outcome, analysis[RISK_LEVEL])) and not outcome.safe:
            notes[found.rows.steps[i].label].append(f"{labels[j]}: {mark.meaning}")
    answered = next(iter(values))
    if found.at_safe and found.safe and (catch := found.safe.catch) is not None:
        answered = catch if found.rows.target == "catch" else f"catch {exact(catch)}"
        values[answered] = floats([getattr(each, shows) for each in found.at_safe])
    notes.setdefault(answered, [])[:0] = _answer(found), _risk_criterion(analysis, found)
    remarks = tuple(". ".join(note.rstrip(".") for note in each) for each in notes.values())
    table = Table(
        tuple(values), tuple(labels), floats([*values.values()]), found.rows.name, remarks=remarks
    )
    return Sheet(table, waiting=found.waiting, for_people=_on_screen(analysis, found))


def _figures(analysis: Analysis, outcome: Outcome) -> dict[str, Figure]:
    too_high = outcome.risk > analysis[RISK_LEVEL]
    listed = {
        "catch": Figure("Catch", outcome.catch, "t", outcome.advice_year),
        "risk": Figure("Risk", 100 * outcome.risk, "%", too_high=too_high),
        "ssb": Figure(_size(analysis), outcome.ssb, "t", outcome.last_year),
        "f": Figure("F", outcome.f, "", outcome.advice_year),
    }
    return {name: figure for name, figure in listed.items() if math.isfinite(figure.value)}


def _highlighted(analysis: Analysis, cursor: Cursor) -> list[Figure]:
    found = grid(analysis)
    for cell in _cells(analysis, found):
        if (cell.row, cell.column) == (cursor.name, cursor.column):
            figures = _figures(analysis, cell.outcome)
            if cell.row == _SAFE or "catch" in (found.rows.target, found.columns.target):
                figures.pop("catch", None)  # The cell's name already gives the catch.
            current = _figures(analysis, found.current)
            return of_choice(cell.description, [*figures.values()], [*current.values()])
    return []


WHAT_IF = Result(
    "what-if",
    "What if",
    "Forecasts over a grid of two inputs, and the highest catch that is safe in every case",
    _what_if,
    on_request=True,
    figures_at=_highlighted,
)
