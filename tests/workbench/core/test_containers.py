"""A setting that is given as a dict, a Series or another container."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from yearclass.workbench import StockError, open_stock, save_stock, stock_from_frames
from yearclass.workbench.catalogue import SETTINGS
from yearclass.workbench.core.kinds import NumberList

CATCH = pd.DataFrame(100.0, [1, 2, 3], [2001, 2002, 2003])
STOCK = stock_from_frames("Small", {"catch": CATCH})
LISTS = {key: s.kind.by for key, s in SETTINGS.items() if isinstance(s.kind, NumberList)}
VALUES = (0.9, 0.2, 0.1)


@pytest.mark.parametrize("key", [key for key, by in LISTS.items() if by])
def test_values_are_read_by_their_labels(key):
    series = pd.Series(VALUES, CATCH.index if LISTS[key] == "age" else CATCH.columns)[::-1]
    named, floats = series.rename(str), series.rename(float)
    for given in (series, series.to_dict(), series.to_frame(), named, named.to_dict(), floats):
        assert STOCK.with_settings(**{key: given}).setting(key) == VALUES
        assert stock_from_frames("Small", {"catch": CATCH}, **{key: given}).setting(key) == VALUES


def test_containers_with_an_order_are_lists():
    for given in (np.array(VALUES), iter(VALUES), dict(enumerate(VALUES)).values()):
        assert STOCK.with_settings(m=given).setting("m") == VALUES
    assert STOCK.with_settings(m={"3+": 0.1, "1": 0.9, "2": 0.2}).setting("m") == VALUES
    with pytest.warns(UserWarning, match="in order, as ages 1-3"):
        assert STOCK.with_settings(m=pd.Series(VALUES)).setting("m") == VALUES


@pytest.mark.parametrize(
    ("given", "why"),
    [
        ({1: 0.9}, "no value for age 2-3"),
        ({1: 0.9, 3: 0.1}, "no value for age 2"),
        (pd.Series({2: 0.2, 3: 0.1}), "no value for age 1"),
        ({}, "no value"),
        ({0: 0.9, 1: 0.2, 2: 0.1}, "not one of the stock's ages"),
        (pd.Series(VALUES).rename_axis("age"), "not one of the stock's ages"),
        (pd.Series(VALUES, CATCH.columns), "not one of the stock's ages"),
        ({1: 0.9, 1.5: 0.2}, "not one of the stock's ages"),
        ({1: 0.9, "2+": 0.2}, "not the last age"),
        (pd.Series(VALUES, [1, 2, 2]), "twice"),
        (pd.Series([0.9, np.nan, 0.1], CATCH.index), "out of range"),
        (CATCH.T / 1000, "one column"),
        ({*VALUES}, "no order"),
        ({1: 0.9, 2: 0.2}.keys(), "no order"),
        (b"\1\2\3", "not a number"),
        (np.ones((3, 3)), "not a number"),
        (np.array(0.2), "not a number"),
    ],
)
def test_what_could_be_misread_is_refused(given, why):
    with pytest.raises(StockError, match=f"m: .*{why}"):
        STOCK.with_settings(m=given)


def test_no_setting_takes_the_labels_for_its_values():
    for key in SETTINGS:
        for given in ({2001: 1, 2: 2}, pd.DataFrame([[1, 2]], columns=[1, 2])):
            with pytest.raises(StockError):
                STOCK.with_settings(**{key: given})


def test_other_lists_take_a_series_only_in_order():
    spawners = pd.Series({2002: 40.0, 2003: 30.0})
    assert STOCK.with_settings(earlier_spawners=spawners).setting("earlier_spawners") == (40, 30)
    with pytest.raises(StockError, match="not in order"):
        STOCK.with_settings(earlier_spawners=spawners[::-1])
    for years in ({2003, 2002}, range(2002, 2004), np.array([2002, 2003])):
        assert STOCK.with_settings(filled_years=years).setting("filled_years") == (2002, 2003)


def test_text_by_label_is_refused():
    for text in ("{1: 0.9, 2: 0.2}", "1:0.9 2:0.2", "1=0.9, 2=0.2"):
        with pytest.raises(StockError):
            STOCK.with_settings(m=text)
    save_stock(STOCK, "small")
    Path("small/stock.toml").write_text("format = 1\n[settings]\nm = {1 = 0.9, 2 = 0.2}\n")
    with pytest.raises(StockError, match="m cannot be given by label"):
        open_stock("small")
