"""Stocks from pandas frames, and tables replaced by them."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from pandas.testing import assert_frame_equal

from yearclass.workbench import Assessment, StockError, open_stock, save_stock, stock_from_frames
from yearclass.workbench.catalogue import INPUTS

VALUES = [[120, 150, 90.5], [340, 280, 1 / 3], [95, 130, 1.234]]
CATCH = pd.DataFrame(VALUES, [1, 2, 3], [2001, 2002, 2003])
PLUS = CATCH.set_axis(["1", "2", "3+"])
NAMED = CATCH.rename_axis(index="age", columns="year")
LONG = NAMED.stack().rename("n").reset_index()


def stock(catch=CATCH, **settings):
    return stock_from_frames("Test", {"catch": catch}, **settings)


@pytest.mark.parametrize(
    "frame",
    [
        CATCH,
        CATCH.T,
        CATCH.iloc[[2, 0, 1], ::-1],
        CATCH.astype(object),
        CATCH.map(repr).rename(index="Age {}".format, columns="X{}".format),
        CATCH.convert_dtypes().rename(index=float),
        CATCH.T.set_axis(pd.period_range("2001", periods=3, freq="Y")),
        CATCH.T.set_axis(pd.date_range("2001", periods=3, freq="YS")),
        NAMED.reset_index(),
        NAMED.T.reset_index(),
        CATCH.assign(age=CATCH.index).reset_index(drop=True),
        NAMED.stack(),
        LONG,
        LONG.sample(frac=1, random_state=1),
        LONG.set_index("year"),
        LONG.pivot_table(index="age", columns="year"),
    ],
)
def test_layouts(frame):
    catch = stock(frame).tables["catch"]
    assert (catch.rows, catch.columns, catch.plus) == ((1, 2, 3), (2001, 2002, 2003), False)
    assert_array_equal(catch.values, VALUES)


@pytest.mark.parametrize(
    ("frame", "cause"),
    [
        (CATCH.reset_index(drop=True), r'rename_axis\(index="age"\)'),
        (pd.DataFrame(CATCH.T.to_numpy(), CATCH.columns), r'rename_axis\(columns="age"\)'),
        (CATCH.set_axis([1, 2, 2]), "age 2 appears twice"),
        (CATCH.set_axis([1, 2, 4]), "ages jump from 2 to 4"),
        (CATCH.set_axis([1, 1.5, 2]), '"1.5" is not an age'),
        (CATCH.set_axis([1, None, 2]), "not an age"),
        (CATCH.set_axis(["1", "2+", "3"]), "older ages follow"),
        (CATCH.set_axis([1, 2, 3], axis=1), "could be the rows or the columns"),
        (pd.concat([LONG, LONG[:1]]), "age 1 in 2001 appears twice"),
        (CATCH.replace(280, -5), 'row 2: age 2 in 2002 is "-5"'),
        (CATCH.replace(280, np.inf), '"inf", not a number'),
        (CATCH.astype(object).replace(280, "1,234"), "text with a comma"),
        (CATCH > 100, '"True", not a number'),
        (pd.concat({"a": CATCH, "b": CATCH}, axis=1), "several tables"),
        (CATCH.replace(90.5, 3).set_axis(["young", 2, 3]), '"young" is not an age'),
        (CATCH.set_axis(["a", "b", "c"], axis=1), 'is headed "a, b, c"'),
        (CATCH.loc[1], "a row for each age"),
        (CATCH[2001], "a column for each year"),
        (CATCH * np.nan, "needs values in catch"),
        (CATCH[:0], "is empty"),
        (CATCH.to_numpy(), "not ndarray"),
        (pd.DataFrame(1.0, range(1, 202), [2001, 2002]), "over the limit"),
    ],
)
def test_refusals_name_the_cause(frame, cause):
    with pytest.raises(StockError, match=cause):
        stock(frame)


@pytest.mark.parametrize("gap", [np.nan, None, pd.NA, -1, "NA"])
def test_missing_values(gap):
    frame = CATCH.astype(object)
    frame.loc[2, 2002] = gap
    with pytest.warns(UserWarning, match="Catch is missing at age 2 in 2002") as said:
        assert np.isnan(stock(frame).tables["catch"].values[1, 1])
    assert said[0].filename == __file__


def test_another_column_is_not_taken_for_the_ages():
    with pytest.warns(UserWarning, match='column "code" is left out'):
        assert stock(CATCH.assign(code=[5, 6, 7])[["code", *CATCH]]) == stock()


def test_ages_from_zero_and_series():
    tables = {
        "catch": CATCH.reset_index(drop=True).rename_axis("age"),
        "weights": pd.Series([0.1, 0.2, 0.4]).rename_axis("age"),
        "total-eggs": pd.Series({2001: 7, 2003: 9}, name="index"),
    }
    made = stock_from_frames("Test", tables, **{"eggs.start": 0.1})
    assert (made.ages, made.fleets) == (range(3), ("eggs",))
    assert Assessment(made).table("weights")["all"].tolist() == [0.1, 0.2, 0.4]
    assert_array_equal(made.tables["total-eggs"].values[:, 0], [7, np.nan, 9])
    save_stock(made, "made")
    assert open_stock("made") == made


@pytest.mark.parametrize(
    ("sample", "result"), [("bering-cod", "projection"), ("simulated", "summary")]
)
def test_every_input_goes_back_in(sample, result):
    original = open_stock(sample)
    run = Assessment(original)
    for name in {*INPUTS, *original.tables}:
        assert original.with_table(name, run.table(name)) == original
    frames = {name: run.table(name) for name in original.tables}
    again = stock_from_frames("Again", frames, **original.settings)
    assert_frame_equal(Assessment(again).table(result), run.table(result))


def test_the_plus_group_is_kept_while_its_age_is():
    frame = Assessment(plus := stock(PLUS)).table("catch")
    assert frame.index.tolist() == [1, 2, 3]
    assert stock(frame) == plus
    assert stock(frame.T * 2).setting("oldest") == "plus"
    assert plus.with_table("catch", CATCH * 2).setting("oldest") == "plus"
    with pytest.warns(UserWarning, match="no longer a plus group"):
        assert plus.with_table("catch", frame.loc[:2]).setting("oldest") == "incomplete"


def test_a_new_table_takes_over_from_a_setting_and_an_assumption():
    changed = stock(m=0.5).with_table("m", pd.Series({1: 0.3, 2: 0.2, 3: 0.1}))
    assert Assessment(changed).table("m")["all"].tolist() == [0.3, 0.2, 0.1]
    gulf = open_stock("goa-perch")
    assert "maturity" in gulf.assumed
    assert "maturity" not in gulf.with_table("maturity", pd.Series(1, gulf.ages)).assumed


def test_a_list_by_age_stays_with_its_ages():
    with pytest.warns(UserWarning, match="m: changed to follow"):
        changed = stock(m=[0.5, 0.3, 0.2]).with_table("catch", CATCH.loc[2:])
    assert changed.setting("m") == (0.3, 0.2)
