"""The years of the forecast's recruits, biology and selectivity."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from references import said
from three_ages import NUMBERS, WEIGHT, F, stock, table

from yearclass.workbench import Assessment, StockError, open_stock, save_stock
from yearclass.workbench.core.year_range import YearRange, years_among


@pytest.mark.parametrize(
    ("typed", "years", "a_year_later"),
    [
        ("3", (2020, 2022), (2021, 2023)),
        (100, (1990, 2022), (1990, 2023)),
        ("1998-2021", (1998, 2021), (1998, 2021)),
        ("1998:2021", (1998, 2021), (1998, 2021)),
        (2001, (2001, 2001), (2001, 2001)),
        ("1998-", (1998, 2022), (1998, 2023)),
        ("1998 on", (1998, 2022), (1998, 2023)),
        ("1998- but 2", (1998, 2020), (1998, 2021)),
        ("all", (1990, 2022), (1990, 2023)),
        ("all but the last 5", (1990, 2017), (1990, 2018)),
        ("all-5", (1990, 2017), (1990, 2018)),
        ("-5", (1990, 2017), (1990, 2018)),
        ("10 but 2", (2013, 2020), (2014, 2021)),
    ],
)
def test_an_open_range_moves_on_with_the_data(typed, years, a_year_later):
    kind = YearRange()
    value = kind.read(typed)
    assert kind.read(kind.write(value)) == kind.read(kind.words(value)) == value
    for last, wanted in ((2022, years), (2023, a_year_later)):
        found = years_among(value, range(1990, last + 1), "key")
        assert (found[0], found[-1]) == wanted


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("2005-2012", "recruit_years: 2005-2012 is outside the years analysed. .* 2010-2015"),
        ("2016-", "outside the years analysed"),
        ("all but 6", "leaves no years"),
        ("3 but 3", "leaves no years"),
        ("2012-15", "Type both years in full"),
        ("lately", "is not a count"),
        (0, "is not a count"),
        (2.5, "is not a count"),
    ],
)
def test_a_bad_range_is_explained(typed, message):
    with pytest.raises(StockError, match=message):
        Assessment(stock({"recruitment": "mean", "recruit_years": typed})).table("projection")


def test_each_range_is_on_its_own(tmp_path):
    given = stock(
        {"recruitment": "geometric", "recruit_sd": 0, "recruit_years": "all but 4"},
        given_numbers=table(NUMBERS, y2010=[400, 600, 500], y2011=[900, 600, 500]),
        given_f=table(F, y2012=[0.5, 0.4, 0.4]),
        weights=table(WEIGHT, y2011=[0.7, 1, 2], y2013=[9, 1, 2]),
    ).with_settings(average_years="2011-2012", selectivity_years="2012-")
    save_stock(given, tmp_path / "stock")
    run = Assessment(open_stock(tmp_path / "stock"))
    assert_allclose(run.table("projection").recruits, 600)
    assert_allclose(run.table("future-biology-used").loc[1, ["selectivity", "weights"]], [0.5, 0.6])
    assert "Selectivity is the mean of 2012-2015. Biology is the mean of 2011-2012" in said(run)
    assert "geometric mean of 2010-2011" in said(run)
    following = Assessment(given.with_settings(selectivity_years=None))
    assert_allclose(following.table("future-biology-used").selectivity[1], 0.75)


def test_a_range_leaves_out_the_years_that_are_carried_forward():
    weights = table(WEIGHT, y2014=[0.9, 1, 2]).drop(columns=2015)
    run = Assessment(stock({"average_years": "2013-"}, weights=weights))
    assert_allclose(run.table("future-biology-used").weights[1], np.mean([0.5, 0.9]))
