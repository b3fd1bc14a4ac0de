"""Yearly series of the reconstruction. Tables, charts and the headline all use these."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from yearclass.engine.arrays import Array, Mask
from yearclass.engine.summaries.averages import weighted_mean
from yearclass.workbench.core.heading import Heading
from yearclass.workbench.core.problems import NoData
from yearclass.workbench.core.stages import Analysis, Stage
from yearclass.workbench.data.biology import weights
from yearclass.workbench.data.discards import split
from yearclass.workbench.data.settings import TONNES_IN, WEIGHT_UNIT
from yearclass.workbench.data.units import OWN_UNITS
from yearclass.workbench.data.window import (
    fish_per_unit,
    full_age_row,
    mean_f,
    mean_f_is_weighted,
    mean_f_label,
    mean_f_rows,
    window,
)
from yearclass.workbench.history import abundance
from yearclass.workbench.methods.history import history


@dataclass(frozen=True)
class Measure:
    name: str
    words: str
    help: str
    unit: str
    """Where this is "fish", values are in the stock's unit of numbers."""
    values: Stage[Array]
    cell_weights: Stage[Array] | None = None
    """The weight of each (age, year) estimate in the measure. None if it uses only data."""
    is_f: bool = False
    """Whether the measure is a fishing mortality."""

    def heading(self, analysis: Analysis) -> Heading:
        """Return the column heading, in the stock's own units."""
        setting = OWN_UNITS.get(self.unit)
        if self.name == "mean_f":
            help = self.help
            if mean_f_is_weighted(analysis):
                help = "The mean of F over a range of ages (Fbar), weighted by numbers"
            return Heading(self.words, "", help, mean_f_label(analysis))
        return Heading(self.words, analysis.read(setting.of) if setting else self.unit, self.help)

    def depends_on_terminal_f(self, analysis: Analysis) -> Mask:
        """Return the years that still depend on terminal F."""
        if self.cell_weights is None:
            return np.zeros(len(window(analysis).years), dtype=bool)
        return abundance.years_depending_on_terminal_f(analysis, self.cell_weights(analysis))

    def assumed(self, analysis: Analysis) -> Mask:
        """Return the years whose catch is predicted by the model, or whose F has no catch data."""
        gaps = abundance.unreported(analysis)
        of_catch = self.cell_weights is None
        return np.asarray(
            abundance.catch_is_fitted(analysis) & of_catch | gaps.all(axis=0) & self.is_f
        )


def _total(name: str, words: str, help: str, unit: str, cells: Stage[Array]) -> Measure:
    return Measure(name, words, help, unit, lambda analysis: cells(analysis).sum(axis=0), cells)


def _only_rows(rows: Callable[[Analysis], slice], cells: Stage[Array]) -> Stage[Array]:
    def kept(analysis: Analysis) -> Array:
        values = cells(analysis)
        part = np.zeros(values.shape)
        part[rows(analysis)] = values[rows(analysis)]
        return part

    return kept


def _recruited(analysis: Analysis) -> slice:
    return slice(full_age_row(analysis), None)


_recruits = _only_rows(lambda analysis: slice(1), abundance.numbers)
_pre_recruits = _only_rows(lambda analysis: slice(full_age_row(analysis)), abundance.numbers)
_post_recruits = _only_rows(_recruited, abundance.numbers)


def _mean_f(analysis: Analysis) -> Array:
    return mean_f(analysis, history(analysis).f, history(analysis).numbers)


def _mean_in_catch(analysis: Analysis, values: Array) -> Array:
    if not abundance.caught(analysis).any(axis=0).all():
        analysis.assume("The mean weight and age of the catch are empty in years with no catch.")
    return weighted_mean(values, abundance.caught(analysis))


def _mean_weight(analysis: Analysis) -> Array:
    tonnes = weights(analysis).mid_year / fish_per_unit(analysis)
    return _mean_in_catch(analysis, tonnes / TONNES_IN[analysis[WEIGHT_UNIT]])


def _part(name: str, words: str, help: str, part: str) -> Measure:
    def values(analysis: Analysis) -> Array:
        if (parts := split(analysis)) is None:
            raise NoData(
                "This needs the landed share of the catch. Type or paste it into the Landed share "
                "table."
            )
        tonnes: Array = (abundance.caught(analysis) * getattr(parts, part)).sum(axis=0)
        return tonnes

    return Measure(name, words, help, "t", values)


def _production(name: str, words: str, help: str, part: str) -> Measure:
    def values(analysis: Analysis) -> Array:
        tonnes: Array = getattr(abundance.production(analysis), part)
        return tonnes.sum(axis=0) if tonnes.ndim == 2 else tonnes

    return Measure(name, words, help, "t", values, None if part == "catch" else abundance.biomass)


SUMMARY = (
    _total("numbers", "Numbers", "Numbers at the start of the year", "fish", abundance.numbers),
    _total("recruits", "Recruits", "Numbers at the first age", "fish", _recruits),
    _total("biomass", "Biomass", "Biomass at the start of the year", "t", abundance.biomass),
    _total(
        "mean_biomass",
        "Mean biomass",
        "Biomass averaged through the year",
        "t",
        abundance.mean_biomass,
    ),
    _total("ssb", "SSB", "Spawning stock biomass", "t", abundance.spawning_biomass),
    Measure(
        "yield",
        "Catch",
        "Catch in weight",
        "t",
        lambda analysis: abundance.catch_weight(analysis).sum(axis=0),
    ),
    Measure(
        "mean_f",
        "Mean F",
        "The unweighted mean of F over a range of ages (Fbar)",
        "per year",
        _mean_f,
        _only_rows(mean_f_rows, lambda analysis: history(analysis).f),
        is_f=True,
    ),
    Measure(
        "weighted_f",
        "Weighted F",
        "F of the fully recruited ages, weighted by numbers",
        "per year",
        lambda analysis: weighted_mean(history(analysis).f, _post_recruits(analysis)),
        _post_recruits,
        is_f=True,
    ),
    _total(
        "pre_recruits",
        "Pre-recruits",
        "Numbers below the age of full recruitment",
        "fish",
        _pre_recruits,
    ),
    _total(
        "post_recruits",
        "Recruited",
        "Numbers at and above the age of full recruitment",
        "fish",
        _post_recruits,
    ),
    Measure(
        "catch_numbers",
        "Caught",
        "Catch in numbers",
        "fish",
        lambda a: abundance.caught(a).sum(axis=0),
    ),
    Measure(
        "catch_mean_weight",
        "Mean weight",
        "Mean weight of a fish in the catch",
        "weight",
        _mean_weight,
    ),
    Measure(
        "catch_mean_age",
        "Mean age",
        "Mean age of the catch",
        "years",
        lambda analysis: _mean_in_catch(analysis, np.array(window(analysis).ages)[:, None]),
    ),
)
LANDINGS = _part("landings", "Landings", "The part of the catch that is landed", "landed")
DISCARDS = _part("discards", "Discards", "The part of the catch that is discarded", "discarded")
PRODUCTION = (
    _production("recruitment", "Recruits", "Biomass of the recruits", "recruitment"),
    _production("growth", "Growth", "Biomass gained by growth", "growth"),
    _production("production", "Production", "Recruitment plus growth", "total"),
    _production("natural_deaths", "Deaths", "Biomass lost to natural mortality", "natural_deaths"),
    _production(
        "surplus_production",
        "Surplus",
        "Surplus production: production less natural deaths",
        "surplus",
    ),
    _production("catch_weight", "Catch", "Biomass lost to fishing", "catch"),
    _production(
        "net_production", "Net", "Net production: surplus production less the catch", "net"
    ),
    _production(
        "biomass_change",
        "Biomass change",
        "Change in the biomass of the cohorts present",
        "biomass_change",
    ),
)
MEASURES = {measure.name: measure for measure in SUMMARY + PRODUCTION}
