"""The plan, and the projection that follows it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, cast

import numpy as np

from yearclass.engine.arrays import Array, floats, ratio
from yearclass.engine.forecast.biology import Biology
from yearclass.engine.forecast.dynamics import AtReplicateF
from yearclass.engine.forecast.projection import Projection, project
from yearclass.engine.forecast.recruitment import Curve
from yearclass.engine.forecast.rules import HarvestRule, Ramp
from yearclass.engine.forecast.stochastic import StochasticYear
from yearclass.engine.forecast.targets import Kind, Target
from yearclass.workbench.advice.assumptions import assessment_draws, recruitment
from yearclass.workbench.advice.assumptions import forecast_settings as settings
from yearclass.workbench.advice.assumptions.future_biology import (
    check_needs_of,
    future_biology,
    overall_f,
    recent_f,
)
from yearclass.workbench.advice.assumptions.given_biology import Changes, given_biology
from yearclass.workbench.advice.assumptions.intermediate_year import (
    catch_too_large,
    survivors_of_intermediate_year,
)
from yearclass.workbench.advice.assumptions.recruitment_settings import EARLIER_SPAWNERS, uses_curve
from yearclass.workbench.advice.assumptions.rho import adjusted_history, rho_adjusted
from yearclass.workbench.advice.assumptions.stochastic_settings import reports_medians
from yearclass.workbench.advice.forecast import stochastic
from yearclass.workbench.advice.framework import (
    INTERIM_CATCH,
    Forecast,
    framework_of,
    frameworks,
    has_intermediate_year,
)
from yearclass.workbench.advice.reference.points import reference, unfished_ssb
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.core.wording import amount, exact, percent, spans
from yearclass.workbench.history.abundance import spawners_of
from yearclass.workbench.history.past import past
from yearclass.workbench.history.settings import starts_from_draws


@dataclass(frozen=True)
class OperatingModel:
    """All that a projection needs except its targets. The last batch axis is the replicate."""

    numbers: Array
    biology: Biology
    curve: Curve
    noise: Array
    known_recruits: dict[int, Array | float]
    earlier_spawners: Array
    f_cap: float
    survival_noise: Array | None = None
    given: Changes = field(default_factory=dict)

    @cached_property
    def biology_by_year(self) -> dict[int, Biology]:
        """The years whose biology is given, counted from zero."""
        return {year: replace(self.biology, **own) for year, own in self.given.items()}

    def biology_in(self, year: int) -> Biology:
        return self.biology_by_year.get(year, self.biology)

    def in_every_year(self, **fields: Any) -> "OperatingModel":
        """Return the same with these parts of the biology fixed, whatever the tables give."""
        given = {
            year: {name: values for name, values in own.items() if name not in fields}
            for year, own in self.given.items()
        }
        return replace(self, biology=replace(self.biology, **fields), given=given)

    def project_with(self, targets: Sequence[Target], *, brief: bool = False) -> Projection:
        return project(
            self.numbers,
            biology=self.biology,
            biology_by_year=self.biology_by_year,
            targets=targets,
            curve=self.curve,
            noise=self.noise[:, : len(targets)],
            known_recruits=self.known_recruits,
            earlier_spawners=self.earlier_spawners,
            survival_noise=self.survival_noise,
            f_cap=self.f_cap,
            brief=brief,
        )


def years_ahead(analysis: Analysis) -> range:
    return analysis.read(settings.forecast_years)


@stage
def central_model(analysis: Analysis) -> OperatingModel:
    """Return the deterministic model: one replicate, from the point estimates."""
    start, years, table = past(analysis).start, years_ahead(analysis), analysis.table("plan")
    known: dict[int, Array | float] = {} if np.isnan(start[0]) else {0: float(start[0])}
    if table:
        typed = table.over(range(years.start, years.stop + 1), ["recruits"])[:, 0].tolist()
        known |= {index: value for index, value in enumerate(typed) if not math.isnan(value)}
    if past(analysis).f is not None:
        run = adjusted_history(analysis)
        after = survivors_of_intermediate_year(analysis, run)
        start = np.append(np.nan, run.survivors[1:]) if after is None else after
    return OperatingModel(
        start,
        future_biology(analysis),
        recruitment.curve(analysis),
        np.ones((1, len(years) + 1)),
        known,
        recruitment.earlier_spawners(analysis),
        analysis[settings.F_CAP],
        given=given_biology(analysis),
    )


@stage
def operating_model(analysis: Analysis) -> OperatingModel:
    best = replace(central_model(analysis), noise=recruitment.noise(analysis))
    if not analysis.read(starts_from_draws):
        return best
    drawn, starts = (
        assessment_draws.drawn_histories(analysis),
        assessment_draws.drawn_starts(analysis),
    )
    drawn, earlier = replace(drawn, runs=rho_adjusted(analysis, drawn.runs)), best.earlier_spawners
    if analysis.read(uses_curve) and analysis[EARLIER_SPAWNERS] is None:
        spawners = spawners_of(analysis, drawn, in_eggs=best.biology.fecundity is not None)
        earlier = spawners[:, np.arange(-len(earlier), 0).clip(-spawners.shape[1])]
    after = survivors_of_intermediate_year(analysis, drawn.runs)
    return replace(
        best,
        numbers=assessment_draws.drawn_survivors(analysis) if after is None else after,
        biology=starts.biology,
        curve=starts.curve,
        earlier_spawners=earlier,
        survival_noise=assessment_draws.survival_noise(analysis),
    )


@stage
def unfished_ssb_by_replicate(analysis: Analysis) -> Array:
    """Return unfished SSB, as (replicate,), or as one value for all replicates."""
    best = unfished_ssb(analysis)
    if analysis.read(starts_from_draws):
        return assessment_draws.drawn_starts(analysis).unfished_ssb
    return floats(best)


def depletion_by_replicate(analysis: Analysis, run: Projection) -> Array:
    """Return SSB / unfished SSB as (replicate, year), or 1 where unfished SSB is zero."""
    return ratio(run.ssb, unfished_ssb_by_replicate(analysis)[..., None], otherwise=1.0)


def _ramp(analysis: Analysis, f: float) -> HarvestRule:
    trigger, limit = analysis[settings.RULE_TRIGGER], analysis[settings.RULE_LIMIT]
    if limit >= trigger:
        raise StockError("rule_limit must be below rule_trigger.")
    if analysis[settings.RULE_UNIT] == "t":
        return Ramp(target=f, trigger=trigger, limit=limit)
    unfished = unfished_ssb_by_replicate(analysis)
    if trigger > 1:
        raise StockError(
            f"rule_trigger is {exact(trigger)}, but its unit is a fraction of unfished SSB. "
            "For tonnes, set rule_unit to t."
        )
    return Ramp(target=f, trigger=trigger * unfished, limit=limit * unfished)


@stage
def control_rule(analysis: Analysis) -> HarvestRule:
    """Return the rule that the settings choose, with the reference F as its target."""
    for framework in analysis.read(frameworks):
        if own := framework.rules_with_own_f.get(analysis[settings.RULE]):
            return own(analysis)
    offered = {
        name: rule for each in analysis.read(frameworks) for name, rule in each.rules.items()
    }
    return (offered | {"ramp": _ramp})[analysis[settings.RULE]](analysis, reference(analysis)[1])


def _target(analysis: Analysis, name: str, value: float) -> Target:
    if name in ("catch", "rate", "landings", "next_ssb", "last_f"):
        check_needs_of(analysis, name)
        return Target(cast(Kind, name), value)
    if name == "rule":
        rule = control_rule(analysis)
        return Target("rule", rule=replace(rule, target=value * rule.target))
    if name == "f_times" and analysis.read(starts_from_draws):
        return Target("f", value * assessment_draws.drawn_starts(analysis).recent_f)
    return Target("f", value * recent_f(analysis) if name == "f_times" else value)


@stage
def planned(analysis: Analysis) -> list[tuple[str, float]]:
    """Return each year's kind of target, and its value."""
    years, typed = years_ahead(analysis), analysis.read(settings.planned_years)
    targets = []
    if table := analysis.table("plan"):
        first = analysis.read(settings.plan_rows).start
        if early := [year for year in table.rows if int(year) < first]:
            analysis.warn(
                f"The plan for {spans(early)} is not used, as the forecast starts later.", "plan"
            )
        values = table.over(typed, settings.TARGETS)
        counts = dict(zip(typed, np.isfinite(values).sum(axis=1).tolist(), strict=True))
        for wrong, fault in ((0, "no target"), (2, "more than one target")):
            if bad := [year for year, count in counts.items() if min(count, 2) == wrong]:
                raise StockError(
                    f"The plan has {fault} in {spans(bad)}. Give each year one.",
                    table="plan",
                    cells=[(year, name) for year in bad for name in settings.TARGETS],
                )
        chosen = np.isfinite(values).argmax(axis=1)
        for row, column in zip(values.tolist(), chosen.tolist(), strict=True):
            targets.append((settings.TARGETS[column], row[column]))
    if rest := years[len(typed) :]:
        value = settings.TARGET_VALUES[name := analysis[settings.TARGET]]
        analysis[value]  # Says so, if that is assumed.
        if not (analysis.read(settings.TARGET.is_set) or analysis.read(value.is_set)):
            how = "the ICES advice rule" if name == "rule" else "F status quo"
            if name == "rule" and analysis[settings.RULE] == settings.MANAGEMENT_PLAN:
                how = "the management plan"
            since = analysis[settings.ADVICE_YEAR] if name == "rule" else rest.start
            those = spans(year for year in rest if year >= since)
            analysis.assume(f"The forecast assumes {how} in {those}.", "plan")
        targets += analysis.read(settings.from_form).values()
    if targets[0][0] == "last_f" and not analysis.read(reports_medians):
        targets[0] = "f_times", targets[0][1]
    before = analysis[settings.ADVICE_YEAR] - 1 if analysis.read(has_intermediate_year) else -1
    if before in typed and (catch := analysis[INTERIM_CATCH]) is not None:
        if targets[at := years.index(before)] != ("catch", catch):
            analysis.assume(f"interim_catch replaces the plan's target for {before}.", "plan")
        targets[at] = "catch", catch
    return targets


@stage
def plan(analysis: Analysis) -> list[Target]:
    """Return a target for each year of the forecast."""
    targets = {each: _target(analysis, *each) for each in dict.fromkeys(planned(analysis))}
    return [targets[each] for each in planned(analysis)]


@stage
def central_plan(analysis: Analysis) -> list[Target]:
    """Return the plan's targets, with point estimates in place of each replicate's values."""

    def central(name: str, value: float) -> Target:
        if name == "f_times":
            return Target("f", value * recent_f(analysis))
        if rule := (target := _target(analysis, name, value)).rule:
            return replace(target, rule=rule.mapped(lambda values: float(np.median(values))))
        return target

    return [central(*each) for each in planned(analysis)]


@stage
def stochastic_plan(analysis: Analysis) -> list[Target]:
    """Return the plan's targets for the stochastic forecast, in which they apply to medians."""
    stochastic.first_year(analysis)  # Refuses a stock that cannot have that forecast.
    return [
        stochastic.status_quo(analysis, value) if name == "f_times" else target
        for (name, value), target in zip(planned(analysis), central_plan(analysis), strict=True)
    ]


@stage
def forecast(analysis: Analysis) -> Forecast:
    if analysis.read(reports_medians):
        return _forecast_with(analysis, stochastic.first_year(analysis), stochastic_plan(analysis))
    return _forecast_with(analysis, operating_model(analysis), plan(analysis))


@stage
def central_forecast(analysis: Analysis) -> Forecast:
    """Return the deterministic forecast, from the point estimates."""
    found = _forecast_with(analysis, central_model(analysis), central_plan(analysis))
    before, catch = found.years.index(analysis[settings.ADVICE_YEAR]), analysis[INTERIM_CATCH]
    if catch is not None and before and found.run.capped[0, before - 1]:
        raise catch_too_large(catch)
    return found


def reported_forecast(analysis: Analysis) -> Forecast:
    """Return the forecast whose figures are shown. Risks always come from the replicates."""
    return analysis.read(framework_of).reported_forecast(analysis)


@stage
def mean_forecast(analysis: Analysis) -> Forecast:
    """Return a forecast with the same mean stock, catch and F, from the fewest replicates.

    At a fixed F and constant expected recruitment, these are linear in the recruitment multipliers,
    so one replicate with the mean multipliers is enough.
    """
    if not analysis.read(framework_of).reports_means:
        return reported_forecast(analysis)
    model, at_set_f = operating_model(analysis), all(each.is_fixed_f for each in plan(analysis))
    if not at_set_f or model.curve.shape != "constant" or analysis.read(starts_from_draws):
        return forecast(analysis)
    mean = replace(model, noise=model.noise.mean(axis=0, keepdims=True))
    return _forecast_with(analysis, mean, plan(analysis))


def _forecast_with(
    analysis: Analysis, model: OperatingModel | StochasticYear, targets: list[Target]
) -> Forecast:
    years = years_ahead(analysis)
    after = Target("last_f", 1.0) if targets[-1].kind in ("last_f", "next_ssb") else targets[-1]
    longer = model.project_with([*targets, after])
    run = replace(longer, **{name: values[:, :-1] for name, values in vars(longer).items()})
    if not np.isfinite(run.numbers).all():
        raise StockError("Numbers overflow in the forecast. Check the stock-recruit curve.")
    if run.capped.any():
        analysis.warn(_shortfall(analysis, years, run), "projection")
    for index, (year, target) in enumerate(zip(years, targets, strict=True)):
        if target.kind == "next_ssb" and not np.median(run.f[:, index]):
            ssb = amount(float(target.value), "t")
            analysis.warn(f"SSB in {year + 1} does not reach {ssb}, even with no fishing.", "plan")
    return Forecast(years, run, longer.ssb[:, 1:])


def _shortfall(analysis: Analysis, years: range, run: Projection) -> str:
    chance = run.capped.mean(axis=0)
    capped = np.flatnonzero(chance).tolist()
    text = f"F reaches its maximum of {exact(analysis[settings.F_CAP])} (f_cap) in "
    text += spans(years[index] for index in capped)
    if chance[capped].min() < 1:
        text += f", in up to {percent(chance.max())} of the replicates"
    wanted, taken = run.catch_wanted.mean(axis=0), run.catch.mean(axis=0)
    short = [
        f"{amount(taken[index], 't')} of {amount(wanted[index], 't')} in {years[index]}"
        for index in sorted(capped, key=lambda index: -chance[index])[:3]
        if np.isfinite(wanted[index])
    ]
    return f"{text}. Only part of the catch is taken: {'; '.join(short)}." if short else f"{text}."


def before_advice(analysis: Analysis) -> list[Target]:
    """Return the plan's targets for the years before the advice year."""
    count = years_ahead(analysis).index(analysis[settings.ADVICE_YEAR])
    targets = stochastic_plan if analysis.read(reports_medians) else plan
    return targets(analysis)[:count] if count else []


def replicates_under(analysis: Analysis, later: list[Target], *, brief: bool = False) -> Projection:
    """Return the replicates under the plan up to the advice year, and then under these targets."""
    targets = before_advice(analysis) + later
    if analysis.read(reports_medians):
        return stochastic.first_year(analysis).project_with(targets)
    return operating_model(analysis).project_with(targets, brief=brief)


def target_after(analysis: Analysis, target: Target) -> Target:
    """Return what a catch option assumes in the year after the advice year."""
    if (f := analysis[settings.NEXT_YEAR_F]) is None:
        return target
    analysis.assume(
        f"The catch options assume an F of {exact(f)} in {analysis[settings.ADVICE_YEAR] + 1} "
        "(next_year_f), except that a catch of zero stays at zero."
    )
    return Target("f", np.where(floats(target.value) == 0, 0.0, f))


@stage
def advice_year_start(analysis: Analysis) -> tuple[Array, Biology]:
    """Return the advice year's deterministic numbers at age, and the biology that fits them."""
    model, run = central_model(analysis), central_forecast(analysis).run
    alive, at = model.numbers.copy(), years_ahead(analysis).index(analysis[settings.ADVICE_YEAR])
    for year in range(at):
        alive[0] = run.recruits[0, year]
        biology = model.biology_in(year).for_numbers(alive)
        alive = AtReplicateF(biology, floats(run.f[0, year]), model.f_cap).year(alive)[1]
    alive[0] = run.recruits[0, at]
    return alive, model.biology_in(at).for_numbers(alive)


def landed_share_of_f(analysis: Analysis) -> float:
    """Return the F of the landings divided by the total F, in the advice year."""
    numbers, biology = advice_year_start(analysis)
    return float(overall_f(analysis, biology.selectivity * biology.landed_share, numbers))


def from_advice_on(analysis: Analysis, target: Target) -> Projection:
    """Return a brief projection with one target from the advice year to the end."""
    count = len(years_ahead(analysis)) - len(before_advice(analysis))
    return replicates_under(analysis, [target] * count, brief=True)


@stage
def depletion(analysis: Analysis) -> float:
    """Return SSB divided by unfished SSB, in the first forecast year."""
    unfished = unfished_ssb(analysis)
    return float(forecast(analysis).run.ssb[:, 0].mean()) / unfished
