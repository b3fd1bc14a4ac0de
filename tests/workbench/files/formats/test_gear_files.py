"""Gears that the analyst names, and those in our own SAM folder."""

import pytest
from numpy.testing import assert_allclose

from yearclass.workbench import Assessment, open_stock


@pytest.mark.parametrize("has_total", [True, False])
def test_files_are_read_as_the_gears_that_they_are_said_to_be(has_total, tmp_path):
    catch = Assessment(open_stock("shelf")).table("catch")
    (folder := tmp_path / "data").mkdir()
    for name, share in {"x": 0.3, "y": 0.5, **({"catch": 1} if has_total else {})}.items():
        (catch * share).to_csv(folder / f"{name}.csv")
    tables = open_stock(folder, read={"x.csv": "catch-trawl", "y.csv": "catch-net"}).tables
    assert_allclose(tables["catch"].values, catch * (1 if has_total else 0.8))
    if has_total:
        assert_allclose(tables["catch-other"].values, catch * 0.2)


def test_our_sam_folder_gives_back_any_name_of_a_gear(tmp_path):
    stock = open_stock("shelf")
    half = Assessment(stock).table("catch") / 2
    stock = stock.with_table("catch-new-zealand", half).with_table("catch-gear2", half)
    Assessment(stock).export(tmp_path / "sam", format="sam")
    tables = open_stock(tmp_path / "sam").tables
    for name in ("catch-new-zealand", "catch-gear2"):
        assert_allclose(tables[name].values, half)
