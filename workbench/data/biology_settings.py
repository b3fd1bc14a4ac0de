"""Settings for natural mortality, spawning and the measure of spawning output."""

from yearclass.workbench.core.kinds import Choice, Number, NumberList, Numbers
from yearclass.workbench.core.setting import Derived, Setting
from yearclass.workbench.core.stock import Stock

AN_M = Number(0, 5, step=0.01)
M: Setting[Numbers] = Setting(
    "m",
    "M",
    NumberList(AN_M, by="age"),
    (0.2,),
    "Natural mortality: one value, or one for each age. It overrides an M table.",
    unit="per year",
    assumed=True,
)

A_SHARE = Number(0, 1, step=0.05)


def _has_maturity(stock: Stock) -> bool:
    return "maturity" in stock.tables or "fecundity" in stock.tables


F_BEFORE_SPAWNING: Setting[Numbers] = Setting(
    "f_before_spawning",
    "F before spawning",
    NumberList(A_SHARE, by="age"),
    (0.0,),
    "The proportion of F before spawning (propF in SAM, harvest.spwn in FLR). "
    "It overrides the table.",
    applies=_has_maturity,
)
M_BEFORE_SPAWNING: Setting[Numbers] = Setting(
    "m_before_spawning",
    "M before spawning",
    NumberList(A_SHARE, by="age"),
    (0.0,),
    "The proportion of M before spawning (propM in SAM, m.spwn in FLR). It overrides the table.",
    applies=_has_maturity,
)

SPAWNERS: Setting[str] = Setting(
    "spawners",
    "  Spawning output",
    Choice(
        {"ssb": "spawning biomass, in tonnes", "fecundity": "numbers times fecundity"},
        {"ssb": "SSB"},
    ),
    Derived(
        "fecundity if the stock has that table, else ssb",
        lambda stock: "fecundity" if "fecundity" in stock.tables else "ssb",
    ),
    "How the spawning stock is measured, for the stock-recruit curve and spawners per recruit.",
    applies=lambda stock: "fecundity" in stock.tables or SPAWNERS.is_set(stock),
)
