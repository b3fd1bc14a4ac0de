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
        Number(0, 1e6), Heading("Age samples", "", "Effective sample size of the age composition")
    ),
    "length_samples": Column(
        Number(0, 1e6),
        Heading("Length samples", "", "Effective sample size of the length composition"),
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
        "landings": Column(Number(), Heading("Landings", "t", "Total catch in weight")),
        "numbers": Column(Number(), Heading("Numbers", "fish", "Total catch in numbers")),
        "effort": Column(Number(), Heading("Effort", "", "Fishing effort, in any unit")),
        **_SAMPLES,
        "mean_weight": Column(
            Number(0, 1e9), Heading("Mean weight", "weight", "Mean weight of a fish in the catch")
        ),
        "z": Column(
            Number(0, 20, step=0.01),
            Heading("Z", "", "Total mortality. It replaces the estimate from the catch curve"),
        ),
    },
    measured=True,
)


def with_cpue(table: Table) -> Table:
    """Return a fleet's totals, with each empty index filled in as catch divided by effort."""
    if "effort" not in table.columns:
        return table
    whole = table.laid_out(table.rows, ["index", *(c for c in table.columns if c != "index")])
    cpue = catch_per_effort(*table.over(table.rows, ["catch", "effort"]).T)
    typed = whole.values[:, 0]
    values = np.column_stack([np.where(np.isnan(typed), cpue, typed), whole.values[:, 1:]])
    return replace(whole, values=values)


@cache
def fleet_input(table: str) -> Input | None:
    """Return the declaration of a table named like index-ibts, or None for any other name."""
    if not (name := fleet_of(table)):
        return None
    kind = table.partition("-")[0]
    if kind == "total":
        columns = {
            "index": Column(Number(), Heading("Index", "", "The index of abundance, in any unit")),
            "cv": Column(A_CV, Heading("CV", "", "Coefficient of variation of the index")),
            "catch": Column(
                Number(),
                Heading("Catch", "", "The fleet's catch. An empty index is taken as catch/effort"),
            ),
            "effort": Column(Number(), Heading("Effort", "", "The fleet's effort, in any unit")),
            **_SAMPLES,
        }
        return ByColumn(
            table,
            f"{name} total index",
            "An index of abundance or CPUE by year, for all ages together",
            "year",
            lambda stock: stock.years,
            columns,
            measured=True,
            skips_rows=True,
        )
    if kind == "lengths":
        help = "Length composition, as counts or proportions"
        return ByLength(table, f"{name} lengths", help, Number())
    if kind == "ages":
        return at_age(table, f"{name} ages", "Age composition, as counts or proportions")
    return at_age(table, f"{name} index", "An index of numbers at age")
