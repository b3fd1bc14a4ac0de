"""The cost of many futures, against that of drawing their random numbers."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from ratios import Ratio, milliseconds, peak_megabytes

from yearclass.engine.forecast.noise import lognormal_noise, standard_draws
from yearclass.engine.forecast.targets import Target
from yearclass.workbench import open_stock
from yearclass.workbench.advice.projection import futures
from yearclass.workbench.core.stages import Analysis

FUTURES, YEARS = 10_000, 30


def measure() -> Iterator[Ratio]:
    stock = open_stock("goose-island-perch").with_scenario("published")
    setup = futures(Analysis(stock))

    def run(target: Target, count: int = FUTURES) -> object:
        noise = lognormal_noise(
            standard_draws.__wrapped__(1, count, YEARS), sd=0.55, bias_corrected=False
        )
        return replace(setup, noise=noise).under([target] * YEARS)

    at_f, at_catch = Target("f", 0.06), Target("catch", 700)
    draws, fixed, caught = milliseconds(
        lambda: np.random.default_rng(1).lognormal(0, 0.55, (FUTURES, YEARS)),
        lambda: run(at_f),
        lambda: run(at_catch),
    )
    against = "drawing their random numbers"
    yield Ratio("10,000 futures at fixed F", fixed, against, draws, "ms", most=10)
    yield Ratio("10,000 futures at a catch", caught, against, draws, "ms", most=100)
    yield Ratio(
        "their memory", peak_megabytes(lambda: run(at_catch)), "the limit", 200, "MB", most=1
    )
