"""The settings that XSA and ADAPT share."""

from yearclass.workbench.core.kinds import Whole, yes_or_no
from yearclass.workbench.core.setting import Derived, Setting
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.data.settings import LAST_AGE, OLDEST_AGE, has_plus_group

TUNED_LAST_AGE: Setting[int] = Setting(
    "tuned_last_age",
    "  In XSA and ADAPT",
    Whole(0, OLDEST_AGE),
    Derived("the oldest in the table", lambda stock: stock.ages[-1]),
    "The plus-group age in XSA and ADAPT, which cannot tune ages far above those in the indices. "
    "It is chosen when files are read.",
    applies=lambda stock: (
        TUNED_LAST_AGE.is_set(stock) and has_plus_group(stock) and not LAST_AGE.is_set(stock)
    ),
)


def tuned_last_age(stock: Stock) -> int:
    oldest = stock.ages[-1]
    return min(TUNED_LAST_AGE.of(stock), oldest) if has_plus_group(stock) else oldest


VPA: Setting[str] = Setting(
    "vpa",
    "Exact VPA",
    yes_or_no("the exact catch equation", "Pope's approximation"),
    Derived("no for xsa, yes for adapt", lambda stock: "no"),
    "Whether cohorts are back-calculated by the exact catch equation, or by Pope's approximation "
    "(FLXSA.control: vpa).",
)
