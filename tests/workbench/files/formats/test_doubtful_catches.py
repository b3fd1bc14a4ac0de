"""Catches that may be versions of one table, and a lone table whose name suggests another."""

from pathlib import Path

import pytest
from other_formats import choices_for, data, read, write_sam

from yearclass.workbench import StockError


def catches(**rows):
    return write_sam({"cn.txt": None} | {f"cn_{n}.dat": data(2, row) for n, row in rows.items()})


def first_year(path, *answers):
    return read(path, *answers)[0].tables["catch"].values[:, 0].tolist()


def test_catches_that_are_nearly_equal_are_summed_only_if_asked():
    folder = catches(WG="1009 509 90", benchmark="1000 500 60")
    first, second = choices_for(folder)
    assert first_year(folder, first) == [1009, 509, 90]
    assert first_year(folder, second) == [1000, 500, 60]
    assert first_year(folder, first, second) == [2009, 1009, 150]


def test_fleets_that_sam_has_numbered_are_summed_though_alike():
    assert first_year(catches(**{"00001": "10 5 4", "00002": "10 5 4"})) == [20, 10, 8]


def test_a_total_is_no_version_of_its_largest_fleet():
    assert first_year(catches(A="1000 500 200", B="9 9 5", AB="1009 509 205")) == [1009, 509, 205]


def test_a_lone_table_named_like_f_is_the_catch_if_it_cannot_be_f():
    path = Path("f1.csv")
    path.write_text("age,2001,2002\n1,900,800\n2,500,600\n3,200,100\n")
    assert first_year(path) == [900, 500, 200]
    assert "f1.csv is taken as the catch" in read(path)[1]
    path.write_text("age,2001,2002\n1,0.1,0.2\n2,0.5,0.6\n3,0.7,0.8\n")
    with pytest.raises(StockError, match=r"named like something else\. Is it the catch"):
        read(path)
