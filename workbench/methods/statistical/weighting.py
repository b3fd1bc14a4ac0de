"""Settings for the weight of each kind of data in the statistical model."""

from yearclass.workbench.core.kinds import Choice, Number
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.subject import Section
from yearclass.workbench.data.settings import AN_AGE, LAST_AGE, has_total
from yearclass.workbench.methods.statistical.settings import (
    AN_SD,
    age_by_preset,
    by_preset,
    has_effort,
    having,
)

A_SAMPLE = Number(0, 1e6, above_low=True)

FIT_CATCH: Setting[str] = Setting(
    "fit_catch",
    "Total catch in",
    Choice({"numbers": "numbers where known, and else weight", "weight": "the other way round"}),
    by_preset("numbers", "numbers", "weight"),
    "Which total of the catch is fitted.",
    applies=lambda stock: has_total(stock, "landings"),
)
CATCH_SD: Setting[float] = Setting(
    "catch_sd",
    "Catch sd",
    AN_SD,
    by_preset(0.05, 0.05, 0.0707),
    "Of the log of the total catch.",
)
EFFORT_SD: Setting[float] = Setting(
    "effort_sd",
    "Effort sd",
    AN_SD,
    0.15,
    "Of log F about catchability times effort.",
    applies=has_effort,
)
AGE_SAMPLES: Setting[float] = Setting(
    "age_samples",
    "Age samples",
    A_SAMPLE,
    by_preset(100.0, 400.0, 50.0),
    "The effective sample size of a year's ages, where the Fishery table has none.",
)
POOLED_AGE: Setting[int] = Setting(
    "pooled_age",
    "  Pool from age",
    AN_AGE,
    age_by_preset("the last age", LAST_AGE.of, archibald=17),
    "The fishery's ages from this one up are fitted as one group.",
)
LENGTH_SAMPLES: Setting[float] = Setting(
    "length_samples",
    "Length samples",
    A_SAMPLE,
    50.0,
    "The effective sample size of a year's lengths, where the Fishery table has none.",
    applies=having("fishery-lengths"),
)
SURVEY_AGE_SAMPLES: Setting[float] = Setting(
    "survey_age_samples",
    "Survey ages",
    A_SAMPLE,
    50.0,
    "The effective sample size of a survey's ages, where its table of totals has none.",
    applies=having("ages-"),
)
SURVEY_LENGTH_SAMPLES: Setting[float] = Setting(
    "survey_length_samples",
    "Survey lengths",
    A_SAMPLE,
    25.0,
    "The effective sample size of a survey's lengths, where its table of totals has none.",
    applies=having("lengths-"),
)
AGEING_CV: Setting[float] = Setting(
    "ageing_cv",
    "Ageing error CV",
    Number(0, 1, step=0.01),
    0.0,
    "The standard deviation of an age reading, over the true age.",
)
WEIGHTING = Section(
    "Weight of the data",
    (
        FIT_CATCH,
        CATCH_SD,
        EFFORT_SD,
        AGE_SAMPLES,
        POOLED_AGE,
        LENGTH_SAMPLES,
        SURVEY_AGE_SAMPLES,
        SURVEY_LENGTH_SAMPLES,
        AGEING_CV,
    ),
)
