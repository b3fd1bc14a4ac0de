"""Charts of the life table and the catch curves."""

from collections.abc import Callable
from functools import partial

import numpy as np

from yearclass.engine.arrays import Array, floats, positive_logs
from yearclass.engine.biology.life_table import LifeTable, yearly_growth
from yearclass.workbench.biology import catch_curves as curves
from yearclass.workbench.biology import life_table as equilibrium
from yearclass.workbench.biology.composition import composition
from yearclass.workbench.biology.tables import in_percent, maxima, yield_shares
from yearclass.workbench.core.chart import Chart, Cursor, Guide, NamedChart, Series
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.wording import rounded
from yearclass.workbench.data.settings import true_ages


def _ages(analysis: Analysis) -> Array:
    return floats(analysis.read(true_ages))


def _at_both_turnovers(
    title: str,
    unit: str,
    of: Callable[[LifeTable], Array],
    analysis: Analysis,
    cursor: Cursor,
    *,
    mark_peaks: bool,
) -> Chart:
    ages, values = _ages(analysis), of(first := equilibrium.life_table(analysis))
    series = [Series(ages, values, label=f"turnover {rounded(float(first.turnover))}")]
    if second := equilibrium.second_life_table(analysis):
        series.insert(
            0, Series(ages, of(second), "points", f"turnover {rounded(float(second.turnover))}")
        )
    peaks = ages[maxima(values)].tolist() if mark_peaks else []
    guides = tuple(Guide("x", age, f"max {age:g}") for age in peaks[:3])
    return Chart(title, unit, tuple(series), x_name="age", guides=guides)


def _yield(analysis: Analysis, cursor: Cursor) -> Chart:
    ages, shares = _ages(analysis), yield_shares(equilibrium.life_table(analysis))
    best = Guide("x", age := ages[shares.argmax()], f"max {age:g}")
    return Chart("Yield", "%", (Series(ages, shares),), x_name="age", guides=(best,))


def _growth(analysis: Analysis, cursor: Cursor) -> Chart:
    gains = 100 * (yearly_growth(equilibrium.mean_weights(analysis)) - 1)
    return Chart("Growth", "% a year", (Series(_ages(analysis)[:-1], gains[:-1]),), x_name="age")


def _mortality(analysis: Analysis, cursor: Cursor) -> Chart:
    found = equilibrium.mortality(analysis)
    ages, line = floats(found.ages), 100 * found.line.share_dying(found.spawnings)
    series = Series(ages, line, label="fitted"), Series(ages, 100 * found.dying, "points")
    return Chart("Mortality", "% a year", series, x_name="age")


def _catch_curve(analysis: Analysis, cursor: Cursor) -> Chart:
    found = curves.catch_curves(analysis)
    name = cursor.name if cursor.name in found else curves.MEAN
    numbers, fit, ages = found[name].numbers, found[name].fit, floats(curves.fitted_ages(analysis))
    logs = positive_logs(numbers)
    series = (
        Series(ages, fit.intercept - fit.z * ages, label=f"Z {rounded(fit.z)}"),
        Series(floats(composition(analysis).ages), logs, "points"),
    )
    return Chart(f"Catch curve, {name}", "log", series, x_name="age", from_zero=False)


def _z_and_effort(analysis: Analysis, cursor: Cursor) -> Chart:
    line, (z, effort) = curves.effort_line(analysis), curves.z_and_effort(analysis)
    ends = floats([0, np.nanmax(effort)])
    fitted = Series(ends, line.m + line.q * ends, label=f"M {rounded(line.m)}")
    return Chart("Z", "", (fitted, Series(effort, z, "points")), x_name="effort")


def _by_age(
    name: str, title: str, unit: str, of: Callable[[LifeTable], Array], *, mark_peaks: bool = False
) -> NamedChart:
    draw = partial(_at_both_turnovers, title, unit, of, mark_peaks=mark_peaks)
    return NamedChart(name, f"{title} by age, at two turnover rates", draw)


LIFE_BIOMASS = _by_age(
    "life-biomass", "Biomass", "%", lambda table: in_percent(table.biomass), mark_peaks=True
)
LIFE_NUMBERS = _by_age("life-numbers", "Numbers", "%", lambda table: in_percent(table.numbers))
LIFE_M = _by_age("life-m", "M", "/yr", lambda table: table.m)
LIFE_Z = _by_age("life-z", "Total mortality", "/yr", lambda table: table.z)
LIFE_YIELD = NamedChart("life-yield", "Yield by age", _yield)
LIFE_GROWTH = NamedChart("life-growth", "Growth rate by age", _growth)
ANNUAL_MORTALITY = NamedChart("mortality", "Annual mortality by age", _mortality)
CATCH_CURVE = NamedChart("catch-curve", "Catch curve", _catch_curve, follows_cursor=True)
Z_AND_EFFORT = NamedChart("z-and-effort", "Z against effort", _z_and_effort)
EQUILIBRIUM_CHARTS = (
    LIFE_BIOMASS,
    LIFE_M,
    ANNUAL_MORTALITY,
    LIFE_YIELD,
    LIFE_GROWTH,
    CATCH_CURVE,
    LIFE_Z,
    LIFE_NUMBERS,
)
CHARTS = (*EQUILIBRIUM_CHARTS, Z_AND_EFFORT)
