"""The cost of the map of rules, against that of an EqSim scan of the same stock."""

from collections.abc import Iterator

import numpy as np
from ratios import Ratio, milliseconds, peak_megabytes

from yearclass.engine.forecast.eqsim import scan
from yearclass.workbench import open_stock
from yearclass.workbench.advice.ices import eqsim
from yearclass.workbench.advice.ices.mse import rule_map
from yearclass.workbench.advice.ices.mse_inputs import mse_model
from yearclass.workbench.core.stages import Analysis

POINTS = {"blim": 25_000, "btrigger": 35_000, "fmsy": 0.25}


def measure() -> Iterator[Ratio]:
    stock = open_stock("simulated").with_settings(framework="ices", futures=1000, **POINTS)
    ready = Analysis(stock)
    setup = eqsim.eqsim_inputs(ready)
    mse_model(ready)

    def draw(*, preview: bool = False) -> object:
        return rule_map(Analysis(stock, reuse=ready, preview=preview))

    whole, coarse, one_scan = milliseconds(
        draw, lambda: draw(preview=True), lambda: scan(setup, np.linspace(0, 1, 41)), repeats=5
    )
    against = "an EqSim scan of 41 Fs, 1,000 runs and 200 years"
    yield Ratio("100 rules, 1,000 runs, 30 years", whole, against, one_scan, "ms", most=3)
    yield Ratio("their first look", coarse, "the whole map", whole, "ms")
    yield Ratio("their memory", peak_megabytes(draw), "the limit", 500, "MB", most=1)
