"""Reference points as shares of the unfished stock, and means over the replicates."""

from contextlib import suppress

from yearclass.engine.arrays import Array
from yearclass.engine.forecast.rules import FortyTen
from yearclass.workbench.advice.assumptions import forecast_settings as settings
from yearclass.workbench.advice.assumptions import recruitment_settings as recruits
from yearclass.workbench.advice.depletion.options import catch_options
from yearclass.workbench.advice.depletion.status import status
from yearclass.workbench.advice.forecast.options import abc_and_oy
from yearclass.workbench.advice.forecast.projection import forecast, unfished_ssb_by_replicate
from yearclass.workbench.advice.forecast.tables import planned_advice, planned_sentence
from yearclass.workbench.advice.framework import FRAMEWORK, Framework
from yearclass.workbench.advice.reference.points import equilibrium_at, points, reference
from yearclass.workbench.advice.reference.settings import LIMIT_DEPLETION
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.subject import Section
from yearclass.workbench.core.wording import amount, percent, rounded, uncapitalised
from yearclass.workbench.history.settings import FORECAST_FROM

FORTY, TEN = 0.4, 0.1


def _forty_ten(analysis: Analysis, f: float) -> FortyTen:
    unfished = unfished_ssb_by_replicate(analysis)
    return FortyTen(target=f, trigger=FORTY * unfished, limit=TEN * unfished)


def _limit_ssb(analysis: Analysis) -> Array:
    return analysis[LIMIT_DEPLETION] * unfished_ssb_by_replicate(analysis)[..., None]


def _limit_biomass(analysis: Analysis) -> Array:
    return analysis[LIMIT_DEPLETION] * equilibrium_at(analysis, 0).biomass


def _at_reference(analysis: Analysis) -> str:
    with suppress(StockError):
        (name, f), (abc, oy) = reference(analysis), abc_and_oy(analysis)
        whole, reduced = amount(abc, "t"), amount(oy, "t")
        text = f" Fishing at the reference point {name} = {rounded(f)}"
        if meaning := next((each.meaning for each in points(analysis) if each.name == name), ""):
            text += f" ({uncapitalised(meaning)})"
        if reduced == whole:
            return f"{text} gives {whole}."
        return f"{text} gives {whole}, which the harvest control rule reduces to {reduced}."
    return ""


def _statement(analysis: Analysis) -> str:
    caveat = "This is not advice, as it does not use adopted reference points."
    return f"{planned_sentence(analysis)}{_at_reference(analysis)} {caveat}"


_FORM = Section(
    "Forecast",
    (
        *settings.TARGET_SETTINGS,
        *(settings.RULE, settings.RULE_TRIGGER, settings.RULE_LIMIT),
        settings.FORECAST_YEARS,
        *recruits.MAIN_SETTINGS,
        recruits.RECRUIT_SD,
        FRAMEWORK,
        settings.ADVICE_YEAR,
        FORECAST_FROM,
    ),
)

DEPLETION = Framework(
    name="depletion",
    title="depletion",
    help="reference points are fractions of unfished SSB, and yield is the total catch",
    rules={"40-10": _forty_ten},
    limit_ssb=_limit_ssb,
    limit_biomass=_limit_biomass,
    limit_name=lambda analysis: f"{percent(analysis[LIMIT_DEPLETION])} unfished",
    counts_depletion=True,
    reported_forecast=forecast,
    reports_means=True,
    advice=planned_advice,
    statement=_statement,
    options=catch_options,
    status=status,
    form=_FORM,
)
