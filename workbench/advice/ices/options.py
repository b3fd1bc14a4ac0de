"""The catch options of the advice year, the first of which is the advice."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from yearclass.workbench.advice.assumptions.future_biology import mature_biology
from yearclass.workbench.advice.forecast.projection import planned
from yearclass.workbench.advice.framework import PREVIOUS_ADVICE, TAC
from yearclass.workbench.advice.ices import advised, short_term
from yearclass.workbench.advice.ices.advice_rule import advice_rule, last_catch, msy_approach
from yearclass.workbench.advice.ices.aims import Aim
from yearclass.workbench.advice.ices.option_settings import EXTRA_OPTIONS, extra_of
from yearclass.workbench.advice.ices.points import NONE_ADOPTED, adopted, follows_plan
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.core.wording import exact


@dataclass(frozen=True)
class Option:
    name: str
    words: str
    aim: Aim | None
    """None for a row with no figures."""
    remark: str = ""
    is_repeat: bool = False
    """Whether another row has the same aim, so that only programs need this one."""


def _advice(analysis: Analysis) -> Iterator[Option]:
    """Yield the advice, and the options that stand beside it."""
    advice, rule = advised.advice_by_rule(analysis), advice_rule(analysis)
    if advice is None or rule is None:
        yield Option("advice", "No advice", None, NONE_ADOPTED)
        return
    by_plan = analysis.read(follows_plan)
    words = "Management plan" if by_plan else "MSY approach"
    yield Option("advice", words, Aim("f", advice.f), advice.basis)
    if (way := advised.way_above_blim(analysis)) and way[0].kind == "ssb":
        remark = f"The largest catch that does not leave SSB below Blim in {way[0].year}"
        yield Option("advice cut to Blim", "Cut to Blim", way[0], remark)
    if rule.tac_range and (f := advised.f_without_tac_limit(analysis, rule)) != advice.f:
        remark = "The management plan without its TAC constraint"
        yield Option("no TAC constraint", "No constraint", Aim("f", f), remark)
    if by_plan and (msy := msy_approach(analysis)):
        f, basis = advised.f_and_basis(analysis, msy)
        yield Option("MSY approach", "MSY approach", Aim("f", f), basis)


def _reduced_range(analysis: Analysis) -> Iterator[Option]:
    """Yield the ends of the Fmsy range times SSB / MSY Btrigger, if SSB is below it."""
    points, rule = adopted(analysis), msy_approach(analysis)
    for name, f in (("Fmsy lower", points.fmsy_lower), ("Fmsy upper", points.fmsy_upper)):
        if f and rule:
            ahead = short_term.advice_year(analysis)
            share = replace(rule, target=f).sliding_share(ahead)[0].item()
            if share < 1:
                remark = f"{name} x SSB / MSY Btrigger"
                yield Option(f"{name} cut", f"{name} cut", Aim("f", f * share), remark)


def _at_f(analysis: Analysis) -> Iterator[Option]:
    points = adopted(analysis)
    rates = {
        "Fmsy": points.fmsy,
        "Fmsy lower": points.fmsy_lower,
        "Fmsy upper": points.fmsy_upper,
        "Fpa": points.fpa,
        "Flim": points.flim,
    }
    yield Option("zero", "F = 0", Aim("f", 0.0))
    yield from (Option(name, name, Aim("f", f)) for name, f in rates.items() if f)
    if (usual := short_term.status_quo_f(analysis)) is not None:
        yield Option("status quo F", "F status quo", Aim("f", usual))


def _rollovers(analysis: Analysis) -> Iterator[Option]:
    if catch := last_catch(analysis):
        words = "TAC rollover" if analysis[TAC] else "Catch rollover"
        yield Option("last catch", words, Aim("catch", catch))
    if previous := analysis[PREVIOUS_ADVICE]:
        aim = Aim("catch", previous)
        yield Option("last advice", "Advice rollover", aim, is_repeat=previous == catch)


def _at_ssb(analysis: Analysis) -> Iterator[Option]:
    points, year = adopted(analysis), advised.judged_year(analysis)
    shared = points.bpa == points.btrigger
    for name, ssb in (("Blim", points.blim), ("Bpa", points.bpa), ("Btrigger", points.btrigger)):
        if ssb:
            remark = "Bpa is also MSY Btrigger" if shared and name == "Bpa" else ""
            label, is_repeat = f"SSB = {name}", shared and name == "Btrigger"
            yield Option(label, label, Aim("ssb", ssb, year), remark, is_repeat)
    remark = f"SSB in {year} equals SSB in {year - 1}"
    yield Option("stable SSB", "Stable SSB", Aim("ssb_ratio", 1.0, year), remark)


def _scaled(name: str, words: str, base: Aim | None, times: float, lack: str) -> Option:
    if base is None:
        return Option(name, words, None, lack)
    return Option(name, words, replace(base, value=times * base.value))


def _extra(analysis: Analysis) -> Iterator[Option]:
    """Yield the options that the analyst typed."""
    for sign, size, unit in map(extra_of, analysis[EXTRA_OPTIONS]):
        text = exact(size)
        if unit == "%":
            tac = Aim("catch", catch) if (catch := last_catch(analysis)) else None
            what = "TAC" if analysis[TAC] else "Catch"
            for each in sign or "-+":
                times = 1 + size / 100 if each == "+" else 1 - size / 100
                change = f"{each}{text}%"
                yield _scaled(f"TAC {change}", f"{what} {change}", tac, times, "There is no TAC")
        elif unit == "x":
            f = short_term.status_quo_f(analysis)
            usual, lack = None if f is None else Aim("f", f), "There is no F status quo"
            yield _scaled(f"status quo F x {text}", f"Fsq x {text}", usual, size, lack)
        elif unit == "t":
            yield Option(f"catch = {text}", f"Catch = {text}", Aim("catch", size))
        else:
            yield Option(f"F = {text}", f"F = {text}", Aim("f", size))


@stage
def options(analysis: Analysis) -> list[Option]:
    mature_biology(analysis)
    found = list(_advice(analysis))
    name, value = planned(analysis)[short_term.steps_before(analysis)]
    if (name, value) not in (("rule", 1), ("f_times", 1)):
        remark = f"The plan's target, of {exact(value)}"
        found.append(Option("plan", "Plan target", Aim("plan"), remark))
    for rows in (_reduced_range, _at_f, _rollovers, _at_ssb, _extra):
        found += rows(analysis)
    return list({each.name: each for each in found}.values())
