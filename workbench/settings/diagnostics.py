"""Settings of the checks on an estimate."""

from yearclass.workbench.core.kinds import Choice, Number, NumberList, Numbers, OrAuto, Whole
from yearclass.workbench.core.setting import Setting, automatic
from yearclass.workbench.data.settings import has_history
from yearclass.workbench.settings.cohort import has_errors, is_statistical

FEWEST_DRAWS = 80

PEELS: Setting[int] = Setting(
    "peels",
    "Retrospective years",
    Whole(1, 20),
    5,
    "How many of the last years are taken off, one at a time, for Mohn's rho.",
    applies=has_history,
)
INFLUENCE_ON: Setting[str] = Setting(
    "influence_on",
    "Influence on",
    Choice(
        {
            "biomass": "biomass in the last year, or numbers if there are no weights",
            "ssb": "spawning biomass in the last year",
            "mean_f": "mean F in the last year",
            "catch": "the catch in the advice year",
        }
    ),
    "biomass",
    "The result that the influence map and the ranking of settings are about.",
    applies=has_history,
)
PROFILE_OF: Setting[str] = Setting(
    "profile_of",
    "Profile over",
    Choice({"m": "the mean of M", "steepness": "of a Beverton-Holt curve"}),
    "m",
    "The parameter of the likelihood profile.",
    applies=is_statistical,
)
PROFILE_VALUES: Setting[Numbers | None] = Setting(
    "profile_values",
    "  At",
    OrAuto(NumberList(Number(0, 5, above_low=True), longest=30)),
    automatic("a range about the value given"),
    "The values at which the model is fitted again.",
    applies=is_statistical,
)
DRAWS: Setting[int] = Setting(
    "draws",
    "Draws",
    Whole(FEWEST_DRAWS, 10_000),
    1000,
    "How many draws are taken from the posterior, or the bootstrap.",
    applies=has_errors,
)
