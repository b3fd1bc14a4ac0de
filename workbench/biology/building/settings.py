"""Settings of the steps that build the input tables."""

from yearclass.workbench.core.kinds import Choice, Name, Number, Whole
from yearclass.workbench.core.setting import Derived, Setting
from yearclass.workbench.core.subject import Section
from yearclass.workbench.data.settings import FILLED_YEARS, LATEST_YEAR, OLDEST_AGE

A_MATURING_AGE = Number(0, OLDEST_AGE, step=0.5)

AGE_OFFSET: Setting[float] = Setting(
    "age_offset",
    "Age offset",
    Number(0, 1, step=0.25),
    0.0,
    "This is added to each age before its weight is read from the growth curves. Use 0.5 for "
    "mid-year. Ito (1982) adds nothing.",
    unit="years",
)
GROWTH_YEAR: Setting[int] = Setting(
    "growth_year",
    "Curves hold from",
    Whole(0, LATEST_YEAR),
    Derived("the first year", lambda stock: stock.years.start),
    "The year from which the fitted curves apply. They are put in this row of the Growth curves "
    "table.",
)
MATURITY_A50: Setting[float] = Setting(
    "maturity_a50",
    "50% mature at",
    A_MATURING_AGE,
    Derived("a third of the way up the ages", lambda s: float(s.ages[len(s.ages) // 3])),
    "The age at which 50% of fish are mature (A50), in the logistic maturity ogive.",
    assumed=True,
)
MATURITY_A95: Setting[float] = Setting(
    "maturity_a95",
    "95% mature at",
    A_MATURING_AGE,
    Derived("two years later", lambda stock: MATURITY_A50.of(stock) + 2),
    "The age at which 95% of fish are mature (A95), in the logistic maturity ogive.",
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
    "The fishery or survey whose length frequencies are converted to ages.",
)
AGEING: Setting[str] = Setting(
    "ageing",
    "Ageing by",
    Choice(
        {
            "key": "an age-length key, from the Age-length table",
            "mixture": "a mixture of normal distributions (MacDonald and Pitcher 1979)",
        }
    ),
    Derived(
        "key if the stock has one, else mixture",
        lambda stock: "key" if "age-length" in stock.tables else "mixture",
    ),
    "Whether lengths are converted to ages by an age-length key or by mixture analysis.",
)
MIXTURE_GROUPS: Setting[int] = Setting(
    "mixture_groups",
    "  Age groups",
    Whole(1, 20),
    3,
    "The number of normal distributions in the mixture, one for each age. The last is a plus "
    "group.",
    applies=AGEING.is_at("mixture"),
    assumed=True,
)
MIXTURE_AGE: Setting[int] = Setting(
    "mixture_age",
    "  Youngest age",
    Whole(0, OLDEST_AGE),
    Derived("the youngest in the table", lambda stock: stock.ages[0]),
    "The age of the group with the smallest mean length in the mixture.",
    applies=MIXTURE_GROUPS.applies,
    assumed=True,
)
MIXTURE_SPREAD: Setting[str] = Setting(
    "mixture_spread",
    "  Length SD",
    Choice(
        {
            "cv": "the SD is proportional to mean length",
            "equal": "the SD is the same in every group",
            "free": "each group has its own SD",
        },
        {"cv": "same CV", "equal": "same SD"},
    ),
    "cv",
    "How the standard deviation of length differs between the age groups of the mixture.",
    applies=MIXTURE_GROUPS.applies,
)

CATCH_FORM = Section("Building the catch", (FILLED_YEARS,))
GROWTH_FORM = Section("Growth curves", (AGE_OFFSET, GROWTH_YEAR))
MATURITY_FORM = Section("Maturity ogive", (MATURITY_A50, MATURITY_A95))
AGES_FORM = Section(
    "Ages from lengths", (LENGTHS_OF, AGEING, MIXTURE_GROUPS, MIXTURE_AGE, MIXTURE_SPREAD)
)
