"""The tables that a stock can hold, each declared once."""

from dataclasses import dataclass

from yearclass.workbench.problems import unknown
from yearclass.workbench.settings.cohort import AN_M, M
from yearclass.workbench.settings.kinds import Number, Numbers
from yearclass.workbench.settings.setting import Setting
from yearclass.workbench.settings.summaries import A_SHARE, F_BEFORE_SPAWNING, M_BEFORE_SPAWNING
from yearclass.workbench.settings.window import NUMBER_UNIT, WEIGHT_UNIT


@dataclass(frozen=True)
class Input:
    """An editable table. Its file in a stock folder is its name plus ".csv"."""

    name: str
    title: str
    help: str
    cell: Number
    unit: Setting[str] | str = ""
    setting: Setting[Numbers] | None = None
    """The setting that overrides the table, and stands in when there is none."""
    fills_gaps: bool = True
    """Whether a missing value is taken from the nearest year that has one."""


A_WEIGHT = Number(0, 1e9)

INPUTS = {
    table.name: table
    for table in (
        Input("catch", "Catch", "Catch in numbers at age", Number(), NUMBER_UNIT, fills_gaps=False),
        Input(
            "weights", "Weights", "Mid-year weight of a fish in the catch", A_WEIGHT, WEIGHT_UNIT
        ),
        Input("maturity", "Maturity", "The share of fish that are mature", A_SHARE),
        Input("m", "M", "Natural mortality", AN_M, "per year", M),
        Input(
            "stock-weights",
            "Stock weights",
            "Weight of a fish in the stock, for biomass and spawning biomass",
            A_WEIGHT,
            WEIGHT_UNIT,
        ),
        Input(
            "f-before-spawning",
            "F before spawning",
            "The share of the year's F that acts before spawning",
            A_SHARE,
            setting=F_BEFORE_SPAWNING,
        ),
        Input(
            "m-before-spawning",
            "M before spawning",
            "The share of the year's M that acts before spawning",
            A_SHARE,
            setting=M_BEFORE_SPAWNING,
        ),
    )
}


def find_input(name: str) -> Input:
    if name not in INPUTS:
        raise unknown("input table", name, INPUTS)
    return INPUTS[name]
