"""Runs the steps from the earlier stock to this one, cumulatively and one at a time."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from yearclass.engine.checks.outliers import ALARM
from yearclass.workbench.advice.framework import Advice, framework_of
from yearclass.workbench.checks.suspects import suspects
from yearclass.workbench.compare.bridge.splicing import changed_cells
from yearclass.workbench.compare.bridge.steps import Step, joined, steps
from yearclass.workbench.compare.replicates import free_replicates
from yearclass.workbench.core.problems import NoData, StockError
from yearclass.workbench.core.stages import Analysis, Earlier, optional, stage, whole_stock
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.wording import spans
from yearclass.workbench.data.settings import has_history
from yearclass.workbench.data.window import fish_per_unit, mean_f_label, window
from yearclass.workbench.history.measures import MEASURES
from yearclass.workbench.methods.history import history
from yearclass.workbench.methods.method import is_untuned, method_of

MOST_STEPS = 40
QUANTITIES = ("ssb", "mean_f", "biomass", "numbers")
_HOW_TO_COMPARE = (
    "Edit the stock, apply a scenario, or choose an earlier stock (D, or --since OLD)."
)


@dataclass(frozen=True)
class Run:
    """One stock in the bridge. `values` holds `QUANTITIES` in the shared year, and "catch"."""

    stock: Stock
    values: dict[str, float]
    advice_year: float
    mean_f_ages: str
    remark: str


@dataclass(frozen=True)
class StepResult:
    step: Step
    before: Run
    after: Run
    remark: str = ""
    suspect: str = ""
    """A warning, if the step changes a cell that is now a suspected typing error."""


@dataclass(frozen=True)
class Bridge:
    since: str
    year: int | None
    """The last year that both assessments have. A stock with no history has none."""
    old: Run
    new: Run
    results: list[StepResult]

    @property
    def runs(self) -> tuple[Run, ...]:
        """The run of each row of the bridge's table."""
        return self.old, *(each.after for each in self.results), self.new


def _earlier(analysis: Analysis) -> Earlier:
    if (since := analysis.since) is None:
        raise NoData(f"There is nothing to compare with. {_HOW_TO_COMPARE}")
    return since


@contextmanager
def blaming_earlier_stock(analysis: Analysis) -> Iterator[None]:
    """Reword errors so that they name the earlier stock, and are not taken for this one's."""
    name = _earlier(analysis).name
    try:
        yield
    except StockError as error:
        raise NoData(
            f"There is no result to compare with in {name}, which must be corrected first. {error}"
        ) from None


def earlier_analysis(analysis: Analysis) -> Analysis:
    """Return the analysis of the earlier stock."""
    since = _earlier(analysis)
    old = analysis.independent_run("\0since", since.stock)
    if has_history(since.stock):
        with blaming_earlier_stock(analysis):
            history(old)
    return old


def _report_earlier_notes(analysis: Analysis, old: Analysis) -> None:
    """Pass on what only the earlier run assumes. Its files may have come without settings."""
    name = _earlier(analysis).name
    if is_untuned(old.stock) and not is_untuned(analysis.stock):
        analysis.warn(
            f"The bridge starts from an untuned run of {name}, which depends on an assumed "
            "terminal F. To start from the earlier assessment, open that stock, choose the method "
            "that was used, and save it."
        )
    own = set(analysis.said_so_far)
    for note in old.notes:
        if note not in own:
            (analysis.warn if note.level == "warning" else analysis.assume)(
                f"In {name}: {note.text}"
            )


def shared_year(old: Analysis, new: Analysis) -> int | None:
    if not all(has_history(each.stock) for each in (old, new)):
        return None
    before, now = window(old).years, window(new).years
    if not (shared := set(before).intersection(now)):
        raise StockError(
            "The two assessments have no year in common, so they cannot be compared: "
            f"the earlier has {spans(before)}, and this one {spans(now)}."
        )
    return max(shared)


@stage
def advice(analysis: Analysis) -> Advice:
    return analysis.read(framework_of).advice(analysis)


def _run(analysis: Analysis, year: int | None) -> Run:
    values, remarks = dict.fromkeys((*QUANTITIES, "catch"), math.nan), []
    if year is not None:
        if not history(analysis).converged:
            remarks.append("The fit did not converge.")
        if year not in (years := window(analysis).years):
            raise StockError(f"The years analysed leave out {year}.")
        for name in QUANTITIES:
            if (series := optional(MEASURES[name].values, analysis)) is not None:
                unit = fish_per_unit(analysis) if name == "numbers" else 1
                values[name] = float(series[years.index(year)]) * unit
    advice_year = math.nan
    try:
        values["catch"], advice_year = advice(analysis).catch, advice(analysis).year
    except StockError as error:
        if year is None:
            raise
        remarks += [] if isinstance(error, NoData) else [f"No forecast. {error}"]
    return Run(analysis.stock, values, advice_year, mean_f_label(analysis), " ".join(remarks))


class _Runner:
    """Runs the stocks between the two ends, and holds the replicates of the last run only."""

    def __init__(self, analysis: Analysis) -> None:
        self.new, self.old = analysis, earlier_analysis(analysis)
        self.year = shared_year(self.old, analysis)
        now = _run(analysis, self.year)
        with blaming_earlier_stock(analysis):
            self.ends = _run(self.old, self.year), now
        self._last: Analysis | None = None

    def _start_for(self, stock: Stock) -> Analysis:
        """Return the end whose fit this stock's fit starts from.

        Stocks with the same assessment get the same fit, so that a step with no effect shows none.
        """
        for run in filter(None, (self.old, self.new, self._last)):
            if run.shares(history, stock):
                return run.parent or run

        def likeness(end: Analysis) -> tuple[bool, ...]:
            own = end.stock
            return (
                method_of(own) is method_of(stock),
                own.years == stock.years,
                own.tables == stock.tables,
            )

        return max((self.old, self.new), key=likeness)

    def run(self, name: str, stock: Stock) -> Run:
        analysis = self._start_for(stock).warm_started_run(f"\0bridge {name}", stock)
        analysis.borrow_from(self._last)
        try:
            found = _run(analysis, self.year)
        except StockError:
            free_replicates(analysis)
            raise
        self.free_last()
        self._last = analysis
        return found

    def free_last(self) -> None:
        if self._last:
            free_replicates(self._last, keep=(advice,))


def _suspect(analysis: Analysis, before: Run, after: Run) -> str:
    for each in suspects(analysis):
        tables = (run.stock.tables.get(each.table) for run in (before, after))
        if each.score > ALARM and each.cell in changed_cells(*tables)[0]:
            return f"{each.place} is a suspected typing error."
    return ""


@stage
def bridge(analysis: Analysis) -> Bridge:
    since = _earlier(analysis)
    if not (all_steps := steps(since.stock, analysis.read(whole_stock))):
        raise NoData(f"No data or setting differs from {since.name}. {_HOW_TO_COMPARE}")
    analysis.progress("Bridge: the earlier stock and this stock")
    runner = _Runner(analysis)
    _report_earlier_notes(analysis, runner.old)
    results: list[StepResult] = []
    before, waiting, why = runner.ends[0], None, ""
    for count, step in enumerate(all_steps, start=1):
        analysis.progress(f"Bridge: step {count} of {len(all_steps)}")
        step = joined(waiting, step) if waiting else step
        try:
            if count == len(all_steps):
                after = runner.ends[1]
            elif len(results) + 1 == MOST_STEPS:
                raise StockError(f"A bridge has at most {MOST_STEPS} steps.")
            else:
                after = runner.run(step.name, step.apply(before.stock))
        except StockError as error:
            why = why or f"{step.title} cannot run, so it joins the next step. {error}"
            waiting = step
        else:
            results.append(StepResult(step, before, after, why, _suspect(analysis, before, after)))
            before, waiting, why = after, None, ""
    runner.free_last()
    analysis.assume(
        "The bridge applies its changes cumulatively, in the order listed. Another order would "
        "split the same total differently. The Alone columns give each change's effect by itself."
    )
    return Bridge(since.name, runner.year, *runner.ends, results)


@stage
def each_alone(analysis: Analysis) -> list[StepResult]:
    """Return the result of applying each step to the earlier stock, without the other steps."""
    found, runner = bridge(analysis), _Runner(analysis)
    start, alone = found.old, []
    for count, each in enumerate(found.results, start=1):
        analysis.progress(f"Bridge: change {count} of {len(found.results)} alone")
        step = each.step
        if each.before is start:
            alone.append(replace(each, remark=""))
            start = each.after if step.in_every_run else start
            continue
        nothing = replace(start, values=dict.fromkeys(start.values, np.nan))
        if step.why_not_alone:
            alone.append(
                StepResult(step, start, nothing, f"Not tried alone, as {step.why_not_alone}.")
            )
            continue
        try:
            after = runner.run(f"{step.name} alone", step.apply(start.stock))
            idle = after.values == start.values and each.after.values != each.before.values
            remark = "This change has an effect only with the steps before it." if idle else ""
            alone.append(StepResult(step, start, after, remark))
        except StockError as error:
            alone.append(StepResult(step, start, nothing, f"This change cannot run alone. {error}"))
    runner.free_last()
    return alone
