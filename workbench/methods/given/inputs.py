"""The two tables that hold another program's result."""

from yearclass.workbench.core.kinds import Number
from yearclass.workbench.core.layouts import ByAge
from yearclass.workbench.data.settings import NUMBER_UNIT

GIVEN_NUMBERS = ByAge(
    "given-numbers",
    "Given N",
    "Numbers at the start of the year from another program, for method=given",
    Number(),
    NUMBER_UNIT,
    fills_gaps=False,
)
GIVEN_F = ByAge(
    "given-f",
    "Given F",
    "Fishing mortality from another program, for method=given",
    Number(0, 20),
    "per year",
    fills_gaps=False,
)
