"""An axis of the grid, as the changes that it makes to a stock."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from yearclass.workbench.advice.assumptions.forecast_settings import ADVICE_YEAR, TARGET_VALUES
from yearclass.workbench.advice.assumptions.inputs import FUTURE_BIOLOGY, PLAN, with_target_from
from yearclass.workbench.advice.forecast.options import previous_catch
from yearclass.workbench.advice.forecast.projection import before_advice, mean_forecast
from yearclass.workbench.compare.scenarios import CURRENT, NO_SCENARIOS
from yearclass.workbench.compare.what_if import axis_text
from yearclass.workbench.compare.what_if.axis_text import SCENARIOS, Multiplier, number_kind
from yearclass.workbench.core.kinds import Choice, Whole
from yearclass.workbench.core.layouts import ByAge
from yearclass.workbench.core.problems import Cell, Label, NoData, StockError, unknown
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.stock import Stock, with_table
from yearclass.workbench.core.table import tidied
from yearclass.workbench.core.wording import exact, plain, rounded
from yearclass.workbench.data.biology import with_m
from yearclass.workbench.data.biology_settings import M
from yearclass.workbench.data.inputs import OVERRIDDEN_TABLE, uses_table
from yearclass.workbench.data.titles import setting_title

_TARGETS = {setting.key: target for target, setting in TARGET_VALUES.items()}
_FIGURES = 12
_NARROW_FACTORS, _WIDE_FACTORS = (0.8, 1, 1.2), (0.5, 0.75, 1, 1.25, 1.5)


@dataclass(frozen=True)
class AxisStep:
    """One row, or one column."""

    name: str
    """The same for any two steps that make the same change."""
    label: float | str
    """The row or column label in the table that programs read."""
    words: str
    change: Callable[[Stock], Stock]


@dataclass(frozen=True)
class Axis:
    name: str
    title: str
    steps: tuple[AxisStep, ...]
    target: str = ""
    """The kind of harvest target that the axis sets from the advice year on, if it sets one."""

    def describe(self, step: AxisStep) -> str:
        named = self.name == SCENARIOS or self.target == "catch"
        return step.words if named else f"{self.title} {step.words}"


def advice_year(base: Stock, changed: Stock) -> int:
    """Return the changed stock's advice year, ignoring any plan of its own."""
    return ADVICE_YEAR.nearest(with_table(changed, PLAN.name, base.tables.get(PLAN.name)))


def harvest_step(base: Stock, target: str, value: float) -> AxisStep:
    def change(stock: Stock) -> Stock:
        year = advice_year(base, stock)
        stock = with_target_from(stock, year, target, value)
        return (
            stock if ADVICE_YEAR.nearest(stock) == year else stock.with_settings(advice_year=year)
        )

    words = f"{rounded(value, 6)} t" if target == "catch" else exact(value)
    return AxisStep(f"{target} {value}", value, words, change)


def title_of(name: str) -> str:
    if name == SCENARIOS:
        return "Scenario"
    if isinstance(of := axis_text.varied_input(name), ByAge):
        return f"{of.title} table" if name == axis_text.CATCH_TABLE else of.title
    return of.label.strip() if of.key in _TARGETS else setting_title(of.key)


def default_values(stock: Stock, name: str) -> str:
    """Return the default values of an axis, as text. It is empty if the stock suggests none."""

    def multiples(factors: tuple[float, ...]) -> str:
        return " ".join(f"x{exact(factor)}" for factor in factors)

    if name == SCENARIOS:
        return ", ".join([CURRENT, *stock.scenarios])
    if isinstance(of := axis_text.varied_input(name), ByAge):
        return multiples((0.8, 0.9, 1) if of.cell.high == 1 else (0.9, 1, 1.1))
    if isinstance(of.kind, Choice):
        return " ".join(of.kind.options)
    if _TARGETS.get(of.key) in ("catch", "f"):
        return multiples(_WIDE_FACTORS)
    kind, value = number_kind(of.kind), of.nearest(stock)
    if kind is None or value is None or isinstance(value, str):
        return ""
    if isinstance(kind, Whole):
        allowed, step = of.allowed(stock), max(value // 5, 1)
        near = (value - 1, value, value + 1) if allowed else (value - step, value, value + step)
        return " ".join(str(n) for n in near if n in (allowed or range(kind.low, kind.high + 1)))
    if np.size(value) > 1 or uses_table(of, stock) or _forecast_columns(stock, of.key):
        return multiples(_NARROW_FACTORS)
    value = float(np.ravel(value)[0])
    factors = _WIDE_FACTORS if of.key in _TARGETS else _NARROW_FACTORS
    around = [_times(value, factor) for factor in factors] if value else [0, kind.nudge(0, 1)]
    return " ".join(exact(each) for each in around if kind.allows(each))


def axis(analysis: Analysis, setting: Setting[str]) -> Axis:
    stock = analysis.stock
    name, text = axis_text.parts(analysis[setting])
    if name == SCENARIOS:
        return Axis(name, title_of(name), _scenarios(stock, text))
    of, title = axis_text.varied_input(name), title_of(name)
    if isinstance(of, ByAge) and of.name not in stock.tables:
        raise StockError(f"This stock has no {of.title} table to scale. Change {setting.key}.")
    values = axis_text.values_in(text or default_values(stock, name), of)
    if not values:
        raise StockError(f'{setting.key}: type the values of {title} after "{name}".')
    if isinstance(of, Setting) and (target := _TARGETS.get(of.key, "")):
        levels = (
            _multiple_of_planned(analysis, target, each) if isinstance(each, Multiplier) else each
            for each in values
        )
        steps = tuple(harvest_step(stock, target, level) for level in dict.fromkeys(levels))
        return Axis(name, title, steps, target)
    return Axis(name, title, tuple(_axis_step(name, of, value) for value in values))


def _scenarios(stock: Stock, text: str) -> tuple[AxisStep, ...]:
    if not stock.scenarios:
        raise NoData(NO_SCENARIOS)
    names = known = [CURRENT, *stock.scenarios]
    if text.strip(" ,;"):  # A name may hold spaces or commas, so the longest that fits is taken.
        any_known = "|".join(map(re.escape, sorted(known, key=len, reverse=True)))
        names = list(dict.fromkeys(re.findall(rf"(?:{any_known})(?![^\s,;])|[^\s,;]+", text)))
    if wrong := [name for name in names if name not in known]:
        raise unknown("scenario", wrong[0], known)
    axis_text.check_count(len(names))
    return tuple(
        AxisStep(f"{SCENARIOS} {name}", name, plain(name), partial(_in_scenario, name))
        for name in names
    )


def _in_scenario(name: str, stock: Stock) -> Stock:
    return stock if name == CURRENT else stock.with_scenario(name)


def _multiple_of_planned(analysis: Analysis, target: str, times: Multiplier) -> float:
    """Return a multiple of the advice year's target. For a catch of zero, use the previous one."""
    if target not in ("catch", "f"):
        return _times(analysis[TARGET_VALUES[target]], times.factor)
    run, first = mean_forecast(analysis).run, len(before_advice(analysis))
    level = float(getattr(run, target)[:, first].mean())
    if target == "catch" and not level > 0:
        level = previous_catch(analysis) or 0.0
    if not level > 0:
        quantity = "F" if target == "f" else "catch"
        raise NoData(
            f"There is no {quantity} in the advice year to take multiples of. "
            'Type the values, as in "catch 1000 2000" or "f 0.1 0.2".'
        )
    return float(f"{level * times.factor:.3g}")


def _axis_step(name: str, of: Setting[Any] | ByAge, value: Any) -> AxisStep:
    if isinstance(value, Multiplier):
        times = f"x{exact(value.factor)}"
        return AxisStep(f"{name} {times}", times, times, partial(_scaled, of, value.factor))
    assert isinstance(of, Setting)
    written = of.kind.write(value)
    number = number_kind(of.kind) and value is not None and not isinstance(value, str)
    label = float(written) if number else written
    return AxisStep(f"{name} {written}", label, of.kind.words(value), partial(_set, of, value))


def _set(setting: Setting[Any], value: Any, stock: Stock) -> Stock:
    return (
        with_m(value, stock)
        if setting.key == M.key
        else stock.with_settings(**{setting.key: value})
    )


def _times(value: float, factor: float) -> float:
    return float(f"{value * factor:.{_FIGURES}g}")


def _forecast_columns(stock: Stock, name: str) -> list[Label]:
    """Return the columns of Forecast inputs that override this table."""
    typed, quantity = stock.tables.get(FUTURE_BIOLOGY.name), name.replace("-", "_")
    columns = typed.columns if typed else ()
    return [column for column in columns if FUTURE_BIOLOGY.split(column)[0] == quantity]


def _scaled(of: Setting[Any] | ByAge, factor: float, stock: Stock) -> Stock:
    """Return the stock with a setting or table scaled, in both the assessment and the forecast."""
    if factor == 1:
        return stock
    for column in _forecast_columns(stock, of.name if isinstance(of, ByAge) else of.key):
        typed = stock.tables[FUTURE_BIOLOGY.name]
        values = zip(typed.rows, typed.column(column).tolist(), strict=True)
        cells: dict[Cell, float] = {(age, column): _times(each, factor) for age, each in values}
        stock = stock.with_cells(FUTURE_BIOLOGY.name, cells)
    if isinstance(of, ByAge):
        return _table_scaled(of, factor, stock)
    if uses_table(of, stock):
        return _table_scaled(stock.declared.input(OVERRIDDEN_TABLE[of]), factor, stock)
    if (value := of.of(stock)) is None:
        raise StockError(f"{of.key} is set automatically, so it cannot be scaled. Give values.")
    if isinstance(value, str):
        raise StockError(f"{of.key} is a range of years, so it cannot be scaled. Give values.")
    scaled = [_times(each, factor) for each in np.ravel(value).tolist()]
    return stock.with_settings(**{of.key: scaled if isinstance(value, tuple) else scaled[0]})


def _table_scaled(layout: ByAge, factor: float, stock: Stock) -> Stock:
    if (table := stock.tables.get(layout.name)) is None:
        raise StockError(f"There is no {layout.title} table to scale.")
    values = tidied(table.values * factor, _FIGURES)
    if (most := np.nan_to_num(values).max()) > layout.cell.high:
        raise StockError(
            f"{layout.title} would reach {rounded(most)}, but must be {layout.cell.bounds}."
        )
    return with_table(stock, layout.name, replace(table, values=values))
