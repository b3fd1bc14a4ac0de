"""Settings of the statistical model. A preset gives the defaults of the rest."""

from collections.abc import Callable
from typing import TypeVar

from yearclass.workbench.core.kinds import (
    Choice,
    Number,
    NumberList,
    Numbers,
    OrAuto,
    Whole,
    yes_or_no,
)
from yearclass.workbench.core.setting import Derived, Setting, automatic
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.subject import Section
from yearclass.workbench.data.settings import FULL_AGE, LAST_AGE, OLDEST_AGE, ages_used, has_total
from yearclass.workbench.methods.settings import A_STEEPNESS, FIXED

T = TypeVar("T")
AN_SD = Number(0, 10, above_low=True, step=0.05)
A_PENALTY = Number(0, 1e6)
A_SELECTED_AGE = Whole(0, OLDEST_AGE, lambda stock: ages_used(stock)[1:])
_FORMS = {"at-age": "a value for each age, held smooth by penalties", "logistic": "a rising S"}


def by_preset(general: T, archibald: T, hamel: T) -> Derived[T]:
    values = {"general": general, "archibald": archibald, "hamel": hamel}
    text = "; ".join(f"{name}: {value}" for name, value in values.items())
    return Derived(text, lambda stock: values[PRESET.of(stock)])


def age_by_preset(text: str, general: Callable[[Stock], int], **papers: int) -> Derived[int]:
    def age(stock: Stock) -> int:
        ages = ages_used(stock)
        return min(
            max(papers.get(PRESET.of(stock)) or general(stock), ages.start + 1), ages.stop - 1
        )

    return Derived(
        "; ".join([*(f"{name}: {at}" for name, at in papers.items()), f"else {text}"]), age
    )


def _usual_flat_age(stock: Stock) -> int:
    return min(FULL_AGE.of(stock) + 4, LAST_AGE.of(stock) - 1)


def having(*starts: str) -> Callable[[Stock], bool]:
    return lambda stock: any(n.startswith(starts) for n in stock.tables)


def has_effort(stock: Stock) -> bool:
    return has_total(stock, "effort")


PRESET: Setting[str] = Setting(
    "preset",
    "Preset",
    Choice(
        {
            "general": "mild assumptions that suit any catch-at-age table",
            "archibald": "Archibald et al. (1983): effort, a selectivity curve, and Ricker "
            "recruits",
            "hamel": "Hamel (2009): blocks of selectivity, Beverton-Holt recruits, and priors",
        },
        {"archibald": "Archibald", "hamel": "Hamel"},
    ),
    "general",
    "The defaults of the statistical model's other settings.",
    assumed=True,
)
CATCHABILITY: Setting[str] = Setting(
    "catchability",
    "Catchability",
    Choice({"constant": "F follows effort", "trend": "its log changes in a line over the years"}),
    by_preset("constant", "trend", "constant"),
    "How the fishery's F relates to its effort.",
    applies=has_effort,
)
ESTIMATE_M: Setting[str] = Setting(
    "estimate_m",
    "Estimate M",
    yes_or_no("its level, with a lognormal prior about the M given", "M is as given"),
    by_preset("no", "no", "yes"),
    "Whether the level of M is estimated.",
)
M_PRIOR_SD: Setting[float] = Setting(
    "m_prior_sd",
    "  Prior sd",
    AN_SD,
    0.1,
    "Of the prior on log M.",
    applies=ESTIMATE_M.is_at("yes"),
)
SELECTIVITY_FORM: Setting[str] = Setting(
    "selectivity_form",
    "Selectivity",
    Choice(
        _FORMS | {"curve": "Archibald's bent parabola, of three parameters"}, {"at-age": "by age"}
    ),
    by_preset("at-age", "curve", "at-age"),
    "The form of the fishery's selectivity.",
)
FLAT_FROM: Setting[int] = Setting(
    "flat_from",
    "  Flat from age",
    A_SELECTED_AGE,
    age_by_preset("4 past full_age, and below the last", _usual_flat_age, archibald=18, hamel=14),
    "The fishery selects this and all older ages alike.",
    applies=SELECTIVITY_FORM.is_at("at-age", "curve"),
)
BLOCK_YEARS: Setting[int] = Setting(
    "block_years",
    "  Block years",
    Whole(0, 1000),
    by_preset(5, 0, 6),
    "The fishery's selectivity may change after this many years. 0 keeps it the same.",
    applies=SELECTIVITY_FORM.is_at("at-age"),
)
CURVATURE_PENALTY: Setting[float] = Setting(
    "curvature_penalty",
    "  Bend penalty",
    A_PENALTY,
    by_preset(1.0, 1.0, 20.0),
    "The weight on squared second differences of log selectivity over age.",
    applies=lambda stock: (
        SELECTIVITY_FORM.is_at("at-age")(stock) or SURVEY_FORM.is_at("at-age")(stock)
    ),
)
DOME_PENALTY: Setting[float] = Setting(
    "dome_penalty",
    "  Dome penalty",
    A_PENALTY,
    by_preset(2.0, 2.0, 20.0),
    "The weight on squared falls in the fishery's log selectivity with age.",
    applies=SELECTIVITY_FORM.is_at("at-age"),
)
CHANGE_PENALTY: Setting[float] = Setting(
    "change_penalty",
    "  Change penalty",
    A_PENALTY,
    20.0,
    "The weight on squared changes in log selectivity between blocks, over their length.",
    applies=lambda stock: BLOCK_YEARS.applies(stock) and BLOCK_YEARS.of(stock) > 0,
)
SURVEY_FORM: Setting[str] = Setting(
    "survey_form",
    "Survey selection",
    Choice(_FORMS, {"at-age": "by age"}),
    "at-age",
    "The form of each survey's own selectivity.",
    applies=having("ages-", "lengths-"),
)
SURVEY_FLAT_FROM: Setting[int] = Setting(
    "survey_flat_from",
    "  Flat from age",
    A_SELECTED_AGE,
    age_by_preset("as for the fishery", FLAT_FROM.of, hamel=12),
    "Surveys select this and all older ages alike.",
    applies=SURVEY_FORM.is_at("at-age"),
)
MODEL_RECRUITMENT: Setting[str] = Setting(
    "model_recruitment",
    "Recruits",
    Choice(
        {
            "mean": "they vary about a mean",
            "ricker": "about a Ricker curve",
            "beverton-holt": "about a Beverton-Holt curve",
        },
        {"ricker": "Ricker", "beverton-holt": "Bev-Holt"},
    ),
    by_preset("mean", "ricker", "beverton-holt"),
    "What recruitment is held towards in the fit.",
)
MODEL_RECRUIT_SD: Setting[float] = Setting(
    "model_recruit_sd",
    "  sd of log",
    AN_SD,
    by_preset(1.0, 0.5477, 1.0),
    "How far log recruits may stray in the fit.",
)
MODEL_RECRUIT_RHO: Setting[float] = Setting(
    "model_recruit_rho",
    "  Correlation",
    Number(-0.99, 0.99, step=0.05),
    0.0,
    "Of the deviations in log recruits, in the fit.",
)
BIAS_ADJUSTMENT: Setting[str] = Setting(
    "lift_unseen",
    "  Unseen to mean",
    yes_or_no("they are held towards mean recruitment", "towards the median, as in both papers"),
    by_preset("yes", "no", "no"),
    "Corrects the bias in the curve that year classes with few data cause.",
)
MODEL_STEEPNESS: Setting[float] = Setting(
    "model_steepness",
    "  Steepness",
    A_STEEPNESS,
    0.7,
    "Its fixed value, or its starting value and the mean of its prior.",
    applies=MODEL_RECRUITMENT.is_at("beverton-holt"),
)
ESTIMATE_STEEPNESS: Setting[str] = Setting(
    "estimate_steepness",
    "  Estimate it",
    yes_or_no("from 0.21 to 0.99", "it is as given"),
    "yes",
    "Whether steepness is estimated.",
    applies=MODEL_STEEPNESS.applies,
)
STEEPNESS_PRIOR_SD: Setting[float | None] = Setting(
    "steepness_prior_sd",
    "  Prior sd",
    OrAuto(AN_SD),
    automatic("a uniform prior"),
    "Of a normal prior on steepness.",
    applies=ESTIMATE_STEEPNESS.is_at("yes"),
)
FIRST_NUMBERS: Setting[str] = Setting(
    "first_numbers",
    "First year is",
    Choice(
        {
            "fished": "loosely like a stock that has long been fished at that year's F",
            "unfished": "like an unfished stock, as closely as recruits follow their curve",
            "free": "whatever fits, with no fish older than the data's pooled age",
        }
    ),
    by_preset("fished", "free", "unfished"),
    "What the numbers at age in the first year are held towards.",
)
PROFILE_OF: Setting[str] = Setting(
    "profile_of",
    "Profile over",
    Choice({"m": "the mean of M", "steepness": "of a Beverton-Holt curve"}, {"m": "M"}),
    "m",
    "The parameter of the likelihood profile.",
)
PROFILE_VALUES: Setting[Numbers | None] = Setting(
    "profile_values",
    "  At",
    OrAuto(NumberList(Number(0, 5, above_low=True), longest=30)),
    automatic("a range about the value given"),
    "The values at which the model is fitted again.",
)
STRUCTURE = Section(
    "Statistical model",
    (
        SELECTIVITY_FORM,
        FLAT_FROM,
        BLOCK_YEARS,
        CURVATURE_PENALTY,
        DOME_PENALTY,
        CHANGE_PENALTY,
        SURVEY_FORM,
        SURVEY_FLAT_FROM,
        MODEL_RECRUITMENT,
        MODEL_RECRUIT_SD,
        MODEL_RECRUIT_RHO,
        BIAS_ADJUSTMENT,
        MODEL_STEEPNESS,
        ESTIMATE_STEEPNESS,
        STEEPNESS_PRIOR_SD,
        FIRST_NUMBERS,
        FIXED,
        PROFILE_OF,
        PROFILE_VALUES,
    ),
)
SWITCHES = {"m": ESTIMATE_M, "steepness": ESTIMATE_STEEPNESS}
