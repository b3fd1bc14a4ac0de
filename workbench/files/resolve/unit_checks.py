"""Settles a stock's units. One that a title states is taken only if the numbers agree with it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from yearclass.engine import arrays
from yearclass.workbench.core.kinds import Choice
from yearclass.workbench.core.numerals import Ambiguous
from yearclass.workbench.core.problems import Note
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.table import Table
from yearclass.workbench.core.wording import rounded, spans
from yearclass.workbench.data.settings import FISH_IN, NUMBER_UNIT, TONNES_IN, WEIGHT_UNIT
from yearclass.workbench.files.resolve.plausible import typical, usual_ratio
from yearclass.workbench.files.resolve.units import doubtful_count, fish_stated, tonnes_stated

WEIGHT_TABLES = ("weights", "stock-weights", "spawning-weights")
_OF_PARTS = ("landings-weights", "discard-weights")
_MOST_APART = 0.05
"""Between a year's catch in weight and its landings plus discards."""
_LIGHTEST, _HEAVIEST = 3e-6, 1.5
"""The bounds, in tonnes, of the weight of a stock's largest fish."""
_LARGE_KG = 100
_MOST_IN_TONNES = 0.05
"""Above this, "tonnes" in a title more likely speaks of the landings."""


@dataclass
class UnitCheck:
    """Changes `tables`, `settings` and `notes` in place."""

    tables: dict[str, Table]
    origins: Mapping[str, str]
    titles: Mapping[str, str]
    settings: dict[str, object]
    notes: list[Note]
    given: Mapping[str, str]
    """The analyst's own answers, which are not questioned."""

    def settle(self) -> None:
        for setting in (NUMBER_UNIT, WEIGHT_UNIT):
            if setting.key in self.given:
                self.settings[setting.key] = setting.read(self.given[setting.key])
        self._numbers("catch" if "catch" in self.tables else "start-numbers")
        if names := [name for name in WEIGHT_TABLES if name in self.tables]:
            self._weights(names)
            self._check_size(names[0])
            self._check_landings(names[0])
            self._check_parts()

    @property
    def _is_our_export(self) -> bool:
        """Its titles give the units that were set, so odd numbers are the analyst's own."""
        return self.titles.get("f-before-spawning") == "f-before-spawning"

    def _scale(self, name: str, factor: float, unit: str, *, stated: bool = True) -> None:
        if math.isclose(factor, 1):
            return
        values = self.tables[name].values
        scaled = values * round(factor, 9) if factor > 1 else values / round(1 / factor, 9)
        self.tables[name] = replace(self.tables[name], values=scaled)
        text = f"{self.origins[name]} is multiplied by {rounded(factor, 4)}, to be in {unit}."
        self.notes.append(Note("read" if stated else "assumption", text))

    def _take(self, key: str, size: float, titled: str, names: list[str]) -> None:
        """A size that has no name here, such as hundreds or pounds, is converted."""
        units = FISH_IN if key == NUMBER_UNIT.key else TONNES_IN
        unit = min(units, key=lambda each: abs(math.log(units[each] / size)))
        self.settings[key] = unit
        text = f"{key} is {unit}, from the title of {self.origins[titled]}."
        self.notes.append(Note("read", text))
        for name in names:
            self._scale(name, size / units[unit], unit)

    def _numbers(self, name: str) -> None:
        if NUMBER_UNIT.key in self.settings or name not in self.tables:
            return
        sizes = fish_stated(self.titles.get(name, ""))
        if len(sizes) > 1:
            raise _which(NUMBER_UNIT, "One title gives two units.", self.origins[name])
        if not sizes and (words := doubtful_count(self.titles.get(name, ""))):
            text = f'{self.origins[name]}: "{words}" is not taken as its unit.'
            self.notes.append(Note("warning", f"{text} Set number_unit if it is not thousands."))
        for size in sizes:
            self._take(NUMBER_UNIT.key, size, name, [name])

    def _weights(self, names: list[str]) -> None:
        """All go into the unit of the first. Each title is then a claim about that unit."""
        first = self.origins[names[0]]
        parts = [name for name in _OF_PARTS if name in self.tables]
        stated = {name: tonnes_stated(self.titles.get(name, "")) for name in names + parts}
        claims: dict[str, tuple[float, str]] = {}
        for name in names + parts:
            factor = self._factor(names[0], name, stated)
            both = bool(stated[name] and stated[names[0]])
            self._scale(name, factor, f"the unit of {first}", stated=both)
            for size in stated[name] if name in names else ():
                claims.setdefault(f"{size / factor:.3g}", (size / factor, name))
        if WEIGHT_UNIT.key in self.settings:
            return
        if len(claims) > 1:
            origins = " and ".join(dict.fromkeys(self.origins[name] for _, name in claims.values()))
            doubt = f"The units stated in {origins} do not agree with each other and the numbers."
            raise _which(WEIGHT_UNIT, doubt, first)
        for size, name in claims.values():
            self._take(WEIGHT_UNIT.key, size, name, names + parts)

    def _factor(self, first: str, name: str, stated: Mapping[str, set[float]]) -> float:
        """What puts one table of weights in the unit of the first."""
        ages, table = self.tables[first].rows, self.tables[name]
        by_age = typical(table.laid_out(ages, table.columns))
        ratio = usual_ratio(typical(self.tables[first]), by_age)
        if len(stated[first]) == len(stated[name]) == 1:
            factor = min(stated[name]) / min(stated[first])
            if self._is_our_export or ratio is None or 1 / 30 < ratio / factor < 30:
                return factor
        return float(1000.0 ** round(math.log(ratio or 1, 1000)))

    def _check_size(self, name: str) -> None:
        by_age = typical(self.tables[name])
        if "weight_unit" in self.given or np.isnan(by_age).all():
            return
        most, origin = float(np.nanmax(by_age)), self.origins[name]
        if unit := self.settings.get("weight_unit"):
            heaviest = _MOST_IN_TONNES if unit == "t" else _HEAVIEST
            if not _LIGHTEST < most * TONNES_IN[str(unit)] < heaviest:
                text = f"By its title, the largest fish in {origin} weigh {rounded(most)} {unit}."
                if not self._is_our_export:
                    raise _which(WEIGHT_UNIT, text, origin)
                self.notes.append(Note("warning", text, name))
        elif most > _LARGE_KG or most * TONNES_IN["kg"] < _LIGHTEST:
            text = (
                f"{origin} gives no unit. In kg, as assumed, its largest fish usually weigh "
                f"{rounded(most)} kg: set weight_unit={'g' if most > 1 else 't'} if they do not."
            )
            self.notes.append(Note("warning", text, name))

    def _check_landings(self, name: str) -> None:
        catch, fishery = self.tables.get("catch"), self.tables.get("fishery")
        if not (catch and fishery):
            return
        numbers = str(self.settings.get("number_unit", NUMBER_UNIT.default))
        weights = str(self.settings.get("weight_unit", WEIGHT_UNIT.default))
        products = catch.values * self.tables[name].over(catch.rows, catch.columns)
        tonnes = np.nansum(products, axis=0) * FISH_IN[numbers] * TONNES_IN[weights]
        ratio = usual_ratio(tonnes, fishery.over(catch.columns, ["landings"])[:, 0]) or 1.0
        power = round(math.log(ratio, 1000))
        if not power or not 0.5 < ratio / 1000.0**power < 2:
            return
        size = f"{rounded(ratio)} times" if ratio > 1 else f"1/{rounded(1 / ratio)} of"
        text = f"In {numbers} and {weights}, catch times weights is {size} the landings in tonnes."
        fitting = [u for u, n in FISH_IN.items() if math.isclose(n * 1e3**power, FISH_IN[numbers])]
        stated = {"number_unit", "weight_unit"} <= self.settings.keys()
        if self.given or self._is_our_export or not (stated and fitting):
            self.notes.append(Note("warning", text, "fishery"))
            return
        choices = {
            f"number_unit={fitting[0]}": "as the landings suggest",
            f"number_unit={numbers}": "as the title says",
        }
        raise Ambiguous(f"{text} What is the unit of {self.origins['catch']}?", "set", choices)

    def _check_parts(self) -> None:
        if not {"catch", "weights", "landed-share"} <= self.tables.keys():
            return
        catch = self.tables["catch"]
        share, whole, landed, discarded = (
            self.tables.get(name, self.tables["weights"]).over(catch.rows, catch.columns)
            for name in ("landed-share", "weights", *_OF_PARTS)
        )
        parts = np.where(share == 0, 0, share * landed)
        parts += np.where(share == 1, 0, (1 - share) * discarded)
        fish = np.where(np.isnan(parts + whole), np.nan, catch.values)
        apart = arrays.ratio(np.nansum(fish * parts, axis=0), np.nansum(fish * whole, axis=0)) - 1
        if years := np.array(catch.columns)[abs(apart) > _MOST_APART].tolist():
            text = (
                f"Landings plus discards differ from the catch in weight in {spans(years)}, by up "
                f"to {100 * np.nanmax(abs(apart)):.0f}%. Check the landed share and the weights."
            )
            self.notes.append(Note("warning", text, "landed-share"))


def _which(setting: Setting[str], doubt: str, what: str) -> Ambiguous:
    assert isinstance(setting.kind, Choice)
    choices = {f"{setting.key}={unit}": text for unit, text in setting.kind.options.items()}
    return Ambiguous(f"{doubt} What is the unit of {what}?", "set", choices)
