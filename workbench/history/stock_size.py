"""The measure of a stock's size, and whether a run has lost its scale."""

from yearclass.engine.arrays import Array
from yearclass.engine.checks import size
from yearclass.workbench.core.stages import Analysis, optional, stage
from yearclass.workbench.history import abundance
from yearclass.workbench.methods.history import history

LEAST_FISHED = 0.05
"""F has collapsed if fishing causes less than this share of the deaths at every age."""
_SIZES = {
    "ssb": ("SSB", abundance.spawning_biomass),
    "biomass": ("biomass", abundance.biomass),
    "numbers": ("numbers", abundance.numbers),
}


@stage
def size_measure(analysis: Analysis) -> str:
    """Return the measure of the stock's size: ssb or, failing that, biomass or numbers."""
    known = (
        name for name, (_, cells) in _SIZES.items() if _has_last_year(optional(cells, analysis))
    )
    return next(known, "numbers")


def _has_last_year(cells: Array | None) -> bool:
    return cells is not None and bool(cells[:, -1].any())


def size_words(analysis: Analysis) -> str:
    return _SIZES[size_measure(analysis)][0]


def last_size_at_age(analysis: Analysis) -> Array:
    return _SIZES[size_measure(analysis)][1](analysis)[:, -1]


def has_collapsed(analysis: Analysis) -> bool:
    """Return whether F is near zero, where any larger stock fits the catches as well."""
    return size.fishing_share_of_deaths(history(analysis)) < LEAST_FISHED
