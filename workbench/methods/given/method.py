"""The method that takes N and F as given, and its checks that they belong to this stock."""

import numpy as np

from yearclass.engine.arrays import Array, ratio
from yearclass.engine.cohort.pooling import pool_numbers
from yearclass.engine.reconstruction import Reconstruction
from yearclass.workbench.core.problems import NoData
from yearclass.workbench.core.stages import Analysis, optional, stage
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.wording import percent, rounded
from yearclass.workbench.data.biology import weights
from yearclass.workbench.data.inputs import SOURCE_RESULTS
from yearclass.workbench.data.settings import FIRST_YEAR, LAST_YEAR, has_history
from yearclass.workbench.data.window import window
from yearclass.workbench.methods.finding import Finding, check_limit
from yearclass.workbench.methods.given.history import given
from yearclass.workbench.methods.given.inputs import GIVEN_F, GIVEN_NUMBERS
from yearclass.workbench.methods.method import Method

MAX_CATCH_DIFFERENCE = 0.2
"""A model that fits the catch with error comes closer than this in most years."""
MAX_SURVIVOR_DIFFERENCE = 0.1


def _median_difference(ratios: Array) -> float:
    """Return the median of |ratio - 1|."""
    if not (known := ratios[np.isfinite(ratios)]).size:
        raise NoData("There is nothing to compare the given N and F with.")
    return float(np.median(abs(known - 1)))


def _catch_ratios(analysis: Analysis) -> Array:
    """Return predicted over reported catch by year, in weight if weights are known."""
    used, known = window(analysis), optional(weights, analysis)
    each = known.mid_year if known else 1.0
    expected = (given(analysis).catch * each).sum(axis=0)
    if table := analysis.table("catch"):
        caught = pool_numbers(table.over(used.pooled_ages, used.years), len(used.ages))
        return ratio(expected, (caught * each).sum(axis=0))
    if not known or not (fishery := analysis.table("fishery")):
        raise NoData("There is no catch to compare the given N and F with.")
    return ratio(expected, fishery.over(used.years, ["landings"])[:, 0])


@stage
def _matches_catch(analysis: Analysis) -> Finding:
    ratios = _catch_ratios(analysis)
    difference, times = _median_difference(ratios), float(np.nanmedian(ratios))
    detail = (
        f"the predicted catch differs from the reported catch by {percent(round(difference, 2))} "
        "in the median year."
    )
    if not 0.5 < times < 2:
        detail = f"they predict {rounded(times, 2)} times the catch that is reported."
    says = "N and F match the catch", "N and F do not match the catch"
    advice = "Check M and the unit of N, and that N and F are from a run of this stock."
    return check_limit(difference, MAX_CATCH_DIFFERENCE, says, detail, advice, GIVEN_NUMBERS.name)


@stage
def _cohorts_follow(analysis: Analysis) -> Finding:
    run = given(analysis)
    true = slice(-1 if run.plus_group else None)
    numbers, z = run.numbers[true], run.z[true]
    difference = _median_difference(ratio(numbers[1:, 1:], (numbers * np.exp(-z))[:-1, :-1]))
    says = "N follows from F and M", "N does not follow from F and M"
    detail = (
        f"survivors differ from the next year's N by a median of {percent(round(difference, 2))}."
    )
    advice = "Use the M that the other program used, and its N at the start of the year."
    return check_limit(difference, MAX_SURVIVOR_DIFFERENCE, says, detail, advice, GIVEN_F.name)


_CHECKS = {"given catch": _matches_catch, "given cohorts": _cohorts_follow}


def _checked(analysis: Analysis) -> Reconstruction:
    run = given(analysis)
    for check in _CHECKS.values():
        if (found := optional(check, analysis)) and not found.holds:
            analysis.warn(found.sentence, "verdict")
    return run


def _years(stock: Stock) -> range:
    """A saved SAM fit often has a year more than the catch, which its surveys give."""
    saved, years = stock.tables.get(SOURCE_RESULTS.name), stock.years
    if not saved or not years:
        return years
    return range(min(years[0], int(saved.rows[0])), max(years[-1], int(saved.rows[-1])) + 1)


GIVEN = Method(
    name="given",
    help="N and F from another program, in the tables given-numbers and given-f",
    history=_checked,
    needs=has_history,
    allows_gaps=True,
    defaults={
        FIRST_YEAR.key: lambda stock: _years(stock).start,
        LAST_YEAR.key: lambda stock: _years(stock).stop - 1,
    },
    inputs=(GIVEN_NUMBERS, GIVEN_F),
    convergence=lambda analysis: Finding(None, "Nothing is fitted", "N and F are as given."),
    checks=_CHECKS,
)
