"""The model's configuration as rows by age: what each cell of the Model table stands for."""

from collections.abc import Collection
from dataclasses import dataclass

from yearclass.workbench.core.problems import Cell, Label
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.methods.sam import settings
from yearclass.workbench.methods.sam.observed import CATCH
from yearclass.workbench.methods.sam.sharing import Labels, places_of, shape
from yearclass.workbench.methods.sam.ties import Place, Ties, fleets_in, members
from yearclass.workbench.methods.sam.words import BY_YEAR, KINDS, OF_THE_STOCK, all_sharing

TOTAL = "total"
"""The column of the indices that have no ages."""


@dataclass(frozen=True)
class Row:
    setting: Setting[Ties]
    fleet: str
    places: tuple[Place, ...]
    unstructured: bool = False
    """Whether each pair of its ages has a correlation of its own."""

    @property
    def name(self) -> str:
        role = KINDS[self.setting][0]
        return role if self.setting in OF_THE_STOCK else f"{role}.{self.fleet}"

    @property
    def words(self) -> str:
        kind = KINDS[self.setting][1]
        return kind if self.setting in OF_THE_STOCK else f"{kind}, {self.fleet}"

    def within(self, cells: Collection[Cell]) -> list[Place]:
        return [place for place in self.places if (self.name, column_of(place)) in cells]


def column_of(place: Place) -> Label:
    return TOTAL if place.age is None else place.age


@stage
def in_effect(analysis: Analysis) -> dict[Setting[Ties], Labels]:
    """Return the label of each place's parameter, as the model uses them.

    Ages that share an F have the process SD of the youngest of them. An age with no F has none.
    """
    shared = {setting: dict(labels) for setting, labels in all_sharing(analysis).items()}
    states, sds = shared[settings.F_STATES], shared[settings.F_SD]
    ages = members(states)
    shared[settings.F_SD] = {place: sds[ages[state][0]] for place, state in states.items() if state}
    if analysis[settings.F_PROCESS] == "separable":
        shared[settings.F_SD] = {}
    return shared


@stage
def rows(analysis: Analysis) -> list[Row]:
    found, ages = [], dict(shape(analysis).fleets)
    unstructured = fleets_in(analysis[settings.UNSTRUCTURED])
    for setting in KINDS:
        labels = in_effect(analysis)[setting]
        always_shown = [CATCH] if setting in BY_YEAR else []
        for fleet in dict.fromkeys(always_shown + [at.fleet for at in labels]):
            is_unstructured = setting is settings.GAPS and fleet in unstructured
            places = [place for place in labels if place.fleet == fleet]
            if is_unstructured or setting in BY_YEAR:
                places = places_of(fleet, ages[fleet])
            found.append(Row(setting, fleet, tuple(places), is_unstructured))
    return found
