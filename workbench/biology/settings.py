"""Settings for the age composition, the life table and the catch curves."""

from yearclass.workbench.core.kinds import (
    Choice,
    Name,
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
from yearclass.workbench.data.biology_settings import AN_M
from yearclass.workbench.data.settings import AN_AGE, FULL_AGE, OLDEST_AGE, has_ages, true_ages

A_TURNOVER = Number(0, 20, above_low=True, step=0.05)


def surveys_with_ages(stock: Stock) -> dict[str, str]:
    """Return the name of each survey that has ages, with the name of the table that holds them."""
    found = {
        name: table
        for name in stock.fleets
        for table in (f"ages-{name}", f"index-{name}")
        if table in stock.tables
    }
    return found | {name: name for name in ("start-numbers",) if name in stock.tables}


COMPOSITION_FROM: Setting[str] = Setting(
    "composition_from",
    "Ages from",
    Choice(
        {
            "catch": "the Catch table, or else the Fishery ages table",
            "survey": "a survey's ages, or the Start numbers",
            "typed": "a long-term mean that you type",
        }
    ),
    Derived(
        "catch if the stock has its ages, else survey",
        lambda stock: "catch" if has_ages(stock) else "survey",
    ),
    "The source of the age composition for the life table and the catch curves.",
)
COMPOSITION_SURVEY: Setting[str] = Setting(
    "composition_survey",
    "  Survey",
    Name("a survey's name"),
    Derived("the first with ages", lambda stock: next(iter(surveys_with_ages(stock)), "none")),
    "The survey whose age composition is used. For the Start numbers table, type start-numbers.",
    applies=COMPOSITION_FROM.is_at("survey"),
)
COMPOSITION: Setting[Numbers] = Setting(
    "composition",
    "  Composition",
    NumberList(Number(), by="age"),
    (0.0,),
    "The long-term mean numbers or proportions at age, starting from the youngest age in the "
    "table.",
    applies=COMPOSITION_FROM.is_at("typed"),
)
MATURE_AGE: Setting[float | None] = Setting(
    "mature_age",
    "80% mature at",
    OrAuto(Number(0, OLDEST_AGE, step=1)),
    automatic("the first age at which mean maturity reaches 0.8"),
    "The age at 80% maturity. In Granfeldt's life table, spawning stress mortality starts after "
    "this age.",
)
ESTIMATE_STRESS: Setting[str] = Setting(
    "estimate_stress",
    "Fit spawning stress",
    yes_or_no(
        "spawning stress is estimated with the basic mortality",
        "spawning stress is fixed at stress_step",
    ),
    "yes",
    "Whether to estimate spawning stress: the rise in annual mortality with each year of spawning "
    "(Granfeldt's Formula 1).",
)
STRESS_STEP: Setting[float] = Setting(
    "stress_step",
    "  Stress per year",
    Number(0, 0.99, step=0.01),
    0.1,
    "The rise in the proportion that dies annually, with each year of spawning. Granfeldt (1979) "
    "found 0.1.",
    applies=ESTIMATE_STRESS.is_at("no"),
)
OTHER_M: Setting[float] = Setting(
    "other_m",
    "Other M",
    AN_M,
    0.0,
    "The part of the basic mortality (before spawning stress) that is natural and not from "
    "fishing, such as disease and large predators.",
    unit="per year",
)
TURNOVER: Setting[float] = Setting(
    "turnover",
    "Turnover P/B",
    A_TURNOVER,
    0.6,
    "The biomass that dies in a year, divided by the mean biomass (P/B at equilibrium). It sets "
    "the predation mortality of juveniles.",
    assumed=True,
)
SECOND_TURNOVER: Setting[float] = Setting(
    "second_turnover",
    "Second P/B",
    A_TURNOVER,
    0.75,
    "A second turnover rate, for which the life table is also calculated for comparison.",
)
PREDATION_POWER: Setting[float] = Setting(
    "predation_power",
    "Predation exponent",
    Number(0, 5, step=0.05),
    0.5,
    "The predation mortality of juveniles is inversely proportional to their weight raised to this "
    "power.",
    assumed=True,
)
Z_BY: Setting[str] = Setting(
    "z_by",
    "Curves by",
    Choice(
        {
            "year": "one curve for the ages in each year",
            "cohort": "one curve for each year class, followed through the years",
        },
        {"cohort": "year class"},
    ),
    "year",
    "Whether a catch curve is fitted to each year or to each year class. The curve of the mean "
    "numbers is always listed first.",
)
Z_FROM: Setting[int] = Setting(
    "z_from",
    "From age",
    AN_AGE,
    Derived("the age of full recruitment", FULL_AGE.of),
    "The youngest age in the catch curves.",
)
Z_TO: Setting[int] = Setting(
    "z_to",
    "To age",
    AN_AGE,
    Derived("the oldest true age", lambda stock: true_ages(stock).stop - 1),
    "The oldest age in the catch curves.",
)
LONGEVITY: Setting[int] = Setting(
    "longevity",
    "Maximum age",
    Whole(1, 500),
    Derived("the oldest age in the tables", lambda stock: stock.ages[-1]),
    "The age of the oldest fish ever found. Hoenig's (1983) method estimates M from this age.",
    unit="years",
    assumed=True,
)

AGE_COMPOSITION = Section(
    "Age composition", (COMPOSITION_FROM, COMPOSITION_SURVEY, COMPOSITION, FULL_AGE)
)
LIFE_TABLE_FORM = Section(
    "Life table",
    (MATURE_AGE, ESTIMATE_STRESS, STRESS_STEP, TURNOVER, SECOND_TURNOVER, PREDATION_POWER, OTHER_M),
)
CATCH_CURVES_FORM = Section("Catch curves", (Z_BY, Z_FROM, Z_TO, LONGEVITY))
