"""Makes stocks whose truth is known, in plain loops that share no code with the engine.

`python -m yearclass.sample_data.simulator FOLDER` writes the sample named simulated.
"""

import sys
from dataclasses import dataclass
from math import erf, sqrt
from pathlib import Path

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.workbench import Stock, save_stock
from yearclass.workbench.core.table import Table, table_of
from yearclass.workbench.files.text.tables import table_as_csv


@dataclass(frozen=True)
class Shape:
    ages: range
    years: range
    m: float
    steepness: float
    recruit_sd: float
    mature_at: float
    selected_at: float
    flat_from: int
    block_years: int
    peak_f: float
    growth_k: float
    ageing_cv: float


SAMPLE = Shape(range(1, 11), range(1995, 2025), 0.2, 0.75, 0.5, 3.5, 3, 7, 10, 0.55, 0.25, 0.03)
LIKE_HAMEL = Shape(range(3, 26), range(1956, 2010), 0.05, 0.6, 0.7, 8, 8, 14, 6, 0.14, 0.12, 0.06)
R0 = 50_000.0
"""Thousands of fish."""


@dataclass(frozen=True)
class Truth:
    """Tables are (age, year)."""

    numbers: Array
    f: Array
    ssb: Array
    unfished_ssb: float


def _logistic(ages: Array, half_at: float, width: float) -> Array:
    return floats(1 / (1 + np.exp((half_at - ages) / width)))


def _binned(edges: Array, means: Array, sds: Array) -> Array:
    """Return normal probabilities (bin, age) between the edges, with the tails in the end bins."""
    below = [
        [0.5 + 0.5 * erf((edge - mean) / sd / sqrt(2)) for mean, sd in zip(means, sds, strict=True)]
        for edge in edges
    ]
    return np.diff(below, axis=0, prepend=0, append=1)


def _history(shape: Shape, output: Array, rng: np.random.Generator) -> Truth:
    """Simulate a stock that is fished down from its unfished state, and then more lightly."""
    ages, count, lag = np.array(shape.ages), len(shape.years), shape.ages[0]
    alive = np.exp(-shape.m * (ages - ages[0]))
    alive[-1] /= 1 - np.exp(-shape.m)
    unfished, h = R0 * float(alive @ output), shape.steepness
    course = np.interp(np.linspace(0, 1, count), [0, 0.35, 0.65, 1], [0.2, 1, 0.7, 0.3])
    level = shape.peak_f * course * rng.lognormal(0, 0.12, count)
    shifts = np.cumsum(rng.normal(0, 0.04 * shape.selected_at, count // shape.block_years + 1))
    numbers, f, ssb = np.zeros((len(ages), count)), np.zeros((len(ages), count)), np.zeros(count)
    numbers[:, 0] = R0 * alive * rng.lognormal(0, shape.recruit_sd, len(ages))
    for year in range(count):
        half_at = shape.selected_at + shifts[year // shape.block_years]
        f[:, year] = level[year] * _logistic(
            np.minimum(ages, shape.flat_from), half_at, shape.selected_at / 5
        )
        if year:
            left = numbers[:, year - 1] * np.exp(-f[:, year - 1] - shape.m)
            parents = ssb[max(year - lag, 0)]
            expected = 4 * h * R0 * parents / (unfished * (1 - h) + parents * (5 * h - 1))
            numbers[:, year] = [expected * rng.lognormal(0, shape.recruit_sd), *left[:-1]]
            numbers[-1, year] += left[-1]
        ssb[year] = numbers[:, year] @ output
    return Truth(numbers, f, ssb, unfished)


def simulate(shape: Shape, seed: int, *, at_age: bool = False) -> tuple[Stock, Truth]:
    """With `at_age`, the stock also has catch at age, effort and two indices at age."""
    rng, ages, years = np.random.default_rng(seed), np.array(shape.ages), shape.years
    length = 60 * (1 - np.exp(-shape.growth_k * (ages + 0.5)))
    weights = np.round(1e-5 * length**3, 4)
    maturity = np.round(_logistic(ages, shape.mature_at, 0.6), 3)
    truth = _history(shape, weights * maturity, rng)
    z = truth.f + shape.m
    caught = truth.numbers * truth.f / z * (1 - np.exp(-z))
    classes = np.arange(12, 68, 4)
    lengths = _binned(floats(classes[1:]), length, 0.09 * length).round(4)
    lengths /= lengths.sum(axis=0)
    ageing_error = _binned(ages[:-1] + 0.5, ages * 1.0, shape.ageing_cv * ages)

    def noisy(values: Array, sd: float) -> Array:
        drawn = values * rng.lognormal(0, sd, values.shape)
        return np.array([float(f"{each:.5g}") for each in drawn.flat]).reshape(values.shape)

    def sampled(bins: Array, fish: Array, size: int, when: slice) -> Table:
        counts = np.full((len(bins), len(years)), np.nan)
        for year in range(len(years))[when]:
            shares = bins @ fish[:, year]
            counts[:, year] = rng.multinomial(size, shares / shares.sum())
        if bins is lengths:
            return Table(tuple(classes.tolist()), tuple(years), counts, "length")
        return Table(tuple(shape.ages), tuple(years), counts, plus=True)

    def for_all_years(values: Array) -> Table:
        return Table(tuple(shape.ages), ("all",), values)

    def index(rows: slice, first: int, time: float, q: float, sd: float) -> Table:
        values = noisy(q * (truth.numbers * np.exp(-time * z))[rows, first:], sd)
        return Table(tuple(shape.ages[rows]), tuple(years[first:]), values)

    third = len(years) // 3
    survey_selectivity = _logistic(
        np.minimum(ages, shape.flat_from - 2), 0.7 * shape.selected_at, shape.selected_at / 5
    )
    surveyed = truth.numbers * np.exp(-z / 2) * survey_selectivity[:, None]
    totals = {"landings": noisy(weights @ caught, 0.03)}
    tables = {
        "weights": for_all_years(weights),
        "maturity": for_all_years(maturity),
        "age-length": Table(tuple(classes.tolist()), tuple(shape.ages), lengths.round(4), "length"),
        "fishery-lengths": sampled(lengths, caught, 50, slice(third)),
        "total-trawl": table_of(
            "year", years, {"index": noisy(0.3 * weights @ surveyed, 0.198), "cv": 0.2}
        ),
        "ages-trawl": sampled(ageing_error, surveyed, 50, slice(third, None, 2)),
        "lengths-trawl": sampled(lengths, surveyed, 25, slice(1, None, 2)),
    }
    settings: dict[str, object] = {"trawl.start": 0.5, "trawl.unit": "biomass"}
    if at_age:
        totals["effort"] = noisy(2000 * truth.f[-1], 0.15)
        tables["catch"] = Table(
            tuple(shape.ages), tuple(years), noisy(ageing_error @ caught, 0.08), plus=True
        )
        tables["index-spring"] = index(slice(7), 3, 0.25, 0.002, 0.2)
        tables["index-autumn"] = index(slice(5), 12, 0.8, 0.01, 0.3)
        settings |= {
            "spring.start": 0.2,
            "spring.end": 0.3,
            "autumn.start": 0.75,
            "autumn.end": 0.85,
        }
    else:
        tables["fishery-ages"] = sampled(ageing_error, caught, 50, slice(third, None))
    settings |= {
        "method": "statistical",
        "preset": "hamel",
        "m": shape.m,
        "oldest": "plus",
        "flat_from": shape.flat_from,
        "survey_flat_from": shape.flat_from - 2,
        "block_years": shape.block_years,
        "ageing_cv": shape.ageing_cv,
        "model_recruit_sd": shape.recruit_sd,
        "lift_unseen": "yes",
        "start_weights": "same",
        "number_unit": "thousands",
        "weight_unit": "kg",
    }
    stock = Stock(
        name="Simulated stock",
        source=f"Simulated, not real: yearclass.sample_data.simulator with seed {seed}. Its M is "
        f"{shape.m} and its steepness {shape.steepness}. "
        "The true N and F are in the folder named truth.",
        tables={**tables, "fishery": table_of("year", years, totals)},
    )
    return stock.with_settings(**settings), truth


def sample() -> tuple[Stock, Truth]:
    stock, truth = simulate(SAMPLE, 1, at_age=True)
    settings = {"age_samples": 300, "curvature_penalty": 2, "mean_f_from": 4, "mean_f_to": 8}
    return stock.with_settings(**settings), truth


def write_sample(folder: Path) -> None:
    write_with_truth(*sample(), folder)


def write_with_truth(stock: Stock, truth: Truth, folder: Path) -> None:
    save_stock(stock, folder)
    (folder / "truth").mkdir()
    for name, values in (("numbers", truth.numbers.round(2)), ("f", truth.f.round(6))):
        years = range(stock.years.start, stock.years.start + values.shape[1])
        table = Table(tuple(stock.ages), tuple(years), values)
        (folder / "truth" / f"{name}.csv").write_text(table_as_csv(table))


if __name__ == "__main__":
    write_sample(Path(sys.argv[1]))
