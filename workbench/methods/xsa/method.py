"""XSA on a stock's indices at age."""

from functools import partial
from typing import Any

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.cohort.closures import closed_years
from yearclass.engine.reconstruction import Reconstruction
from yearclass.engine.tuning.indices import AbundanceIndex
from yearclass.engine.tuning.xsa import Xsa, XsaOptions, xsa
from yearclass.engine.tuning.xsa_error import terminal_log_se
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.core.subject import Section
from yearclass.workbench.core.wording import counted, name_cells, percent, spans
from yearclass.workbench.data.biology import natural_mortality
from yearclass.workbench.data.fleets import fleets_used, tables_at_age
from yearclass.workbench.data.settings import LAST_AGE, OLDEST
from yearclass.workbench.data.window import catch, window
from yearclass.workbench.methods.cohort import running as cohort
from yearclass.workbench.methods.cohort.settings import PLUS_RATIO, ZERO_CATCH, terminal_section
from yearclass.workbench.methods.finding import Finding, converged, terminal_f_finding
from yearclass.workbench.methods.method import Estimation, Method
from yearclass.workbench.methods.tuning.indices import Tuned, indices_over, tuned
from yearclass.workbench.methods.tuning.settings import TUNED_LAST_AGE, VPA, tuned_last_age
from yearclass.workbench.methods.tuning.tables import index_fits, tables_and_charts
from yearclass.workbench.methods.xsa.settings import FSE, MAXIT, QAGE, XSA_SETTINGS

_FISHED_OUT_F = 5
_DIVERGES = "the stock grows with every iteration. Lower fse, or analyse fewer ages."


def _options(analysis: Analysis) -> XsaOptions:
    used, given = window(analysis), [*XSA_SETTINGS, VPA]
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
        options=_options(analysis),
        zero_catch=analysis[ZERO_CATCH],
    )
    if found.ran_away:
        analysis.warn(f"XSA did not converge: {_DIVERGES}")
    elif not found.history.converged:
        analysis.warn(
            f"XSA did not converge in {counted(found.iterations, 'iteration')}, so the estimates "
            "are still changing. Raise maxit, or lower fse."
        )
    if alone := np.array(used.ages)[sum(fit.weight for fit in found.fits) == 0].tolist():
        analysis.warn(
            f"No index covers the cohort of age {spans(alone)} in {used.years[-1]}, so its "
            "survivors are estimated from shrinkage alone.",
            "survivors",
        )
    _report_fished_out(analysis, found.history)
    if used.plus_group:
        _report_plus_group(analysis, found.history)
    return found


def _report_fished_out(analysis: Analysis, run: Reconstruction) -> None:
    """Warn where a cohort's survivors fall towards zero with every iteration."""
    oldest = np.arange(len(run.f))[:, None] == len(run.f) - 1 - run.plus_group
    if cells := window(analysis).cells(oldest & (run.f > _FISHED_OUT_F)):
        analysis.warn(
            f"F is not determined at {name_cells(cells, 3)}: the indices imply no more fish than "
            "were caught. Use stronger F shrinkage (shk_f, fse).",
            "f",
            cells,
        )


def _report_plus_group(analysis: Analysis, run: Reconstruction) -> None:
    years = np.array(window(analysis).years)
    uncaught, empty = (run.catch[-1] == 0) & ~closed_years(run.catch), run.numbers[-1] == 0
    if when := years[uncaught & empty].tolist():
        analysis.warn(
            f"The plus group has a zero catch in {spans(when)}, so XSA gives it no fish there. "
            "Lower last_age to avoid that.",
            "catch",
        )
    if when := years[uncaught & ~empty].tolist():
        analysis.assume(
            f"The plus group has a zero catch in {spans(when)}, so its numbers there are "
            "calculated from other years.",
            "catch",
        )


@stage
def xsa_run(analysis: Analysis) -> Tuned[Xsa]:
    totals = (analysis.table(f"total-{name}") for name in analysis.read(fleets_used))
    if not analysis.read(tables_at_age) and any(totals):
        catch(analysis)
        raise StockError("XSA needs an index at age. For a total index alone, set method=adapt.")
    return tuned(analysis, _xsa, plus_group_and_next_year=False)


def _convergence(analysis: Analysis) -> Finding:
    found = xsa_run(analysis).result
    holds, count = found.history.converged, counted(found.iterations, "iteration")
    detail = (
        "F and the numbers no longer change."
        if holds
        else f"the estimates are still changing after {count}. Raise maxit, or lower fse."
    )
    if found.ran_away:
        detail = _DIVERGES
    return converged(holds, detail, "survivors", found.iterations, analysis[MAXIT], count)


def _terminal_log_se(analysis: Analysis, total_at_age: Array) -> float:
    found = xsa_run(analysis)
    indices = list(indices_over(analysis, found.years).values())
    return terminal_log_se(found.result, indices, _options(analysis), total_at_age)


def _shrinkage(analysis: Analysis) -> dict[str, Array]:
    found = xsa_run(analysis).result
    return {"f_shrinkage": found.f_shrinkage, "n_shrinkage": found.n_shrinkage}


def _shrinkage_check(analysis: Analysis, total_at_age: Array) -> Finding:
    found = xsa_run(analysis).result
    f_shrinkage = found.f_shrinkage.copy()
    f_shrinkage[-1] = f_shrinkage[-1 - found.history.plus_group]
    share = float(np.average(np.nan_to_num(f_shrinkage), weights=total_at_age))
    detail = f"F shrinkage has {percent(round(share, 2))} of the weight in the survivors."
    return terminal_f_finding(share, detail, "Raise fse, or analyse fewer ages.", "survivors")


_TABLES, _CHARTS = tables_and_charts(xsa_run, _shrinkage)
XSA = Method(
    name="xsa",
    help="Extended Survivors Analysis: tuned to indices at age",
    history=lambda analysis: xsa_run(analysis).result.history,
    estimation=Estimation(
        accepts=lambda stock: bool(tables_at_age(stock)),
        data=lambda stock: list(tables_at_age(stock).values()),
        fits=stage(partial(index_fits, xsa_run)),
        why_left_out="XSA uses only indices at age",
        fleet_settings=lambda fleet: fleet.all_but_cv,
        terminal_f_check=_shrinkage_check,
        terminal_log_se=_terminal_log_se,
    ),
    convergence=_convergence,
    sections=(Section("Tuning", (*XSA_SETTINGS, VPA)), terminal_section()),
    main_settings=(QAGE, FSE),
    settings_after={LAST_AGE: (TUNED_LAST_AGE,), OLDEST: (PLUS_RATIO,)},
    defaults={LAST_AGE.key: tuned_last_age},
    tables=_TABLES,
    charts=_CHARTS,
)
