"""Result tables with a row for each year, year class or run."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.summaries.biomass import mean_biomass
from yearclass.workbench.core.heading import Heading
from yearclass.workbench.core.headline import Figure
from yearclass.workbench.core.problems import Label, NoData
from yearclass.workbench.core.sheet import Result, Sheet
from yearclass.workbench.core.stages import Analysis, optional, stage
from yearclass.workbench.core.table import Table, table_of
from yearclass.workbench.data.biology import weights
from yearclass.workbench.data.discards import has_discards
from yearclass.workbench.data.settings import has_history
from yearclass.workbench.data.window import fish_per_unit, mean_f, window
from yearclass.workbench.history import abundance
from yearclass.workbench.history.measures import (
    DISCARDS,
    LANDINGS,
    MEASURES,
    PRODUCTION,
    SUMMARY,
    Measure,
)
from yearclass.workbench.history.past import past, past_biomass, past_ssb
from yearclass.workbench.history.settings import GRID_YEAR
from yearclass.workbench.methods.history import history
from yearclass.workbench.methods.method import method_of


def _headings(analysis: Analysis, measures: Sequence[Measure]) -> dict[Label, Heading]:
    return {each.name: each.heading(analysis) for each in measures}


def _yearly(analysis: Analysis, measures: Sequence[Measure]) -> Sheet:
    history(analysis)
    years = window(analysis).years
    values = np.full((len(years), len(measures)), np.nan)
    guessed = np.zeros(values.shape, dtype=bool)
    for column, measure in enumerate(measures):
        with suppress(NoData):
            values[:, column] = measure.values(analysis)
            guessed[:, column] = measure.depends_on_terminal_f(analysis)
    table = Table(tuple(years), tuple(each.name for each in measures), values, "year")
    assumed = np.column_stack([each.assumed(analysis) for each in measures]) & np.isfinite(values)
    headings = _headings(analysis, measures)
    return Sheet(table, "", guessed, assumed, headings=headings, latest_first=True)


def _production(analysis: Analysis) -> Sheet:
    abundance.production(analysis)
    answer = "production", "surplus_production", "catch_weight", "net_production"
    sheet = replace(_yearly(analysis, PRODUCTION), answer=answer)
    if not analysis.read(method_of).allows_gaps:
        return sheet
    # This catch follows from N and F, which such a method does not make equal to the data.
    is_catch = np.array(sheet.table.columns) == "catch_weight"
    return replace(sheet, assumed=is_catch & np.isfinite(sheet.table.values))


def _year_classes(analysis: Analysis) -> Sheet:
    used, recruits = window(analysis), history(analysis).numbers[0]
    year_classes = tuple(year - used.ages.start for year in used.years)
    values = np.column_stack([recruits, recruits / recruits.mean()])
    headings: dict[Label, Heading] = {
        "recruits": replace(
            MEASURES["recruits"].heading(analysis), help=f"Numbers at age {used.ages.start}"
        ),
        "relative": Heading("Strength", "", "Recruitment relative to its mean"),
    }
    guessed = np.repeat(abundance.cells_depending_on_terminal_f(analysis)[0][:, None], 2, axis=1)
    table = Table(year_classes, tuple(headings), values, "year_class")
    return Sheet(table, "", guessed, headings=headings, latest_first=True)


@stage
def sensitivity_totals(analysis: Analysis) -> dict[str, Array]:
    """Return the numbers, biomass and mean biomass of each sensitivity run, as (M, F, year)."""
    runs = abundance.sensitivity(analysis).runs
    totals = {"numbers": runs.numbers.sum(axis=-2)}
    totals["biomass"] = totals["mean_biomass"] = np.full(totals["numbers"].shape, np.nan)
    with suppress(NoData):
        weight = weights(analysis)
        totals["biomass"] = (runs.numbers * weight.stock).sum(axis=-2)
        totals["mean_biomass"] = mean_biomass(runs.numbers, runs.z, weight.mid_year).sum(axis=-2)
    return totals


def _sensitivity(analysis: Analysis) -> Sheet:
    grid, year = abundance.sensitivity(analysis), analysis[GRID_YEAR]
    column = window(analysis).years.index(year)
    totals = sensitivity_totals(analysis)
    last_f = mean_f(analysis, grid.runs.f, grid.runs.numbers)[..., -1]
    columns = [last_f, *(total[..., column] for total in totals.values())]
    m = np.broadcast_to(grid.runs.m.mean(axis=(-2, -1)), grid.m_times.shape)
    shape = grid.m_times.shape
    values = np.column_stack([np.broadcast_to(each, shape).ravel() for each in columns])
    rows = tuple(round(value, 10) for value in m.ravel().tolist())
    headings: dict[Label, Heading] = {
        "terminal_f": Heading("Terminal F", "", "Mean F in the last year")
    }
    for name in totals:
        heading = MEASURES[name].heading(analysis)
        headings[name] = replace(heading, words=f"{heading.words} {year}")
    table = Table(rows, tuple(headings), values, "m")
    return Sheet(table, f"in {year}", headings=headings, answer=("terminal_f", "biomass"))


def _summary(analysis: Analysis) -> Sheet:
    """Return the Summary table. A stock with typed numbers and no catch still has its totals."""
    parts = (LANDINGS, DISCARDS) if analysis.read(has_discards) else ()
    answer = "ssb", "mean_f", "recruits", "yield", *(each.name for each in parts), "biomass"
    if analysis.read(has_history):
        return replace(_yearly(analysis, SUMMARY + parts), answer=answer)
    known = past(analysis)
    columns: dict[str, Array | None] = {
        "numbers": known.numbers.sum(axis=0),
        "recruits": known.numbers[0],
        "biomass": optional(past_biomass, analysis),
        "ssb": optional(past_ssb, analysis),
    }
    values = {each.name: np.nan if (v := columns.get(each.name)) is None else v for each in SUMMARY}
    return Sheet(
        table_of("year", known.years, values),
        headings=_headings(analysis, SUMMARY),
        answer=answer,
        latest_first=True,
    )


def figures(analysis: Analysis) -> list[Figure]:
    """Return the last year's headline figures, the most important first."""
    history(analysis)
    year, listed = window(analysis).years[-1], {}
    sizes = {"ssb": "SSB", "biomass": "Biomass", "numbers": "Numbers"}
    for name, label in (sizes | {"mean_f": "F", "recruits": "Recruits", "yield": "Catch"}).items():
        measure = MEASURES[name]
        with suppress(NoData):
            value = float(measure.values(analysis)[-1])
            value *= fish_per_unit(analysis) if measure.unit == "fish" else 1
            unit = "" if measure.is_f else measure.unit
            guessed, assumed = (
                measure.depends_on_terminal_f(analysis)[-1],
                measure.assumed(analysis)[-1],
            )
            listed[name] = Figure(
                label, value, unit, year, bool(guessed), assumed=bool(assumed), measure=name
            )
    if "biomass" in listed:
        del listed["numbers"]
    size, *others = listed
    order = sorted(others, key=lambda name: (name != "mean_f", name == "yield"))
    return [listed[name] for name in (size, *order)]


SUMMARY_TABLE = Result("summary", "Summary", "Totals and means by year", _summary)
PRODUCTION_TABLE = Result("production", "Production", "Production and its parts", _production)
SENSITIVITY = Result(
    "sensitivity", "Sensitivity", "Abundance over a grid of M and terminal F", _sensitivity
)
RESULTS = (
    SUMMARY_TABLE,
    PRODUCTION_TABLE,
    Result("year-classes", "Year classes", "The strength of each year class", _year_classes),
    SENSITIVITY,
)
