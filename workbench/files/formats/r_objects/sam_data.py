"""The data in a saved SAM fit: its fleets' observations, their weights, and the biology."""

from dataclasses import dataclass, replace

import numpy as np

from yearclass.engine.arrays import Array, Mask
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.table import Table, table_of, tidied
from yearclass.workbench.files.formats.r_objects.arrays import checked_table, span_of
from yearclass.workbench.files.formats.r_objects.values import RValue, number_text
from yearclass.workbench.files.formats.sam.config import Fleets
from yearclass.workbench.files.formats.sam.settings import weights_name
from yearclass.workbench.files.resolve.discards import DISCARDED, LANDED, SHARE, Offer, add_split
from yearclass.workbench.files.resolve.draft import StockDraft
from yearclass.workbench.files.resolve.fleets import (
    CatchPart,
    Sourced,
    combine_fleets,
    weighted_mean,
)

CATCH, SURVEY, BIOMASS, SUM_OF_CATCHES = 0, 2, 3, 7
"""SAM's codes for the types of fleet that are read."""
_OTHER_TYPES = {1: "a catch with effort", 5: "tags", 6: "a larval index in parts"}
_BIOLOGY = {
    "stockMeanWeight": "stock-weights",
    "natMor": "m",
    "propMat": "maturity",
    "propF": "f-before-spawning",
    "propM": "m-before-spawning",
}
_SPLIT = {SHARE: "landFrac", LANDED: "landMeanWeight", DISCARDED: "disMeanWeight"}
_PROCESSES = {
    "stockMeanWeight": ("stockWeightModel", "logSW"),
    "catchMeanWeight": ("catchWeightModel", "logCW"),
    "natMor": ("mortalityModel", "logNM"),
    "propMat": ("matureModel", "logitMO"),
}
"""The key that gives a table a process, and the name of its estimates."""


@dataclass(frozen=True)
class _Fleet:
    title: str
    kind: int
    rows: Mask
    """Which of the observations are its own."""
    start: float
    end: float


class SamData:
    """`fit` has the estimates and the configuration, and is NULL for data that were saved alone."""

    def __init__(self, data: RValue, fit: RValue, where: str, draft: StockDraft) -> None:
        self.data, self.fit, self.where, self.draft = data, fit, where, draft
        self.aux, self.logs = data["aux"].array, data["logobs"].numbers
        if self.aux.ndim != 2 or self.aux.shape[1] < 3 or len(self.aux) != len(self.logs):
            raise StockError(f"{where} does not have SAM's year, fleet and age for each value.")
        self.years = span_of(data["years"].texts, "year", f"{where}$years")
        self.fleets = self._fleets()
        self.catches = [each for each in self.fleets if each.kind == CATCH]
        if not self.catches:
            raise StockError(f"{where} has no catch.")
        aged = [each.rows for each in self.fleets if each.kind in (CATCH, SURVEY, SUM_OF_CATCHES)]
        stated = [*fit["conf"]["minAge"].numbers[:1], *fit["conf"]["maxAge"].numbers[:1]]
        self.ages = self._span(np.array(stated) if stated else self.aux[np.any(aged, 0), 2], "age")
        self.tables: list[str] = []
        """The name of each fleet's table, in SAM's order. It is empty for a fleet that has none."""
        self.surveys: Fleets = []
        self.unsupported: list[str] = []

    def _fleets(self) -> list[_Fleet]:
        data, kinds = self.data, self.data["fleetTypes"].numbers[:200]
        titles = data.attribute("fleetNames").texts
        starts = (data["sampleTimesStart"] or data["sampleTimes"]).numbers
        ends = (data["sampleTimesEnd"] or data["sampleTimes"]).numbers
        if not (len(starts) == len(ends) == len(kinds) and np.isfinite(kinds).all()):
            raise StockError(f"{self.where} does not have a type and a time for each fleet.")
        return [
            _Fleet(title, int(kind), self.aux[:, 1] == at + 1, float(starts[at]), float(ends[at]))
            for at, kind in enumerate(kinds)
            for title in [titles[at] if at < len(titles) and titles[at] else f"fleet {at + 1}"]
        ]

    def _span(self, values: Array, noun: str) -> range:
        low, high = (values.min(), values.max()) if values.size else (np.nan, np.nan)
        count = int(min(high - low, 2000)) + 1 if np.isfinite(high - low) else 0
        return span_of([number_text(float(low + at)) for at in range(count)], noun, self.where)

    def _by_cell(self, fleet: _Fleet, values: Array, role: str, ages: range | None = None) -> Table:
        years, at_age = self.aux[fleet.rows, 0], self.aux[fleet.rows, 2]
        if fleet.kind == BIOMASS:
            at_age = np.zeros_like(years)
        span, own = self._span(years, "year"), self._span(at_age, "age")
        cells = np.full((len(own), len(span)), np.nan)
        cells[(at_age - own[0]).astype(int), (years - span[0]).astype(int)] = values[fleet.rows]
        table = checked_table(role, own, span, cells, f"{fleet.title} in {self.where}")
        if ages is None:
            return table
        unfished = ~np.isin(ages, own)[:, None] & np.isfinite(cells).any(axis=0)
        return Table(tuple(ages), tuple(span), np.where(unfished, 0.0, table.over(ages, span)))

    def _observed(self, fleet: _Fleet, ages: range | None = None) -> Table:
        with np.errstate(over="ignore"):
            table = self._by_cell(fleet, np.exp(self.logs), "catch", ages)
        return replace(table, values=tidied(table.values, 13))

    def _biology(self, key: str, role: str, fleet: int = 0) -> Table | None:
        """A table that SAM smooths is given as it was estimated. Its later rows are forecasts."""
        value, where = self.data[key], f"{key} in {self.where}"
        values, first = value.array, value.labels(0)[:1]
        switch, estimates = _PROCESSES.get(key, ("", ""))
        if (
            self.fit["conf"][switch].numbers.any()
            and (logs := self.fit["pl"][estimates].array).size
        ):
            with np.errstate(over="ignore"):
                values = 1 / (1 + np.exp(-logs)) if key == "propMat" else np.exp(logs)
            self.draft.assume(f"{role} holds SAM's smoothed values ({switch}), not the observed.")
        if not values.size:
            return None
        values = values[..., min(fleet, values.shape[2] - 1)] if values.ndim == 3 else values
        if values.ndim != 2:
            raise StockError(f"{where} is not a matrix of years by ages.")
        start = span_of(first, "year", where)[0] if first else self.years[0]
        years = self._span(np.array([start, start + len(values) - 1]), "year")
        # SAM goes by position, so the columns are the model's ages whatever they are called.
        return checked_table(role, self.ages, years, values.T[: len(self.ages)], where)

    def add_tables(self) -> None:
        self._add_catch()
        for key, role in _BIOLOGY.items():
            if table := self._biology(key, role):
                self.draft.add(role, table, f"{key} in {self.where}")
        if "weights" in self.draft.tables:
            offers = {
                role: Offer([], lambda table=table: table, origin=f"{key} in {self.where}")  # type: ignore[misc]
                for role, key in _SPLIT.items()
                if (table := self._mean_of_fleets(role))
            }
            add_split(offers, self.draft)
        for fleet in self.fleets:
            self.tables.append(self._add_survey(fleet) if fleet.rows.any() else "")
        if any(each.data is not None and len(each.data) for each in self.data["corList"].elements):
            self.unsupported.append("corList (known correlations of the observations)")

    def _add_catch(self) -> None:
        parts = []
        for at, fleet in enumerate(self.catches):
            weights = self._biology("catchMeanWeight", "weights", at)
            parts.append(
                CatchPart(
                    Sourced(self._observed(fleet, self.ages), f"{fleet.title} in {self.where}"),
                    Sourced(weights, f"{fleet.title}'s catchMeanWeight") if weights else None,
                    fleet.title,
                )
            )
        for fleet in [each for each in self.fleets if each.kind == SUM_OF_CATCHES][:1]:
            total = Sourced(self._observed(fleet, self.ages), f"{fleet.title} in {self.where}")
            parts.append(CatchPart(total, parts[0].weights, is_all_fleets=True))
        if len(parts) > 1:
            combine_fleets(parts, self.draft)
            return
        self.draft.add("catch", parts[0].catch.table, parts[0].catch.source)
        if weighed := parts[0].weights:
            self.draft.add("weights", weighed.table, f"catchMeanWeight in {self.where}")

    def _mean_of_fleets(self, role: str) -> Table | None:
        own = [self._biology(_SPLIT[role], "weights", at) for at in range(len(self.catches))]
        shares = [self._biology(_SPLIT[SHARE], "weights", at) for at in range(len(self.catches))]
        if len(own) == 1 or not (all(own) and all(shares)):
            return own[0]
        cells = self.draft.tables["catch"].rows, self.draft.tables["catch"].columns
        fish = np.array([self._observed(each, self.ages).over(*cells) for each in self.catches])
        if role != SHARE:
            landed = np.array([table.over(*cells) for table in filter(None, shares)])
            fish = fish * (landed if role == LANDED else 1 - landed)
        values = np.array([table.over(*cells) for table in filter(None, own)])
        return Table(*cells, weighted_mean(values, fish, 1.0))

    def _add_survey(self, fleet: _Fleet) -> str:
        draft, origin = self.draft, f"{fleet.title} in {self.where}"
        if fleet.kind in (CATCH, SUM_OF_CATCHES):
            return "catch"
        if fleet.kind not in (SURVEY, BIOMASS):
            what = _OTHER_TYPES.get(fleet.kind, f"a fleet of type {fleet.kind}")
            self.unsupported.append(f"{fleet.title} ({what})")
            return ""
        name, table = draft.new_fleet(fleet.title), self._observed(fleet)
        if fleet.kind == BIOMASS:
            table = table_of("year", table.columns, {"index": table.values[0]})
        own = f"{'total' if fleet.kind == BIOMASS else 'index'}-{name}"
        draft.add(own, table, origin)
        draft.settings |= {f"{name}.start": fleet.start, f"{name}.end": fleet.end}
        self.surveys.append((fleet.title, own))
        return own

    def add_weights(self, variances: list[str]) -> None:
        """`variances` names the tables whose weights are variances."""
        weights = self.data["weight"].numbers
        if len(weights) != len(self.logs) or len(self.catches) > 1:
            return
        for fleet, data in zip(self.fleets, self.tables, strict=True):
            if data in self.draft.tables and (weights[fleet.rows] > 0).any():
                name = weights_name(data, data in variances)
                table = self._by_cell(fleet, np.where(weights > 0, weights, np.nan), name)
                self.draft.add(name, table, f"weight in {self.where}")
