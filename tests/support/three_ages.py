"""A stock of three ages whose N and F are given, and its forecast by hand."""

from math import exp

import numpy as np
import pandas as pd
from references import stock_of

from yearclass.workbench import Assessment

AGES, YEARS = [1, 2, 3], list(range(2010, 2016))
NUMBERS, F = np.array([1000.0, 600, 500]), np.array([0.1, 0.4, 0.4])
WEIGHT, MATURE, M = np.array([0.5, 1.0, 2.0]), np.array([0.2, 0.6, 1.0]), np.array([0.3, 0.2, 0.2])
ICES = {"framework": "ices", "blim": 10, "btrigger": 20, "fmsy": 0.4}


def table(by_age, **columns):
    """The same in each year of the catch, but for the columns given, as y2016=..."""
    own = {int(year[1:]): values for year, values in columns.items()}
    return pd.DataFrame(dict.fromkeys(YEARS, by_age) | own, AGES, dtype=float)


def stock(settings=None, **tables):
    given = {
        "catch": table(NUMBERS * F / (F + M) * (1 - np.exp(-F - M))),
        "given_numbers": table(NUMBERS),
        "given_f": table(F),
        "weights": table(WEIGHT),
        "stock_weights": table(WEIGHT),
        "maturity": table(MATURE),
        "m": table(M),
    }
    usual = {"method": "given", "oldest": "plus", "mean_f_from": 2, "mean_f_to": 3}
    usual |= {"recruitment": "constant", "recruits": 1000, "forecast_years": 3}
    kept = {name: each for name, each in (given | tables).items() if each is not None}
    return stock_of(usual | (settings or {}), **kept)


def by_hand(years, f=F):
    """SSB and catch in each year, from its (catch weight, stock weight, maturity, M)."""

    def a_year_on(numbers, f, m):
        left = [n * exp(-own - natural) for n, own, natural in zip(numbers, f, m, strict=True)]
        return np.array([1000, left[0], left[1] + left[2]])

    numbers, found = a_year_on(NUMBERS, F, M), []
    for caught, weight, mature, m in years:
        catch = numbers * f / (f + m) * (1 - np.exp(-f - m))
        found.append([sum(numbers * weight * mature), sum(catch * caught)])
        numbers = a_year_on(numbers, f, m)
    return np.array(found)


def projected(stock):
    return Assessment(stock).table("projection")[["ssb", "catch"]].to_numpy()
