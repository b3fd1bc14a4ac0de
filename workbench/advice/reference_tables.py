"""Result tables of reference points, equilibria and the stock's status."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from yearclass.engine.arrays import Array, floats, ratio
from yearclass.workbench.advice import recruitment, reference
from yearclass.workbench.advice.forecast_settings import ADVICE_YEAR, RULE
from yearclass.workbench.advice.framework import is_ices
from yearclass.workbench.advice.future_biology import (
    f_heading,
    f_scale,
    overall_f,
    recent_f,
    weighed_biology,
)
from yearclass.workbench.advice.ices import tables as ices
from yearclass.workbench.advice.inputs import with_target_from
from yearclass.workbench.advice.options import abc_and_oy
from yearclass.workbench.advice.projection import forecast, years_ahead
from yearclass.workbench.advice.recruitment_settings import uses_curve
from yearclass.workbench.advice.risk import year_rebuilt
from yearclass.workbench.advice.settings import LIMIT_DEPLETION, REFERENCE, TARGET_DEPLETION
from yearclass.workbench.core.heading import SHARE, Heading
from yearclass.workbench.core.headline import Figure
from yearclass.workbench.core.problems import NoData
from yearclass.workbench.core.sheet import Described, Link, Result, Sheet, sheet_of
from yearclass.workbench.core.stages import Analysis, optional, stage
from yearclass.workbench.core.wording import capital, percent
from yearclass.workbench.data.biology_settings import SPAWNERS
from yearclass.workbench.data.settings import NUMBER_UNIT, TONNES_IN, WEIGHT_UNIT
from yearclass.workbench.data.window import fish_per_unit
from yearclass.workbench.history.past import past
from yearclass.workbench.methods.settings import RECRUIT_LAG

_IN_TONNES = ("ssb", "ssb_limit", "ssb_target", "ssb_unfished", "abc", "oy")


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


@stage
def depletion(analysis: Analysis) -> float:
    """Return SSB divided by unfished SSB, in the first forecast year."""
    unfished = reference.unfished_ssb(analysis)
    return float(forecast(analysis).run.ssb[:, 0].mean()) / unfished


def _status(analysis: Analysis) -> Sheet:
    if analysis.read(is_ices):
        return ices.status(analysis)
    unfished, now = reference.unfished_ssb(analysis), depletion(analysis)
    limit, target = analysis[LIMIT_DEPLETION], analysis[TARGET_DEPLETION]
    year, advice_year = years_ahead(analysis).start, analysis[ADVICE_YEAR]
    brief = f"Below the {percent(target)} target"
    state = f"{brief}, above the {percent(limit)} limit"
    if not limit <= now < target:
        state = f"Overfished: below {percent(limit)}" if now < limit else "At or above the target"
        brief = state
    if not (analysis.read(LIMIT_DEPLETION.is_set) or analysis.read(TARGET_DEPLETION.is_set)):
        side, level = (
            ("Below", limit) if now < limit else ("Above", limit if now < target else target)
        )
        brief = f"{side} {percent(level)}"
        state = f"{brief} of unfished, which is only a default"
        analysis.assume(
            f"No limit or target has been chosen, so the stock has no status. {percent(limit)} and "
            f"{percent(target)} are used as defaults: set limit_depletion and target_depletion."
        )
    rebuilt = year_rebuilt(analysis)
    rows = {
        "depletion": (now, f"{state}, in {year}"),
        "ssb": (now * unfished, f"Spawning biomass in {year}"),
        "ssb_limit": (limit * unfished, f"{percent(limit)} of unfished SSB"),
        "ssb_target": (target * unfished, f"{percent(target)} of unfished SSB"),
        "ssb_unfished": (unfished, "Deterministic equilibrium with no fishing"),
        "years_to_rebuild": (
            np.nan if rebuilt is None else rebuilt - year,
            "Not within the forecast" if rebuilt is None else f"Under the plan: in {rebuilt}",
        ),
    }
    if named := optional(reference.reference, analysis):
        (name, f), (abc, oy) = named, abc_and_oy(analysis)
        rows["abc"] = abc, f"Acceptable biological catch: the {advice_year} catch at {name}"
        rows["oy"] = oy, f"Optimum yield: ABC after the {analysis[RULE]} rule"
        if (history := past(analysis).f) is not None and f > 0:
            last = float(overall_f(analysis, history[:, -1]))
            chosen = analysis.read(REFERENCE.is_set) or analysis.read(TARGET_DEPLETION.is_set)
            word = "Overfishing: " if last > f and chosen else ""
            rows["f_ratio"] = last / f, f"{word}F in {year - 1} divided by {name}"
    values, remarks = zip(*rows.values(), strict=True)
    # Exported rows have no words to give their unit, so their remarks give it.
    with_units = [f"{text} (t)" if name in _IN_TONNES else text for name, (_, text) in rows.items()]
    words = {
        "depletion": f"Depletion {year}",
        "ssb": f"SSB {year} (t)",
        "ssb_limit": "SSB limit (t)",
        "ssb_target": "SSB target (t)",
        "ssb_unfished": "SSB unfished (t)",
        "years_to_rebuild": "Years to rebuild",
        "abc": f"ABC {advice_year} (t)",
        "oy": f"OY {advice_year} (t)",
        "f_ratio": "F / reference F",
    }
    briefs = {
        "depletion": brief,
        "ssb_unfished": "With no fishing",
        "abc": "At the reference F",
        "oy": f"By the {analysis[RULE]} rule",
    }
    return replace(
        sheet_of("name", list(rows), {"value": (values, Heading("Value"))}, with_units),
        mixed_units=True,
        row_words=tuple(words[name] for name in rows),
        remark_words=remarks,
        briefs=tuple(briefs.get(name, "") for name in rows),
    )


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


def figures(analysis: Analysis) -> list[Figure]:
    weighed_biology(analysis)
    if analysis.read(is_ices) and (advised := optional(ices.figures, analysis)):
        return advised
    listed = []
    with suppress(NoData):
        listed.append(Figure("Depletion", 100 * depletion(analysis), "%"))
        name, f = reference.reference(analysis)
        abc, oy = abc_and_oy(analysis)
        listed += [Figure(name, f, ""), Figure("ABC", abc, "t"), Figure("OY", oy, "t")]
    found = {point.name: point.f for point in reference.points(analysis)}
    if fmsy := found["Fmsy"]:
        listed.append(Figure("MSY", float(reference.equilibrium_at(analysis, fmsy).catch), "t"))
    shown = [figure.label for figure in listed]
    others = [(name, found[name]) for name in ("Fmsy", "F0.1") if name not in shown]
    return listed + [Figure(name, value, "") for name, value in others if value]


REFERENCE_POINTS = Result(
    "reference-points",
    "Ref. points",
    "F reference points, and the equilibrium at each",
    _reference_points,
)
STATUS = Result("status", "Status", "Stock status against the reference points", _status)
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
