"""Settings for risk and goal seek."""

from yearclass.workbench.advice.assumptions.forecast_settings import forecast_years
from yearclass.workbench.core.kinds import Choice, Number, Whole
from yearclass.workbench.core.setting import Derived, Setting
from yearclass.workbench.core.subject import Section
from yearclass.workbench.data.settings import LATEST_YEAR

A_PROBABILITY = Number(0, 1, step=0.01)

RISK_OF: Setting[str] = Setting(
    "risk_of",
    "Quantity at risk",
    Choice({"ssb": "spawning biomass", "biomass": "total biomass"}, {"ssb": "SSB"}),
    Derived(
        "ssb if the stock has maturity, else biomass",
        lambda stock: "ssb" if "maturity" in stock.tables else "biomass",
    ),
    "Risk is the probability that this quantity is below the threshold.",
)
RISK_BELOW: Setting[str] = Setting(
    "risk_below",
    "Risk threshold",
    Choice(
        {
            "start": "the biomass in the first forecast year, which gives the risk of decline",
            "limit": "the limit depletion or, with ices, Blim",
            "typed": "a number of tonnes",
        },
        {"start": "first year's level", "limit": "limit ref. point", "typed": "in tonnes"},
    ),
    Derived("start, or limit with ices", lambda stock: "start"),
    "Risk is the probability that the stock is below this threshold.",
)
THRESHOLD: Setting[float] = Setting(
    "threshold",
    "  Tonnes",
    Number(),
    0.0,
    "Risk is the probability that the stock is below this biomass.",
    unit="t",
    applies=RISK_BELOW.is_at("typed"),
    assumed=True,
)
RISK_IN: Setting[str] = Setting(
    "risk_in",
    "Risk in",
    Choice(
        {
            "last": "the last year of the forecast",
            "worst": "the year with the highest risk, after the advice year",
        },
        {"last": "the last year", "worst": "the worst year"},
    ),
    "last",
    "The year whose risk is shown in the headline and used by goal seek.",
)
RISK_LEVEL: Setting[float] = Setting(
    "risk_level",
    "Accepted risk",
    A_PROBABILITY,
    0.05,
    "The highest risk that is acceptable. Goal seek keeps the risk at or below it.",
)
REBUILD_YEAR: Setting[int] = Setting(
    "rebuild_year",
    "Rebuild by",
    Whole(0, LATEST_YEAR + 1000, forecast_years),
    Derived("the last year of the forecast", lambda stock: forecast_years(stock)[-1]),
    "The year in which goal seek requires the stock to be at or above its target depletion.",
)
REBUILD_CHANCE: Setting[float] = Setting(
    "rebuild_chance",
    "  Probability",
    Number(0, 1, above_low=True, step=0.05),
    0.5,
    "The probability of reaching the target depletion that is required for the stock to count as "
    "rebuilt.",
)

RISK_FORM = Section(
    "Risk and goal seek",
    (RISK_OF, RISK_BELOW, THRESHOLD, RISK_IN, RISK_LEVEL, REBUILD_YEAR, REBUILD_CHANCE),
)
