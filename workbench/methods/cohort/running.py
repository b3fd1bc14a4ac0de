"""Runs the untuned cohort analyses, and reports their warnings."""

from typing import cast

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.engine.cohort.backward import Method as Equation
from yearclass.engine.cohort.backward import cohort_analysis
from yearclass.engine.cohort.closures import CLOSED_START, closed_years
from yearclass.engine.cohort.murphy import murphy_analysis
from yearclass.engine.cohort.reliability import POPE_MAX_F, POPE_MAX_M, beyond_pope_limits
from yearclass.engine.cohort.terminal import (
    ZERO_TERMINAL_F,
    Oldest,
    PlusGroup,
    RatioToYounger,
    RecentMean,
)
from yearclass.engine.reconstruction import Reconstruction
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.wording import exact, name_cells, rounded, spans
from yearclass.workbench.data.biology import natural_mortality
from yearclass.workbench.data.settings import OLDEST
from yearclass.workbench.data.window import catch, setting_values, window
from yearclass.workbench.methods.cohort import settings
from yearclass.workbench.methods.finding import NOTHING_FITTED, Finding, converged
from yearclass.workbench.methods.history import history
from yearclass.workbench.methods.method import METHOD, is_untuned, method_of
from yearclass.workbench.methods.settings import TERMINAL_F

_UNCHANGED = np.ones(())


def report_zero_catches(analysis: Analysis, run: Reconstruction) -> None:
    if closed := np.array(window(analysis).years)[closed_years(run.catch)].tolist():
        analysis.warn(
            f"The catch is zero at every age in {spans(closed)}, so the fishery is taken as closed "
            "and F is zero. Numbers at the oldest ages then come from other years.",
            "catch",
        )
    if run.lifted is not None and (lifted := window(analysis).cells(run.lifted)):
        analysis.warn(
            f"A cohort starts from a zero catch at {name_cells(lifted)}, so the zero is "
            f"replaced by {exact(analysis[settings.ZERO_CATCH])} (zero_catch).",
            "catch",
            lifted,
        )


def untuned(analysis: Analysis) -> Reconstruction:
    report_zero_catches(analysis, run := reconstruct(analysis))
    if not run.converged:
        analysis.warn(
            "Last-year F did not converge on its recent mean. Do not rely on this result: "
            "fix F at the oldest age, or type last-year F."
        )
    if analysis[METHOD] == "pope":
        warn_beyond_pope_limits(analysis, run, "The method gulland")
    return run


def reconstruct(
    analysis: Analysis,
    *,
    m_times: Array = _UNCHANGED,
    f_times: Array = _UNCHANGED,
    catches: Array | None = None,
) -> Reconstruction:
    """Run the cohort analysis. The multipliers of M and terminal F, or catches, may be batches."""
    used, caught = window(analysis), catch(analysis) if catches is None else catches
    m, f_times = natural_mortality(analysis) * m_times[..., None, None], f_times[..., None]
    with used.naming_cells(zero_f_advice(analysis)):
        if analysis.read(settings.starts_midway):
            linked = analysis[settings.MURPHY_START] == "linked"
            return murphy_analysis(
                caught,
                m=m,
                f=analysis[TERMINAL_F] * f_times,
                selectivity=selectivity(analysis),
                start_age=used.ages.index(analysis[settings.MURPHY_AGE]),
                link_year=used.years.index(analysis[settings.MURPHY_YEAR]) if linked else None,
                oldest=oldest_age(analysis),
                zero_catch=analysis[settings.ZERO_CATCH],
            )
        method = cast(Equation, analysis[METHOD])
        return cohort_analysis(
            caught,
            m=m,
            last_year_f=_last_year_f(analysis, f_times),
            oldest_f=oldest_f(analysis, f_times),
            method=method,
            oldest=oldest_age(analysis),
            zero_catch=analysis[settings.ZERO_CATCH],
            pope_terminal=method == "pope" and analysis[settings.TERMINAL_EQUATION] == "pope",
        )


def zero_f_advice(analysis: Analysis) -> dict[str, str]:
    """Return advice for each `CellError.problem` in which a cohort would start from F = 0.

    A rule that takes F from other cells gives zero where none of those were fished.
    """
    typed = {settings.OLDEST_RULE: "fixed", settings.LAST_YEAR_RULE: "selectivity"}
    own = analysis.read(method_of).settings
    changes = [
        f"{rule.key}={value}"
        for rule, value in typed.items()
        if rule.key in own
        and analysis.read(rule.applies)
        and analysis[rule] in ("ratio", "heincke", "recent")
    ]
    text = f"The rule takes F from ages or years with no catch. Set {' and '.join(changes)}."
    advice = {ZERO_TERMINAL_F: text} if changes else {}
    return advice | {CLOSED_START: _closed_year_advice(analysis)}


def _closed_year_advice(analysis: Analysis) -> str:
    closed, problem = closed_years(catch(analysis)), "A cohort cannot start in a closed year."
    if closed.all():
        return "No year has a catch. Type or paste it into the Catch table."
    if not closed[-1]:
        return f"{problem} Set {settings.MURPHY_START.key}=terminal."
    last_open = window(analysis).years[np.flatnonzero(~closed)[-1]]
    return f"{problem} Set last_year={last_open}, or use method=xsa or method=statistical."


def oldest_age(analysis: Analysis) -> Oldest:
    if analysis[OLDEST] != "plus":
        return cast(Oldest, analysis[OLDEST])
    fed = analysis.read(settings.starts_at_ends) and analysis[settings.PLUS_GROUP] == "survivors"
    return PlusGroup(fed_by_survivors=fed, f_ratio=analysis[settings.PLUS_RATIO])


def selectivity(analysis: Analysis) -> Array:
    return setting_values(analysis, settings.SELECTIVITY, window(analysis).ages, last_holds=True)


def _last_year_f(analysis: Analysis, times: Array) -> Array | RecentMean:
    rule = analysis[settings.LAST_YEAR_RULE]
    if rule == "recent":
        return RecentMean(years=analysis[settings.RECENT_YEARS])
    if rule == "typed" and analysis.read(settings.LAST_YEAR_F.is_set):
        return setting_values(analysis, settings.LAST_YEAR_F, window(analysis).ages) * times
    return analysis[TERMINAL_F] * selectivity(analysis) * times


def oldest_f(analysis: Analysis, times: Array = _UNCHANGED) -> Array | RatioToYounger | None:
    if not analysis.read(settings.needs_oldest_f):
        return None
    rule = analysis[settings.OLDEST_RULE]
    if rule in ("ratio", "heincke"):
        ratio, ages = analysis[settings.OLDEST_RATIO], analysis[settings.OLDEST_RATIO_AGES]
        return RatioToYounger(ratio=ratio, ages=ages, heincke=rule == "heincke")
    if rule == "typed" and analysis.read(settings.OLDEST_F_BY_YEAR.is_set):
        before_last = setting_values(
            analysis, settings.OLDEST_F_BY_YEAR, window(analysis).years[:-1]
        )
        return floats([*before_last, 1.0]) * times  # The last year's value is never used.
    given = analysis.read(settings.OLDEST_F.is_set)
    if not given and not analysis.read(is_untuned):
        return None  # It follows the terminal F that is estimated.
    return analysis[settings.OLDEST_F if given else TERMINAL_F] * times


def warn_beyond_pope_limits(analysis: Analysis, run: Reconstruction, exact_option: str) -> None:
    used, (high_f, high_m) = window(analysis), beyond_pope_limits(run.f, run.m)
    advice = f"where Pope's approximation is less accurate. {exact_option} is exact."
    if high_m.any():
        analysis.warn(f"M is above {POPE_MAX_M} (up to {rounded(run.m.max())}), {advice}")
    if cells := used.cells(high_f):
        analysis.warn(f"F is above {POPE_MAX_F} at {name_cells(cells, 3)}, {advice}", "f", cells)


def convergence(analysis: Analysis) -> Finding:
    holds = history(analysis).converged
    if not analysis.read(settings.RECENT_YEARS.applies):
        return NOTHING_FITTED
    return converged(
        holds, f"last-year F {'equals' if holds else 'does not reach'} its recent mean.", "f"
    )
