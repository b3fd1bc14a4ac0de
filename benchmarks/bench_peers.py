"""Our engine against plain Python, on a stock of North Sea plaice's shape.

The targets are set against FLR and frasyr, which are not run here. `PEER_TIMES` converts them: each
is the peer's time over the plain loop's (docs/performance.md).
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

import numpy as np
import plain_python
from ratios import Ratio, milliseconds

from yearclass.engine import PlusGroup, cohort_analysis
from yearclass.sample_data.simulator import SAMPLE, simulate
from yearclass.workbench import Stock
from yearclass.workbench.advice.projection import forecast
from yearclass.workbench.checks.retrospective import peels
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.methods.history import history

PEER_TIMES = {"FLXSA": 3.5, "FLAssess": 6.5, "frasyr": 14.0}
XSA = {"method": "xsa", "maxit": 30, "tol": 0, "tspower": 0, "tsrange": 1000, "qage": 4, "fse": 0.5}


def like_plaice(years: int = 52) -> Stock:
    stock = simulate(replace(SAMPLE, years=range(1957, 1957 + years)), 1, at_age=True)[0]
    return stock.with_settings(**XSA, **{"spring.end": 0.2, "autumn.end": 0.75})


def plain_xsa(stock: Stock, peeled: int = 0) -> dict[tuple[int, int], float]:
    years, fleets = stock.years[: len(stock.years) - peeled], []
    for name in ("spring", "autumn"):
        values = stock.tables[f"index-{name}"].over(stock.ages, years)
        cells = {(a, y): values[a, y].item() for a, y in np.argwhere(values > 0).tolist()}
        fleets.append((cells, stock.setting(f"{name}.start")))
    catch = stock.tables["catch"].over(stock.ages[:-1], years).tolist()
    return plain_python.xsa(catch, 0.2, fleets, qage=3, fse=0.5, rounds=30)


def _against(name: str, peer: str, faster: float, ours: object, plain: object) -> Ratio:
    mine, theirs = milliseconds(ours, plain, repeats=9)
    return Ratio(name, mine, "plain Python", theirs, "ms", most=PEER_TIMES[peer] / faster)


def measure() -> Iterator[Ratio]:
    stock = like_plaice()
    yield _against("XSA", "FLXSA", 10, lambda: history(Analysis(stock)), lambda: plain_xsa(stock))
    yield _against(
        "XSA and five peels",
        "FLXSA",
        10,
        lambda: peels(Analysis(stock)),
        lambda: [plain_xsa(stock, peeled) for peeled in range(6)],
    )
    catch, fed = like_plaice(61).tables["catch"].values, PlusGroup(fed_by_survivors=True)
    for method, faster in (("gulland", 5), ("pope", 50)):
        yield _against(
            f"{method}, with a plus group",
            "FLAssess",
            faster,
            lambda way=method: cohort_analysis(catch, m=0.1, last_year_f=1, method=way, oldest=fed),
            lambda: plain_python.vpa(catch.tolist(), 0.1, 1.0),
        )
    known = Analysis(stock := stock.with_settings(forecast_years=30, futures=1000))
    run, seeds = history(known), count(2)
    forecast(known)
    start, f = run.numbers[:, -1].tolist(), run.f[:, -1].tolist()
    yield _against(
        "1,000 futures of 30 years",
        "frasyr",
        100,
        lambda: forecast(Analysis(stock.with_settings(seed=next(seeds)), reuse=known)),
        lambda: plain_python.forecast(start, 0.2, f, [1.0] * len(f), 1000, 30),
    )
