"""The rule that gives the advice, for the catch options, the projection and the short-cut MSE."""

from dataclasses import replace
from typing import Any

import numpy as np

from yearclass.engine.forecast.rules import IcesMsy, LastYear, ManagementPlan, SlidingRule
from yearclass.workbench.advice.assumptions.forecast_settings import RULE_LIMIT, RULE_TRIGGER
from yearclass.workbench.advice.framework import INTERIM_CATCH, TAC
from yearclass.workbench.advice.ices import rule_settings as settings
from yearclass.workbench.advice.ices import short_term
from yearclass.workbench.advice.ices.points import NONE_ADOPTED, adopted, follows_plan, trigger_of
from yearclass.workbench.core.problems import NoData, StockError
from yearclass.workbench.core.stages import Analysis, optional, stage
from yearclass.workbench.core.wording import amount, exact


def last_catch(analysis: Analysis) -> float | None:
    """Return the TAC or catch with which the catch of the advice year is compared."""
    known = short_term.intermediate_year(analysis)
    return analysis[TAC] or analysis[INTERIM_CATCH] or (known.catch if known else None)


def ssb_before_advice(analysis: Analysis) -> float:
    """Return the intermediate year's SSB, or NaN if the stock has no such year."""
    ssb = optional(short_term.ssb_before_advice, analysis)
    return np.nan if ssb is None else ssb


def tac_range(analysis: Analysis) -> tuple[float, float] | None:
    """Return the lowest and highest TAC that the constraint allows, as multiples of the last."""
    if (fall := analysis[settings.TAC_CHANGE]) is None:
        return None
    rise = analysis[settings.TAC_INCREASE]
    return 1 - fall, 1 + (fall if rise is None else rise)


def _conventions(analysis: Analysis, *, limits_tac: bool) -> dict[str, Any]:
    """Return the fields that say which SSB a rule follows, and which TAC it starts from."""
    lagged, steps = analysis[settings.RULE_SSB_YEAR] == "intermediate", 0
    held = tac_range(analysis) if limits_tac else None
    ssb, tac = np.nan, None
    if lagged or held:
        steps = short_term.steps_before(analysis)
    if lagged and not steps:  # Otherwise the projection has that year.
        ssb = ssb_before_advice(analysis)
    if held:
        tac = analysis[TAC] if steps else last_catch(analysis)
    return {"lagged": lagged, "tac_range": held, "known": {steps: LastYear(ssb, tac or np.nan)}}


def msy_rule(analysis: Analysis, f: float) -> IcesMsy:
    """Return the ICES advice rule with the adopted MSY Btrigger and Blim, and this target F."""
    if (btrigger := trigger_of(analysis)) is None:
        raise NoData(f"The ICES advice rule needs an MSY Btrigger. {NONE_ADOPTED}.")
    blim = adopted(analysis).blim or 0.0
    return IcesMsy(
        target=f, trigger=btrigger, limit=blim, **_conventions(analysis, limits_tac=False)
    )


@stage
def management_plan(analysis: Analysis) -> ManagementPlan:
    target = analysis[settings.FMGT] or adopted(analysis).fmsy
    trigger, limit = analysis[RULE_TRIGGER], analysis[RULE_LIMIT]
    if target is None:
        raise NoData("The management plan needs a target F. Set fmgt, or adopt an Fmsy.")
    if trigger <= 1:
        raise NoData("The management plan needs a trigger SSB in tonnes. Set rule_trigger.")
    if limit >= trigger:
        raise StockError(
            f"The management plan's breakpoints cross: its limit SSB ({amount(limit, 't')}) must "
            f"be below its trigger SSB ({amount(trigger, 't')}). Lower rule_limit, or raise "
            "rule_trigger."
        )
    if (lowest := analysis[settings.LOWEST_F]) > target:
        raise StockError(
            f"The management plan's lowest F ({exact(lowest)}) is above its target F "
            f"({exact(target)}). Lower rule_lowest_f, or raise fmgt."
        )
    conventions = _conventions(analysis, limits_tac=True)
    return ManagementPlan(target=target, trigger=trigger, limit=limit, lowest=lowest, **conventions)


def in_advice_year(analysis: Analysis, rule: SlidingRule) -> SlidingRule:
    """Return the rule with the intermediate year's SSB and TAC, as far as it needs them."""
    ssb = ssb_before_advice(analysis) if rule.lagged else np.nan
    tac = (last_catch(analysis) or np.nan) if rule.tac_range else np.nan
    if rule.lagged and np.isnan(ssb):
        raise NoData("The year before the advice year has no SSB. Set rule_ssb_year=advice.")
    return replace(rule, last=LastYear(ssb, tac))


def msy_approach(analysis: Analysis) -> SlidingRule | None:
    """Return the ICES rule for the advice year, or None if its reference points are not adopted."""
    if not ((fmsy := adopted(analysis).fmsy) and trigger_of(analysis)):
        return None
    return in_advice_year(analysis, msy_rule(analysis, fmsy))


@stage
def advice_rule(analysis: Analysis) -> SlidingRule | None:
    """Return the rule that gives the advice in the advice year, or None if there is none."""
    if analysis.read(follows_plan):
        return in_advice_year(analysis, management_plan(analysis))
    return msy_approach(analysis)
