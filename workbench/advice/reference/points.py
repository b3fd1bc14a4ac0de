"""Equilibrium reference points."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.forecast import reference_points as find
from yearclass.engine.forecast.equilibrium import Equilibrium, equilibrium
from yearclass.engine.forecast.projection import project
from yearclass.engine.forecast.targets import Target
from yearclass.workbench.advice.assumptions import recruitment
from yearclass.workbench.advice.assumptions.future_biology import (
    future_biology,
    mature_biology,
    recent_f,
    spawning_biology,
    weighed_biology,
    yield_biology,
)
from yearclass.workbench.advice.assumptions.recruitment import curve
from yearclass.workbench.advice.assumptions.recruitment_settings import uses_curve
from yearclass.workbench.advice.framework import framework_of
from yearclass.workbench.advice.reference import settings
from yearclass.workbench.core.problems import NoData
from yearclass.workbench.core.stages import Analysis, Stage, optional, refusals, stage
from yearclass.workbench.core.wording import amount, exact
from yearclass.workbench.history.past import past_ssb
from yearclass.workbench.methods.settings import RECRUIT_LAG

_HIGHEST = f"F = {find.HIGHEST_F:g}"
_LONG_RUN_YEARS, _LONG_RUN_REPLICATES = 300, 100


@dataclass(frozen=True)
class Point:
    name: str
    f: float | None
    kind: str = ""
    """The family of the point, such as "spr", whatever its percentage."""
    meaning: str = ""
    why_none: str = ""
    """A sentence on why the stock has no such point, where `f` is None."""
    biomass_name: str = ""
    """The name of the equilibrium SSB at this F, for a point that can be the reference F."""

    @property
    def remark(self) -> str:
        return f"Not defined. {self.why_none}" if self.f is None else self.meaning


def equilibrium_at(
    analysis: Analysis, f: Array | float, *, per_recruit: bool = False
) -> Equilibrium:
    with refusals():
        return equilibrium(
            f,
            yield_biology(analysis, future_biology(analysis)),
            None if per_recruit else curve(analysis),
        )


def _point(
    name: str,
    kind: str,
    meaning: str,
    search: Callable[[], float | None],
    why_none: str,
    biomass_name: str = "",
) -> Point:
    try:
        with refusals():
            f = search()
    except NoData as error:
        f, why_none = None, str(error)
    return Point(name, f, kind, meaning, why_none, biomass_name)


@stage
def _f01(analysis: Analysis) -> Point:
    return _point(
        "F0.1",
        "f0.1",
        "The slope of yield per recruit is 10% of its slope at the origin",
        lambda: find.f_at_slope(yield_biology(analysis, weighed_biology(analysis)), 0.1),
        f"Yield per recruit still rises steeply at {_HIGHEST}.",
        biomass_name="B0.1",
    )


@stage
def _fmax(analysis: Analysis) -> Point:
    return _point(
        "Fmax",
        "max",
        "Maximum yield per recruit",
        lambda: find.f_at_slope(yield_biology(analysis, weighed_biology(analysis)), 0),
        f"Yield per recruit still rises at {_HIGHEST}.",
    )


@stage
def fmsy(analysis: Analysis) -> Point:
    constant = "" if analysis.read(uses_curve) else ". With constant recruitment, Fmsy equals Fmax"
    return _point(
        "Fmsy",
        "msy",
        f"Maximum equilibrium yield{constant}",
        lambda: find.f_msy(yield_biology(analysis, weighed_biology(analysis)), curve(analysis)),
        f"Equilibrium yield has no maximum up to {_HIGHEST}.",
        biomass_name="Bmsy",
    )


@stage
def _spr_points(analysis: Analysis) -> list[Point]:
    def point(percent: float) -> Point:
        return _point(
            f"F{exact(percent)}%SPR",
            "spr",
            f"Spawners per recruit are {exact(percent)}% of unfished",
            lambda: find.f_at_spr(spawning_biology(analysis), percent / 100),
            f"SPR stays above {exact(percent)}% up to {_HIGHEST}.",
            biomass_name=f"B{exact(percent)}%SPR",
        )

    return [point(percent) for percent in dict.fromkeys(analysis[settings.SPR])]


@stage
def _at_depletion(analysis: Analysis) -> Point:
    share = analysis[settings.TARGET_DEPLETION]
    return _point(
        f"FB{100 * share:g}",
        "depletion",
        f"Equilibrium SSB is {100 * share:g}% of unfished",
        lambda: find.f_at_depletion(mature_biology(analysis), curve(analysis), share),
        f"No F from 0 to {find.HIGHEST_F:g} gives the target depletion.",
        biomass_name=f"B{100 * share:g}",
    )


def _fmed(analysis: Analysis) -> Point:
    def search() -> float | None:
        biology, seen = spawning_biology(analysis), recruitment.pairs(analysis)
        if not seen.years:
            raise NoData("This needs past years with both spawners and their recruits.")
        median = np.median(seen.recruits / seen.spawners)
        return find.f_at_spawners_per_recruit(biology, float(1 / median))

    return _point(
        "Fmed",
        "med",
        "The stock replaces itself at the median observed recruits per spawner",
        search,
        f"No F from 0 to {find.HIGHEST_F:g} gives replacement at the median recruits per spawner.",
    )


@stage
def _fcrash(analysis: Analysis) -> Point:
    if not analysis.read(uses_curve):
        return Point("Fcrash", None, "crash", why_none="Recruitment does not depend on spawners.")
    return _point(
        "Fcrash",
        "crash",
        "Above this F, the stock collapses",
        lambda: find.f_at_spawners_per_recruit(
            spawning_biology(analysis), 1 / float(curve(analysis).a)
        ),
        f"The stock either persists at {_HIGHEST} or collapses with no fishing.",
    )


@stage
def points(analysis: Analysis) -> list[Point]:
    first = [fmsy(analysis), _at_depletion(analysis), *_spr_points(analysis)]
    return [*first, _f01(analysis), _fmax(analysis), _fmed(analysis), _fcrash(analysis)]


@stage
def reference_point(analysis: Analysis) -> Point:
    """Return the point that the settings choose as the reference F."""
    choice = analysis[settings.REFERENCE]
    adopted_f = analysis.read(framework_of).adopted_f
    if adopted_f and not analysis.read(settings.REFERENCE.is_set):
        return Point("Fmsy", adopted_f(analysis), "msy", biomass_name="Bmsy")
    if choice == "typed":
        return Point("Fref", analysis[settings.REFERENCE_F], "typed", biomass_name="Bref")
    finders: dict[str, Stage[Point]] = {
        "depletion": _at_depletion,
        "msy": fmsy,
        "spr": lambda analysis: _spr_points(analysis)[0],
        "f0.1": _f01,
    }
    return finders[choice](analysis)


@stage
def reference(analysis: Analysis) -> tuple[str, float]:
    """Return the name and value of the F used for ABC, the control rule and the Kobe plot."""
    point = reference_point(analysis)
    if point.f is None:
        raise NoData(
            f"There is no {point.name} to use as the reference F. {point.why_none} Set reference."
        )
    return point.name, point.f


@stage
def unfished_ssb(analysis: Analysis) -> float:
    mature_biology(analysis)
    if not (ssb := float(equilibrium_at(analysis, 0).ssb)) > 0:
        raise NoData(
            "With this recruitment the stock collapses even with no fishing, so depletion is not "
            "defined."
        )
    highest = np.nan_to_num(past_ssb(analysis)).max()
    if highest > 2 * ssb and not analysis.read(uses_curve):
        analysis.assume(
            f"Unfished spawning biomass ({amount(ssb, 't')}) comes from the forecast's constant "
            f"recruitment, and the stock has been far larger ({amount(highest, 't')}). For "
            "depletion, choose a stock-recruit curve, or average more years of recruitment."
        )
    return ssb


@stage
def f_range(analysis: Analysis) -> float:
    """Return a round upper limit for charts against F, beyond the reference points."""
    crash, f01 = _fcrash(analysis).f, _f01(analysis).f
    wanted = (
        1.2 * crash if crash else max(3 * (f01 or 0.3), 1.2 * (optional(recent_f, analysis) or 0))
    )
    size = 10.0 ** np.floor(np.log10(wanted))
    top = next(step for step in (1, 1.5, 2, 3, 4, 5, 6, 8, 10) if step * size >= wanted)
    return float(min(top * size, find.HIGHEST_F))


def f_levels(analysis: Analysis, steps: int) -> Array:
    return np.linspace(0, f_range(analysis), steps + 1).round(12)


def long_run(analysis: Analysis, f: Array) -> tuple[Array, Array]:
    """Return mean biomass and yield at each F, over the second half of long stochastic runs."""
    analysis.progress("Stochastic equilibrium")
    biology, start = (
        yield_biology(analysis, weighed_biology(analysis)),
        equilibrium_at(analysis, f[:, None]),
    )
    # A stock that collapses deterministically may persist stochastically, so none starts at zero.
    least = equilibrium_at(analysis, 0).numbers[0] / 100
    one = equilibrium_at(analysis, f[:, None], per_recruit=True)
    recruits = np.maximum(start.numbers[..., :1], least)
    lag = analysis[RECRUIT_LAG] if analysis.read(uses_curve) else 1
    run = project(
        one.numbers * recruits,
        biology=biology,
        targets=[Target("f", f[:, None])] * _LONG_RUN_YEARS,
        curve=curve(analysis),
        noise=recruitment.noise_for(analysis, _LONG_RUN_REPLICATES, _LONG_RUN_YEARS),
        earlier_spawners=one.spawners[..., None] * recruits * np.ones(lag),
    )
    settled = (..., slice(_LONG_RUN_YEARS // 2, None))
    return run.biomass[settled].mean(axis=(1, 2)), run.catch[settled].mean(axis=(1, 2))


@stage
def stochastic_equilibrium(analysis: Analysis) -> tuple[Array, Array, Array]:
    """Return F, and stochastic long-term mean biomass and yield, or NaN if deterministic."""
    f = f_levels(analysis, 20)
    if not recruitment.is_stochastic(analysis):
        return f, f * np.nan, f * np.nan
    return f, *long_run(analysis, f)
