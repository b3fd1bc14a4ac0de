"""An axis of the grid, as the changes that it makes to a stock."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from yearclass.workbench.advice.forecast_settings import ADVICE_YEAR, TARGET_VALUES
from yearclass.workbench.advice.inputs import FUTURE_BIOLOGY, PLAN, with_target_from
from yearclass.workbench.advice.options import previous_catch
from yearclass.workbench.advice.projection import before_advice, mean_forecast
from yearclass.workbench.compare.scenarios import CURRENT, NO_SCENARIOS
from yearclass.workbench.compare.what_if import axis_text
from yearclass.workbench.compare.what_if.axis_text import SCENARIOS, Times, number_kind
from yearclass.workbench.core.kinds import Choice, Whole
from yearclass.workbench.core.layouts import ByAge
from yearclass.workbench.core.problems import Cell, NoData, StockError, unknown
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.stock import Stock, with_table
from yearclass.workbench.core.table import tidied
from yearclass.workbench.core.wording import exact, plain, rounded
from yearclass.workbench.data.biology import with_m
from yearclass.workbench.data.biology_settings import M
from yearclass.workbench.data.inputs import TABLE_BEHIND, uses_table
from yearclass.workbench.data.titles import setting_title

_TARGETS = {setting.key: target for target, setting in TARGET_VALUES.items()}
_FIGURES = 12
_AROUND, _WIDELY = (0.8, 1, 1.2), (0.5, 0.75, 1, 1.25, 1.5)


@dataclass(frozen=True)
class Step:
    """One row, or one column."""

    name: str
    """The same for any two steps that make the same change."""
    label: float | str
    """What programs read."""
    words: str
    change: Callable[[Stock], Stock]


@dataclass(frozen=True)
class Axis:
    name: str
    title: str
    steps: tuple[Step, ...]
    target: str = ""
    """What it fishes at from the advice year on, if it sets the fishing."""

    def said(self, step: Step) -> str:
        named = self.name == SCENARIOS or self.target == "catch"
        return step.words if named else f"{self.title} {step.words}"


def advice_year(base: Stock, changed: Stock) -> int:
    """A scenario's own plan does not move it."""
    return ADVICE_YEAR.nearest(with_table(changed, PLAN.name, base.tables.get(PLAN.name)))


def fishing(base: Stock, target: str, value: float) -> Step:
    def change(stock: Stock) -> Stock:
        year = advice_year(base, stock)
        stock = with_target_from(stock, year, target, value)
        return (
            stock if ADVICE_YEAR.nearest(stock) == year else stock.with_settings(advice_year=year)
        )

    words = f"{rounded(value, 6)} t" if target == "catch" else exact(value)
    return Step(f"{target} {value}", value, words, change)


def title_of(name: str) -> str:
    if name == SCENARIOS:
        return "Scenario"
    if isinstance(of := axis_text.varied(name), ByAge):
        return f"{of.title} table" if name == axis_text.CATCH_TABLE else of.title
    title = setting_title(of.key)
    return title.rpartition(": ")[2] if of.key in _TARGETS else title


def proposed(stock: Stock, name: str) -> str:
    """The values of an axis that names none. Empty if there is nothing to go by."""

    def multiples(factors: tuple[float, ...]) -> str:
        return " ".join(f"x{exact(factor)}" for factor in factors)

    if name == SCENARIOS:
        return ", ".join([CURRENT, *stock.scenarios])
    if isinstance(of := axis_text.varied(name), ByAge):
        return multiples((0.8, 0.9, 1) if of.cell.high == 1 else (0.9, 1, 1.1))
    if isinstance(of.kind, Choice):
        return " ".join(of.kind.options)
    if _TARGETS.get(of.key) in ("catch", "f"):
        return multiples(_WIDELY)
    kind, value = number_kind(of.kind), of.nearest(stock)
    if kind is None or value is None:
        return ""
    if isinstance(kind, Whole):
        allowed, step = of.allowed(stock), max(value // 5, 1)
        near = (value - 1, value, value + 1) if allowed else (value - step, value, value + step)
        return " ".join(str(n) for n in near if n in (allowed or range(kind.low, kind.high + 1)))
    if np.size(value) > 1 or uses_table(of, stock) or _typed_ahead(stock, of.key):
        return multiples(_AROUND)
    value = float(np.ravel(value)[0])
    factors = _WIDELY if of.key in _TARGETS else _AROUND
    around = [_times(value, factor) for factor in factors] if value else [0, kind.nudge(0, 1)]
    return " ".join(exact(each) for each in around if kind.allows(each))


def axis(analysis: Analysis, setting: Setting[str]) -> Axis:
    stock = analysis.stock
    name, text = axis_text.parts(analysis[setting])
    if name == SCENARIOS:
        return Axis(name, title_of(name), _scenarios(stock, text))
    of, title = axis_text.varied(name), title_of(name)
    if isinstance(of, ByAge) and of.name not in stock.tables:
        raise StockError(f"This stock has no {of.title} table to scale. Change {setting.key}.")
    values = axis_text.values_in(text or proposed(stock, name), of)
    if not values:
        raise StockError(f'{setting.key}: type the values of {title} after "{name}".')
    if isinstance(of, Setting) and (target := _TARGETS.get(of.key, "")):
        levels = (
            _multiple_of_planned(analysis, target, each) if isinstance(each, Times) else each
            for each in values
        )
        steps = tuple(fishing(stock, target, level) for level in dict.fromkeys(levels))
        return Axis(name, title, steps, target)
    return Axis(name, title, tuple(_step(name, of, value) for value in values))


def _scenarios(stock: Stock, text: str) -> tuple[Step, ...]:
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
        Step(f"{SCENARIOS} {name}", name, plain(name), partial(_in_scenario, name))
        for name in names
    )


def _in_scenario(name: str, stock: Stock) -> Stock:
    return stock if name == CURRENT else stock.with_scenario(name)


def _multiple_of_planned(analysis: Analysis, target: str, times: Times) -> float:
    """Of the advice year's catch or F. Where the plan takes nothing, of the catch before it."""
    if target not in ("catch", "f"):
        return _times(analysis[TARGET_VALUES[target]], times.factor)
    run, first = mean_forecast(analysis).run, len(before_advice(analysis))
    level = float(getattr(run, target)[:, first].mean())
    if target == "catch" and not level > 0:
        level = previous_catch(analysis) or 0.0
    if not level > 0:
        raise NoData(
            f"There is no {target.replace('f', 'F')} in the advice year to take multiples of. "
            'Type the values, as in "catch 1000 2000" or "f 0.1 0.2".'
        )
    return float(f"{level * times.factor:.3g}")


def _step(name: str, of: Setting[Any] | ByAge, value: Any) -> Step:
    if isinstance(value, Times):
        times = f"x{exact(value.factor)}"
        return Step(f"{name} {times}", times, times, partial(_scaled, of, value.factor))
    assert isinstance(of, Setting)
    written = of.kind.write(value)
    number = number_kind(of.kind) and value is not None
    label = float(written) if number else written
    return Step(f"{name} {written}", label, of.kind.words(value), partial(_set, of, value))


def _set(setting: Setting[Any], value: Any, stock: Stock) -> Stock:
    return (
        with_m(value, stock)
        if setting.key == M.key
        else stock.with_settings(**{setting.key: value})
    )


def _times(value: float, factor: float) -> float:
    return float(f"{value * factor:.{_FIGURES}g}")


def _typed_ahead(stock: Stock, name: str) -> str:
    """The column of Future biology that takes the place of this table, if it is there."""
    typed, column = stock.tables.get(FUTURE_BIOLOGY.name), name.replace("-", "_")
    return column if typed and column in typed.columns else ""


def _scaled(of: Setting[Any] | ByAge, factor: float, stock: Stock) -> Stock:
    """In the history and the forecast alike."""
    if factor == 1:
        return stock
    if column := _typed_ahead(stock, of.name if isinstance(of, ByAge) else of.key):
        typed = stock.tables[FUTURE_BIOLOGY.name]
        values = zip(typed.rows, typed.column(column).tolist(), strict=True)
        cells: dict[Cell, float] = {(age, column): _times(each, factor) for age, each in values}
        stock = stock.with_cells(FUTURE_BIOLOGY.name, cells)
    if isinstance(of, ByAge):
        return _table_scaled(of, factor, stock)
    if uses_table(of, stock):
        return _table_scaled(stock.declared.input(TABLE_BEHIND[of]), factor, stock)
    if (value := of.of(stock)) is None:
        raise StockError(f"{of.key} is worked out for you, so it cannot be scaled. Give values.")
    scaled = [_times(each, factor) for each in np.ravel(value).tolist()]
    return stock.with_settings(**{of.key: scaled if isinstance(value, tuple) else scaled[0]})


def _table_scaled(layout: ByAge, factor: float, stock: Stock) -> Stock:
    if (table := stock.tables.get(layout.name)) is None:
        raise StockError(f"There is no {layout.title} table to scale.")
    values = tidied(table.values * factor, _FIGURES)
    if (most := np.nan_to_num(values).max()) > layout.cell.high:
        raise StockError(f"{layout.title} would reach {rounded(most)}: it is {layout.cell.bounds}.")
    return with_table(stock, layout.name, replace(table, values=values))
