"""A small stock whose truth is known, made by plain loops."""

import numpy as np
import pandas as pd
from references import stock_of

AGES, YEARS, M = range(1, 7), range(2005, 2021), 0.2
FLAT_TOPPED = (0.2, 0.6, 1, 1, 1, 1)
WEIGHTS = np.array([0.2, 0.5, 0.9, 1.4, 1.9, 2.5])


def truth(f_level=0.5, pattern=FLAT_TOPPED, seed=3):
    """Numbers and F, for one year more than the catch. The last age is a plus group."""
    rng = np.random.default_rng(seed)
    f = np.outer(pattern, f_level * rng.uniform(0.7, 1.3, len(YEARS) + 1))
    numbers = np.outer(np.exp(-(M + f_level / 2) * np.arange(6)), rng.lognormal(9, 0.4, f.shape[1]))
    for year in range(1, f.shape[1]):
        alive = numbers[:, year - 1] * np.exp(-f[:, year - 1] - M)
        numbers[1:, year] = alive[:-1]
        numbers[-1, year] += alive[-1]
    return numbers, f


def frames(f_level=0.5, pattern=FLAT_TOPPED, noise=0.1, seed=3):
    """The catch, the biology, and a survey on 1 January that runs a year past the catch."""
    (numbers, f), rng = truth(f_level, pattern, seed), np.random.default_rng(seed + 1)
    catch = numbers * f / (f + M) * (1 - np.exp(-f - M))
    years = range(YEARS.start, YEARS.stop + 1)

    def table(values):
        return pd.DataFrame(values * np.ones(f.shape), AGES, years)

    return {
        "catch": table(catch).iloc[:, :-1],
        "weights": table(WEIGHTS[:, None]).iloc[:, :-1],
        "stock_weights": table(WEIGHTS[:, None]).iloc[:, :-1],
        "maturity": table(np.array([[0], [0.5], [1], [1], [1], [1]])).iloc[:, :-1],
        "index_trawl": table(numbers / 100 * rng.lognormal(0, noise, f.shape)).iloc[:-1],
    }


def made_up(tables=None, **settings):
    tables = tables or frames() | {"index_trawl": frames()["index_trawl"].iloc[:, :-1]}
    return stock_of({"m": M, "oldest": "plus", **settings}, **tables)
