"""Settings of the diagnostics."""

from yearclass.workbench.core.kinds import Choice
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.subject import Section
from yearclass.workbench.data.settings import has_history
from yearclass.workbench.history.settings import PEELS
from yearclass.workbench.methods.settings import DRAWS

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
    "The result whose sensitivity is shown in the tables Influence and Key settings.",
    applies=has_history,
)

DIAGNOSTICS = Section("Diagnostics", (INFLUENCE_ON, PEELS, DRAWS))
