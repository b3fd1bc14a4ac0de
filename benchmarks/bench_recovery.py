"""How well the statistical model recovers simulated stocks of Hamel's shape."""

from collections.abc import Iterable, Iterator

import numpy as np
from ratios import Ratio

from yearclass.sample_data.simulator import LIKE_HAMEL, simulate
from yearclass.workbench import Assessment, StockError

STOCKS = 50


def trials(seeds: Iterable[int]) -> list[tuple[float, bool]]:
    """Return each converged fit's error in final depletion, and if its 90% interval covers it."""
    found = []
    for seed in seeds:
        stock, truth = simulate(LIKE_HAMEL, seed)
        depletion = truth.ssb[-1] / truth.unfished_ssb
        try:
            last = Assessment(stock).table("intervals").iloc[-1]
        except StockError:
            continue
        found.append(
            (last.depletion / depletion - 1, last.depletion_5 < depletion < last.depletion_95)
        )
    return found


def measure() -> Iterator[Ratio]:
    errors, covered = np.array(trials(range(STOCKS))).T
    yield Ratio("converged", len(errors), "stocks", STOCKS, "fits", least=48 / 50)
    yield Ratio(
        "median error in depletion", abs(100 * np.median(errors)), "the limit", 5, "%", most=1
    )
    yield Ratio(
        "90% intervals that cover", covered.sum(), "fits", len(errors), "fits", least=0.8, most=0.98
    )
