"""Our engine against plain Python loops, and through them against FLR's stored times.

No R is run. A peer's time here is a stored one, scaled by how long the loop takes in this run
(docs/performance.md).
"""

import csv
import os
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import plain_python
from ratios import Ratio, milliseconds

from yearclass.engine import PlusGroup, cohort_analysis
from yearclass.sample_data.simulator import SAMPLE, simulate
from yearclass.workbench import Stock, open_stock
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.history.peels import peels
from yearclass.workbench.methods.history import history

FLXSA, FLASSESS = "FLXSA's whole call, nearly all of it R's checks", "FLAssess's whole call"
STORED_OVER_LOOP = {FLXSA: 3.5, FLASSESS: 6.5}
"""Each peer's time on plaice over the loop's, when both were timed on one machine."""
_SHARED = Path(__file__).resolve().parents[2] / "shared" / "public-data"
HERRING = Path(os.environ.get("YEARCLASS_PUBLIC_DATA", _SHARED)) / "results" / "xsa-her4"
HERRING_BEFORE = {"d": ("by Pope's approximation", 0.158), "c": ("by the exact equation", 0.258)}
"""For two of FLXSA's runs: our time over the loop's before XSA was tuned. The target is half."""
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


def _herring(run: str) -> Stock:
    with (HERRING / "results" / "runs.csv").open() as file:
        rows = {row.pop("run"): row for row in csv.DictReader(file)}
    settings = {key: {"TRUE": "yes", "FALSE": "no"}.get(v, v) for key, v in rows[run].items()}
    return open_stock(HERRING / "input").with_settings(method="xsa", **settings)


def _on_herring(plaice: Stock) -> Iterator[Ratio]:
    for run, (how, before) in HERRING_BEFORE.items():
        stock = _herring(run)
        ours, loop = milliseconds(
            lambda stock=stock: history(Analysis(stock)), lambda: plain_xsa(plaice), repeats=21
        )
        yield Ratio(f"XSA on herring, {how}", ours, "plain Python", loop, "ms", most=before / 2)


def _against(name: str, peer: str, faster: float, ours: object, plain: object) -> Ratio:
    mine, loop = milliseconds(ours, plain, repeats=9)
    against = f"{peer}: a stored time, scaled by plain Python's {loop:.3g} ms"
    return Ratio(name, mine, against, STORED_OVER_LOOP[peer] * loop, "ms", most=1 / faster)


def measure() -> Iterator[Ratio]:
    stock = like_plaice()
    if HERRING.exists():
        yield from _on_herring(stock)
    else:
        print(f"  XSA on herring is skipped: there is no {HERRING}.")
    yield _against("XSA", FLXSA, 10, lambda: history(Analysis(stock)), lambda: plain_xsa(stock))
    yield _against(
        "XSA and five peels",
        FLXSA,
        10,
        lambda: peels(Analysis(stock)),
        lambda: [plain_xsa(stock, peeled) for peeled in range(6)],
    )
    catch, fed = like_plaice(61).tables["catch"].values, PlusGroup(fed_by_survivors=True)
    for method, faster in (("gulland", 5), ("pope", 50)):
        yield _against(
            f"{method}, with a plus group",
            FLASSESS,
            faster,
            lambda way=method: cohort_analysis(catch, m=0.1, last_year_f=1, method=way, oldest=fed),
            lambda: plain_python.vpa(catch.tolist(), 0.1, 1.0),
        )
