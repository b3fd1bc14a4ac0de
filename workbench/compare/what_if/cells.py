"""One cell of the grid: the forecast of a changed stock, on the terms that all cells share."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from yearclass.workbench.advice import risk
from yearclass.workbench.advice.forecast_settings import ADVICE_YEAR
from yearclass.workbench.advice.framework import is_ices
from yearclass.workbench.advice.projection import (
    before_advice,
    central_forecast,
    forecast,
    futures,
    years_ahead,
)
from yearclass.workbench.advice.recruitment_settings import FUTURES
from yearclass.workbench.advice.settings import RISK_BELOW, RISK_LEVEL, RISK_OF, THRESHOLD
from yearclass.workbench.advice.subject import ADVICE
from yearclass.workbench.compare.what_if.axes import Step, advice_year
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.stages import Analysis, optional, stage
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.data.settings import has_maturity
from yearclass.workbench.methods.settings import SEED

DOING = "What if"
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

    @property
    def ran(self) -> bool:
        return self.last_year is not None


@stage
def _assessed(analysis: Analysis) -> None:
    analysis.progress(DOING)
    with suppress(StockError):  # Each cell says so for itself.
        futures(analysis)


@stage
def _outcome(analysis: Analysis) -> Outcome:
    analysis.progress(DOING)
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
    )


def changed(stock: Stock, steps: Sequence[Step]) -> Stock:
    for step in steps:
        stock = step.change(stock)
    return stock


class Cells:
    """Runs cells, so that those with one assessment share its fit."""

    def __init__(self, analysis: Analysis, threshold: float | None, varied: Sequence[str]) -> None:
        self._analysis, stock = analysis, analysis.stock
        self._fits = [analysis]
        random = (each for each in (SEED, FUTURES) if each.key not in varied)
        self._shared = {each: each.of(stock) for each in (RISK_OF, RISK_LEVEL, *random)}
        if threshold is None:
            self._shared[RISK_BELOW] = RISK_BELOW.of(stock)
        else:
            self._shared |= {RISK_BELOW: "typed", THRESHOLD: threshold}
        self.warnings: dict[str, str] = {}
        """Each that a cell's analysis gave, and the first cell to give it."""

    def analysis(self, name: str, steps: Sequence[Step]) -> Analysis:
        base = self._analysis.stock
        stock = changed(base, steps)
        shared = self._shared | {ADVICE_YEAR: advice_year(base, stock)}
        stock = stock.with_settings(
            **{each.key: value for each, value in shared.items() if each.of(stock) != value}
        )
        return self._fit_of(name, stock).variant(f"\0what if {name}", stock)

    def _fit_of(self, name: str, stock: Stock) -> Analysis:
        base = self._analysis.stock
        settings, tables = (
            {key: value for key, value in own.items() if key not in _AHEAD}
            | {key: value for key, value in usual.items() if key in _AHEAD}
            for own, usual in ((stock.settings, base.settings), (stock.tables, base.tables))
        )
        past = replace(base, settings=settings, tables=tables)
        if (fit := next((each for each in self._fits if each.stock == past), None)) is None:
            self._fits.append(fit := self._analysis.variant(f"\0what if fit {name}", past))
        _assessed(fit)
        return fit

    def outcome(self, name: str, steps: Sequence[Step], said: str = "") -> Outcome:
        """Its warnings are kept if it has words to be `said` in."""
        try:
            found = _outcome(cell := self.analysis(name, steps))
        except StockError as error:
            return Outcome(problem=str(error))
        for note in cell.notes:
            if said and note.level == "warning" and note.table != "projection":
                self.warnings.setdefault(note.text, said)
        return found
