"""Catch curves of the mean, of each year and of each year class."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.engine.biology.mortality import CatchCurve, EffortLine, catch_curve, z_against_effort
from yearclass.workbench.biology.composition import Composition, composition
from yearclass.workbench.biology.settings import Z_BY, Z_FROM, Z_TO
from yearclass.workbench.core.problems import NoData, StockError
from yearclass.workbench.core.stages import Analysis, refusals, stage
from yearclass.workbench.core.wording import spans
from yearclass.workbench.data.window import window

MEAN = "mean"


@dataclass(frozen=True)
class FittedCurve:
    numbers: Array
    """The numbers at every age of the composition, including those that were not fitted."""
    fit: CatchCurve


def fitted_ages(analysis: Analysis) -> range:
    ages = composition(analysis).from_age(analysis[Z_FROM], analysis[Z_TO]).ages
    if len(ages) < 3:
        raise NoData("A catch curve needs three or more ages. Widen z_from and z_to.")
    return ages


def along_cohorts(found: Composition) -> dict[int, Array]:
    """Return each year class's numbers at age, with NaN outside the years of the data."""
    count = len(found.ages)
    padded = np.pad(found.numbers, ((0, 0), (count, count)), constant_values=np.nan)
    first, rows = found.years.start - found.ages.start - count, np.arange(count)
    return {first + at: padded[rows, rows + at] for at in range(1, count + len(found.years))}


def _fitted(analysis: Analysis, series: dict[int, Array]) -> dict[int, FittedCurve]:
    ages, curves = floats(composition(analysis).ages), {}
    used = np.isin(ages, fitted_ages(analysis))
    for label, numbers in series.items():
        with suppress(ValueError):
            curves[label] = FittedCurve(numbers, catch_curve(ages[used], numbers[used]))
    return curves


@stage
def curves_by_year(analysis: Analysis) -> dict[int, FittedCurve]:
    found = composition(analysis)
    return _fitted(analysis, dict(zip(found.years, found.numbers.T, strict=False)))


@stage
def catch_curves(analysis: Analysis) -> dict[str, FittedCurve]:
    found, ages = composition(analysis), fitted_ages(analysis)
    if not (mean := _fitted(analysis, {0: found.mean_numbers})):
        raise StockError(f"A catch curve needs fish at three or more of ages {spans(ages)}.")
    if mean[0].fit.z <= 0:
        analysis.warn(
            f"Mean numbers rise over ages {spans(ages)}, so Z is not a valid mortality. Raise "
            "z_from.",
            "catch-curves",
        )
    by_cohort = analysis[Z_BY] == "cohort" and found.years
    each = _fitted(analysis, along_cohorts(found)) if by_cohort else curves_by_year(analysis)
    return {MEAN: mean[0]} | {str(label): curve for label, curve in each.items()}


@stage
def z_and_effort(analysis: Analysis) -> tuple[Array, Array]:
    """Return Z and effort by year. Z is from the Fishery table, or else from the catch curves."""
    years, fishery = window(analysis).years, analysis.table("fishery")
    if fishery is None or "effort" not in fishery.columns:
        raise NoData("Z against effort needs effort in the Fishery table.")
    z, effort = fishery.over(years, ["z", "effort"]).T
    if np.isnan(z).all():
        curves = curves_by_year(analysis)
        z = floats([curves[year].fit.z if year in curves else np.nan for year in years])
    return z, effort


@stage
def effort_line(analysis: Analysis) -> EffortLine:
    with refusals(NoData):
        line = z_against_effort(*z_and_effort(analysis))
    if line.q <= 0 or line.m <= 0:
        analysis.warn(
            "The regression of Z on effort has a slope or an intercept that is not positive, so it "
            "does not estimate M or q.",
            "m-estimates",
        )
    return line
