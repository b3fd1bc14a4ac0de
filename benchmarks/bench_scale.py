"""Large stocks, held keys, long sessions and the command line."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np
import programs
from ptyprobe import Probe
from ratios import Ratio, milliseconds, peak_megabytes

from yearclass.engine import cohort_analysis
from yearclass.workbench import Assessment, Stock, open_stock, save_stock
from yearclass.workbench.checks.soundness import stock_size
from yearclass.workbench.checks.verdict_table import VERDICT
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.stock import with_table
from yearclass.workbench.core.table import Table

KEY_REPEAT, HELD_KEYS, EDITS = 1 / 30, 90, 2000


def large_catch(ages: int, years: int) -> np.ndarray:
    shape = np.exp(-0.08 * np.arange(ages)) / (1 + np.exp(5 - np.arange(ages)))
    return (1e5 * shape[:, None] * np.random.default_rng(1).lognormal(0, 0.2, (ages, years))).round(
        1
    )


def large_stock(ages: int = 100, years: int = 200) -> Stock:
    rows, columns = tuple(range(1, ages + 1)), tuple(range(2025 - years, 2025))
    weights = np.outer((1 - np.exp(-0.1 * np.array(rows))) ** 3, np.ones(years)).round(5)
    tables = {
        "catch": Table(rows, columns, large_catch(ages, years)),
        "weights": Table(rows, columns, weights),
        "maturity": Table(rows, ("all",), (np.array(rows) / 12).clip(0, 1)),
    }
    return Stock(name="Large", tables=tables).with_settings(m=0.05, terminal_f=0.05)


def _enter_to_charts() -> Ratio:
    times: dict[str, list[float]] = {}
    with tempfile.TemporaryDirectory() as folder:
        save_stock(large_stock(), folder)
        for source in (folder, "goa-perch") * 2:
            with programs.yearclass(source) as (probe, _):
                edits = programs.edits(probe, first=40_000 if source == folder else 1500)
                times.setdefault(source, []).extend(each.settled_ms for each in edits)
    large, sample = map(median, times.values())
    return Ratio("Enter to charts, 100 ages by 200 years", large, "a sample", sample, "ms", most=2)


def _ten_times_the_cells() -> Iterator[Ratio]:
    catches = large_catch(100, 200), large_catch(20, 100)
    for method in ("pope", "gulland"):
        runs = [
            lambda c=c, way=method: cohort_analysis(
                c, m=0.05, last_year_f=0.05, oldest_f=0.05, method=way
            )
            for c in catches
        ]
        name = f"{method} on ten times the cells"
        large, small = milliseconds(*runs, repeats=31)
        yield Ratio(f"{name}, time", large, "a tenth", small, "ms", most=10)
        large, small = map(peak_megabytes, runs)
        yield Ratio(f"{name}, memory", large, "a tenth", small, "MB", most=10)


def with_surveys(stock: Stock, count: int) -> Stock:
    """Return the stock with surveys that have a value for every age and year."""
    catch, rng = stock.tables["catch"], np.random.default_rng(2)
    for number in range(count):
        index = (catch.values + 0.1) * rng.lognormal(0, 0.3, catch.values.shape)
        stock = with_table(stock, f"index-s{number}", replace(catch, values=index))
    return stock


def _largest_xsa() -> Iterator[Ratio]:
    """Memory does not depend on the number of iterations."""
    stock = large_stock(200, 1000).with_settings(method="xsa", maxit=10, rage=2)
    for surveys, words, settings, work in (
        (20, "", {}, stock_size),
        (3, " and no taper", {"tsrange": 1000, "tspower": 0}, stock_size),
        (3, " and the verdict's 8 more runs", {}, VERDICT.compute),
    ):
        analysis = Analysis(with_surveys(stock, surveys).with_settings(**settings))
        name = f"XSA on 200 ages by 1,000 years, with {surveys} surveys{words}"
        yield Ratio(name, peak_megabytes(partial(work, analysis)), "the limit", 250, "MB", most=1)


def _held_key() -> Ratio:
    """Measure the time from a held key's last repeat until the screen shows the result."""
    right = Assessment(open_stock("goa-perch").with_settings(m=0.15 + 0.01 * HELD_KEYS))
    ssb = f"~{right.table('summary').ssb.iloc[-1] / 1000:.3g} kt"
    with programs.yearclass() as (probe, _):
        probe.send("<tab><down>")
        for _ in range(HELD_KEYS - 1):
            began = time.perf_counter()
            probe.type("+")
            probe.idle(max(KEY_REPEAT - (time.perf_counter() - began), 0))
        lag = probe.send("+").settled_ms
        if ssb not in probe.screen:
            raise RuntimeError(f"The screen does not end on {ssb}:\n{probe.screen}")
    return Ratio(
        "the lag after holding + on M", lag, "two key repeats", 2000 * KEY_REPEAT, "ms", most=1
    )


def _megabytes(probe: Probe) -> float:
    command = ["ps", "-o", "rss=", "-p", str(probe.pid)]
    return int(subprocess.run(command, capture_output=True, check=True).stdout) / 1000


def _long_session() -> Iterator[Ratio]:
    with programs.yearclass() as (probe, _):
        sizes = []
        for count in (200, EDITS):
            for index in range(count):
                probe.type(f"{1500 + index}<enter><up>")
                probe.idle(0.015)
            probe.send("<escape>")
            sizes.append(_megabytes(probe))
    yield Ratio("the app's memory", sizes[1], "the limit", 150, "MB", most=1)
    yield Ratio(f"after {EDITS:,} more edits", sizes[1], "before", sizes[0], "MB", most=1.05)


def _command_line() -> Ratio:
    def run(*command: str | Path) -> None:
        subprocess.run(command, capture_output=True, check=True)

    ours, bare = milliseconds(
        lambda: run(programs.BIN / "yearclass", "table", "goa-perch", "summary"),
        lambda: run(sys.executable, "-c", "import numpy"),
        repeats=15,
    )
    return Ratio("yearclass table", ours, "importing numpy", bare, "ms", most=4)


def measure() -> Iterator[Ratio]:
    yield _command_line()
    yield from _ten_times_the_cells()
    yield from _largest_xsa()
    yield _enter_to_charts()
    yield _held_key()
    yield from _long_session()
