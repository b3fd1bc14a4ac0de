"""Result tables of reference points, equilibria and the stock's status."""

from dataclasses import replace
from functools import partial

import numpy as np

from yearclass.engine.arrays import Array, floats, ratio
from yearclass.workbench.advice.assumptions import recruitment
from yearclass.workbench.advice.assumptions.forecast_settings import ADVICE_YEAR
from yearclass.workbench.advice.assumptions.future_biology import (
    f_heading,
    f_scale,
    recent_f,
    weighed_biology,
)
from yearclass.workbench.advice.assumptions.inputs import with_target_from
from yearclass.workbench.advice.assumptions.recruitment_settings import uses_curve
from yearclass.workbench.advice.framework import framework_of
from yearclass.workbench.advice.reference import points as reference
from yearclass.workbench.core.heading import SHARE, Heading
from yearclass.workbench.core.problems import NoData
from yearclass.workbench.core.sheet import Described, Link, Result, Sheet, sheet_of
from yearclass.workbench.core.stages import Analysis, optional, stage
from yearclass.workbench.core.wording import capital
from yearclass.workbench.data.biology_settings import SPAWNERS
from yearclass.workbench.data.settings import NUMBER_UNIT, TONNES_IN, WEIGHT_UNIT
from yearclass.workbench.data.window import fish_per_unit
from yearclass.workbench.methods.settings import RECRUIT_LAG


def _per_recruit(analysis: Analysis, f: Array) -> Described:
    one = reference.equilibrium_at(analysis, f, per_recruit=True)
    unfished = reference.equilibrium_at(analysis, 0, per_recruit=True)
    unit = analysis[WEIGHT_UNIT]
    size = TONNES_IN[unit] * fish_per_unit(analysis)
    return {
        "ypr": (one.catch / size, Heading("Yield", f"{unit}/recruit", "Yield per recruit")),
        "spr_percent": (
            100 * ratio(one.spawners, unfished.spawners),
            Heading(
                "SPR", "%", "Spawning potential ratio: spawners per recruit, relative to no fishing"
            ),
        ),
        "ssb_per_recruit": (
            one.ssb / size,
            Heading("SSB", f"{unit}/recruit", "Spawning biomass per recruit"),
        ),
    }


def _at_equilibrium(analysis: Analysis, f: Array) -> Described:
    state, unfished = reference.equilibrium_at(analysis, f), reference.equilibrium_at(analysis, 0)
    return {
        "yield": (state.catch, Heading("Yield", "t", "Equilibrium yield")),
        "ssb": (state.ssb, Heading("SSB", "t", "Equilibrium spawning biomass")),
        "biomass": (state.biomass, Heading("Biomass", "t", "Equilibrium biomass")),
        "depletion": (
            ratio(state.ssb, unfished.ssb),
            Heading("Depletion", SHARE, "SSB divided by unfished SSB"),
        ),
        "rate": (
            ratio(state.catch, state.fished_biomass),
            Heading("Harvest rate", SHARE, "Yield divided by exploitable biomass"),
        ),
        "recruits": (
            state.numbers[:, 0],
            Heading("Recruits", analysis[NUMBER_UNIT], "Equilibrium recruitment"),
        ),
    }


@stage
def _reference_points(analysis: Analysis) -> Sheet:
    points = [*reference.points(analysis), reference.Point("unfished", 0.0, meaning="No fishing")]
    if (recent := optional(recent_f, analysis)) is not None:
        points.append(reference.Point("recent F", recent, "status quo", "The current F"))
    f = floats([np.nan if point.f is None else point.f for point in points])
    found = {**_at_equilibrium(analysis, f), **_per_recruit(analysis, f)}
    columns = {"f": (f, f_heading(analysis, "Fishing mortality"))} | {
        name: (np.where(np.isnan(f), np.nan, floats(values)), heading)
        for name, (values, heading) in found.items()
    }
    year = analysis[ADVICE_YEAR]
    links = {
        row: Link(
            f"uses this F from {year}",
            partial(with_target_from, year=year, target="f", value=float(f"{point.f:.5g}")),
            "projection",
        )
        for row, point in enumerate(points)
        if point.f is not None
    }
    sheet = sheet_of("name", [p.name for p in points], columns, [p.remark for p in points])
    words = tuple("F status quo" if p.kind == "status quo" else capital(p.name) for p in points)
    answer = "f", "yield", "ssb", "depletion"
    return replace(sheet, unit=f_scale(analysis), links=links, row_words=words, answer=answer)


@stage
def per_recruit(analysis: Analysis) -> Sheet:
    weighed_biology(analysis)
    f = reference.f_levels(analysis, 100)
    return replace(sheet_of("f", f.tolist(), _per_recruit(analysis, f)), unit=f_scale(analysis))


def _equilibrium(analysis: Analysis) -> Sheet:
    f, biomass, catch = reference.stochastic_equilibrium(analysis)
    deterministic = _at_equilibrium(analysis, f)
    columns = {
        "yield": deterministic["yield"],
        "biomass": deterministic["biomass"],
        "noisy_yield": (
            catch,
            Heading("Mean yield", "t", "The long-term mean yield, with stochastic recruitment"),
        ),
        "noisy_biomass": (
            biomass,
            Heading("Mean biomass", "t", "The long-term mean biomass, with stochastic recruitment"),
        ),
    }
    return replace(sheet_of("f", f.tolist(), {**columns, **deterministic}), unit=f_scale(analysis))


def _stock_recruit(analysis: Analysis) -> Sheet:
    seen, curve = recruitment.pairs(analysis), recruitment.curve(analysis)
    if not seen.years:
        raise NoData("No past year has both its spawners and their recruits.")
    lag, expected = analysis[RECRUIT_LAG], curve(seen.spawners)
    unit = "t" if analysis[SPAWNERS] == "ssb" else "eggs"
    fish = analysis[NUMBER_UNIT]
    columns = {
        "spawners": (
            seen.spawners,
            Heading("Spawners", unit, f"The spawners that produced these recruits (lag {lag})"),
        ),
        "recruits": (seen.recruits, Heading("Recruits", fish, "Numbers at the first age")),
        "expected": (
            expected,
            Heading(
                "Expected",
                fish,
                "Recruitment from the stock-recruit curve"
                if analysis.read(uses_curve)
                else "Mean recruitment",
            ),
        ),
        "residual": (
            np.log(seen.recruits / expected),
            Heading("Residual", "", "Log recruits minus log expected recruits"),
        ),
    }
    return sheet_of("year", seen.years, columns)


REFERENCE_POINTS = Result(
    "reference-points",
    "Ref. points",
    "F reference points, and the equilibrium at each",
    _reference_points,
)
STATUS = Result(
    "status",
    "Status",
    "Stock status against the reference points",
    lambda analysis: analysis.read(framework_of).status(analysis),
)
PER_RECRUIT = Result(
    "per-recruit", "Per recruit", "Yield and spawners per recruit against F", per_recruit
)
EQUILIBRIUM = Result(
    "equilibrium", "Equilibrium", "Equilibrium yield and biomass against F", _equilibrium
)
STOCK_RECRUIT = Result(
    "stock-recruit", "Stock-recruit", "Past spawners and their recruits", _stock_recruit
)
RESULTS = (REFERENCE_POINTS, STATUS, PER_RECRUIT, EQUILIBRIUM, STOCK_RECRUIT)
