"""An EqSim scan, against the stored time of the R package msy."""

import csv
import sys
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from ratios import Ratio, milliseconds, peak_megabytes

from yearclass.engine.forecast.eqsim import scan
from yearclass.workbench.advice.ices.eqsim import eqsim_inputs, eqsim_result
from yearclass.workbench.core.stages import Analysis

ROOT = Path(__file__).resolve().parents[1]
sys.path.append(str(ROOT / "tests" / "support"))
from msy_runs import as_msy_ran  # noqa: E402
from references import PUBLIC  # noqa: E402


def measure() -> Iterator[Ratio]:
    if not PUBLIC.is_dir():
        return
    rows = csv.DictReader((PUBLIC / "advice/eqsim-plaice/results/cpu.csv").read_text().splitlines())
    stored = {row["step"]: 1000 * float(row["user_seconds"]) for row in rows if row["seed"] == "1"}
    stock = as_msy_ran("plaice")[0]
    one = partial(scan, replace(eqsim_inputs(Analysis(stock)), btrigger=0), np.linspace(0, 0.8, 41))
    single, whole, preview = milliseconds(
        one,
        lambda: eqsim_result(Analysis(stock)),
        lambda: eqsim_result(Analysis(stock, preview=True)),
        repeats=3,
    )
    against = "msy's stored time, as shipped"
    name = "a scan of 41 Fs, 1,000 runs and 200 years"
    yield Ratio(name, single, against, stored["no_rule"], "ms", most=0.01)
    yield Ratio("its memory", peak_megabytes(one), "the limit", 500, "MB", most=1)
    yield Ratio("the fits and three scans", whole, against, sum(stored.values()), "ms", most=0.01)
    yield Ratio("the provisional result", preview, "the final one", whole, "ms")
