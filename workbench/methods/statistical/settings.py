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
_FORMS = {
    "at-age": "a parameter for each age, smoothed by penalties",
    "logistic": "an S-shaped curve that rises with age",
}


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


def _default_flat_age(stock: Stock) -> int:
    return min(FULL_AGE.of(stock) + 4, LAST_AGE.of(stock) - 1)


def has_table_starting(*starts: str) -> Callable[[Stock], bool]:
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
            "recruitment",
            "hamel": "Hamel (2009): selectivity in time blocks, Beverton-Holt recruitment, and "
            "priors",
        },
        {"archibald": "Archibald", "hamel": "Hamel"},
    ),
    "general",
    "A preset gives the defaults of the statistical model's other settings.",
    assumed=True,
)
CATCHABILITY: Setting[str] = Setting(
    "catchability",
    "Catchability",
    Choice(
        {
            "constant": "F is proportional to effort",
            "trend": "log q changes linearly over the years",
        }
    ),
    by_preset("constant", "trend", "constant"),
    "Whether the fishery's catchability q, which is F per unit of effort, is constant or has a "
    "trend.",
    applies=has_effort,
)
ESTIMATE_M: Setting[str] = Setting(
    "estimate_m",
    "Estimate M",
    yes_or_no(
        "M is estimated, with a lognormal prior about the value given",
        "M is fixed at the value given",
    ),
    by_preset("no", "no", "yes"),
    "Whether the model estimates the level of natural mortality, M. The pattern of M over ages and "
    "years stays as given.",
)
M_PRIOR_SD: Setting[float] = Setting(
    "m_prior_sd",
    "  Prior SD",
    AN_SD,
    0.1,
    "The standard deviation of the normal prior on log M.",
    applies=ESTIMATE_M.is_at("yes"),
)
SELECTIVITY_FORM: Setting[str] = Setting(
    "selectivity_form",
    "Selectivity",
    Choice(
        _FORMS
        | {"curve": "the three-parameter curve of Archibald et al. (1983), which can be domed"},
        {"at-age": "by age"},
    ),
    by_preset("at-age", "curve", "at-age"),
    "The form of the fishery's selectivity.",
)
FLAT_FROM: Setting[int] = Setting(
    "flat_from",
    "  Flat from age",
    A_SELECTED_AGE,
    age_by_preset(
        "full_age plus 4, but below the last age", _default_flat_age, archibald=18, hamel=14
    ),
    "The fishery's selectivity is the same at this age and all older ages.",
    applies=SELECTIVITY_FORM.is_at("at-age", "curve"),
)
BLOCK_YEARS: Setting[int] = Setting(
    "block_years",
    "  Block length",
    Whole(0, 1000),
    by_preset(5, 0, 6),
    "The number of years in each time block of the fishery's selectivity. With 0, selectivity is "
    "the same in all years.",
    applies=SELECTIVITY_FORM.is_at("at-age"),
)
CURVATURE_PENALTY: Setting[float] = Setting(
    "curvature_penalty",
    "  Curvature penalty",
    A_PENALTY,
    by_preset(1.0, 1.0, 20.0),
    "The weight on squared second differences of log selectivity over age. A higher weight gives a "
    "smoother curve.",
    applies=lambda stock: (
        SELECTIVITY_FORM.is_at("at-age")(stock) or SURVEY_FORM.is_at("at-age")(stock)
    ),
)
DOME_PENALTY: Setting[float] = Setting(
    "dome_penalty",
    "  Dome penalty",
    A_PENALTY,
    by_preset(2.0, 2.0, 20.0),
    "The weight on squared decreases in the fishery's log selectivity with age. A higher weight "
    "allows less of a dome.",
    applies=SELECTIVITY_FORM.is_at("at-age"),
)
CHANGE_PENALTY: Setting[float] = Setting(
    "change_penalty",
    "  Change penalty",
    A_PENALTY,
    20.0,
    "The weight on squared changes in log selectivity between time blocks. It is divided by the "
    "block length.",
    applies=lambda stock: BLOCK_YEARS.applies(stock) and BLOCK_YEARS.of(stock) > 0,
)
SURVEY_FORM: Setting[str] = Setting(
    "survey_form",
    "Survey selectivity",
    Choice(_FORMS, {"at-age": "by age"}),
    "at-age",
    "The form of selectivity for each survey that has its own, estimated from its ages or lengths.",
    applies=has_table_starting("ages-", "lengths-"),
)
SURVEY_FLAT_FROM: Setting[int] = Setting(
    "survey_flat_from",
    "  Flat from age",
    A_SELECTED_AGE,
    age_by_preset("as for the fishery", FLAT_FROM.of, hamel=12),
    "A survey's selectivity is the same at this age and all older ages.",
    applies=SURVEY_FORM.is_at("at-age"),
)
MODEL_RECRUITMENT: Setting[str] = Setting(
    "model_recruitment",
    "Recruitment",
    Choice(
        {
            "mean": "recruitment varies about a constant mean",
            "ricker": "recruitment varies about a Ricker curve",
            "beverton-holt": "recruitment varies about a Beverton-Holt curve",
        },
        {"ricker": "Ricker", "beverton-holt": "Beverton-Holt"},
    ),
    by_preset("mean", "ricker", "beverton-holt"),
    "The stock-recruit relationship in the fit. Deviations of log recruitment from it are "
    "penalised.",
)
MODEL_RECRUIT_SD: Setting[float] = Setting(
    "model_recruit_sd",
    "  Recruitment sigma",
    AN_SD,
    by_preset(1.0, 0.5477, 1.0),
    "The standard deviation of the log recruitment deviations in the fit (sigmaR).",
)
MODEL_RECRUIT_RHO: Setting[float] = Setting(
    "model_recruit_rho",
    "  Autocorrelation",
    Number(-0.99, 0.99, step=0.05),
    0.0,
    "The AR(1) correlation between the log recruitment deviations of successive years, in the fit.",
)
BIAS_ADJUSTMENT: Setting[str] = Setting(
    "lift_unseen",
    "  Bias adjustment",
    yes_or_no(
        "year classes with few data are shrunk towards mean recruitment",
        "year classes are shrunk towards the median, as in Archibald and Hamel",
    ),
    by_preset("yes", "no", "no"),
    "Whether to correct the bias in the stock-recruit curve that year classes with few data cause "
    "(Methot and Taylor 2011).",
)
MODEL_STEEPNESS: Setting[float] = Setting(
    "model_steepness",
    "  Steepness",
    A_STEEPNESS,
    0.7,
    "Steepness is recruitment at 20% of unfished SSB, relative to unfished recruitment. If it is "
    "estimated, this is its start and its prior mean.",
    applies=MODEL_RECRUITMENT.is_at("beverton-holt"),
)
ESTIMATE_STEEPNESS: Setting[str] = Setting(
    "estimate_steepness",
    "  Estimate steepness",
    yes_or_no(
        "steepness is estimated between 0.21 and 0.99", "steepness is fixed at the value given"
    ),
    "yes",
    "Whether the model estimates the steepness of the Beverton-Holt curve.",
    applies=MODEL_STEEPNESS.applies,
)
STEEPNESS_PRIOR_SD: Setting[float | None] = Setting(
    "steepness_prior_sd",
    "  Steepness prior SD",
    OrAuto(AN_SD),
    automatic("a uniform prior"),
    "The standard deviation of a normal prior on steepness. With auto, the prior is uniform.",
    applies=ESTIMATE_STEEPNESS.is_at("yes"),
)
FIRST_NUMBERS: Setting[str] = Setting(
    "first_numbers",
    "Initial state",
    Choice(
        {
            "fished": "a weak prior about the equilibrium at the first year's F",
            "unfished": "the unfished equilibrium, with deviations as large as those of "
            "recruitment",
            "free": "estimated freely, with no fish older than pooled_age",
        }
    ),
    by_preset("fished", "free", "unfished"),
    "What the model assumes about the numbers at age in the first year.",
)
PROFILE_OF: Setting[str] = Setting(
    "profile_of",
    "Profile over",
    Choice(
        {"m": "mean natural mortality", "steepness": "the steepness of the Beverton-Holt curve"},
        {"m": "M"},
    ),
    "m",
    "The parameter that the likelihood profile holds at a series of values.",
)
PROFILE_VALUES: Setting[Numbers | None] = Setting(
    "profile_values",
    "  Values",
    OrAuto(NumberList(Number(0, 5, above_low=True), longest=30)),
    automatic("a range about the value given"),
    "The values of the parameter in the likelihood profile. The model is fitted again at each "
    "value.",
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
ESTIMATION_SWITCHES = {"m": ESTIMATE_M, "steepness": ESTIMATE_STEEPNESS}
