"""Settings of XSA, under the names that FLXSA.control gives them."""

from typing import Any

from yearclass.workbench.core.kinds import Number, Whole, yes_or_no
from yearclass.workbench.core.setting import Derived, Setting
from yearclass.workbench.data.settings import OLDEST_AGE, true_ages

AN_SE = Number(0, 100, above_low=True, step=0.1)


QAGE: Setting[int] = Setting(
    "qage",
    "q plateau age",
    Whole(0, OLDEST_AGE),
    Derived("the age below the oldest true age", lambda stock: max(true_ages(stock).stop - 2, 0)),
    "Each fleet's catchability (q) is the same at this age and all older ages (FLXSA.control: "
    "qage).",
)
RAGE: Setting[int] = Setting(
    "rage",
    "Power model to age",
    Whole(-1, OLDEST_AGE),
    -1,
    "Up to this age, catchability depends on year-class strength. Use -1 for no such ages "
    "(FLXSA.control: rage).",
)
SHK_F: Setting[str] = Setting(
    "shk_f",
    "F shrinkage",
    yes_or_no("shrink survivors towards the mean F", "shrink only cohorts that no index covers"),
    "yes",
    "Whether terminal F is shrunk towards the mean F of recent years or, at the oldest true age, "
    "of younger ages (FLXSA.control: shk.f).",
    alias="shk.f",
)
FSE: Setting[float] = Setting(
    "fse",
    "  Shrinkage s.e.",
    AN_SE,
    1.5,
    "The standard error, in logs, of the F shrinkage estimate. A lower value gives stronger "
    "shrinkage (FLXSA.control: fse).",
    applies=SHK_F.is_at("yes"),
)
SHK_YRS: Setting[int] = Setting(
    "shk_yrs",
    "  Years in mean",
    Whole(1, 1000),
    5,
    "F in the last year is shrunk towards the mean F of this many earlier years (FLXSA.control: "
    "shk.yrs).",
    alias="shk.yrs",
)
SHK_AGES: Setting[int] = Setting(
    "shk_ages",
    "  Ages in mean",
    Whole(1, OLDEST_AGE),
    3,
    "F at the oldest true age is shrunk towards the mean F of this many younger ages "
    "(FLXSA.control: shk.ages).",
    alias="shk.ages",
)
SHK_N: Setting[str] = Setting(
    "shk_n",
    "P shrinkage",
    yes_or_no("shrink recruits towards their mean numbers", "do not shrink recruits"),
    "yes",
    "Whether survivors are shrunk towards the population mean, at the ages of the power model, up "
    "to rage (FLXSA.control: shk.n).",
    alias="shk.n",
)
MIN_NSE: Setting[float] = Setting(
    "min_nse",
    "Minimum index s.e.",
    AN_SE,
    0.3,
    "The minimum standard error, in logs, of an index's estimate of numbers. It limits the weight "
    "of any one fleet (FLXSA.control: min.nse).",
    alias="min.nse",
)
TSRANGE: Setting[int] = Setting(
    "tsrange",
    "Time taper",
    Whole(1, 1000),
    20,
    "Older index values get less weight, and none from this many years before the last "
    "(FLXSA.control: tsrange).",
    unit="years",
)
TSPOWER: Setting[int] = Setting(
    "tspower",
    "  Taper power",
    Whole(0, 1000),
    3,
    "The shape of the time taper: 3 is tricubic, 1 linear and 0 uniform. Years beyond its range "
    "still have no weight (FLXSA.control: tspower).",
)
MAXIT: Setting[int] = Setting(
    "maxit",
    "Maximum iterations",
    Whole(1, 20_000),
    500,
    "XSA stops after this many iterations, even if it has not converged (FLXSA.control: maxit).",
)
TOL: Setting[float] = Setting(
    "tol",
    "Tolerance",
    Number(0, 1),
    1e-9,
    "XSA stops when the mean squared change in last-year F over two iterations is below this, and "
    "numbers are stable too (FLXSA.control: tol).",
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
