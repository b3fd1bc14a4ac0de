"""Previews of the input tables that can be built. Enter on one puts it in the stock."""

from dataclasses import asdict, replace
from functools import partial

import numpy as np

from yearclass.engine.arrays import floats
from yearclass.engine.biology.landings import catch_per_effort
from yearclass.workbench.biology.building import ageing, catch, edits, growth
from yearclass.workbench.biology.building.settings import GROWTH_YEAR
from yearclass.workbench.core.heading import Heading
from yearclass.workbench.core.problems import NoData
from yearclass.workbench.core.sheet import Link, Result, Sheet, sheet_of
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.table import Table
from yearclass.workbench.data.settings import NUMBER_UNIT, WEIGHT_UNIT
from yearclass.workbench.data.titles import column_title
from yearclass.workbench.data.window import window

ALL_FLEETS = "combined"


def _link(name: str, table: Table) -> Link:
    title = Stock.declared.input(name).title
    return Link(
        f"makes this the {title} table",
        partial(edits.with_built, name, table),
        name,
        done=f"This is now the {title} table. Ctrl+Z undoes it.",
    )


def _catch(analysis: Analysis) -> Sheet:
    built = catch.built_catch(analysis)
    table = built.table
    link = replace(
        _link("catch", table), change=partial(edits.with_built_catch, table, built.filled)
    )
    return Sheet(
        table,
        analysis[NUMBER_UNIT],
        assumed=np.broadcast_to(np.isin(table.columns, built.filled), table.values.shape),
        foot=("total", table.values.sum(axis=0)),
        plus_group=table.plus,
    ).with_link(link)


def _weights(analysis: Analysis) -> Sheet:
    table = growth.built_weights(analysis)
    return Sheet(table, analysis[WEIGHT_UNIT]).with_link(_link("weights", table))


def _growth_fit(analysis: Analysis) -> Sheet:
    fit, year = growth.growth_fit(analysis), analysis[GROWTH_YEAR]
    values = asdict(fit.curve) | (asdict(fit.length_weight) if fit.length_weight else {})
    sheet = sheet_of(
        "parameter", list(values), {"value": (list(values.values()), Heading("Value"))}
    )
    link = Link(
        f"puts these in the Growth curves for {year}",
        partial(edits.with_growth_curves, year, values),
        "built-weights",
        done="The curves are in the Growth curves table. These weights are calculated from them.",
    )
    words = tuple(column_title("growth-curves", name) for name in values)
    return replace(sheet, mixed_units=True, row_words=words).with_link(link)


def _maturity(analysis: Analysis) -> Sheet:
    table = growth.built_maturity(analysis)
    return Sheet(table).with_link(_link("maturity", table))


def _ages(analysis: Analysis) -> Sheet:
    table = ageing.built_ages(analysis)
    return Sheet(table, plus_group=table.plus).with_link(
        _link(ageing.tables_of(analysis)[1], table)
    )


def cpue(analysis: Analysis) -> Sheet:
    fleets, years = catch.catch_and_effort(analysis), window(analysis).years
    combined = catch_per_effort(*floats(list(fleets.values())).swapaxes(0, 1))
    columns = {
        ALL_FLEETS: (combined, Heading("Combined", "", "The summed catch over the summed effort"))
    }
    if len(fleets) > 1:
        columns |= {name: (catch_per_effort(*each), Heading(name)) for name, each in fleets.items()}
    link = Link(
        "adds the combined CPUE as an index",
        partial(edits.with_cpue_index, years, combined, list(fleets)),
        done="The combined CPUE is now an index, in place of its fleets. Ctrl+Z undoes it.",
    )
    if np.isnan(combined).all():
        raise NoData("No year that is analysed has both catch and effort.")
    sheet = sheet_of("year", years, columns)
    return replace(sheet, table=sheet.table.trimmed()).with_link(link)


_preview = partial(Result, on_request=True)
BUILT_CATCH = _preview(
    "built-catch", "Build catch", "Catch at age from landings, with gaps filled", _catch
)
BUILT_WEIGHTS = _preview(
    "built-weights", "Build weights", "Weights at age from the growth curves", _weights
)
GROWTH_FIT = _preview(
    "growth-fit", "Fit growth", "Growth and length-weight curves from data", _growth_fit
)
BUILT_MATURITY = _preview(
    "built-maturity", "Build maturity", "A logistic maturity ogive", _maturity
)
BUILT_AGES = _preview(
    "built-ages", "Build ages", "Ages from lengths, by an age-length key or mixture analysis", _ages
)
CPUE = Result("cpue", "CPUE", "Catch per unit of effort", cpue)
PREVIEWS = (BUILT_CATCH, BUILT_WEIGHTS, GROWTH_FIT, BUILT_MATURITY, BUILT_AGES)
RESULTS = (*PREVIEWS, CPUE)
