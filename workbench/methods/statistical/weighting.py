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
    has_table_starting,
)

A_SAMPLE_SIZE = Number(0, 1e6, above_low=True)

FIT_CATCH: Setting[str] = Setting(
    "fit_catch",
    "Fit total catch in",
    Choice(
        {
            "numbers": "numbers where they are known, and otherwise weight",
            "weight": "weight where it is known, and otherwise numbers",
        }
    ),
    by_preset("numbers", "numbers", "weight"),
    "Whether the model is fitted to the total catch in numbers or in weight, in years that have "
    "both.",
    applies=lambda stock: has_total(stock, "landings"),
)
CATCH_SD: Setting[float] = Setting(
    "catch_sd",
    "Catch SD",
    AN_SD,
    by_preset(0.05, 0.05, 0.0707),
    "The standard deviation of the observation error in log total catch. A lower value fits the "
    "catch more closely.",
)
EFFORT_SD: Setting[float] = Setting(
    "effort_sd",
    "Effort SD",
    AN_SD,
    0.15,
    "The standard deviation of log F about log(q times effort). A lower value makes F follow "
    "effort more closely.",
    applies=has_effort,
)
AGE_SAMPLES: Setting[float] = Setting(
    "age_samples",
    "Age sample size",
    A_SAMPLE_SIZE,
    by_preset(100.0, 400.0, 50.0),
    "The effective sample size of the fishery's age composition, in years for which the Fishery "
    "table gives none.",
)
POOLED_AGE: Setting[int] = Setting(
    "pooled_age",
    "  Pool from age",
    AN_AGE,
    age_by_preset("the last age", LAST_AGE.of, archibald=17),
    "This age and all older ages are fitted as one group in the fishery's age composition.",
)
LENGTH_SAMPLES: Setting[float] = Setting(
    "length_samples",
    "Length sample size",
    A_SAMPLE_SIZE,
    50.0,
    "The effective sample size of the fishery's length composition, in years for which the Fishery "
    "table gives none.",
    applies=has_table_starting("fishery-lengths"),
)
SURVEY_AGE_SAMPLES: Setting[float] = Setting(
    "survey_age_samples",
    "Survey age sample",
    A_SAMPLE_SIZE,
    50.0,
    "The effective sample size of a survey's age composition, in years for which its total index "
    "table gives none.",
    applies=has_table_starting("ages-"),
)
SURVEY_LENGTH_SAMPLES: Setting[float] = Setting(
    "survey_length_samples",
    "Survey length sample",
    A_SAMPLE_SIZE,
    25.0,
    "The effective sample size of a survey's length composition, in years for which its total "
    "index table gives none.",
    applies=has_table_starting("lengths-"),
)
AGEING_CV: Setting[float] = Setting(
    "ageing_cv",
    "Ageing error CV",
    Number(0, 1, step=0.01),
    0.0,
    "The CV of age readings: the standard deviation of a reading, divided by the true age.",
)
WEIGHTING = Section(
    "Data weighting",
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
