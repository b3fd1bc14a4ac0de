"""The tables of the fishery's totals, and of each survey or fleet."""

from dataclasses import replace
from functools import cache

import numpy as np

from yearclass.engine.biology.landings import catch_per_effort
from yearclass.workbench.core.heading import Heading
from yearclass.workbench.core.kinds import Number
from yearclass.workbench.core.layouts import ByAge, ByColumn, ByLength, Column, Input
from yearclass.workbench.core.table import Table
from yearclass.workbench.data.fleet_settings import A_CV, fleet_of

_SAMPLES = {
    "age_samples": Column(
        Number(0, 1e6), Heading("Age samples", "", "The effective sample size of that year's ages")
    ),
    "length_samples": Column(
        Number(0, 1e6),
        Heading("Length samples", "", "The effective sample size of that year's lengths"),
    ),
}


def at_age(name: str, title: str, help: str) -> ByAge:
    return ByAge(name, title, help, Number(), fills_gaps=False, own_extent=True)


FISHERY = ByColumn(
    "fishery",
    "Fishery",
    "The fishery's totals by year: landings, numbers caught and effort",
    "year",
    lambda stock: stock.years,
    {
        "landings": Column(Number(), Heading("Landings", "t", "The whole catch in weight")),
        "numbers": Column(Number(), Heading("Numbers", "fish", "The whole catch in numbers")),
        "effort": Column(Number(), Heading("Effort", "", "Fishing effort, in any unit")),
        **_SAMPLES,
        "mean_weight": Column(
            Number(0, 1e9), Heading("Mean weight", "weight", "Of a fish in the catch")
        ),
        "z": Column(
            Number(0, 20, step=0.01),
            Heading("Z", "", "Total mortality, in place of the catch curve's"),
        ),
    },
    measured=True,
)


def with_cpue(table: Table) -> Table:
    """A fleet's totals, with catch over effort where the index is empty."""
    if "effort" not in table.columns:
        return table
    whole = table.laid_out(table.rows, ["index", *(c for c in table.columns if c != "index")])
    cpue = catch_per_effort(*table.over(table.rows, ["catch", "effort"]).T)
    typed = whole.values[:, 0]
    values = np.column_stack([np.where(np.isnan(typed), cpue, typed), whole.values[:, 1:]])
    return replace(whole, values=values)


@cache
def fleet_input(table: str) -> Input | None:
    """The declaration of a table named like index-ibts, or None for any other name."""
    if not (name := fleet_of(table)):
        return None
    kind = table.partition("-")[0]
    if kind == "total":
        columns = {
            "index": Column(Number(), Heading("Index", "", "The index of abundance, in any unit")),
            "cv": Column(A_CV, Heading("CV", "", "Its coefficient of variation")),
            "catch": Column(
                Number(),
                Heading("Catch", "", "Its catch. Over its effort, this serves for an empty index"),
            ),
            "effort": Column(Number(), Heading("Effort", "", "Its effort, in any unit")),
            **_SAMPLES,
        }
        return ByColumn(
            table,
            name,
            "A total index by year",
            "year",
            lambda stock: stock.years,
            columns,
            measured=True,
            skips_rows=True,
        )
    if kind == "lengths":
        return ByLength(table, f"{name} lengths", "Its lengths, as counts or shares", Number())
    if kind == "ages":
        return at_age(table, f"{name} ages", "Its ages, as counts or shares")
    return at_age(table, f"{name} at age", "An index of numbers at age")
