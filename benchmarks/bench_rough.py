"""200 edits that are far out, fitted by the state-space model from cold and from the last fit."""

import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from bench_sam import SAM
from ratios import Ratio

from yearclass.workbench import open_stock
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.methods.history import delta_method_runs

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests" / "support"))
from rough_edits import outcome, rough_edit

EDITS = 200
SAMPLES = ("shelf", "simulated", "goa-perch")
LONGEST = 30
"""Seconds. More is taken as a hang."""


def stocks() -> list[Analysis]:
    sources = [*SAMPLES, *sorted(SAM.glob("*/input"))]
    found = [Analysis(open_stock(each).with_settings(method="sam")) for each in sources]
    for each in found:
        delta_method_runs(each)
    return found


def measure() -> Iterator[Ratio]:
    """A traceback or a RuntimeWarning stops it."""
    before, converged, slowest = stocks(), Counter(), {"cold": 0.0, "warm": 0.0}
    for seed in range(EDITS):
        analysis = before[seed % len(before)]
        edited = rough_edit(analysis.stock, seed)[1]
        for start, found in (("cold", outcome(edited)), ("warm", outcome(edited, analysis))):
            converged[start] += found.converged
            slowest[start] = max(slowest[start], found.seconds)
    for start, seconds in slowest.items():
        yield Ratio(f"{start}, converged", converged[start], "all", EDITS, "edits")
        yield Ratio(f"{start}, the slowest", seconds, "a hang", LONGEST, "s", most=1)
