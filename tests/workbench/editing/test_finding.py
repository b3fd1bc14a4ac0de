import numpy as np
import pytest

from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.sheet import Sheet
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


def test_a_comparison_needs_a_number():
    with pytest.raises(StockError, match=">1000"):
        matches(SHEET, ">many")
