"""Blocks with some of their headers, and percentages."""

import pytest

from yearclass.workbench import StockError
from yearclass.workbench.catalogue import find_setting
from yearclass.workbench.core.stock import Stock, difference
from yearclass.workbench.core.table import Table
from yearclass.workbench.editable import editable
from yearclass.workbench.editing.blocks import Block, typed_into
from yearclass.workbench.editing.margins import HeadersOrValues
from yearclass.workbench.editing.pasting import pasted
from yearclass.workbench.editing.percentages import for_setting
from yearclass.workbench.files.text.options import ReadOptions

STOCK = Stock(
    name="Small", tables={"catch": Table((1, 2, 3, 4), (2018, 2019, 2020), [500] * 12, plus=True)}
)
CORNER = Block(range(1), range(1))


def paste(text, name="catch", headers=None):
    text = text.replace(" ", "\t").replace("/", "\n")
    return pasted(STOCK, name, CORNER, text, ReadOptions(), headers)[0]


def changes(text, headers=None):
    return difference(STOCK, paste(text, headers=headers)).cells["catch"]


TWO_YEARS = {(1, 2019): 11, (1, 2020): 12, (2, 2019): 21, (2, 2020): 22}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2019 2020/11 12/21 22", TWO_YEARS),
        ("2020 2019/12 11/22 21", TWO_YEARS),
        ("X2019 X2020/11 12/21 22", TWO_YEARS),
        ("2019 11 21/2020 12 22", TWO_YEARS),
        ("2019 2020/1 11 12/2 21 22", TWO_YEARS),
        ("0 2019 2020/1 11 12/2 21 22", TWO_YEARS),
        (" 2019 2020/ 11 12/ 21 22", TWO_YEARS),
        (" 1 2/2019 11 21/2020 12 22", TWO_YEARS),
        ("year 1 2/2019 11 21/2020 12 22", TWO_YEARS),
        ("2019 2020/11 12", {(1, 2019): 11, (1, 2020): 12}),
        ("1 9/2 8/3 7/4 6", {(1, 2018): 9, (2, 2018): 8, (3, 2018): 7, (4, 2018): 6}),
        ("1 2 3 4/9 8 7 6", {(1, 2018): 9, (2, 2018): 8, (3, 2018): 7, (4, 2018): 6}),
        ("2020 9 8 7 6", {(1, 2020): 9, (2, 2020): 8, (3, 2020): 7, (4, 2020): 6}),
        ("3 7/4+ 6", {(3, 2018): 7, (4, 2018): 6}),
        ("age catch/3 7/4 6", {(3, 2018): 7, (4, 2018): 6}),
        ("3 9 8 7", {(3, 2018): 9, (3, 2019): 8, (3, 2020): 7}),
        ("1 2/3 4", {(1, 2018): 1, (1, 2019): 2, (2, 2018): 3, (2, 2019): 4}),
        ("2019", {(1, 2018): 2019}),
    ],
)
def test_headers_place_the_values_and_are_never_stored(text, expected):
    assert changes(text) == expected


@pytest.mark.parametrize(
    ("text", "as_headers"),
    [
        ("2019/7", {(1, 2019): 7}),
        ("2 7/3 6", {(2, 2018): 7, (3, 2018): 6}),
        ("2018 2020/7 6", {(1, 2018): 7, (1, 2020): 6}),
    ],
)
def test_an_edge_with_two_meanings_is_asked_about(text, as_headers):
    with pytest.raises(HeadersOrValues):
        paste(text)
    assert changes(text, headers=True) == as_headers
    assert changes(text, headers=False)[1, 2018] == float(text.replace("/", " ").split()[0])


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("2018 2019 2020", "only years"),
        ("2018/2019/2020", "only years"),
        ("2019 2020" + "/7 7" * 5, "both its ages and its years"),
        ("1 7/2+ 6", "plus group"),
        ("10%/20%", "is a percentage"),
        ("2019 2020/10% 20%", "is a percentage"),
        ("10%", "is a proportion"),
    ],
)
def test_what_cannot_be_placed_is_refused(text, reason):
    with pytest.raises(StockError, match=reason):
        paste(text)


def test_other_tables_take_headers_too():
    assert paste("1 0.4/2 0.3/3 0.2/4 0.1", "m").setting("m") == (0.4, 0.3, 0.2, 0.1)
    assert paste("1 9%/2 50%/3 1/4 1", "maturity").tables["maturity"].values[1, 0] == 0.5
    for text in ("2019 7/2020 8", "2019 2020/7 8"):
        assert paste(text, "fishery").tables["fishery"] == Table(
            (2019, 2020), ("landings",), [7, 8], "year"
        )
    assert paste("2021 2022/7 8").years == range(2018, 2023)


def typed(name, text):
    target = editable(STOCK, name)
    return typed_into(target, target.stored(), CORNER, text).tables[name].values[0, 0]


def test_a_percentage_is_only_a_share():
    assert typed("maturity", "10%") == 0.1
    for text in ("10%", "+10%", "=10%"):
        with pytest.raises(StockError, match=r"\*1\.1 "):
            typed("catch", text)
    assert typed("catch", "*1.1") == 550
    assert find_setting("spr").read(for_setting(find_setting("spr"), "35%, 40%")) == (35, 40)
    assert for_setting(find_setting("risk_level"), "5%") == "5%"
    with pytest.raises(StockError, match="Type the value itself"):
        for_setting(find_setting("forecast_catch"), "10%")
