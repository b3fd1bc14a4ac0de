import numpy as np
import pytest

from yearclass.workbench.core.heading import SHARE, Heading
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.sheet import Sheet, sheet_of
from yearclass.workbench.core.table import Table
from yearclass.workbench.editing.finding import matches

VALUES = np.array([[12391.4, np.nan, 2], [0, 12391, 1000]])
SHEET = Sheet(Table((1, 2), (2000, 2001, 2002), VALUES), plus_group=True)


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("12,391", [(0, 0), (1, 1)]),
        ("12391", [(0, 0), (1, 1)]),
        ("12391,4", [(0, 0)]),
        ("=12391", [(1, 1)]),
        ("> 1,000", [(0, 0), (1, 1)]),
        ("<=2", [(0, 2), (1, 0)]),
        ("<>0", [(0, 0), (0, 2), (1, 1), (1, 2)]),
        ("0", [(1, 0)]),
        ("Missing", [(0, 1)]),
        ("2", [(1, None), (0, 2)]),
        ("2+", [(1, None)]),
        ("age 2", [(1, None)]),
        ("2001", [(None, 1)]),
        ("239", []),
    ],
)
def test_matches(text, found):
    assert matches(SHEET, text) == found


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("12%", [(1, 0)]),
        ("0.12", [(1, 0)]),
        (">5%", [(1, 0)]),
        ("2500", [(0, 1)]),
        ("2.5", [(0, 1)]),
        ("spawn", [(None, 1)]),
        ("too high", [(1, None)]),
    ],
)
def test_results_are_found_as_they_are_shown(text, found):
    columns = {
        "risk": ([0.03, 0.12], Heading("Risk", SHARE)),
        "ssb": ([2500, 1500], Heading("Spawners", "kt", divisor=1000)),
    }
    assert matches(sheet_of("option", ["a", "b"], columns, ["", "Too high"]), text) == found


def test_a_comparison_needs_a_number():
    with pytest.raises(StockError, match=">1000"):
        matches(SHEET, ">many")
