"""Settings of the steps that build the input tables."""

from yearclass.workbench.core.kinds import Choice, Name, Number, Whole
from yearclass.workbench.core.setting import Derived, Setting
from yearclass.workbench.core.subject import Section
from yearclass.workbench.data.settings import FILLED_YEARS, LATEST_YEAR, OLDEST_AGE

A_MATURING_AGE = Number(0, OLDEST_AGE, step=0.5)

AGE_OFFSET: Setting[float] = Setting(
    "age_offset",
    "Add to each age",
    Number(0, 1, step=0.25),
    0.0,
    "Weights are read off the curves at the age plus this. Ito adds nothing.",
    unit="years",
)
GROWTH_YEAR: Setting[int] = Setting(
    "growth_year",
    "Curves hold from",
    Whole(0, LATEST_YEAR),
    Derived("the first year", lambda stock: stock.years.start),
    "The row of the Growth curves table that the fitted curves are put in.",
)
MATURITY_A50: Setting[float] = Setting(
    "maturity_a50",
    "50% mature at",
    A_MATURING_AGE,
    Derived("a third of the way up the ages", lambda s: float(s.ages[len(s.ages) // 3])),
    "The age at which half of the fish are mature, in the ogive.",
    assumed=True,
)
MATURITY_A95: Setting[float] = Setting(
    "maturity_a95",
    "95% mature at",
    A_MATURING_AGE,
    Derived("two years later", lambda stock: MATURITY_A50.of(stock) + 2),
    "The age at which 95% are.",
    assumed=True,
)
LENGTHS_OF: Setting[str] = Setting(
    "lengths_of",
    "Lengths of",
    Name("fishery, or a survey's name"),
    Derived(
        "fishery, or the first survey with lengths",
        lambda stock: (
            next((name for name in stock.fleets if f"lengths-{name}" in stock.tables), "fishery")
            if "fishery-lengths" not in stock.tables
            else "fishery"
        ),
    ),
    "Whose length frequencies are turned into ages.",
)
AGEING: Setting[str] = Setting(
    "ageing",
    "Ageing by",
    Choice(
        {
            "key": "the Age-length table",
            "mixture": "MacDonald and Pitcher's mixture of normal curves",
        }
    ),
    Derived(
        "key if the stock has one, else mixture",
        lambda stock: "key" if "age-length" in stock.tables else "mixture",
    ),
    "How lengths are turned into ages.",
)
MIXTURE_GROUPS: Setting[int] = Setting(
    "mixture_groups",
    "  Age groups",
    Whole(1, 20),
    3,
    "How many normal curves are fitted. The last holds all the older fish.",
    applies=AGEING.is_at("mixture"),
    assumed=True,
)
MIXTURE_AGE: Setting[int] = Setting(
    "mixture_age",
    "  Youngest age",
    Whole(0, OLDEST_AGE),
    Derived("the youngest in the table", lambda stock: stock.ages[0]),
    "The age of the smallest group.",
    applies=MIXTURE_GROUPS.applies,
    assumed=True,
)
MIXTURE_SPREAD: Setting[str] = Setting(
    "mixture_spread",
    "  Spread",
    Choice(
        {
            "cv": "in proportion to mean length",
            "equal": "the same in every group",
            "free": "each group's own",
        },
        {"cv": "same CV", "equal": "same sd"},
    ),
    "cv",
    "How the groups' standard deviations of length are related.",
    applies=MIXTURE_GROUPS.applies,
)

CATCH_FORM = Section("Building the catch", (FILLED_YEARS,))
GROWTH_FORM = Section("Growth curves", (AGE_OFFSET, GROWTH_YEAR))
MATURITY_FORM = Section("Maturity ogive", (MATURITY_A50, MATURITY_A95))
AGES_FORM = Section(
    "Ages from lengths", (LENGTHS_OF, AGEING, MIXTURE_GROUPS, MIXTURE_AGE, MIXTURE_SPREAD)
)
