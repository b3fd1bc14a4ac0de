"""The forecast's input tables: its plan, with one target a year, and its biology."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from yearclass.workbench.advice.assumptions.forecast_settings import (
    ADVICE_YEAR,
    TARGET,
    TARGET_VALUES,
    TARGETS,
    forecast_years,
    from_form,
    plan_rows,
)
from yearclass.workbench.core.heading import Heading
from yearclass.workbench.core.kinds import Choice, Number
from yearclass.workbench.core.layouts import ByColumn, Column
from yearclass.workbench.core.problems import Cell, StockError
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.table import Table
from yearclass.workbench.data.biology_settings import A_SHARE, AN_M
from yearclass.workbench.data.inputs import A_WEIGHT
from yearclass.workbench.data.settings import ages_used


def cells_from_form(stock: Stock) -> dict[Cell, float]:
    """Return the form's target as cells of the plan, for the years after those typed."""
    return {(year, name): value for year, (name, value) in from_form(stock).items()}


@dataclass(frozen=True)
class Plan(ByColumn):
    def written(self, stock: Stock, cells: Mapping[Cell, float]) -> Table | None:
        """A target replaces its year's other one, and fixes the form's in the years before it."""
        typed = [
            int(year)
            for (year, column), value in cells.items()
            if column in TARGETS and not math.isnan(value)
        ]
        if len(set(typed)) < len(typed):
            raise StockError("A year can have only one target. Select cells in one column.")
        last = max(typed, default=0)
        changes = {
            cell: value for cell, value in cells_from_form(stock).items() if int(cell[0]) < last
        }
        changes |= {(year, column): math.nan for year in typed for column in TARGETS}
        return super().written(stock, changes | dict(cells))


_TARGET_WORDS = {
    "f": ("F", ""),
    "f_times": ("F status quo", "times"),
    "rate": ("Harvest rate", ""),
    "catch": ("Catch", "t"),
    "rule": ("HCR F", "times"),
}


def _columns() -> dict[str, Column]:
    assert isinstance(TARGET.kind, Choice)
    columns = {}
    for name, setting in TARGET_VALUES.items():
        assert isinstance(setting.kind, Number)
        columns[name] = Column(
            setting.kind,
            Heading(*_TARGET_WORDS[name], f"The target is {TARGET.kind.options[name]}"),
        )
    return columns | {
        "recruits": Column(
            Number(),
            Heading("Recruits", "fish", "Recruits that replace those of the recruitment model"),
        ),
        "last_f": Column(
            Number(0, 100, step=0.1),
            Heading("Last F", "times", "The target is a multiple of last year's F (SAM's fscale)"),
        ),
        "landings": Column(Number(), Heading("Landings", "t", "The target is landings in tonnes")),
        "next_ssb": Column(
            Number(above_low=True),
            Heading("Next SSB", "t", "The target is the next year's SSB (SAM's nextssb)"),
        ),
    }


PLAN = Plan(
    "plan",
    "Plan",
    "Each forecast year's target, and its recruits if they are known",
    "year",
    plan_rows,
    _columns(),
    sparse=True,
)

FUTURE_BIOLOGY = ByColumn(
    "future-biology",
    "Forecast inputs",
    "Selectivity, weights, maturity and M for the forecast and reference points. "
    "The columns with a year are for that year only. Empty cells are recent means",
    "age",
    ages_used,
    {
        "selectivity": Column(
            Number(0, 100, step=0.05),
            Heading("Selectivity", "", "F at age, relative to the overall F"),
        ),
        "weights": Column(A_WEIGHT, Heading("Catch weight", "weight", "Weight in the catch")),
        "stock_weights": Column(
            A_WEIGHT, Heading("Stock weight", "weight", "Weight at the start of the year")
        ),
        "maturity": Column(A_SHARE, Heading("Maturity", "", "The proportion mature")),
        "m": Column(AN_M, Heading("M", "", "Natural mortality")),
    },
    stand_in="future-biology-used",
    offered_years=lambda stock: forecast_years(stock)[:3],
)


def with_target_from(stock: Stock, year: int, target: str, value: float) -> Stock:
    """Return the stock with its plan kept before this year, and one target from then on."""
    later = range(year, int(PLAN.whole(stock).rows[-1]) + 1)
    cells = {cell: kept for cell, kept in cells_from_form(stock).items() if int(cell[0]) < year}
    cells |= {(each, name): math.nan for each in later for name in TARGETS}
    changes = {TARGET.key: target, TARGET_VALUES[target].key: value}
    return stock.with_cells("plan", cells).with_settings(**changes)


def with_advice_target(year: int, target: str, value: float, stock: Stock) -> Stock:
    """Return the stock with this target in the plan, and with the advice year unchanged.

    By default the advice year is the first without a target, so it would otherwise move.
    """
    stock = stock.with_cells("plan", {(year, target): value})
    return stock if ADVICE_YEAR.of(stock) == year else stock.with_settings(advice_year=year)
