"""Which ages of which fleets share each kind of parameter: SAM's defaults, and then the ties."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.data.window import window
from yearclass.workbench.methods.sam import settings
from yearclass.workbench.methods.sam.observed import CATCH, Observed, observed
from yearclass.workbench.methods.sam.ties import Place, Ties, assigned, fleets_in

STOCK = "stock"
Labels = dict[Place, str]


@dataclass(frozen=True)
class Shape:
    """The ages and fleets of a model, which are all that the default ties depend on."""

    ages: range
    fished: tuple[int, ...]
    """The ages that have a catch."""
    fleets: tuple[tuple[str, range], ...]
    """Each fleet's name and ages, with the catch first."""


def places_of(fleet: str, ages: Sequence[int]) -> list[Place]:
    return [Place(fleet, age) for age in ages] or [Place(fleet)]


def _own_but_oldest(places: list[Place]) -> Labels:
    """Return a separate label for each age, except that the two oldest share one."""
    return {place: str(places[min(at, max(len(places) - 2, 0))]) for at, place in enumerate(places)}


def _none(places: list[Place]) -> Labels:
    return dict.fromkeys(places, "")


def _each_fleet(
    fleets: Sequence[tuple[str, range]], rule: Callable[[list[Place]], Labels]
) -> Labels:
    return {place: label for fleet in fleets for place, label in rule(places_of(*fleet)).items()}


def defaults(shape: Shape) -> dict[Setting[Ties], Labels]:
    catch, surveys = places_of(CATCH, shape.ages), shape.fleets[1:]
    with_next = [(name, ages[:-1]) for name, ages in shape.fleets if len(ages) > 1]
    fished = [place for place in catch if place.age in shape.fished]
    return {
        settings.F_STATES: _none(catch) | _own_but_oldest(fished),
        settings.F_SD: dict.fromkeys(catch, CATCH),
        settings.N_SD: {Place(STOCK, age): str(age > shape.ages[0]) for age in shape.ages},
        settings.CATCHABILITY: _each_fleet(surveys, _own_but_oldest),
        settings.POWER: _each_fleet(surveys, _none),
        settings.SD: _each_fleet(shape.fleets, lambda each: dict.fromkeys(each, each[0].fleet)),
        settings.GAPS: _each_fleet(with_next, _none),
        settings.LINK: _each_fleet(shape.fleets, _none),
    }


def _fleet_names(stock: Stock) -> tuple[str, ...]:
    return stock.fleets


@stage
def shape(analysis: Analysis) -> Shape:
    ages, fleets = window(analysis).ages, observed(analysis)
    fished = np.array(ages)[np.isfinite(fleets[0].values).any(axis=1)].tolist()
    return Shape(ages, tuple(fished), tuple((each.fleet, each.ages) for each in fleets))


def ties_of(analysis: Analysis, setting: Setting[Ties]) -> Ties:
    """Return a setting's ties, and warn of any fleet that they name and the stock lacks."""
    own = STOCK if setting is settings.N_SD else CATCH
    if lacking := fleets_in(analysis[setting]) - {own, *analysis.read(_fleet_names)}:
        names = ", ".join(sorted(lacking))
        analysis.warn(f"{setting.key} names {names}, but this stock has no such fleet.")
    return analysis[setting]


@stage
def sharing(analysis: Analysis) -> dict[Setting[Ties], Labels]:
    """Return the label of each place's parameter, for each setting that is by fleet and age."""
    usual = defaults(shape(analysis))
    return {each: assigned(ties_of(analysis, each), labels) for each, labels in usual.items()}


def by_cell(
    analysis: Analysis, setting: Setting[Ties], fleets: Sequence[Observed]
) -> dict[Place, str]:
    """Return the labels for a setting that is also by year, leaving out the empty ones."""
    ties, years = ties_of(analysis, setting), window(analysis).years
    places = [
        Place(each.fleet, age, year)
        for each in fleets
        if each.fleet in fleets_in(ties)
        for year in years
        for age in each.ages or [None]
    ]
    return {place: label for place, label in assigned(ties, _none(places)).items() if label}
