"""The cost of the stochastic catch options, against that of the fit that they follow."""

from collections.abc import Iterator

from bench_sam import SAM, cold
from ratios import Ratio, milliseconds

from yearclass.workbench import open_stock
from yearclass.workbench.advice.forecast.tables import CATCH_OPTIONS
from yearclass.workbench.advice.ices.basis import ASSUMPTIONS
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.methods.sam import fitting
from yearclass.workbench.methods.sam.model import model

SHARED = {"framework": "ices", "forecast_method": "stochastic", "futures": 1000}
POINTS = {"blim": 107_000, "bpa": 150_000, "btrigger": 160_000, "fpa": 0.45, "flim": 0.6}
RANGE = {"fmsy": 0.31, "fmsy_lower": 0.2, "fmsy_upper": 0.44}
CATCHES = {"cod-northsea": 50_000, "saithe-northsea": 100_000}


def measure() -> Iterator[Ratio]:
    for name in CATCHES if SAM.is_dir() else ():
        yield from options_of(name)


def options_of(name: str) -> Iterator[Ratio]:
    """The options' time includes making their draws, and averaging the biology."""
    stock = open_stock(SAM / name / "input").with_settings(
        **SHARED, **POINTS, **RANGE, interim_catch=CATCHES[name], tac=CATCHES[name]
    )
    fitted = Analysis(stock)
    fitting.uncertainty(fitted)
    first, options, basis = milliseconds(
        lambda: cold(model(fitted)),
        lambda: CATCH_OPTIONS.sheet(Analysis(stock, reuse=fitted)),
        lambda: ASSUMPTIONS.sheet(Analysis(stock, reuse=fitted)),
    )
    rows = len(CATCH_OPTIONS.sheet(Analysis(stock, reuse=fitted)).table.rows)
    yield Ratio(f"{name}, {rows} stochastic options", options, "a cold fit", first, "ms", most=0.5)
    yield Ratio("  their basis, with the Monte Carlo error", basis, "a cold fit", first, "ms")
