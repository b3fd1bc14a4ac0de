"""How often each check of the verdict fails on simulated stocks that have no fault."""

from collections.abc import Iterator

import pandas as pd
from ratios import Ratio

from yearclass.sample_data.simulator import SAMPLE, simulate
from yearclass.workbench import Assessment

STOCKS = 20


def measure() -> Iterator[Ratio]:
    stocks = [simulate(SAMPLE, seed, at_age=True)[0] for seed in range(STOCKS)]
    runs = [Assessment(stock).table("verdict").holds for stock in stocks]
    for method in ("xsa", "adapt"):  # They cannot take the trawl survey's ages and lengths.
        tuned = (stock.with_settings(method=method, **{"trawl.use": "no"}) for stock in stocks)
        runs += [Assessment(stock).table("verdict").holds for stock in tuned]
    for check, holds in pd.DataFrame(runs).items():
        yield Ratio(f"false alarms of {check}", (holds == 0).sum(), "all", len(runs), "runs", 0.1)
