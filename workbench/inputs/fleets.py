"""The tables of the fishery's totals, and of each survey or fleet."""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING

from yearclass.workbench.inputs.layouts import ByAge, ByColumn, Column, Input
from yearclass.workbench.settings.fleets import fleet_of
from yearclass.workbench.settings.kinds import Number

if TYPE_CHECKING:
    from yearclass.workbench.stock import Stock

A_CV = Number(0, 100, above_low=True, step=0.05)
_SAMPLES = {
    "age_samples": Column(Number(0, 1e6), "The effective sample size of that year's ages"),
    "length_samples": Column(Number(0, 1e6), "The effective sample size of that year's lengths"),
}


def _years(stock: Stock) -> range:
    return stock.years


FISHERY = ByColumn(
    "fishery",
    "Fishery",
    "The fishery's totals by year: landings, numbers caught and effort",
    "year",
    _years,
    {
        "landings": Column(Number(), "The whole catch in weight (t)"),
        "numbers": Column(Number(), "The whole catch in numbers"),
        "effort": Column(Number(), "Fishing effort, in any unit"),
        **_SAMPLES,
    },
    measured=True,
)


@cache
def fleet_input(table: str) -> Input | None:
    """The declaration of a table named like index-ibts, or None for any other name."""
    if not (name := fleet_of(table)):
        return None
    kind = table.partition("-")[0]
    if kind == "total":
        columns = {
            "index": Column(Number(), "The index of abundance, in any unit"),
            "cv": Column(A_CV, "Its coefficient of variation"),
            **_SAMPLES,
        }
        return ByColumn(
            table, name, "A total index by year", "year", _years, columns, measured=True
        )
    title, help = {
        "index": (name, "An index of numbers at age"),
        "ages": (f"{name} ages", "Its age composition, as counts or shares"),
        "lengths": (f"{name} lengths", "Its length composition, as counts or shares"),
    }[kind]
    return ByAge(table, title, help, Number(), fills_gaps=False, own_extent=True)
