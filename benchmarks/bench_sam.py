"""The state-space model: its speed against SAM's stored times, its growth, and its coverage."""

import csv
import os
import sys
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import programs
from bench_app import settled
from ratios import Ratio, milliseconds, peak_megabytes

from yearclass.engine.state_space.fit import Fit, fit_model
from yearclass.engine.state_space.model import Model
from yearclass.engine.state_space.uncertainty import parameter_hessian, uncertainty
from yearclass.workbench import open_stock, save_stock
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.history.peels import peels
from yearclass.workbench.methods.history import delta_method_runs
from yearclass.workbench.methods.sam.model import model

ROOT = Path(__file__).resolve().parents[1]
sys.path.append(str(ROOT / "tests" / "support"))
from state_space import simulated, with_fleet  # noqa: E402

SAM = Path(os.environ.get("YEARCLASS_PUBLIC_DATA", ROOT.parent / "shared" / "public-data")) / "sam"
HARDER = ("cod-northsea", "herring-northsea")


def cold(chosen: Model) -> Fit:
    """With its intervals."""
    fit = fit_model(chosen)
    hessian = parameter_hessian(fit)
    uncertainty(fit, hessian).covariance_factor()
    return replace(fit, approximate_hessian=hessian)


def _against_sam(name: str, seconds: float) -> Iterator[Ratio]:
    stock = open_stock(SAM / name / "input").with_settings(method="sam")
    chosen, whole = model(Analysis(stock)), Analysis(stock)
    catch, fit = chosen.fleets[0].observed.copy(), cold(chosen)
    catch[2, -3] *= 1.1
    delta_method_runs(whole)
    first, again, peeled = milliseconds(
        partial(cold, chosen),
        partial(fit_model, with_fleet(chosen, 0, observed=catch), earlier=fit),
        lambda: peels(Analysis(stock, reuse=whole)),
    )
    most = 1 / (25 if name in HARDER else 15)
    yield Ratio(f"{name}, cold", first, "SAM's stored time", 1000 * seconds, "ms", most=most)
    yield Ratio("  a refit after an edit", again, "the cold fit", first, "ms", most=1 / 7)
    yield Ratio("  five peels", peeled, "the cold fit", first, "ms", most=2)


def _cod(folder: str, method: str):
    stock = open_stock(SAM / "cod-northsea" / "input").with_settings(method=method)
    save_stock(stock, Path(folder, method))
    return programs.yearclass(str(Path(folder, method)))


def _edits() -> Ratio:
    with (
        TemporaryDirectory() as folder,
        _cod(folder, "sam") as (sam, _),
        _cod(folder, "pope") as (pope, _),
    ):
        ours, plain = [], []
        for turn in range(15):
            for probe, taken in ((sam, ours), (pope, plain)):
                probe.send(str(4_000 + 100 * turn), quiet=0.6)
                # The cold fit that confirms it comes after a longer silence than this.
                taken.append(probe.send("<enter>", quiet=0.08))
                probe.send("<up>", quiet=0.6)
    name = "an edit to cod's charts"
    return Ratio(name, settled(ours), "a cohort analysis's", settled(plain), "ms", most=2)


def _coverage(stocks: int = 200) -> Ratio:
    inside = []
    for seed in range(stocks):
        chosen, numbers, f = simulated(seed, ages=6, years=40)
        fit = fit_model(chosen)
        directions = uncertainty(fit, parameter_hessian(fit)).covariance_factor()
        errors = fit.best.states - np.log([*numbers, *f[:-1]]).T
        inside.append(abs(errors) < 1.645 * np.sqrt((directions**2).sum(axis=0)))
    return Ratio("90% intervals that cover", 100 * np.mean(inside), "claimed", 90, "%", 1.05, 0.95)


def measure() -> Iterator[Ratio]:
    if SAM.is_dir():
        for row in csv.DictReader((SAM / "timings.csv").read_text().splitlines()):
            yield from _against_sam(row["stock"], float(row["sam_s_best"]))
        yield _edits()
    short, long = (partial(cold, simulated(1, ages=8, years=years)[0]) for years in (50, 500))
    many, few = milliseconds(long, short, repeats=3)
    yield Ratio("500 years", many, "50 years", few, "ms", most=12)
    yield Ratio("their memory", peak_megabytes(long), "50 years", peak_megabytes(short), "MB", 12)
    yield _coverage()
