"""The settings of the method sam, from the keys of a model.cfg."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.table import whole_range
from yearclass.workbench.core.wording import spans
from yearclass.workbench.data.fleet_settings import fleet_of
from yearclass.workbench.files.formats.sam.config import F_PROCESSES, INDEX_OF, RECRUITS, number
from yearclass.workbench.files.formats.sam.keys import Keys
from yearclass.workbench.files.resolve.draft import StockDraft
from yearclass.workbench.methods.sam import settings
from yearclass.workbench.methods.sam.observed import CATCH
from yearclass.workbench.methods.sam.sharing import STOCK, Labels, Shape, defaults, places_of
from yearclass.workbench.methods.sam.ties import Place, Ties, ties_for


@dataclass(frozen=True)
class _Fleet:
    name: str
    table: str
    row: int
    ages: range
    """Those of its ages that the catch has too. An index of the whole stock has none."""


def _overlap(one: range, other: range) -> range:
    return range(max(one.start, other.start), min(one.stop, other.stop))


def _label(key: int) -> str:
    return str(key) if key >= 0 else ""


def filled(labels: Labels) -> Labels:
    """A place with no parameter takes that of its fleet's first place with one."""
    first = {place.fleet: label for place, label in reversed(labels.items()) if label}
    return {place: label or first.get(place.fleet, "") for place, label in labels.items()}


class ModelReader:
    """`tables` has one name for each row of the matrices, from the catch on."""

    def __init__(self, keys: Keys, tables: list[str], draft: StockDraft) -> None:
        self.keys, self.draft = keys, draft
        self.sam_numbers: dict[Setting[Ties], Mapping[Place, str]] = {}
        """SAM's own number for the parameter at each place."""
        self.caught = whole_range(draft.tables[CATCH].rows)
        self.ages = self._ages(tables)
        used = _overlap(self.ages, self.caught)
        self.fleets = [
            _Fleet(fleet_of(name) or CATCH, name, row, ages)
            for row, name in enumerate(tables)
            if name in draft.tables
            for total in [name.startswith("total-")]
            for ages in [range(0) if total else _overlap(self._ages_of(name), used)]
            if ages or total
        ]
        self.seen = {place for fleet in self.fleets for place in self._seen(fleet)}
        fished = tuple(age for age in used if Place(CATCH, age) in self.seen)
        self.usual = defaults(Shape(used, fished, tuple((f.name, f.ages) for f in self.fleets)))

    def _ages_of(self, table: str) -> range:
        return whole_range(self.draft.tables[table].rows)

    def _ages(self, tables: list[str]) -> range:
        """Those of the matrices' columns. By default they span all the fleets."""
        at_age = (name for name in tables if name.startswith("index-"))
        each = [self.caught, *(self._ages_of(name) for name in at_age if name in self.draft.tables)]
        (first,) = self.keys.vector("minAge", 1) or [min(ages[0] for ages in each)]
        (last,) = self.keys.vector("maxAge", 1) or [max(ages[-1] for ages in each)]
        for key, age, own in (("minAge", first, self.caught[0]), ("maxAge", last, self.caught[-1])):
            if age != own:
                why = "" if age in self.caught else f" (the catch has ages {spans(self.caught)})"
                self.keys.unmet.append(f"{key} {age}{why}")
        ages = range(first, last + 1)
        return ages if len(_overlap(ages, self.caught)) > 1 else self.caught

    def _seen(self, fleet: _Fleet) -> list[Place]:
        table = self.draft.tables[fleet.table]
        if not fleet.ages:
            return [Place(fleet.name)]
        rows = zip(fleet.ages, table.over(fleet.ages, table.columns), strict=True)
        return [Place(fleet.name, age) for age, values in rows if (values > 0).any()]

    def read(self) -> None:
        self._processes()
        self._plus_groups()
        unfished = self._fishing()
        self.seen -= unfished
        if keys := self.keys.vector("keyVarLogN", len(self.ages)):
            places = self.usual[settings.N_SD]
            labels = {p: _label(keys[self._column(p)]) for p in places if p.fleet == STOCK}
            self._set_sds("keyVarLogN", settings.N_SD, labels, set(labels))
        self._set_sds("keyVarObs", settings.SD, self._labels("keyVarObs", settings.SD), self.seen)
        self._set(settings.CATCHABILITY, self._labels("keyLogFpar", settings.CATCHABILITY))
        self._set(settings.LINK, self._labels("predVarObsLink", settings.LINK))
        self._powers()
        self._correlations(unfished)
        self._scaling()
        self._extra_sds()

    def _column(self, place: Place) -> int:
        return 0 if place.age is None else place.age - self.ages.start

    def _labels(self, key: str, setting: Setting[Ties], fewer: int = 0) -> Labels:
        matrix = self.keys.matrix(key, len(self.ages) - fewer)
        rows = {fleet.name: fleet.row for fleet in self.fleets}
        places = self.usual[setting] if matrix else {}
        return {place: _label(matrix[rows[place.fleet]][self._column(place)]) for place in places}

    def _set(self, setting: Setting[Ties], labels: Mapping[Place, str]) -> None:
        self.sam_numbers[setting] = labels
        if ties := ties_for(labels, self.usual.get(setting, {})):
            try:
                self.draft.settings[setting.key] = setting.read(ties)
            except StockError:
                self.keys.unmet.append(f"too many separate places for {setting.key}")

    def _set_sds(self, key: str, setting: Setting[Ties], labels: Labels, due: set[Place]) -> None:
        if any(not label for place, label in labels.items() if place in due):
            self.keys.unmet.append(f"{key} with no parameter at an age that needs one")
        elif all((whole := filled(labels)).values()):
            self._set(setting, whole)
        else:
            self._set(setting, {place: label or place.fleet for place, label in whole.items()})

    def _processes(self) -> None:
        flag = self.keys.code("corFlag", range(len(F_PROCESSES)))
        if flag is not None and F_PROCESSES[flag] != settings.F_PROCESS.default:
            self.draft.settings[settings.F_PROCESS.key] = F_PROCESSES[flag]
        code = self.keys.code("stockRecruitmentModelCode", RECRUITS, "only 0 and 3 are fitted")
        breaks = list(map(number, self.keys.words("constRecBreaks")))
        if not code:
            return
        self.draft.settings[settings.RECRUITS.key] = RECRUITS[code]
        if not all(0 <= year < 9999 for year in breaks):
            self.keys.refuse("constRecBreaks", "years are due")
        elif breaks:
            self.draft.settings[settings.RECRUIT_BREAKS.key] = tuple(map(math.floor, breaks))

    def _plus_groups(self) -> None:
        """One value is for the catch alone. A survey of the oldest age always follows the catch."""
        flags = self.keys.vector("maxAgePlusGroup", self.keys.fleets, 1)
        if {*flags} - {0, 1}:
            self.keys.refuse("maxAgePlusGroup", "0 or 1 is due")
        for fleet in self.fleets[1:] if len(flags) > 1 else []:
            if not fleet.ages or flags[fleet.row] != 1:
                continue
            if (last := self._ages_of(fleet.table)[-1]) >= self.caught[-1]:
                continue
            if flags[0] == 1:
                self.draft.tables[fleet.table] = replace(self.draft.tables[fleet.table], plus=True)
                self.draft.say(f"Age {last} of {fleet.name} is a plus group (maxAgePlusGroup).")
            else:
                self.keys.refuse("maxAgePlusGroup", "a plus group in a survey but not in the catch")

    def _fishing(self) -> set[Place]:
        """Returns the ages with no F."""
        states = self._labels("keyLogFsta", settings.F_STATES)
        order = [int(state) for state in dict.fromkeys(states.values()) if state]
        by_distance = self.draft.settings.get(settings.F_PROCESS.key) not in F_PROCESSES[:2]
        if states and not order:
            self.keys.unmet.append("keyLogFsta with no F at any age")
            states = {}
        elif by_distance and order and order != list(range(order[0], order[0] + len(order))):
            self.keys.unmet.append("keyLogFsta with states that do not count up with age")
        self._set(settings.F_STATES, states)
        states = states or self.usual[settings.F_STATES]
        youngest = {state: place for place, state in reversed(states.items()) if state}
        sds = self._labels("keyVarF", settings.F_SD)
        self._set_sds("keyVarF", settings.F_SD, sds, set(youngest.values()))
        return {place for place, state in states.items() if not state}

    def _powers(self) -> None:
        """SAM gives none to an index of total biomass or numbers."""
        labels = self._labels("keyQpow", settings.POWER)
        for place in labels:
            sees = self.draft.settings.get(f"{place.fleet}.selectivity")
            if place.age is None and sees == INDEX_OF[5][1]["selectivity"]:
                labels[place] = ""
        self._set(settings.POWER, labels)

    def _correlations(self, unfished: set[Place]) -> None:
        kinds = [word.upper() for word in self.keys.words("obsCorStruct")]
        gaps = self._labels("keyCorObs", settings.GAPS, fewer=1)
        if "obsCorStruct" not in self.keys.config:
            return
        if len(kinds) != self.keys.fleets or {*kinds} - {"ID", "AR", "US", "NA"}:
            self.keys.refuse("obsCorStruct", f"ID, AR or US is due for {self.keys.fleets} fleets")
            return
        kind = {fleet.name: kinds[fleet.row] for fleet in self.fleets if len(fleet.ages) > 1}
        self._set(
            settings.GAPS, {p: gap if kind[p.fleet] == "AR" else "" for p, gap in gaps.items()}
        )
        for fleet in self.fleets:
            places = [p for p in places_of(fleet.name, fleet.ages) if p not in unfished]
            if kind.get(fleet.name) == "AR" and not all(map(gaps.get, places[:-1])):
                self.keys.unmet.append(f"obsCorStruct AR for {fleet.name} with gaps in keyCorObs")
        if free := tuple(name for name in kind if kind[name] == "US"):
            self.draft.settings[settings.UNSTRUCTURED.key] = free

    def _scaling(self) -> None:
        self.keys.asked |= {"keyScaledYears", "keyParScaledYA"}
        if not (count := self.keys.code("noScaledYears", range(1001))):
            return
        for key in sorted({"keyScaledYears", "keyParScaledYA"} - self.keys.config.keys()):
            self.keys.refuse("noScaledYears", f"there is no {key}")
        years = self.keys.vector("keyScaledYears", count)
        rows = self.keys.matrix("keyParScaledYA", len(self.ages), count)
        labels: Labels = {}
        for year, row in zip(years, rows, strict=False):
            for age in self.fleets[0].ages if year in self.draft.tables[CATCH].columns else ():
                labels.setdefault(Place(CATCH, age, year), _label(row[age - self.ages.start]))
        self._set(settings.SCALING, labels)

    def _extra_sds(self) -> None:
        rows = self.keys.matrix("keyXtraSd", 4, len(self.keys.config.get("keyXtraSd", [])))
        fleets = {fleet.row + 1: fleet for fleet in self.fleets}
        labels: Labels = {}
        for row, year, age, key in rows:
            fleet = fleets.get(row)
            if fleet and 0 <= year <= 9999 and age in (fleet.ages or [-1]):
                labels[Place(fleet.name, age if fleet.ages else None, year)] = _label(key)
            else:
                self.keys.unmet.append("keyXtraSd for a fleet or an age that the data lack")
        self._set(settings.EXTRA_SD, labels)
