"""One cell of the grid: the forecast of a changed stock, on the terms that all cells share."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from typing import Any

from yearclass.workbench.advice import risk
from yearclass.workbench.advice.forecast_settings import ADVICE_YEAR
from yearclass.workbench.advice.framework import is_ices
from yearclass.workbench.advice.goals import safe_catch
from yearclass.workbench.advice.projection import (
    before_advice,
    central_forecast,
    forecast,
    operating_model,
    years_ahead,
)
from yearclass.workbench.advice.recruitment_settings import FUTURES
from yearclass.workbench.advice.settings import RISK_BELOW, RISK_LEVEL, RISK_OF, THRESHOLD
from yearclass.workbench.advice.subject import ADVICE
from yearclass.workbench.compare.replicates import free_replicates
from yearclass.workbench.compare.what_if.axes import Step, advice_year, fishing
from yearclass.workbench.compare.what_if.settings import WHAT_IF_FORM
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.stages import Analysis, Postponed, optional, stage
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.data.settings import has_maturity
from yearclass.workbench.methods.settings import SEED

_DOING = "What if"
_KEPT_FITS = 5
"""Those of other assessments are fitted again if the search for the safe catch returns to them."""
_AHEAD = {setting.key for section in ADVICE.sections for setting in section.settings}
_AHEAD |= {table.name for table in ADVICE.inputs}
"""The settings and tables that act only after the assessment."""


@dataclass(frozen=True)
class Outcome:
    risk: float = math.nan
    catch: float = math.nan
    ssb: float = math.nan
    """In the last year. Biomass, for a stock with no maturity."""
    f: float = math.nan
    short: float = math.nan
    """The share of futures in which F stops at its cap, short of the target."""
    safe: bool = False
    advice_year: int | None = None
    last_year: int | None = None
    problem: str = ""
    warnings: tuple[str, ...] = ()

    @property
    def ran(self) -> bool:
        return self.last_year is not None


@dataclass
class _Done:
    """By the names of their steps."""

    outcomes: dict[tuple[str, ...], Outcome] = field(default_factory=dict)
    safe_catches: dict[tuple[str, ...], float | None] = field(default_factory=dict)


def _but_for_the_grid(stock: Stock) -> Stock:
    return stock.with_settings(**dict.fromkeys(each.key for each in WHAT_IF_FORM.settings))


@stage
def _done(analysis: Analysis) -> _Done:
    """It fills as cells are run, and lasts until the stock is edited."""
    analysis.read(_but_for_the_grid)
    return _Done()


def _outcome(analysis: Analysis) -> Outcome:
    run = forecast(analysis).run
    shown = central_forecast(analysis).run if analysis.read(is_ices) else run
    size = shown.ssb if analysis.read(has_maturity) else shown.biomass
    chance = optional(lambda each: float(risk.risk(each, run)), analysis)
    first, short = len(before_advice(analysis)), risk.chance_short(analysis, run)
    return Outcome(
        risk=math.nan if chance is None else chance,
        catch=float(shown.catch[:, first].mean()),
        ssb=float(size[:, -1].mean()),
        f=float(shown.f[:, first].mean()),
        short=short,
        safe=chance is not None and max(chance, short) <= analysis[RISK_LEVEL],
        advice_year=analysis[ADVICE_YEAR],
        last_year=years_ahead(analysis)[-1],
        warnings=tuple(
            note.text
            for note in analysis.notes
            if note.level == "warning" and note.table != "projection"  # `short` tells of those.
        ),
    )


def changed(stock: Stock, steps: Sequence[Step]) -> Stock:
    for step in steps:
        stock = step.change(stock)
    return stock


class Cells:
    """Runs each cell once, and lets those with one assessment share its fit.

    Only one cell's forecast, and one assessment's draws, are held at a time.
    """

    def __init__(self, analysis: Analysis, threshold: float | None, varied: Sequence[str]) -> None:
        self._analysis, self._base, self._fit = analysis, analysis.stock, analysis
        self._fits = [analysis]
        self._done = _done(analysis)
        held: list[Setting[Any]] = [RISK_OF, RISK_LEVEL, RISK_BELOW]
        held += [each for each in (SEED, FUTURES) if each.key not in varied]
        self._shared = {each: each.of(self._base) for each in held}
        if threshold is not None:
            self._shared |= {RISK_BELOW: "typed", THRESHOLD: threshold}

    def outcome(self, steps: Sequence[Step]) -> Outcome:
        if (names := tuple(step.name for step in steps)) not in self._done.outcomes:
            self._done.outcomes[names] = self._tried(steps)
        return self._done.outcomes[names]

    def safe_catch(self, steps: Sequence[Step]) -> float | None:
        if (names := tuple(step.name for step in steps)) not in self._done.safe_catches:
            with self._variant([*steps, fishing(self._base, "catch", 0.0)]) as unfished:
                self._done.safe_catches[names] = safe_catch(unfished)
        return self._done.safe_catches[names]

    def free_draws(self) -> None:
        if self._fit is not self._analysis:
            free_replicates(self._fit)

    def _tried(self, steps: Sequence[Step]) -> Outcome:
        with self._analysis.enough_memory():  # A lack of it must not be kept as the cell's problem.
            try:
                with self._variant(steps) as cell:
                    return _outcome(cell)
            except StockError as error:
                return Outcome(problem=str(error))

    @contextmanager
    def _variant(self, steps: Sequence[Step]) -> Iterator[Analysis]:
        if self._analysis.preview:  # What is kept must not be provisional.
            raise Postponed(_DOING)
        self._analysis.progress(_DOING)
        stock = changed(self._base, steps)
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
    return replace(
        base,
        settings=_past_of(stock.settings, base.settings),
        tables=_past_of(stock.tables, base.tables),
    )


def _past_of(own: Mapping[str, Any], usual: Mapping[str, Any]) -> dict[str, Any]:
    """A cell's own settings or tables, but with the usual ones for the forecast."""
    kept = {key: value for key, value in own.items() if key not in _AHEAD}
    return kept | {key: value for key, value in usual.items() if key in _AHEAD}
