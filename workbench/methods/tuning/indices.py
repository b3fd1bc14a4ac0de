"""Turns a stock's fleets into tuning indices, and reports how their values were used."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from yearclass.engine.tuning.indices import AbundanceIndex, Treatment, Tuning
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.table import Table
from yearclass.workbench.core.wording import counted, spans
from yearclass.workbench.data import fleets
from yearclass.workbench.data.fleet_settings import fleet_of, fleet_settings
from yearclass.workbench.data.window import catch, table_years, window
from yearclass.workbench.methods.cohort import running as cohort
from yearclass.workbench.methods.data_fits import fitted_data
from yearclass.workbench.methods.tuning.settings import TUNED_LAST_AGE, VPA
from yearclass.workbench.methods.unused import report_unused

T = TypeVar("T", bound=Tuning, covariant=True)
_QUICK_CELLS = 1500
_TREATMENT_NOTES: dict[Treatment, str] = {
    "before taper": "has values older than the time taper (tsrange), which have no weight",
    "next recruits": "is left out in the year after the last catch, as its cohort has no catch",
    "negative slope": (
        "has a negative slope against year-class strength, but is still used. Switch it off, or "
        "lower rage"
    ),
    "no slope": "shows no slope against year-class strength, so its catchability is constant",
    "too few for slope": "has too few values for the power model, so its catchability is constant",
    "other plateau": "takes its catchability from another age, as it has too few values at qage",
    "no scatter": "has too little taper weight for a standard error, so min_nse is used",
    "mean recruits": "assumes mean recruitment in the year after the last catch",
}


@dataclass(frozen=True)
class Tuned(Generic[T]):
    """A tuned run. `indices` are the names of their tables, in the order of the result's fits."""

    indices: tuple[str, ...]
    years: range
    result: T


def _runs_past_catch(table: Table | None, last_year: int) -> bool:
    if table is None:
        return False
    later = [last_year + 1]
    labels = (later, ("index",)) if table.row_name == "year" else (table.rows, later)
    return bool((table.over(*labels) > 0).any())


def _index(analysis: Analysis, name: str, years: range, plus_group: bool) -> AbundanceIndex | None:
    """Return one table as an index, or None if it has no values to use.

    A retrospective peel uses the year after its last catch only if the full run does too.
    """
    used = window(analysis)
    table, fleet = fleets.data_table(analysis, name), fleet_of(name)
    own = years if _runs_past_catch(table, analysis.read(table_years)[-1]) else used.years
    if name.startswith("total-"):
        found = fleets.total_index(analysis, fleet, own)
    else:
        found = fleets.index_at_age(analysis, name, own, plus_group=plus_group)
    if found is None:
        return None
    values = np.full((len(used.ages), len(years)), np.nan)
    first = found.ages.start - used.ages.start if found.ages else 0
    values[first : first + len(found.values), : len(own)] = found.values
    start, end = fleets.timing(analysis, fleet)
    if found.ages:
        return AbundanceIndex(values, start=start, end=end)
    each, sees = fleets.per_fish(analysis, fleet), analysis[fleet_settings(fleet).selectivity]
    if sees == "fishery":
        each = each * cohort.selectivity(analysis)[:, None]
    elif sees == "own":
        analysis.assume(f"ADAPT estimates no selectivity, so {fleet} selects all ages equally.")
    each = np.pad(each, ((0, 0), (0, len(years) - len(used.years))), "edge")
    return AbundanceIndex(values[0], start=start, end=end, per_fish=each)


def indices_over(analysis: Analysis, years: range) -> dict[str, AbundanceIndex]:
    """Return the indices by table name. If `years` run past the catch, the plus group is included.

    This is not a stage: each index is as large as the catch, and every peel would cache its own.
    """
    names, plus_group = analysis.read(fitted_data), years != window(analysis).years
    found = {name: index for name in names if (index := _index(analysis, name, years, plus_group))}
    if not found:
        raise StockError(
            f"No index that is switched on has values at ages {spans(window(analysis).ages)} in "
            f"{spans(years)}."
            if analysis.read(lambda stock: bool(stock.fleets))
            else fleets.NO_INDEX
        )
    return found


def _report_gaps(analysis: Analysis, indices: dict[str, AbundanceIndex], found: Tuning) -> None:
    ages = np.array(window(analysis).ages)
    for (name, index), fit in zip(indices.items(), found.fits, strict=True):
        given = np.isfinite(index.logs)
        if np.isnan(fit.log_q).all():
            taper = " within the time taper (tsrange)" if "before taper" in fit.treated else ""
            analysis.warn(f"{name} is left out: no age has two or more values{taper}.", name)
        elif few := ages[: len(given)][given.any(axis=1) & np.isnan(fit.log_q)].tolist():
            analysis.warn(f"{name} has too few values at age {spans(few)} to be used there.", name)
        for treatment, cells in fit.treated.items():
            if text := _TREATMENT_NOTES.get(treatment):
                at = f"age {spans(ages[: len(given)][cells.any(axis=1)])}"
                report = analysis.warn if treatment == "negative slope" else analysis.assume
                report(f"{name}{'' if index.is_total else f' at {at}'} {text}.", name)
        rows, years = np.flatnonzero(given.any(axis=1)), np.flatnonzero(given.any(axis=0))
        if gaps := int((~given[rows][:, years[0] : years[-1] + 1]).sum()):
            analysis.assume(
                f"{name} has {counted(int(given.sum()), 'value')}, and {gaps:,} more that are "
                "missing, zero or switched off.",
                name,
            )


def tuned(
    analysis: Analysis,
    tune: Callable[[Analysis, list[AbundanceIndex]], T],
    *,
    plus_group_and_next_year: bool,
) -> Tuned[T]:
    """Run `tune` on the stock's indices, and report assumptions and warnings.

    With `plus_group_and_next_year`, indices include the plus group and the year after the catch.
    """
    used = window(analysis)
    catch(analysis)
    years = range(used.years.start, used.years.stop + plus_group_and_next_year)
    indices = indices_over(analysis, years)
    if used.pooled_ages != used.ages and analysis.read(TUNED_LAST_AGE.applies):
        analysis.assume(
            f"The plus group is {used.ages[-1]}+ (tuned_last_age): no index can tune older ages."
        )
    if last := analysis.read(fleets.last_tunable_age):
        analysis.warn(
            f"No index has ages above {last - 2}, and F at much older ages can diverge. "
            f"Set last_age={last}{'' if used.plus_group else ' and oldest=plus'}."
        )
    if len(used.ages) * len(years) > _QUICK_CELLS:
        analysis.progress("Tuning")
    with used.naming_cells(cohort.zero_f_advice(analysis)):
        found = Tuned(tuple(indices), years, tune(analysis, list(indices.values())))
    _report_gaps(analysis, indices, found.result)
    report_unused(analysis)
    cohort.report_zero_catches(analysis, found.result.history)
    if analysis[VPA] == "no":
        cohort.warn_beyond_pope_limits(analysis, found.result.history, "vpa=yes")
    return found
