"""One cell of the grid: the forecast of a changed stock, on the terms that all cells share."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from typing import Any

from yearclass.workbench.advice.assumptions.forecast_settings import ADVICE_YEAR
from yearclass.workbench.advice.assumptions.recruitment_settings import REPLICATES
from yearclass.workbench.advice.forecast.projection import (
    before_advice,
    forecast,
    operating_model,
    reported_forecast,
    years_ahead,
)
from yearclass.workbench.advice.framework import frameworks
from yearclass.workbench.advice.risk import probabilities as risk
from yearclass.workbench.advice.risk.goals import safe_catch
from yearclass.workbench.advice.risk.settings import RISK_BELOW, RISK_LEVEL, RISK_OF, THRESHOLD
from yearclass.workbench.advice.subject import ADVICE
from yearclass.workbench.compare.replicates import free_replicates
from yearclass.workbench.compare.what_if.axes import AxisStep, advice_year, harvest_step
from yearclass.workbench.compare.what_if.settings import WHAT_IF_FORM
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.stages import Analysis, Postponed, optional, stage
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.data.settings import has_maturity
from yearclass.workbench.methods.settings import SEED

_PROGRESS = "What if"
_KEPT_FITS = 5
"""Assessments beyond this many are fitted again if the search for the safe catch needs them."""


@dataclass(frozen=True)
class Outcome:
    risk: float = math.nan
    catch: float = math.nan
    ssb: float = math.nan
    """SSB in the last year, or biomass for a stock with no maturity."""
    f: float = math.nan
    shortfall: float = math.nan
    """The proportion of replicates in which F stops at its cap, short of the target."""
    safe: bool = False
    advice_year: int | None = None
    last_year: int | None = None
    problem: str = ""
    warnings: tuple[str, ...] = ()

    @property
    def ran(self) -> bool:
        return self.last_year is not None


@dataclass
class _Cache:
    """The results so far, by the names of the changes that make each cell."""

    outcomes: dict[tuple[str, ...], Outcome] = field(default_factory=dict)
    safe_catches: dict[tuple[str, ...], float | None] = field(default_factory=dict)


def _without_grid_settings(stock: Stock) -> Stock:
    return stock.with_settings(**dict.fromkeys(each.key for each in WHAT_IF_FORM.settings))


@stage
def _cache(analysis: Analysis) -> _Cache:
    """Return the cache, which fills as cells are run and lasts until the stock is edited."""
    analysis.read(_without_grid_settings)
    return _Cache()


def _outcome(analysis: Analysis) -> Outcome:
    run = forecast(analysis).run
    shown = reported_forecast(analysis).run
    size = shown.ssb if analysis.read(has_maturity) else shown.biomass
    chance = optional(lambda each: float(risk.risk(each, run)), analysis)
    first, shortfall = len(before_advice(analysis)), risk.probability_capped(analysis, run)
    return Outcome(
        risk=math.nan if chance is None else chance,
        catch=float(shown.catch[:, first].mean()),
        ssb=float(size[:, -1].mean()),
        f=float(shown.f[:, first].mean()),
        shortfall=shortfall,
        safe=chance is not None and max(chance, shortfall) <= analysis[RISK_LEVEL],
        advice_year=analysis[ADVICE_YEAR],
        last_year=years_ahead(analysis)[-1],
        warnings=tuple(
            note.text
            for note in analysis.notes
            if note.level == "warning" and note.table != "projection"  # The cell has a mark.
        ),
    )


def apply_steps(stock: Stock, steps: Sequence[AxisStep]) -> Stock:
    for step in steps:
        stock = step.change(stock)
    return stock


class CellRunner:
    """Runs each cell once, and lets those with one assessment share its fit.

    Only one cell's forecast, and one assessment's draws, are held at a time.
    """

    def __init__(self, analysis: Analysis, threshold: float | None, varied: Sequence[str]) -> None:
        self._analysis, self._base, self._fit = analysis, analysis.stock, analysis
        self._fits = [analysis]
        self._cache = _cache(analysis)
        held: list[Setting[Any]] = [RISK_OF, RISK_LEVEL, RISK_BELOW]
        held += [each for each in (SEED, REPLICATES) if each.key not in varied]
        self._shared = {each: each.of(self._base) for each in held}
        if threshold is not None:
            self._shared |= {RISK_BELOW: "typed", THRESHOLD: threshold}

    def outcome(self, steps: Sequence[AxisStep]) -> Outcome:
        if (names := tuple(step.name for step in steps)) not in self._cache.outcomes:
            self._cache.outcomes[names] = self._run(steps)
        return self._cache.outcomes[names]

    def safe_catch(self, steps: Sequence[AxisStep]) -> float | None:
        if (names := tuple(step.name for step in steps)) not in self._cache.safe_catches:
            with self._cell_analysis([*steps, harvest_step(self._base, "catch", 0.0)]) as unfished:
                self._cache.safe_catches[names] = safe_catch(unfished)
        return self._cache.safe_catches[names]

    def free_draws(self) -> None:
        if self._fit is not self._analysis:
            free_replicates(self._fit)

    def _run(self, steps: Sequence[AxisStep]) -> Outcome:
        with self._analysis.enough_memory():  # A lack of it must not be kept as the cell's problem.
            try:
                with self._cell_analysis(steps) as cell:
                    return _outcome(cell)
            except StockError as error:
                return Outcome(problem=str(error))

    @contextmanager
    def _cell_analysis(self, steps: Sequence[AxisStep]) -> Iterator[Analysis]:
        if self._analysis.preview:  # What is kept must not be provisional.
            raise Postponed(_PROGRESS)
        self._analysis.progress(_PROGRESS)
        stock = apply_steps(self._base, steps)
        shared = self._shared | {ADVICE_YEAR: advice_year(self._base, stock)}
        stock = stock.with_settings(
            **{each.key: value for each, value in shared.items() if each.of(stock) != value}
        )
        cell = self._fit_of(stock).warm_started_run("\0what if", stock)
        try:
            yield cell
        finally:
            free_replicates(cell)

    def _fit_of(self, stock: Stock) -> Analysis:
        if (past := assessed_as(stock, self._base)) != self._fit.stock:
            self.free_draws()
            kept = next((each for each in self._fits if each.stock == past), None)
            if kept is None and len(self._fits) <= _KEPT_FITS:
                self._fits.append(
                    kept := self._analysis.warm_started_run(f"\0fit {len(self._fits)}", past)
                )
            self._fit = kept or self._analysis.warm_started_run(None, past)
        with self._fit.enough_memory(), suppress(StockError):  # The cell says so for itself.
            operating_model(self._fit)
        return self._fit


def assessed_as(stock: Stock, base: Stock) -> Stock:
    """Return the stock with the base's forecast, which all cells with its assessment share."""
    subjects = (ADVICE, *frameworks(base))
    later = {s.key for each in subjects for section in each.sections for s in section.settings}
    later |= {table.name for each in subjects for table in each.inputs}
    return replace(
        base,
        settings=_with_base_forecast(stock.settings, base.settings, later),
        tables=_with_base_forecast(stock.tables, base.tables, later),
    )


def _with_base_forecast(
    own: Mapping[str, Any], usual: Mapping[str, Any], later: set[str]
) -> dict[str, Any]:
    """Return a cell's settings or tables, with those that act after the assessment as usual."""
    kept = {key: value for key, value in own.items() if key not in later}
    return kept | {key: value for key, value in usual.items() if key in later}
