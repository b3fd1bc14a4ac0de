"""Settings of the checks on an estimate."""

from yearclass.workbench.core.kinds import Choice, Whole
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.subject import Section
from yearclass.workbench.data.settings import has_history
from yearclass.workbench.methods.settings import DRAWS

PEELS: Setting[int] = Setting(
    "peels",
    "Years peeled off",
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
        },
        {"ssb": "SSB", "mean_f": "mean F"},
    ),
    "biomass",
    "The result that the influence map and the ranking of settings are about.",
    applies=has_history,
)

DIAGNOSTICS = Section("Diagnostics", (INFLUENCE_ON, PEELS, DRAWS))
