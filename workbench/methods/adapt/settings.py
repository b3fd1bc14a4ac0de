"""Settings of ADAPT."""

from yearclass.workbench.core.kinds import Choice, OrAuto, Ranges
from yearclass.workbench.core.setting import Derived, Setting, automatic
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.data.fleets import fleets_used


def _has_index_at_age(stock: Stock) -> bool:
    return any(f"index-{name}" in stock.tables for name in fleets_used(stock))


ESTIMATES: Setting[str] = Setting(
    "adapt_estimates",
    "Estimates",
    Choice(
        {
            "survivors": "the survivors at each of several ages",
            "terminal_f": "one terminal F, which is multiplied by the selectivity",
        },
        {"terminal_f": "terminal F"},
    ),
    Derived(
        "survivors if there is an index at age, else terminal_f",
        lambda stock: "survivors" if _has_index_at_age(stock) else "terminal_f",
    ),
    "The parameters that ADAPT estimates: survivors at age, or one terminal F.",
)
SURVIVOR_AGES: Setting[tuple[int, ...] | None] = Setting(
    "survivor_ages",
    "  At ages",
    OrAuto(Ranges("3-6")),
    automatic("every true age whose cohort an index covers"),
    "The ages whose survivors ADAPT estimates, counted at the start of the year after the last "
    "catch.",
    applies=ESTIMATES.is_at("survivors"),
)
