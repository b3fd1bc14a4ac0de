"""Charts of fits to the data, retrospectives, leave-one-out runs and posteriors."""

from collections.abc import Callable, Sequence
from functools import cache, partial

import numpy as np

from yearclass.engine.arrays import Array, Mask, floats
from yearclass.engine.summaries.retrospective import mohns_rho
from yearclass.workbench.advice.reference.settings import LIMIT_DEPLETION, TARGET_DEPLETION
from yearclass.workbench.checks.leave_one_out import without_each_fleet
from yearclass.workbench.checks.posterior import drawn_values
from yearclass.workbench.checks.run_tables import fleet_data_title
from yearclass.workbench.core.chart import (
    Chart,
    Cursor,
    Guide,
    NamedChart,
    Series,
    heatmap,
    nearest,
)
from yearclass.workbench.core.problems import Label, NoData
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.table import Table
from yearclass.workbench.data.settings import has_maturity
from yearclass.workbench.data.window import fish_per_unit, window
from yearclass.workbench.history.measures import MEASURES
from yearclass.workbench.history.peels import peeled
from yearclass.workbench.methods.data_fits import RESIDUALS, data_fit
from yearclass.workbench.methods.method import method_of

_RECENT_YEARS = 20
_YEARS_BEFORE_PEELS = 6


def _title_of(data: str) -> str:
    return fleet_data_title(data) or data.replace("-", " ").capitalize()


def _with_data(labels: Sequence[Label], seen: Mask, wanted: int | None) -> int:
    """Return the position of the nearest age or year that has data. `seen` has a row for each."""
    known = [label for label, row in zip(labels, seen, strict=True) if row.any()]
    return labels.index(nearest(map(int, known or labels), wanted))


def _fit(name: str, analysis: Analysis, cursor: Cursor) -> Chart:
    fit = data_fit(analysis, name)
    years = floats(fit.years)
    seen = np.isfinite(fit.observed)
    title = _title_of(name)
    if fit.is_composition:
        at = _with_data(fit.years, seen.T, cursor.year)
        x, cells, x_name = floats(fit.rows), (slice(None), at), fit.row_name
        series = (
            Series(x, fit.expected[cells], label="model"),
            Series(x, fit.observed[cells], "points"),
        )
        return Chart(f"{title}, {fit.years[at]}", "", series, x_name=x_name)
    row = _with_data(fit.rows, seen, cursor.age or 0) if fit.rows else 0
    known = np.isfinite(fit.expected[row])
    line = Series(years[known], fit.expected[row, known], label="model")
    title = f"{title}, age {fit.rows[row]}" if fit.rows else title
    return Chart(title, "", (line, Series(years, fit.observed[row], "points", "data")))


def _residuals(name: str, analysis: Analysis, cursor: Cursor) -> Chart:
    fit = data_fit(analysis, name)
    title = f"{_title_of(name)} residuals"
    if fit.rows:
        table = Table(fit.rows, fit.years, fit.residuals)
        return heatmap(title, table, signed=True, rows=fit.row_name)
    points = Series(floats(fit.years), fit.residuals[0], "points")
    return Chart(title, "", (points,), guides=(Guide("y", 0),))


@cache
def chart_of_data(name: str) -> NamedChart:
    """Return the chart named fit-DATA or residuals-DATA."""
    kind, _, data = name.partition("-")
    title = _title_of(data)
    if kind + "-" == RESIDUALS:
        return NamedChart(
            name, f"Residuals of {title}", partial(_residuals, data), shows_baseline=False
        )
    return NamedChart(name, f"Fit to {title}", partial(_fit, data), follows_cursor=True)


def _axis_unit(name: str) -> str:
    return "" if name == "mean_f" else MEASURES[name].unit


def _retrospective(name: str, title: str, analysis: Analysis, cursor: Cursor) -> Chart:
    (whole, shorter), unit = peeled(analysis, name), MEASURES[name].unit
    years = floats(window(analysis).years)
    scale = fish_per_unit(analysis) if unit == "fish" else 1.0
    first = max(len(years) - len(shorter) - _YEARS_BEFORE_PEELS, 0)
    series = [
        Series(years[first : len(each)], each[first:] * scale, "scenario", mark="•", shade=peel)
        for peel, each in enumerate(shorter)
    ]
    series.append(Series(years[first:], whole[first:] * scale))
    rho = f"Mohn's rho {mohns_rho(whole, shorter):+.2f}"
    return Chart(title, _axis_unit(name), tuple(series), detail="retro", from_zero=False, note=rho)


def _without_each_fleet(name: str, title: str, analysis: Analysis, cursor: Cursor) -> Chart:
    runs, before = without_each_fleet(analysis), window(analysis).years[-1] - _RECENT_YEARS

    def recent(run: Analysis) -> tuple[Array, Array]:
        years = floats(window(run).years)
        return years[years > before], MEASURES[name].values(run)[years > before]

    series = [
        Series(*recent(run), "picked", f"without {fleet}")
        if fleet == cursor.name
        else Series(*recent(run), "scenario", f"without {fleet}", shade=shade)
        for shade, (fleet, run) in enumerate(runs.items())
        if isinstance(run, Analysis)
    ]
    unit = _axis_unit(name)
    series.append(Series(*recent(analysis), label="all fleets"))
    return Chart(title, unit, tuple(sorted(series, key=lambda each: each.role == "picked")))


def _density(name: str, title: str, analysis: Analysis, cursor: Cursor) -> Chart:
    if name not in (found := drawn_values(analysis)):
        raise NoData(f"{title} is not estimated in this run.")
    values = found[name][0]
    x = np.linspace(np.quantile(values, 0.001), np.quantile(values, 0.995), 60)
    width = max(values.std(), 1e-12) * len(values) ** -0.2
    density = np.exp(-0.5 * (np.subtract.outer(x, values) / width) ** 2).mean(axis=1)
    guides: tuple[Guide, ...] = ()
    if name == "depletion":
        guides = (
            Guide("x", analysis[LIMIT_DEPLETION], "limit", limit=True),
            Guide("x", analysis[TARGET_DEPLETION], "target"),
        )
    return Chart(
        f"{title}: distribution",
        "",
        (Series(x, density / density.max()),),
        x_name="",
        guides=guides,
    )


def _needs(name: str, stock: Stock) -> bool:
    if name in ("m", "steepness"):
        return name in method_of(stock).estimated(stock)
    return name not in ("ssb", "depletion") or has_maturity(stock)


def _each(
    kind: str, what: str, draw: Callable[..., Chart], titles: dict[str, str], **flags: bool
) -> tuple[NamedChart, ...]:
    return tuple(
        NamedChart(
            f"{kind}-{name}",
            f"{title} {what}",
            partial(draw, name, title),
            shows_baseline=False,
            applies=partial(_needs, name),
            **flags,
        )
        for name, title in titles.items()
    )


_WATCHED = {"ssb": "SSB", "mean_f": "Mean F"}
_DRAWN = {"depletion": "Depletion", "m": "M", "steepness": "Steepness", "mean_f": "Terminal F"}
WITHOUT_EACH = _each(
    "without", "without each fleet", _without_each_fleet, _WATCHED, follows_cursor=True
)
RETRO_CHARTS = _each("retro", "retrospective", _retrospective, _WATCHED | {"recruits": "Recruits"})
DENSITIES = _each("posterior", "in the posterior or bootstrap", _density, _DRAWN, on_request=True)
CHARTS = (*WITHOUT_EACH, *RETRO_CHARTS, *DENSITIES)
