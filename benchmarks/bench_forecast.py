"""The cost of many replicates, of a catch in place of an F, and of goal seek."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from ratios import Ratio, milliseconds, peak_megabytes

from yearclass.engine.forecast.noise import lognormal_noise, standard_draws
from yearclass.engine.forecast.targets import Target
from yearclass.workbench import open_stock
from yearclass.workbench.advice.forecast.projection import operating_model, plan
from yearclass.workbench.advice.forecast.tables import PROJECTION
from yearclass.workbench.advice.risk.goals_table import GOAL_SEEK
from yearclass.workbench.core.stages import Analysis

FUTURES, YEARS = 10_000, 30


def measure() -> Iterator[Ratio]:
    yield from many_replicates()
    yield from goal_seek()


def many_replicates() -> Iterator[Ratio]:
    stock = open_stock("goose-island-perch").with_scenario("published")
    setup = operating_model(Analysis(stock))

    def run(target: Target, count: int = FUTURES) -> object:
        noise = lognormal_noise(
            standard_draws.__wrapped__(1, count, YEARS), sd=0.55, bias_corrected=False
        )
        return replace(setup, noise=noise).project_with([target] * YEARS)

    at_f, at_catch = Target("f", 0.06), Target("catch", 700)
    draws, fixed, caught = milliseconds(
        lambda: np.random.default_rng(1).lognormal(0, 0.55, (FUTURES, YEARS)),
        lambda: run(at_f),
        lambda: run(at_catch),
        repeats=21,
    )
    against = "drawing their random numbers"
    yield Ratio("10,000 replicates at fixed F", fixed, against, draws, "ms", most=10)
    yield Ratio("10,000 replicates at a catch", caught, "those at fixed F", fixed, "ms", most=3)
    yield Ratio(
        "their memory", peak_megabytes(lambda: run(at_catch)), "the limit", 200, "MB", most=1
    )


def goal_seek() -> Iterator[Ratio]:
    """Against the plain forecast of the same stock: its Projection table, of 1,000 replicates."""
    stock = open_stock("goa-perch")
    ready = Analysis(stock)
    operating_model(ready)
    plan(ready)
    sought, plain, sought_afresh, plain_afresh = milliseconds(
        lambda: GOAL_SEEK.sheet(Analysis(stock, reuse=ready)),
        lambda: PROJECTION.sheet(Analysis(stock, reuse=ready)),
        lambda: GOAL_SEEK.sheet(Analysis(stock)),
        lambda: PROJECTION.sheet(Analysis(stock)),
        repeats=41,
    )
    name, against = "the Gulf's four goals", "its plain forecast"
    yield Ratio(f"{name}, with the replicates ready", sought, against, plain, "ms", most=20)
    yield Ratio(f"{name}, from the catch table", sought_afresh, against, plain_afresh, "ms")
