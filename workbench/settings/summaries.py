"""Settings for what is derived from a reconstruction."""

from yearclass.workbench.core.kinds import Number, NumberList, Numbers, Whole
from yearclass.workbench.core.setting import Derived, Setting
from yearclass.workbench.data.biology_settings import AN_M
from yearclass.workbench.data.settings import A_YEAR, LAST_YEAR, has_history
from yearclass.workbench.methods.method import from_guess
from yearclass.workbench.methods.settings import AN_F

CONVERGED_F: Setting[float] = Setting(
    "converged_f",
    "Mark ~ under sum F",
    Number(0, 10, step=0.1),
    1.0,
    "Results with less cumulative F than this still follow the terminal guess.",
    applies=from_guess,
)
PERIOD_YEARS: Setting[int] = Setting(
    "period_years",
    "Years in a period",
    Whole(1, 1000),
    3,
    "The length of the periods in the table of relative F.",
    applies=has_history,
)
GRID_M: Setting[Numbers] = Setting(
    "grid_m",
    "M, times",
    NumberList(Number(0, AN_M.high * 2, step=0.1), longest=12),
    (1 / 3, 2 / 3, 1.0, 4 / 3, 2.0),
    "The multiples of M in the sensitivity table and the range band.",
    applies=from_guess,
)
GRID_F: Setting[Numbers] = Setting(
    "grid_f",
    "Terminal F, times",
    NumberList(Number(0, AN_F.high * 2, above_low=True, step=0.1), longest=12),
    (0.5, 1.0, 1.5, 2.0, 3.0),
    "The multiples of terminal F in the sensitivity table and the range band.",
    applies=from_guess,
)
GRID_YEAR: Setting[int] = Setting(
    "grid_year",
    "Year in table",
    A_YEAR,
    Derived("the last year", LAST_YEAR.of),
    "The year that the sensitivity table reports.",
    applies=from_guess,
)
