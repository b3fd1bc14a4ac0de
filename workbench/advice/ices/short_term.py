"""The short-term forecast that the catch options and the advice rule are calculated with."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from yearclass.engine.arrays import Array, Mask, floats
from yearclass.engine.forecast.projection import Projection
from yearclass.engine.forecast.reference_points import HIGHEST_F
from yearclass.engine.forecast.targets import SAME_F, Target
from yearclass.engine.roots import first_root
from yearclass.workbench.advice.assumptions.forecast_settings import ADVICE_YEAR, F_CAP
from yearclass.workbench.advice.assumptions.intermediate_year import (
    IntermediateYear,
    assessed_intermediate_year,
)
from yearclass.workbench.advice.assumptions.recruitment import is_uncertain
from yearclass.workbench.advice.forecast.projection import (
    before_advice,
    central_forecast,
    central_model,
    central_plan,
    operating_model,
    years_ahead,
)
from yearclass.workbench.advice.ices.points import adopted
from yearclass.workbench.core.stages import Analysis, stage

_GRID = np.concatenate([[0.0], np.geomspace(1e-3, HIGHEST_F, 40)])


def steps_before(analysis: Analysis) -> int:
    return years_ahead(analysis).index(analysis[ADVICE_YEAR])


def project_with_target(analysis: Analysis, target: Target) -> Projection:
    """Return the deterministic forecast with this target in the advice year and the next."""
    setup = central_model(analysis)
    before = central_plan(analysis)[: steps_before(analysis)]
    if not analysis.read(F_CAP.is_set):  # An option is shown even if its F is absurd.
        setup = replace(setup, f_cap=HIGHEST_F)
    return setup.project_with([*before, target, target])


def project_at_f(analysis: Analysis, f: Array | float) -> Projection:
    """Return the deterministic forecast at each F, with arrays of (F, 1, year)."""
    return project_with_target(analysis, Target("f", floats(f).reshape(-1, 1)))


@stage
def intermediate_year(analysis: Analysis) -> IntermediateYear | None:
    if steps := steps_before(analysis):
        run = central_forecast(analysis).run
        return IntermediateYear(
            *(float(each[0, steps - 1]) for each in (run.f, run.catch, run.landings))
        )
    return assessed_intermediate_year(analysis)


def f_for_next_ssb(analysis: Analysis, ssb: float) -> float | None:
    return first_root(lambda f: project_at_f(analysis, f).ssb[:, 0, -1] - ssb, _GRID)


@dataclass(frozen=True)
class ForecastYear:
    """The `AdviceYear` of the deterministic forecast. Its arrays hold one stock."""

    analysis: Analysis

    @property
    def fishes_before_spawning(self) -> bool:
        biology = central_model(self.analysis).biology_in(steps_before(self.analysis))
        return bool(np.any(biology.f_before_spawning))

    def ssb(self, f: Array | float) -> Array:
        return project_at_f(self.analysis, f).ssb[:, 0, -2]

    def next_ssb(self, stocks: Mask) -> Callable[[Array], Array]:
        return lambda f: project_at_f(self.analysis, f).ssb[:, 0, -1]

    def catch(self, f: Array | float) -> Array:
        return project_at_f(self.analysis, f).catch[:, 0, -2]

    def f_for(self, catch: Array) -> Array:
        return project_with_target(self.analysis, Target("catch", catch)).f[:, -2]


def risks_below_blim(analysis: Analysis, catches: Array) -> Array:
    """Return each catch's probability of SSB below Blim in the year after the advice year.

    Every replicate takes the same catch, whatever its stock size.
    """
    blim = adopted(analysis).blim
    if blim is None or not is_uncertain(analysis):
        return catches * np.nan
    target = Target("catch", np.nan_to_num(catches)[:, None])
    setup = replace(operating_model(analysis), f_cap=HIGHEST_F)
    run = setup.project_with([*before_advice(analysis), target, SAME_F], brief=True)
    return np.where(np.isnan(catches), np.nan, (run.ssb[..., -1] < blim).mean(axis=-1))
