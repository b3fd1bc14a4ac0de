"""A fleet's tabs say what they hold."""

import pytest

from yearclass.workbench import open_stock
from yearclass.workbench.data.titles import short_title
from yearclass.workbench.editable import editable


@pytest.mark.parametrize(
    ("sample", "table", "title", "short"),
    [
        ("goa-perch", "total-class-4", "CPUE class 4", "class-4"),
        ("simulated", "total-trawl", "trawl total index", "trawl"),
        ("simulated", "index-spring", "spring index", "spring"),
        ("simulated", "ages-trawl", "trawl ages", "trawl ages"),
        ("simulated", "catch", "Catch", "Catch"),
    ],
)
def test_titles(sample, table, title, short):
    assert editable(open_stock(sample), table).title == title
    assert short_title(table) == short


def test_a_total_index_is_cpue_only_with_the_selectivity_of_the_fishery():
    stock = open_stock("goa-perch").with_settings(**{"class-4.selectivity": "flat"})
    assert editable(stock, "total-class-4").title == "class-4 total index"
