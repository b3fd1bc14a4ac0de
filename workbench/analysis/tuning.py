"""XSA and ADAPT on a stock's fleets, and what to know about the result."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from yearclass.engine.tuning.adapt import LEAST_F, MOST_F, Adapt, adapt
from yearclass.engine.tuning.indices import AbundanceIndex, Treatment, Tuning
from yearclass.engine.tuning.xsa import Xsa, XsaOptions, xsa
from yearclass.workbench.analysis import cohort
from yearclass.workbench.analysis.data_fits import fitted_data
from yearclass.workbench.analysis.unused import report_unused
from yearclass.workbench.core.problems import NoData, StockError
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.table import Table
from yearclass.workbench.core.wording import counted, spans
from yearclass.workbench.data import fleets
from yearclass.workbench.data.biology import natural_mortality
from yearclass.workbench.data.fleet_settings import fleet_of, fleet_settings
from yearclass.workbench.data.settings import true_ages
from yearclass.workbench.data.window import catch, table_years, window
from yearclass.workbench.settings import tuning as settings
from yearclass.workbench.settings.cohort import ZERO_CATCH, is_adapt, is_tuned

_QUICK_CELLS = 1500
_TREATED: dict[Treatment, str] = {
    "before taper": "has values older than the time taper (tsrange), which have no weight",
    "next recruits": "is in no cohort yet in the year after the catch, and is left out there",
    "negative slope": "falls as the year class grows. It is used so: switch it off, or lower rage",
    "no slope": "shows no slope against year-class strength, so its catchability is constant",
    "too few for slope": "has too few values for a slope, so its catchability is constant",
    "other plateau": "takes its catchability from another age, as it has too few values at qage",
    "no scatter": "has too little weight to show its scatter, so min_nse serves",
    "mean recruits": "counts mean recruitment in the year after the catch",
}


@dataclass(frozen=True)
class Tuned:
    """`indices` are by the name of their table, in the order of the result's fits."""

    indices: dict[str, AbundanceIndex]
    years: range
    result: Tuning


def _runs_past_catch(table: Table | None, last_year: int) -> bool:
    if table is None:
        return False
    later = [last_year + 1]
    labels = (later, ("index",)) if table.row_name == "year" else (table.rows, later)
    return bool((table.over(*labels) > 0).any())


def _index(analysis: Analysis, name: str, years: range) -> AbundanceIndex | None:
    """A retrospective run sees the year after its last only if the whole run does too."""
    used, adapting = window(analysis), analysis.read(is_adapt)
    table, fleet = fleets.data_table(analysis, name), fleet_of(name)
    own = years if _runs_past_catch(table, analysis.read(table_years)[-1]) else used.years
    if name.startswith("total-"):
        found = fleets.total_index(analysis, fleet, own)
    else:
        found = fleets.index_at_age(analysis, name, own, plus_group=adapting)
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
        analysis.assume(f"ADAPT estimates no selectivity, so {fleet} sees all ages alike.")
    each = np.pad(each, ((0, 0), (0, len(years) - len(used.years))), "edge")
    return AbundanceIndex(values[0], start=start, end=end, per_fish=each)


def _indices(analysis: Analysis, years: range) -> dict[str, AbundanceIndex]:
    names = analysis.read(fitted_data)
    found = {name: index for name in names if (index := _index(analysis, name, years))}
    if not names and any(analysis.table(f"total-{n}") for n in analysis.read(fleets.fleets_used)):
        raise StockError("XSA needs an index at age. For a total index alone, set method=adapt.")
    if not found:
        raise StockError(
            f"No index that is switched on has values at ages {spans(window(analysis).ages)} in "
            f"{spans(years)}."
            if analysis.read(_has_fleets)
            else fleets.NO_INDEX
        )
    return found


def _has_fleets(stock: Stock) -> bool:
    return bool(stock.fleets)


def xsa_options(analysis: Analysis) -> XsaOptions:
    used, given = window(analysis), [*settings.XSA_SETTINGS, settings.VPA]
    options: dict[str, Any] = {each.key: analysis[each] for each in given}
    if usual := [
        f"{s.key} {s.kind.write(options[s.key])}" for s in given if not analysis.read(s.is_set)
    ]:
        analysis.assume(f"XSA runs with these defaults: {', '.join(usual)}.")
    options = {key: {"yes": True, "no": False}.get(v, v) for key, v in options.items()}
    if options["qage"] <= options["rage"]:
        raise StockError("qage must be above rage.")
    options["rage"] = max(options["rage"] - used.ages.start, -1)
    options["qage"] = max(options["qage"] - used.ages.start, 0)
    return XsaOptions(**options)


def _xsa(analysis: Analysis, indices: list[AbundanceIndex]) -> Xsa:
    used = window(analysis)
    found = xsa(
        catch(analysis),
        m=natural_mortality(analysis),
        indices=indices,
        oldest=cohort.oldest_age(analysis),
        options=xsa_options(analysis),
        zero_catch=analysis[ZERO_CATCH],
    )
    if not found.history.converged:
        analysis.warn(
            f"XSA did not converge in {counted(found.iterations, 'iteration')}, so the result is "
            "still moving. Raise maxit, or lower fse."
        )
    if alone := np.array(used.ages)[sum(fit.weight for fit in found.fits) == 0].tolist():
        analysis.warn(
            f"No index has seen the cohort of age {spans(alone)} in {used.years[-1]}, so it rests "
            "on shrinkage alone.",
            "survivors",
        )
    return found


def _estimated_ages(analysis: Analysis, indices: list[AbundanceIndex]) -> list[int]:
    """As positions in the last year."""
    if analysis[settings.ESTIMATES] != "survivors":
        return []
    ages, last = analysis.read(true_ages), len(window(analysis).years) - 1
    if (typed := analysis[settings.SURVIVOR_AGES]) is not None:
        if not typed or typed[0] <= ages.start or typed[-1] > ages.stop:
            raise StockError(f"survivor_ages must be within {ages.start + 1}-{ages.stop}.")
        return [age - 1 - ages.start for age in typed]
    seen = {
        age + last - year
        for each in indices
        if not each.is_total
        for age, year in np.argwhere(np.isfinite(each.logs[: len(ages)])).tolist()
    }
    if not (found := [age for age in range(len(ages) - 1) if age in seen]):
        raise StockError(
            "No index at age has seen the surviving cohorts. Set adapt_estimates=terminal_f."
        )
    named = spans(ages[age] + 1 for age in found)
    analysis.assume(f"ADAPT estimates the survivors at age {named} (survivor_ages).")
    return found


def _adapt(analysis: Analysis, indices: list[AbundanceIndex]) -> Adapt:
    analysis.progress("Tuning")
    found = adapt(
        catch(analysis),
        m=natural_mortality(analysis),
        indices=indices,
        ages=_estimated_ages(analysis, indices),
        selectivity=cohort.selectivity(analysis),
        oldest_f=cohort.oldest_f(analysis),
        oldest=cohort.oldest_age(analysis),
        method="pope" if analysis[settings.VPA] == "no" else "gulland",
        zero_catch=analysis[ZERO_CATCH],
    )
    if not found.history.converged:
        analysis.warn("ADAPT did not converge. Do not rely on this result: estimate fewer ages.")
    elif found.at_bound or np.isnan(found.survivors_cv).any():
        analysis.warn(
            f"The indices do not determine every F: one is at {LEAST_F:g} or {MOST_F:g}, or has no "
            "effect on them. Do not rely on this result: estimate fewer ages.",
            "survivors",
        )
    return found


def _report_gaps(analysis: Analysis, found: Tuned) -> None:
    ages = np.array(window(analysis).ages)
    for (name, index), fit in zip(found.indices.items(), found.result.fits, strict=True):
        given = np.isfinite(index.logs)
        if np.isnan(fit.log_q).all():
            taper = "" if analysis.read(is_adapt) else " within the time taper (tsrange)"
            analysis.warn(f"{name} is left out: it has under two values at any age{taper}.", name)
        elif few := ages[: len(given)][given.any(axis=1) & np.isnan(fit.log_q)].tolist():
            analysis.warn(f"{name} has too few values at age {spans(few)} to be used there.", name)
        for how, cells in fit.treated.items():
            if text := _TREATED.get(how):
                at = f"age {spans(ages[: len(given)][cells.any(axis=1)])}"
                tell = analysis.warn if how == "negative slope" else analysis.assume
                tell(f"{name}{'' if index.is_total else f' at {at}'} {text}.", name)
        rows, years = np.flatnonzero(given.any(axis=1)), np.flatnonzero(given.any(axis=0))
        if gaps := int((~given[rows][:, years[0] : years[-1] + 1]).sum()):
            analysis.assume(
                f"{name} has {counted(int(given.sum()), 'value')}, and {gaps:,} more that are "
                "missing, zero or switched off.",
                name,
            )


@stage
def tuned(analysis: Analysis) -> Tuned:
    if not analysis.read(is_tuned):
        raise NoData("This is for the methods xsa and adapt.")
    used, adapting = window(analysis), analysis.read(is_adapt)
    catch(analysis)
    years = range(used.years.start, used.years.stop + adapting)
    indices = _indices(analysis, years)
    if last := analysis.read(fleets.last_tunable_age):
        analysis.warn(
            f"No index has ages above {last - 2}, and F at far older ages can run away. "
            f"Set last_age={last}{'' if used.plus_group else ' and oldest=plus'}."
        )
    if len(used.ages) * len(years) > _QUICK_CELLS:
        analysis.progress("Tuning")
    with used.naming_cells(cohort.zero_f_advice(analysis)):
        result = (_adapt if adapting else _xsa)(analysis, list(indices.values()))
    found = Tuned(indices, years, result)
    _report_gaps(analysis, found)
    report_unused(analysis)
    cohort.report_lifted(analysis, result.history)
    if analysis[settings.VPA] == "no":
        cohort.warn_if_stretched(analysis, result.history)
    return found


def adapted(analysis: Analysis) -> Adapt:
    result = tuned(analysis).result
    assert isinstance(result, Adapt)
    return result
