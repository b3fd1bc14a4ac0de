"""The few figures that are always on screen, and their change from the baseline."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace

from yearclass.workbench.analysis.catch_curves import MEAN, catch_curves
from yearclass.workbench.analysis.forecast import reference, risk
from yearclass.workbench.analysis.forecast.advice import abc_and_oy
from yearclass.workbench.analysis.forecast.biology import weighed_biology
from yearclass.workbench.analysis.forecast.projection import forecast, years_ahead
from yearclass.workbench.analysis.forecast.recruitment import is_uncertain
from yearclass.workbench.analysis.history import history
from yearclass.workbench.analysis.stages import Analysis
from yearclass.workbench.analysis.window import fish_per_unit, window
from yearclass.workbench.problems import NoData, StockError
from yearclass.workbench.results.biology import mean_mortalities
from yearclass.workbench.results.forecast import projection
from yearclass.workbench.results.measures import MEASURES
from yearclass.workbench.results.targets import depletion
from yearclass.workbench.settings.advice import RISK_OF
from yearclass.workbench.settings.forecast import ADVICE_YEAR
from yearclass.workbench.wording import amount, rounded


@dataclass(frozen=True)
class Figure:
    label: str
    value: float
    unit: str
    year: int | None = None
    guessed: bool = False
    baseline: float | None = None

    @property
    def value_text(self) -> str:
        if self.unit in ("%", "year"):
            return f"{rounded(self.value)}%" if self.unit == "%" else f"{self.value:.0f}"
        text = amount(self.value, self.unit).replace(" million", " M").replace(" thousand", " k")
        return f"{'~' if self.guessed else ''}{text}"

    @property
    def change_text(self) -> str:
        old = self.baseline
        if old is None or not abs(self.value - old) > 5e-5 * abs(old):
            return ""
        if self.unit in ("%", "year") or old == 0:
            return f"(was {replace(self, value=old, guessed=False).value_text})"
        percent = 100 * (self.value / old - 1)
        if percent >= 1000:
            return f"(x{self.value / old:.3g})"
        return f"({percent:+.{2 if abs(percent) < 1 else 1 if abs(percent) < 100 else 0}f}%)"


def history_figures(analysis: Analysis) -> list[Figure]:
    """The last year's figures, the most important first."""
    history(analysis)
    year, figures = window(analysis).years[-1], {}
    labels = {"biomass": "Biomass", "numbers": "Numbers", "mean_f": "F"}
    for name, label in (labels | {"recruits": "Recruits", "ssb": "SSB", "yield": "Catch"}).items():
        measure = MEASURES[name]
        with suppress(NoData):
            value = float(measure.values(analysis)[-1])
            value *= fish_per_unit(analysis) if measure.unit == "fish" else 1
            unit = "" if measure.unit == "per year" else measure.unit
            figures[name] = Figure(label, value, unit, year, bool(measure.guessed(analysis)[-1]))
    if "biomass" in figures:
        del figures["numbers"]
    return list(figures.values())


def forecast_figures(analysis: Analysis) -> list[Figure]:
    """The advice year's catch, and where the plan leads."""
    table, year = projection(analysis).table, analysis[ADVICE_YEAR]
    row, last = table.rows.index(year), years_ahead(analysis)[-1]
    label, size = ("SSB", "ssb") if analysis[RISK_OF] == "ssb" else ("Biomass", "biomass")
    figures = [
        Figure("Catch", table.column("catch")[row], "t", year),
        Figure("F", table.column("f")[row], "", year),
        Figure(label, table.column(size)[-1], "t", last),
    ]
    with suppress(NoData):
        chance = float(risk.risk(analysis, forecast(analysis).run))
        figures += [Figure("Risk", 100 * chance, "%")] * is_uncertain(analysis)
        figures.append(Figure("Total catch", table.column("cumulative_catch")[-1], "t"))
        if rebuilt := risk.year_rebuilt(analysis):
            figures.append(Figure("Rebuilt", rebuilt, "year"))
    if not math.isfinite(figures[2].value):
        figures[2] = Figure(
            "Numbers", table.column("numbers")[-1] * fish_per_unit(analysis), "fish", last
        )
    return [figure for figure in figures if math.isfinite(figure.value)]


def target_figures(analysis: Analysis) -> list[Figure]:
    weighed_biology(analysis)
    figures = []
    with suppress(NoData):
        figures.append(Figure("Depletion", 100 * depletion(analysis), "%"))
        name, f = reference.reference(analysis)
        abc, oy = abc_and_oy(analysis)
        figures += [Figure(name, f, ""), Figure("ABC", abc, "t"), Figure("OY", oy, "t")]
    found = {point.name: point.f for point in reference.points(analysis)}
    if fmsy := found["Fmsy"]:
        figures.append(Figure("MSY", float(reference.steady_state(analysis, fmsy).catch), "t"))
    shown = [figure.label for figure in figures]
    others = [(name, found[name]) for name in ("Fmsy", "F0.1") if name not in shown]
    return figures + [Figure(name, value, "") for name, value in others if value]


def biology_figures(analysis: Analysis) -> list[Figure]:
    figures = []
    with suppress(StockError):
        rows = {name: value for name, (value, _) in mean_mortalities(analysis).items()}
        labels = {"basic mortality": "Basic", "stress step": "Step", "mean, by numbers": "Mean"}
        figures = [Figure(label, rows[name], "%") for name, label in labels.items()]
        figures += [Figure("Stock", rows[name], "t") for name in {"mean stock size"} & {*rows}]
    with suppress(NoData):
        figures.append(Figure("Z", catch_curves(analysis)[MEAN].fit.z, ""))
    return figures


def with_changes(figures: list[Figure], baseline: list[Figure]) -> list[Figure]:
    before = {figure.label: figure.value for figure in baseline}
    return [replace(figure, baseline=before.get(figure.label)) for figure in figures]
