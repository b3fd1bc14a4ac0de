"""Settings of XSA, under the names that FLXSA gives them."""

from typing import Any

from yearclass.workbench.core.kinds import Number, Whole, yes_or_no
from yearclass.workbench.core.setting import Derived, Setting
from yearclass.workbench.data.settings import OLDEST_AGE, true_ages

AN_SE = Number(0, 100, above_low=True, step=0.1)


QAGE: Setting[int] = Setting(
    "qage",
    "q flat from age",
    Whole(0, OLDEST_AGE),
    Derived("the age below the oldest true age", lambda stock: max(true_ages(stock).stop - 2, 0)),
    "Each fleet's catchability is the same at this age and all older ones.",
)
RAGE: Setting[int] = Setting(
    "rage",
    "Recruits to age",
    Whole(-1, OLDEST_AGE),
    -1,
    "Up to this age, catchability depends on year-class strength. -1 is at no age.",
)
SHK_F: Setting[str] = Setting(
    "shk_f",
    "Shrink F",
    yes_or_no("survivors are drawn towards the mean F", "only where no index reaches a cohort"),
    "yes",
    "Shrinkage to the mean F of recent years, and at the oldest age to that of younger ages.",
    alias="shk.f",
)
FSE: Setting[float] = Setting(
    "fse",
    "  Shrinkage s.e.",
    AN_SE,
    1.5,
    "The standard error of that mean. The lower it is, the harder F is shrunk.",
    applies=SHK_F.is_at("yes"),
)
SHK_YRS: Setting[int] = Setting(
    "shk_yrs",
    "  Years in mean",
    Whole(1, 1000),
    5,
    "How many years before the last are in that mean.",
    alias="shk.yrs",
)
SHK_AGES: Setting[int] = Setting(
    "shk_ages",
    "  Ages in mean",
    Whole(1, OLDEST_AGE),
    3,
    "How many ages below the oldest true age are in that mean.",
    alias="shk.ages",
)
SHK_N: Setting[str] = Setting(
    "shk_n",
    "Shrink recruits",
    yes_or_no("recruits are drawn towards their mean", "they are not"),
    "yes",
    "Shrinkage to the mean population, at the ages that count as recruits (rage).",
    alias="shk.n",
)
MIN_NSE: Setting[float] = Setting(
    "min_nse",
    "Least index s.e.",
    AN_SE,
    0.3,
    "No index counts as more precise than this.",
    alias="min.nse",
)
TSRANGE: Setting[int] = Setting(
    "tsrange",
    "Time taper",
    Whole(1, 1000),
    20,
    "Index values this many years before the last, or more, have no weight.",
    unit="years",
)
TSPOWER: Setting[int] = Setting(
    "tspower",
    "  Taper power",
    Whole(0, 1000),
    3,
    "3 is tricubic, 1 a straight line, and 0 level. Years past the taper still have no weight.",
)
MAXIT: Setting[int] = Setting(
    "maxit", "Most iterations", Whole(1, 20_000), 500, "The most iterations."
)
TOL: Setting[float] = Setting(
    "tol",
    "Tolerance",
    Number(0, 1),
    1e-9,
    "It stops when the mean squared change in the last year's F, over two iterations, is this, and "
    "the numbers have settled too.",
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
