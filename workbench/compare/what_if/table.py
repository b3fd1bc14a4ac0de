"""The what-if grid as a table, and the headline of its highlighted cell."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from yearclass.engine.arrays import floats
from yearclass.workbench.advice import risk
from yearclass.workbench.advice.framework import is_ices
from yearclass.workbench.advice.projection import operating_model
from yearclass.workbench.advice.risk_tables import SIZES
from yearclass.workbench.advice.settings import RISK_BELOW, RISK_IN, RISK_LEVEL, RISK_OF
from yearclass.workbench.compare.what_if.axes import Step, fishing
from yearclass.workbench.compare.what_if.axis_text import SCENARIOS
from yearclass.workbench.compare.what_if.cells import Outcome, changed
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
    said: str
    steps: list[Step]
    outcome: Outcome


def column_label(found: Grid, step: Step) -> str:
    name = found.columns.name
    return exact(step.label) if name == SCENARIOS else f"{name} {exact(step.label)}"


def _cells(analysis: Analysis, found: Grid) -> Iterator[_Cell]:
    """Those that are done, with the safe catch's."""
    labels = [column_label(found, step) for step in found.columns.steps]
    for (i, j), outcome in found.cells.items():
        row = exact(found.rows.steps[i].label)
        yield _Cell(row, labels[j], found.said(i, j), found.steps(i, j), outcome)
    if found.safe and found.safe.catch is not None:
        safe = fishing(analysis.stock, "catch", found.safe.catch)
        for j, outcome in enumerate(found.at_safe):
            step = found.columns.steps[j]
            said = f"{safe.words}, {found.columns.said(step)}"
            yield _Cell(_SAFE, labels[j], said, [step, safe], outcome)


def _size(analysis: Analysis) -> str:
    return "SSB" if analysis.read(has_maturity) else "Biomass"


def _year(found: Grid, which: str, otherwise: str) -> str:
    years = {getattr(each, which) for each in found.cells.values() if each.ran}
    return str(years.pop()) if len(years) == 1 else otherwise


def measure_words(analysis: Analysis, found: Grid, measure: str) -> str:
    """A year is named only if every cell shares it."""
    advice, last = _year(found, "advice_year", "advised"), _year(found, "last_year", "at end")
    if measure != "risk":
        words = {"catch": f"Catch {advice}", "f": f"F {advice}", "ssb": f"{_size(analysis)} {last}"}
        return words[measure]
    when = last if analysis[RISK_IN] == "last" else "in worst year"
    return f"Risk {SIZES[analysis[RISK_OF]]} {when} < {amount(found.threshold or 0, 't')}"


def _answer(found: Grid) -> str:
    if found.waiting:
        rows, columns = found.shape
        done = len(found.cells)
        return f"{done} of {rows * columns} cells" if done < rows * columns else "Seeking the catch"
    if found.safe is None:
        why = "Without a threshold" if found.threshold is None else "As no cell runs"
        return f"{why}, no catch is known to be safe"
    catch, limit, untried = found.safe
    if catch is None:
        return f"No catch is safe: {limit} fails even unfished"
    answer = f"Highest safe catch {rounded(catch, 6)} t, limited by {limit}"
    if max((e.short for e in found.at_safe), default=0) > max(
        (e.risk for e in found.at_safe), default=0
    ):
        answer += ", where more often cannot be caught"
    if untried:
        answer += f", leaving out {counted(untried, 'case')} with no result"
    return answer


def _terms(analysis: Analysis, found: Grid) -> str:
    shows = measure_words(analysis, found, analysis[SHOWS])
    if found.threshold is None:
        return shows
    level = percent(analysis[RISK_LEVEL])
    if analysis[SHOWS] == "risk":
        return f"{shows}; safe up to {level}"
    return f"{shows}; safe if r{measure_words(analysis, found, 'risk')[1:]} is up to {level}"


def _threshold_moves(analysis: Analysis) -> bool:
    below = analysis[RISK_BELOW]
    return below == "start" or (below == "limit" and not analysis.read(is_ices))


def _tell(analysis: Analysis, found: Grid) -> None:
    with suppress(StockError):
        operating_model(analysis)  # For what the stock itself assumes.
    told = {*found.current.warnings}
    for place, outcome in found.cells.items():
        if new := [text for text in outcome.warnings if text not in told]:
            told.update(new)
            analysis.warn(f"With {found.said(*place, with_fishing=False)}: {' '.join(new)}")
    for each in found.without_effect():
        analysis.warn(f"In the grid, {each.title} has no effect with these settings.")
    problems = {each.problem: place for place, each in reversed(found.cells.items())}
    for problem, place in problems.items():
        if problem:
            analysis.warn(f"No result for {found.said(*place)}. {problem}")
    if found.threshold is not None and _threshold_moves(analysis):
        analysis.assume(
            f"Every cell of the grid has one threshold, {amount(found.threshold, 't')}, from the "
            "stock as it stands. A change that rescales the stock, as M does, does not move it."
        )


def _mark(outcome: Outcome, level: float) -> Mark | None:
    if outcome.problem:
        return Mark("x", "warning", outcome.problem)
    if outcome.short > level:
        return Mark("#", "warning", f"cannot be taken in {percent(outcome.short)} of futures")
    return Mark("✓", "good", "safe") if outcome.safe else None


def _link(analysis: Analysis, cell: _Cell) -> Link:
    if cell.row == _SAFE:  # It is safe in every column, so it needs none of their changes.
        fished = cell.steps[-1]
        done = f"The plan now takes {fished.words} a year. u undoes it."
        return Link("fishes at it", fished.change, done=done)
    moved = " The threshold of risk follows the stock, so it may have moved."
    done = f"Applied {cell.said}.{moved if _threshold_moves(analysis) else ''} u undoes it."
    return Link("applies it", partial(changed, steps=cell.steps), done=done)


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
            heading, words=step.words if in_corner else across.said(step)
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
            (_terms(analysis, found), "quiet"),
            *idle,
        ),
        waiting=found.waiting,
    )


def _what_if(analysis: Analysis) -> Sheet:
    found, shows = grid(analysis), analysis[SHOWS]
    if shows == "risk" and found.threshold is None:
        risk.threshold(analysis)  # It says what is lacking.
    _tell(analysis, found)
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
    notes.setdefault(answered, [])[:0] = _answer(found), _terms(analysis, found)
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
                figures.pop("catch", None)  # Its name says it.
            current = _figures(analysis, found.current)
            return of_choice(cell.said, [*figures.values()], [*current.values()])
    return []


WHAT_IF = Result(
    "what-if",
    "What if",
    "A grid of two things varied, and the catch that is safe throughout",
    _what_if,
    on_request=True,
    figures_at=_highlighted,
)
