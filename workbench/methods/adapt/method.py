"""ADAPT on a stock's indices."""

from functools import partial

import numpy as np

from yearclass.engine.tuning.adapt import MAX_F, MIN_F, Adapt, adapt
from yearclass.engine.tuning.indices import AbundanceIndex
from yearclass.workbench.core.problems import NoData, StockError
from yearclass.workbench.core.stages import Analysis, refusals, stage
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.subject import Section
from yearclass.workbench.core.wording import spans
from yearclass.workbench.data.biology import natural_mortality
from yearclass.workbench.data.biology_settings import M
from yearclass.workbench.data.fleets import fleets_used
from yearclass.workbench.data.settings import LAST_AGE, OLDEST, true_ages
from yearclass.workbench.data.window import catch, window
from yearclass.workbench.methods.adapt.settings import ESTIMATES, SURVIVOR_AGES
from yearclass.workbench.methods.cohort import running as cohort
from yearclass.workbench.methods.cohort.settings import (
    AT_OLDEST_AGE,
    OLDEST_RATIO_AGES,
    OLDEST_RULE,
    PLUS_RATIO,
    SELECTIVITY,
    ZERO_CATCH,
    terminal_section,
)
from yearclass.workbench.methods.finding import Finding, converged
from yearclass.workbench.methods.history import draw_count
from yearclass.workbench.methods.method import SMALL_STEP, Estimation, HistoryBatch, Method
from yearclass.workbench.methods.settings import SEED
from yearclass.workbench.methods.tuning.indices import Tuned, tuned
from yearclass.workbench.methods.tuning.settings import TUNED_LAST_AGE, VPA, tuned_last_age
from yearclass.workbench.methods.tuning.tables import index_fits, tables_and_charts


def _estimated_ages(analysis: Analysis, indices: list[AbundanceIndex]) -> list[int]:
    """Return the ages whose survivors are estimated, as positions in the last year."""
    if analysis[ESTIMATES] != "survivors":
        return []
    ages, last = analysis.read(true_ages), len(window(analysis).years) - 1
    if (typed := analysis[SURVIVOR_AGES]) is not None:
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
            "No index at age covers the surviving cohorts. Set adapt_estimates=terminal_f."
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
        method="pope" if analysis[VPA] == "no" else "gulland",
        zero_catch=analysis[ZERO_CATCH],
    )
    if not found.history.converged:
        analysis.warn("ADAPT did not converge. Do not rely on this result: estimate fewer ages.")
    elif found.at_bound or np.isnan(found.survivors_cv).any():
        analysis.warn(
            f"The indices do not determine every F: one is at a bound ({MIN_F:g} or "
            f"{MAX_F:g}), or has no effect on the fit. Do not rely on this result: estimate "
            "fewer ages.",
            "survivors",
        )
    return found


@stage
def adapt_run(analysis: Analysis) -> Tuned[Adapt]:
    return tuned(analysis, _adapt, plus_group_and_next_year=True)


def _data(stock: Stock) -> list[str]:
    names = (f"{kind}-{fleet}" for fleet in fleets_used(stock) for kind in ("index", "total"))
    return [name for name in names if name in stock.tables]


@stage
def _delta_method_runs(analysis: Analysis) -> HistoryBatch:
    with refusals(NoData):
        return HistoryBatch(adapt_run(analysis).result.delta_method_runs(SMALL_STEP))


@stage
def _bootstrap(analysis: Analysis) -> HistoryBatch:
    def progress(share: float) -> None:
        analysis.progress(f"Bootstrap {100 * share:.0f}%")

    with refusals():
        fit = adapt_run(analysis).result
        return HistoryBatch(
            fit.bootstrap(draw_count(analysis), seed=analysis[SEED], progress=progress)
        )


def _convergence(analysis: Analysis) -> Finding:
    holds = adapt_run(analysis).result.history.converged
    return converged(
        holds,
        "ADAPT found the minimum sum of squares." if holds else "estimate fewer ages.",
        "survivors",
    )


_TABLES, _CHARTS = tables_and_charts(adapt_run)
ADAPT = Method(
    name="adapt",
    help="ADAPT: terminal F by least squares on any indices",
    history=lambda analysis: adapt_run(analysis).result.history,
    estimation=Estimation(
        accepts=lambda stock: True,
        data=_data,
        fits=stage(partial(index_fits, adapt_run)),
        why_left_out="ADAPT uses no age or length compositions",
        years_past_catch=1,
        fleet_settings=lambda fleet: fleet.all_but_cv,
        terminal_log_se=lambda analysis, total_at_age: (
            np.inf if adapt_run(analysis).result.at_bound else None
        ),
    ),
    delta_method_runs=_delta_method_runs,
    draws=_bootstrap,
    convergence=_convergence,
    sections=(Section("Tuning", (ESTIMATES, SURVIVOR_AGES, VPA)), terminal_section(*AT_OLDEST_AGE)),
    main_settings=(ESTIMATES, SELECTIVITY),
    settings_after={M: (SELECTIVITY,), LAST_AGE: (TUNED_LAST_AGE,), OLDEST: (PLUS_RATIO,)},
    defaults={
        LAST_AGE.key: tuned_last_age,
        VPA.key: lambda stock: "yes",
        OLDEST_RULE.key: lambda stock: "ratio",
        OLDEST_RATIO_AGES.key: lambda stock: 1 + (len(true_ages(stock)) > 3),
    },
    tables=_TABLES,
    charts=_CHARTS,
)
