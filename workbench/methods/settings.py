"""Settings that several methods and subjects share."""

from yearclass.workbench.core.kinds import Number, Whole
from yearclass.workbench.core.setting import Derived, Setting
from yearclass.workbench.data.settings import FIRST_AGE, OLDEST_AGE
from yearclass.workbench.methods.method import method_of

A_STEEPNESS = Number(0.2, 1, above_low=True, step=0.01)
FEWEST_DRAWS = 80
DRAWS: Setting[int] = Setting(
    "draws",
    "Draws",
    Whole(FEWEST_DRAWS, 10_000),
    1000,
    "How many draws are taken from the posterior, or the bootstrap.",
    applies=lambda stock: method_of(stock).draws is not None,
)

RECRUIT_LAG: Setting[int] = Setting(
    "recruit_lag",
    "  Lag",
    Whole(0, OLDEST_AGE),
    Derived("the first age", FIRST_AGE.of),
    "The years from spawning to recruitment.",
    unit="years",
)
SEED: Setting[int] = Setting(
    "seed",
    "Seed",
    Whole(0, 999_999_999),
    1,
    "The same seed gives the same random numbers, in every scenario.",
)

AN_F = Number(0, 10, above_low=True, step=0.01)
TERMINAL_F: Setting[float] = Setting(
    "terminal_f",
    "Terminal F",
    AN_F,
    0.3,
    "The guess that starts the cohorts: F in the last year and at the oldest age.",
    unit="per year",
    assumed=True,
)
