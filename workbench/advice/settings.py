"""Settings for reference points, risk and goal seek."""

from yearclass.workbench.advice.forecast_settings import A_FORECAST_F, forecast_years
from yearclass.workbench.advice.framework import is_ices
from yearclass.workbench.core.kinds import Choice, Number, NumberList, Numbers, Whole
from yearclass.workbench.core.setting import Derived, Setting
from yearclass.workbench.core.subject import Section
from yearclass.workbench.data.settings import LATEST_YEAR

A_PART = Number(0, 0.99, above_low=True, step=0.05)
A_CHANCE = Number(0, 1, step=0.01)

TARGET_DEPLETION: Setting[float] = Setting(
    "target_depletion",
    "Target depletion",
    A_PART,
    0.4,
    "The share of unfished spawning biomass that is aimed at, and that counts as rebuilt.",
)
LIMIT_DEPLETION: Setting[float] = Setting(
    "limit_depletion",
    "Limit depletion",
    A_PART,
    0.25,
    "The share of unfished spawning biomass under which the stock is overfished.",
)
SPR: Setting[Numbers] = Setting(
    "spr",
    "%SPR",
    NumberList(Number(0, 99.9, above_low=True, step=1), longest=20),
    (40.0, 30.0),
    "The percentages of unfished spawners per recruit to find F for.",
    unit="%",
)
REFERENCE: Setting[str] = Setting(
    "reference",
    "Reference F",
    Choice(
        {
            "depletion": "the F that holds the stock at the target depletion",
            "msy": "Fmsy",
            "spr": "F at the first %SPR",
            "f0.1": "F0.1",
            "typed": "an F that you type",
        },
        {"depletion": "target F", "msy": "Fmsy", "spr": "F at %SPR", "f0.1": "F0.1"},
    ),
    "depletion",
    "The F behind ABC, the control rule and the Kobe plot.",
)
REFERENCE_F: Setting[float] = Setting(
    "reference_f",
    "  F",
    A_FORECAST_F,
    0.1,
    "The F behind ABC, the control rule and the Kobe plot.",
    unit="per year",
    applies=REFERENCE.is_at("typed"),
    assumed=True,
)
RISK_OF: Setting[str] = Setting(
    "risk_of",
    "Risk to",
    Choice({"ssb": "spawning biomass", "biomass": "total biomass"}, {"ssb": "SSB"}),
    Derived(
        "ssb if the stock has maturity, else biomass",
        lambda stock: "ssb" if "maturity" in stock.tables else "biomass",
    ),
    "Risk is the chance that this is below the threshold.",
)
RISK_BELOW: Setting[str] = Setting(
    "risk_below",
    "Threshold",
    Choice(
        {
            "start": "its level in the first year of the forecast: the risk of decline",
            "limit": "the limit depletion or, with ices, Blim",
            "typed": "a number of tonnes",
        },
        {"start": "first year's", "limit": "the limit"},
    ),
    Derived("start, or limit with ices", lambda stock: "limit" if is_ices(stock) else "start"),
    "The threshold of the risk.",
)
THRESHOLD: Setting[float] = Setting(
    "threshold",
    "  Tonnes",
    Number(),
    0.0,
    "The threshold of the risk.",
    unit="t",
    applies=RISK_BELOW.is_at("typed"),
    assumed=True,
)
RISK_IN: Setting[str] = Setting(
    "risk_in",
    "In year",
    Choice({"last": "the last year of the forecast", "worst": "the worst after the advice year"}),
    "last",
    "The year whose risk counts, in the headline and in goal seek.",
)
RISK_LEVEL: Setting[float] = Setting(
    "risk_level", "Accepted risk", A_CHANCE, 0.05, "Goal seek keeps the risk at or under this."
)
REBUILD_YEAR: Setting[int] = Setting(
    "rebuild_year",
    "Rebuild by",
    Whole(0, LATEST_YEAR + 1000, forecast_years),
    Derived("the last year of the forecast", lambda stock: forecast_years(stock)[-1]),
    "Goal seek has the stock at its target depletion in this year.",
)
REBUILD_CHANCE: Setting[float] = Setting(
    "rebuild_chance",
    "  With chance",
    Number(0, 1, above_low=True, step=0.05),
    0.5,
    "How sure rebuilding must be, in goal seek and in the year of rebuilding.",
)

RISK_FORM = Section(
    "Risk and goal seek",
    (RISK_OF, RISK_BELOW, THRESHOLD, RISK_IN, RISK_LEVEL, REBUILD_YEAR, REBUILD_CHANCE),
)
REFERENCE_FORM = Section(
    "Reference points", (REFERENCE, REFERENCE_F, TARGET_DEPLETION, LIMIT_DEPLETION, SPR)
)
