"""Compares this run with the result that the opened file holds."""

from dataclasses import replace

import numpy as np

from yearclass.engine.arrays import Array, ratio
from yearclass.workbench.core.heading import CHANGE, Heading
from yearclass.workbench.core.problems import NoData, StockError
from yearclass.workbench.core.sheet import Result, Sheet, sheet_of
from yearclass.workbench.core.stages import Analysis, optional, stage
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.wording import rounded
from yearclass.workbench.data.biology import tonnes_per_unit
from yearclass.workbench.data.inputs import SOURCE_RESULTS
from yearclass.workbench.data.window import mean_f_is_weighted, window
from yearclass.workbench.history.measures import MEASURES
from yearclass.workbench.methods.method import method_of

_COMPARED = ("ssb", "mean_f", "recruits")
_STEPS = (0.001, 0.01, 0.1)
"""The percentages that a match is said to be within. Beyond the last, it is no match."""


def has_source(stock: Stock) -> bool:
    return SOURCE_RESULTS.name in stock.tables or {"given-numbers", "given-f"} <= {*stock.tables}


def _source_values(analysis: Analysis) -> dict[str, Array]:
    """Return what the source reported or, failing that, what its N and F give."""
    years = window(analysis).years
    if saved := analysis.table(SOURCE_RESULTS.name):
        values = dict(zip(_COMPARED, saved.over(years, _COMPARED).T, strict=True))
        return values | {"ssb": values["ssb"] * tonnes_per_unit(analysis)}
    if not analysis.read(has_source):
        raise NoData("This needs another program's result, such as a saved SAM fit or an FLStock.")
    given = analysis.independent_run("\0source", analysis.stock.with_settings(method="given"))
    found = {}
    for name in _COMPARED:
        if (series := optional(MEASURES[name].values, given)) is not None:
            by_year = dict(zip(window(given).years, series.tolist(), strict=True))
            found[name] = np.array([by_year.get(year, np.nan) for year in years])
    return found


@stage
def _pairs(analysis: Analysis) -> dict[str, tuple[Array, Array]]:
    """Return this run's values and the source's, by year, for each quantity that both have."""
    theirs = _source_values(analysis)
    ours = {name: optional(MEASURES[name].values, analysis) for name in theirs}
    if analysis.table(SOURCE_RESULTS.name) and mean_f_is_weighted(analysis):
        del ours["mean_f"]  # A saved fit's mean F is unweighted.
    pairs = {name: (own, theirs[name]) for name, own in ours.items() if own is not None}
    pairs = {name: pair for name, pair in pairs.items() if np.isfinite(ratio(*pair)).any()}
    if not pairs:
        raise NoData("The source's result has no year in common with this run.")
    return pairs


def _judged(analysis: Analysis) -> tuple[str, bool]:
    """Return the comparison as a sentence, and whether the two match."""
    name, pair = next(iter(_pairs(analysis).items()))
    apart, words = 100 * abs(ratio(*pair) - 1), MEASURES[name].words
    most, year = float(np.nanmax(apart)), window(analysis).years[int(np.nanargmax(apart))]
    is_saved = analysis.table(SOURCE_RESULTS.name) is not None
    source = "the saved SAM fit" if is_saved else "the given N and F"
    step = next((each for each in _STEPS if most <= each), None)
    if step is None:
        return f"Differs from {source}: {words} by up to {rounded(most, 2)}%, in {year}.", False
    if analysis.read(method_of).name == "given":
        taken = "Uses the source's N and F, with no fit"
        return (
            f"{taken}: {words} within {step:g}%." if is_saved else f"{taken}.",
            True,
        )
    return f"Reproduces {source}: {words} within {step:g}%.", True


def source_sentence(analysis: Analysis) -> str:
    """Return how this run compares with its source, or nothing if it has none or cannot run."""
    try:
        return _judged(analysis)[0] if analysis.read(has_source) else ""
    except StockError:
        return ""


def _source_check(analysis: Analysis) -> Sheet:
    columns = {}
    for name, (ours, theirs) in _pairs(analysis).items():
        heading = MEASURES[name].heading(analysis)
        columns[name] = ours, heading
        columns[f"source_{name}"] = (
            theirs,
            replace(heading, words="Source", help=f"{heading.words} in the file that was opened"),
        )
        columns[f"{name}_difference"] = (
            np.round(100 * (ratio(ours, theirs) - 1), 4),
            Heading("Difference", CHANGE, f"{heading.words} here, against that of the source"),
        )
    sentence, matches = _judged(analysis)
    sheet = sheet_of("year", window(analysis).years, columns)
    return replace(sheet, heads=((sentence, "" if matches else "caution"),), latest_first=True)


SOURCE_CHECK = Result(
    "source-check",
    "Source check",
    "This run beside the result that the opened file holds, such as a saved SAM fit",
    _source_check,
)
