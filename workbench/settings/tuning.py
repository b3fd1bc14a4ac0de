"""Settings of XSA, under the names that FLXSA gives them, and of ADAPT."""

from typing import Any

from yearclass.workbench.core.kinds import Choice, Number, OrAuto, Runs, Whole, yes_or_no
from yearclass.workbench.core.setting import Derived, Setting, automatic
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.data.settings import OLDEST_AGE, true_ages
from yearclass.workbench.settings.cohort import is_adapt, is_tuned, is_xsa

AN_SE = Number(0, 100, above_low=True, step=0.1)


def _has_index_at_age(stock: Stock) -> bool:
    return any(
        f"index-{name}" in stock.tables and stock.setting(f"{name}.use") == "yes"
        for name in stock.fleets
    )


VPA: Setting[str] = Setting(
    "vpa",
    "Exact VPA",
    yes_or_no("the exact catch equation", "Pope's approximation"),
    Derived("no for xsa, yes for adapt", lambda stock: "yes" if is_adapt(stock) else "no"),
    "Whether the cohorts are followed back by the exact catch equation.",
    applies=is_tuned,
)
QAGE: Setting[int] = Setting(
    "qage",
    "q flat from (qage)",
    Whole(0, OLDEST_AGE),
    Derived("the age below the oldest true age", lambda stock: max(true_ages(stock).stop - 2, 0)),
    "Each fleet's catchability is the same at this age and all older ones.",
    applies=is_xsa,
)
RAGE: Setting[int] = Setting(
    "rage",
    "Recruit age (rage)",
    Whole(-1, OLDEST_AGE),
    -1,
    "Up to this age, catchability depends on year-class strength. -1 is at no age.",
    applies=is_xsa,
)
SHK_F: Setting[str] = Setting(
    "shk_f",
    "Shrink F (shk_f)",
    yes_or_no("survivors are drawn towards the mean F", "only where no index reaches a cohort"),
    "yes",
    "Shrinkage to the mean F of recent years, and at the oldest age to that of younger ages.",
    applies=is_xsa,
)
FSE: Setting[float] = Setting(
    "fse",
    "  Its s.e. (fse)",
    AN_SE,
    1.5,
    "The standard error of that mean. The lower it is, the harder F is shrunk.",
    applies=lambda stock: is_xsa(stock) and SHK_F.of(stock) == "yes",
)
SHK_YRS: Setting[int] = Setting(
    "shk_yrs",
    "  Years (shk_yrs)",
    Whole(1, 1000),
    5,
    "How many years before the last are in that mean.",
    applies=is_xsa,
)
SHK_AGES: Setting[int] = Setting(
    "shk_ages",
    "  Ages (shk_ages)",
    Whole(1, OLDEST_AGE),
    3,
    "How many ages below the oldest true age are in that mean.",
    applies=is_xsa,
)
SHK_N: Setting[str] = Setting(
    "shk_n",
    "Shrink N (shk_n)",
    yes_or_no("recruits are drawn towards their mean", "they are not"),
    "yes",
    "Shrinkage to the mean population, at the ages up to rage.",
    applies=is_xsa,
)
MIN_NSE: Setting[float] = Setting(
    "min_nse",
    "Least s.e. (min_nse)",
    AN_SE,
    0.3,
    "No index counts as more precise than this.",
    applies=is_xsa,
)
TSRANGE: Setting[int] = Setting(
    "tsrange",
    "Taper (tsrange)",
    Whole(1, 1000),
    20,
    "Index values this many years before the last, or more, have no weight.",
    unit="years",
    applies=is_xsa,
)
TSPOWER: Setting[int] = Setting(
    "tspower",
    "  Power (tspower)",
    Whole(0, 1000),
    3,
    "The shape of the time taper: 3 is tricubic, 1 a straight line, and 0 no taper.",
    applies=is_xsa,
)
MAXIT: Setting[int] = Setting(
    "maxit", "Iterations (maxit)", Whole(1, 20_000), 500, "The most iterations.", applies=is_xsa
)
TOL: Setting[float] = Setting(
    "tol",
    "Tolerance (tol)",
    Number(0, 1),
    1e-9,
    "It stops when the mean squared change in the last year's F, over two iterations, is this.",
    applies=is_xsa,
)
XSA_SETTINGS: tuple[Setting[Any], ...] = (
    QAGE,
    RAGE,
    SHK_F,
    FSE,
    SHK_YRS,
    SHK_AGES,
    SHK_N,
    MIN_NSE,
    TSRANGE,
    TSPOWER,
    MAXIT,
    TOL,
)

ESTIMATES: Setting[str] = Setting(
    "adapt_estimates",
    "Estimates",
    Choice(
        {
            "survivors": "the survivors at each of several ages",
            "terminal_f": "one terminal F, which is multiplied by the selectivity",
        }
    ),
    Derived(
        "survivors if there is an index at age, else terminal_f",
        lambda stock: "survivors" if _has_index_at_age(stock) else "terminal_f",
    ),
    "What ADAPT estimates.",
    applies=is_adapt,
)
SURVIVOR_AGES: Setting[tuple[int, ...] | None] = Setting(
    "survivor_ages",
    "  At ages",
    OrAuto(Runs("3-6")),
    automatic("every true age whose cohort an index has seen"),
    "The ages, at the start of the year after the last, whose numbers are estimated.",
    applies=lambda stock: is_adapt(stock) and ESTIMATES.of(stock) == "survivors",
)
