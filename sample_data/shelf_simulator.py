"""Makes a stock like those of the European shelf, in plain loops that use none of the engine.

`python -m yearclass.sample_data.shelf_simulator FOLDER` writes the sample named shelf.
"""

import sys
from math import exp
from pathlib import Path

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.sample_data.simulator import Truth, write_with_truth
from yearclass.workbench import Stock
from yearclass.workbench.core.table import Table, table_of

SEED = 1
AGES, YEARS = range(1, 9), range(1980, 2026)
"""The last year has the winter survey, and no catch yet."""
_M = (0.6, 0.38, 0.27, 0.22, 0.2, 0.2, 0.2, 0.2)
_MATURITY = (0.02, 0.22, 0.64, 0.91, 0.99, 1, 1, 1)
_FULL_F = {1980: 0.5, 1989: 0.8, 1999: 1.05, 2005: 1.0, 2012: 0.62, 2018: 0.48, 2025: 0.42}
"""Full F, which rose until the stock had collapsed."""
_EARLY = (0.16, 0.68, 1, 1, 0.94, 0.88, 0.84, 0.84)
_LATE = (0.07, 0.42, 0.86, 1, 1, 0.96, 0.92, 0.92)
"""Selectivity before and after the meshes were widened, in 2001-2009."""
_DISCARD_ODDS = (5, 0.7, 0.12, 0.02, 0, 0, 0, 0)
"""Fish discarded for each one landed."""
_DISCARD_SIZE = 0.6
"""The weight of a discarded fish, over that of a landed one of its age."""
_MOST_RECRUITS, _HALF_AT = 170_000, 90_000
"""The Beverton-Holt parameters, in thousands of fish and tonnes of SSB."""


def _weights(rng: np.random.Generator) -> tuple[Array, Array]:
    """Return catch weights and stock weights, in kg. Growth varies by year and by year class."""
    catch, stock = np.zeros((2, len(AGES), len(YEARS)))
    classes, condition = rng.normal(0, 0.04, len(AGES) + len(YEARS)), 0.0
    for year in range(len(YEARS)):
        condition = 0.8 * condition + rng.normal(0, 0.035)
        for row, age in enumerate(AGES):
            size = 11 * exp(condition + classes[year - row + len(AGES)])
            older = age + 0.9 * (age == AGES[-1])
            for table, time in ((catch, 0.6), (stock, 0.1)):
                table[row, year] = size * (1 - exp(-0.27 * (older + time))) ** 3
                table[row, year] *= rng.lognormal(0, 0.025)
    return catch.round(3), stock.round(3)


def _fishing(rng: np.random.Generator) -> Array:
    f, drift = np.zeros((len(AGES), len(YEARS))), np.zeros(len(AGES))
    for column, year in enumerate(YEARS):
        level = np.interp(year, list(_FULL_F), list(_FULL_F.values()))
        drift = 0.75 * drift + rng.normal(0, 0.06) + rng.normal(0, 0.035, len(AGES))
        for row in range(len(AGES)):
            selected = np.interp(year, [2001, 2009], [_EARLY[row], _LATE[row]])
            f[row, column] = level * selected * exp(drift[min(row, len(AGES) - 2)])
    return f


def _history(f: Array, output: Array, rng: np.random.Generator) -> Truth:
    """Simulate the stock, after a burn-in of twenty years at the first year's rates."""
    numbers, ssb = np.zeros(f.shape), np.zeros(len(YEARS))
    alive, deviation = 120_000 * np.exp(-0.7 * np.arange(len(AGES))), 0.0
    for year in range(-20, len(YEARS)):
        now = max(year, 0)
        numbers[:, now], ssb[now] = alive, alive @ output[:, now]
        left = [alive[row] * exp(-f[row, now] - _M[row]) for row in range(len(AGES))]
        older = np.array([*left[:-2], left[-2] + left[-1]]) * rng.lognormal(0, 0.08, len(AGES) - 1)
        deviation = 0.35 * deviation + rng.normal(0, 0.45)
        alive = np.array(
            [_MOST_RECRUITS * ssb[now] / (_HALF_AT + ssb[now]) * exp(deviation), *older]
        )
    return Truth(numbers, f, ssb, float("nan"))


def _discards(weights: Array, rng: np.random.Generator) -> dict[str, Table]:
    """The smaller fish of each age go overboard. Both parts together have the catch's weight."""
    share, landed, discarded = np.ones((3, *weights.shape))
    sorting = 0.0
    for year in range(weights.shape[1]):
        sorting = 0.6 * sorting + rng.normal(0, 0.3)
        for row in range(len(AGES)):
            odds = _DISCARD_ODDS[row] * exp(sorting + rng.normal(0, 0.15))
            share[row, year] = kept = round(1 / (1 + odds), 3)
            landed[row, year] = weights[row, year] / (kept + (1 - kept) * _DISCARD_SIZE)
            discarded[row, year] = _DISCARD_SIZE * landed[row, year]
    parts = {"landed-share": share, "landings-weights": landed, "discard-weights": discarded}
    return {name: Table(tuple(AGES), tuple(YEARS[:-1]), v.round(4)) for name, v in parts.items()}


def simulate(seed: int = SEED) -> tuple[Stock, Truth]:
    rng = np.random.default_rng(seed)
    weights, stock_weights = _weights(rng)
    truth = _history(_fishing(rng), stock_weights * np.array(_MATURITY)[:, None], rng)
    z = truth.f + np.array(_M)[:, None]

    def seen(values: Array, years: range, sds: list[float], *, plus: bool = False) -> Table:
        """There is an sd for each age, from the youngest."""
        drawn = [
            [float(f"{values[row, YEARS.index(y)] * rng.lognormal(0, sd):.5g}") for y in years]
            for row, sd in enumerate(sds)
        ]
        return Table(tuple(AGES[: len(sds)]), tuple(years), np.array(drawn), plus=plus)

    def survey(time: float, q: list[float]) -> Array:
        return floats(np.array(q)[:, None] * (truth.numbers * np.exp(-time * z))[: len(q)])

    caught = truth.numbers * truth.f / z * (1 - np.exp(-z))
    winter = survey(0.125, [0.004, 0.011, 0.016, 0.018, 0.019, 0.019])
    autumn = survey(0.7, [0.012, 0.017, 0.016, 0.014, 0.014])
    tables = {
        "catch": seen(caught, YEARS[:-1], [0.35, *[0.13] * 7], plus=True),
        "weights": Table(tuple(AGES), tuple(YEARS[:-1]), weights[:, :-1]),
        "stock-weights": Table(tuple(AGES), tuple(YEARS), stock_weights),
        "maturity": Table(tuple(AGES), ("all",), np.array(_MATURITY)),
        "m": Table(tuple(AGES), ("all",), np.array(_M)),
        "index-winter": seen(winter, YEARS[3:], [0.42, *[0.25] * 5]),
        "index-autumn": seen(autumn, YEARS[12:-1], [0.3] * 5),
    }
    products = (tables["catch"].values * weights[:, :-1]).sum(axis=0)
    landings = products * rng.lognormal(0, 0.02, len(YEARS) - 1)
    tables["fishery"] = table_of("year", YEARS[:-1], {"landings": landings.round()})
    tables |= _discards(weights[:, :-1], rng)
    stock = Stock(
        name="Simulated shelf stock",
        source=f"Simulated, not real: yearclass.sample_data.shelf_simulator with seed {seed}. "
        "It resembles a European shelf cod. The true N and F are in the folder named truth.",
        tables=tables,
    )
    settings = {
        "method": "sam",
        "sam_sd": "catch:1 winter:1",
        "oldest": "plus",
        "mean_f_from": 3,
        "mean_f_to": 6,
        "number_unit": "thousands",
        "weight_unit": "kg",
        **{"winter.start": 0.05, "winter.end": 0.2, "autumn.start": 0.65, "autumn.end": 0.75},
    }
    return stock.with_settings(**settings), truth


if __name__ == "__main__":
    write_with_truth(*simulate(), Path(sys.argv[1]))
