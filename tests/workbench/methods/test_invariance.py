"""What must not change a result under any method: units, calendar years and the surveys' order."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from made_up import AGES, WEIGHTS, YEARS, frames, made_up, truth
from numpy.testing import assert_allclose

from yearclass.workbench import Assessment
from yearclass.workbench.catalogue import METHODS

# ADAPT and the two models search for a minimum, and stop within their tolerance of it.
SEARCHED = {"adapt": 1e-5, "statistical": 1e-4, "sam": 1e-4}
NUMBERS, WEIGHED = ("catch", "given_numbers"), ("weights", "stock_weights")


def tables():
    rng, (numbers, f) = np.random.default_rng(7), truth()
    found = {name: table.loc[:, : YEARS[-1]] for name, table in frames().items()}
    found["catch"] = found["catch"] * rng.lognormal(0, 0.1, found["catch"].shape)
    numbers, f = (pd.DataFrame(each[:, :-1], AGES, YEARS) for each in (numbers, f))
    found["index_young"] = (numbers * rng.lognormal(-2, 0.3, numbers.shape)).loc[:3, 2009:]
    return found | {"given_numbers": numbers, "given_f": f}


def results(method, given=None, *, total=1.0, later=0, **settings):
    """F, numbers and SSB. The stock also has a total index, which is multiplied by `total`."""
    index = total * (WEIGHTS @ truth()[0][:, :-1]) * np.random.default_rng(8).lognormal(0, 0.2, 16)
    cells = {(year + later, "index"): value for year, value in zip(YEARS, index, strict=True)}
    stock = made_up(given or tables(), method=method, **settings).with_cells("total-cpue", cells)
    run = Assessment(stock)
    return [run.table("f").values, run.table("numbers").values, run.table("summary").ssb.values]


usual = cache(results)


def times(factor, names, given=None):
    given = given or tables()
    return given | {name: given[name] * factor for name in names}


def assert_scaled(found, expected, method, numbers=1.0, ssb=1.0):
    for ours, theirs, factor in zip(found, expected, (1, numbers, ssb), strict=True):
        assert_allclose(ours, theirs * factor, rtol=SEARCHED.get(method, 1e-9))


@pytest.mark.parametrize("method", [each.name for each in METHODS])
class TestEveryMethod:
    @pytest.mark.parametrize(("unit", "factor"), [("fish", 1e3), ("billions", 1e-6)])
    def test_the_unit_of_numbers(self, method, unit, factor):
        found = results(method, times(factor, NUMBERS), number_unit=unit)
        assert_scaled(found, usual(method), method, numbers=factor)

    def test_the_unit_of_weights(self, method):
        found = results(method, times(1e3, WEIGHED), weight_unit="g")
        assert_scaled(found, usual(method), method)

    def test_the_units_of_the_indices(self, method):
        given = times(1e-8, ["index_trawl"], times(1e7, ["index_young"]))
        assert_scaled(results(method, given, total=1e-9), usual(method), method)

    def test_the_calendar_years(self, method):
        given = {name: each.rename(columns=lambda y: y - 137) for name, each in tables().items()}
        assert_scaled(results(method, given, later=-137), usual(method), method)

    def test_the_order_of_the_surveys(self, method):
        given = tables()
        given["index_a"], given["index_z"] = given.pop("index_young"), given.pop("index_trawl")
        assert_scaled(results(method, given), usual(method), method)

    @pytest.mark.parametrize("factor", [3e-5, 7e3])
    def test_scaling_the_catch_scales_the_stock(self, method, factor):
        found = results(method, times(factor, NUMBERS))
        assert_scaled(found, usual(method), method, numbers=factor, ssb=factor)


@pytest.mark.parametrize("method", [each.name for each in METHODS])
def test_zero_catches_mean_the_same_in_any_unit(method):
    given = tables()
    for cell in [(1, 2020), (5, 2006), (6, 2010), (6, 2020)]:
        given["catch"].loc[cell] = 0
    given["index_trawl"] = given["index_trawl"].loc[:, 2008:]
    found = results(method, times(1e-6, NUMBERS, given), number_unit="billions")
    assert_scaled(found, results(method, given), method, numbers=1e-6)
