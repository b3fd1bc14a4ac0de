"""Ties: the text that says which cells share a parameter, as SAM's key matrices do.

A tie is like `ibts:4-5`, or `ibts:1+catch:1` for several places. A place is a fleet, then its ages
and then its years, with `*` or nothing for all. A tie that starts with `none=` has no parameter.
"""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from yearclass.workbench.core.kinds import AsWritten
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.wording import quoted, spans
from yearclass.workbench.data.fleet_settings import FLEET_NAME

Ties = tuple[str, ...]
NONE = "none="
_RUN = r"(?::(\*|[0-9]{1,4}(?:-[0-9]{1,4})?))?"
_PLACE = re.compile(f"({FLEET_NAME.pattern}){_RUN}{_RUN}")
_MOST_PLACES = 5000


class Place(NamedTuple):
    """One cell of the grid. An index of the whole stock has no age."""

    fleet: str
    age: int | None = None
    year: int | None = None


class _Region(NamedTuple):
    fleet: str
    ages: range | None
    years: range | None

    def holds(self, place: Place) -> bool:
        return (
            place.fleet == self.fleet
            and (self.ages is None or place.age in self.ages)
            and (self.years is None or place.year in self.years)
        )


def _run(text: str | None) -> range | None:
    if not text or text == "*":
        return None
    ends = sorted(map(int, text.split("-")))
    return range(ends[0], ends[-1] + 1)


@lru_cache(maxsize=2000)
def _regions(tie: str) -> tuple[_Region, ...]:
    found = [_PLACE.fullmatch(text) for text in tie.removeprefix(NONE).split("+")]
    if not all(found):
        raise StockError(f"{quoted(tie)} is not like catch:4-6, or ibts:1+ibts-q3:1.")
    return tuple(_Region(each[1], _run(each[2]), _run(each[3])) for each in found if each)


def ages_words(ages: Collection[int]) -> str:
    return f"ages {spans(ages)}" if len(ages) > 1 else f"age {spans(ages)}"


def _tie_words(tie: str) -> str:
    places = (
        fleet + (f" {ages_words(ages)}" if ages else "") + (f" in {spans(years)}" if years else "")
        for fleet, ages, years in _regions(tie)
    )
    words = " with ".join(places)
    return f"none for {words}" if tie.startswith(NONE) else words


@dataclass(frozen=True)
class TieList(AsWritten):
    """The kind of a setting that holds ties, with spaces between them."""

    bounds: str = "catch:4-6 ibts:1+ibts-q3:1 none=catch:0"
    by_year: bool = False

    def read(self, given: object) -> Ties:
        text = " ".join(map(str, given)) if isinstance(given, list | tuple) else str(given)
        ties = tuple(re.findall(r"[^\s,;]+", re.sub(r"\s*([+:=])\s*", r"\1", text)))
        if ties == ("default",):
            return ()
        if text.count("+") + len(ties) > _MOST_PLACES:
            raise StockError(f"Give at most {_MOST_PLACES:,} places.")
        for tie in ties:
            if any(each.years for each in _regions(tie)) and not self.by_year:
                raise StockError(f"{quoted(tie)} names years, but this setting has no years.")
        return ties

    def write(self, value: Ties) -> str:
        return " ".join(value) or "default"

    def words(self, value: Ties) -> str:
        return "; ".join(map(_tie_words, value)) or "default"

    def nudge(self, value: Ties, direction: int) -> Ties:
        raise StockError("Type a list here, or tie cells in the Model table.")


def fleets_in(ties: Ties) -> set[str]:
    return {region.fleet for tie in ties for region in _regions(tie)}


def assigned(ties: Ties, defaults: Mapping[Place, str]) -> dict[Place, str]:
    """Return the label of each place's parameter, or "" where it has none.

    A place that no tie names keeps its default, and a later tie overrides an earlier one. A label
    names the first fleet's places that share the parameter.
    """
    groups = dict(defaults)
    for number, tie in enumerate(ties):
        regions = _regions(tie)
        for place in defaults:
            if any(region.holds(place) for region in regions):
                groups[place] = "" if tie.startswith(NONE) else f"tie {number}"
    labels = {group: _label(places) for group, places in members(groups).items()}
    return {place: labels.get(group, "") for place, group in groups.items()}


def members(labels: Mapping[Place, str]) -> dict[str, list[Place]]:
    """Return the places that share each parameter, by its label."""
    found: dict[str, list[Place]] = {}
    for place, label in labels.items():
        if label:
            found.setdefault(label, []).append(place)
    return found


def _runs(numbers: Iterable[int | None]) -> list[str]:
    known = sorted({number for number in numbers if number is not None})
    runs = ([n for _, n in run] for _, run in groupby(enumerate(known), lambda at: at[1] - at[0]))
    return [str(run[0]) if len(run) == 1 else f"{run[0]}-{run[-1]}" for run in runs]


def _label(places: list[Place]) -> str:
    """Return a label like ibts.4-5 or catch.1-6.1993, ending in + if the tie has more places."""
    first = places[0]
    own = [place for place in places if place.fleet == first.fleet]
    years = _runs(place.year for place in own)
    ages = _runs(place.age for place in own if place.year == first.year)
    more = len(own) < len(places) or len(ages) > 1 or len(years) > 1
    label = ".".join([first.fleet, *ages[:1], *years[:1]])
    return f"{label}+" if more else label


def tie_of(places: Collection[Place]) -> str:
    """Return the shortest plain tie that names these places."""
    texts = []
    for fleet in dict.fromkeys(place.fleet for place in places):
        ages_in: dict[int | None, list[int | None]] = {}
        for place in places:
            if place.fleet == fleet:
                ages_in.setdefault(place.year, []).append(place.age)
        years_of: dict[str, list[int | None]] = {}
        for year, ages in ages_in.items():
            for run in _runs(ages) or ["*"]:
                years_of.setdefault(run, []).append(year)
        for run, years in years_of.items():
            texts += [f"{fleet}:{run}:{each}" for each in _runs(years)] or [f"{fleet}:{run}"]
    tie = "+".join(text.removesuffix(":*") for text in texts)
    return f"{tie}:*" if tie == "default" else tie


def ties_for(labels: Mapping[Place, str], defaults: Mapping[Place, str]) -> Ties:
    """Return the ties that turn the defaults into these labels. Only the grouping matters."""

    def groups(named: Mapping[Place, str]) -> dict[str, list[Place]]:
        found: dict[str, list[Place]] = {}
        for place in labels:
            found.setdefault(named.get(place, ""), []).append(place)
        return found

    default_groups, wanted = groups(defaults), groups(labels)
    had_none = set(default_groups.pop("", []))
    removed = [place for place in wanted.pop("", []) if place not in had_none]
    changed = [
        tie_of(places) for places in wanted.values() if places not in default_groups.values()
    ]
    return (*changed, NONE + tie_of(removed)) if removed else tuple(changed)


def retied(old: Ties, labels: Mapping[Place, str], defaults: Mapping[Place, str]) -> Ties:
    """Return `ties_for`, keeping the old ties of fleets, ages and years that are now left out."""
    fleets, default_groups, wanted = (
        {at.fleet for at in defaults},
        members(defaults),
        members(labels),
    )

    def covered(tie: str) -> list[Place]:
        return [at for at in defaults if any(region.holds(at) for region in _regions(tie))]

    hidden, kept = [], []
    for tie in old:
        prefix, places = NONE if tie.startswith(NONE) else "", covered(tie)
        parts = zip(tie.removeprefix(NONE).split("+"), _regions(tie), strict=True)
        absent = [text for text, region in parts if region.fleet not in fleets]
        if not places:
            hidden.append(tie)
        elif (
            not prefix
            and places in wanted.values()
            and (absent or places not in default_groups.values())
        ):
            kept.append(tie)
        elif absent:
            hidden.append(prefix + "+".join(absent))
    return *hidden, *sorted({*kept, *ties_for(labels, assigned(tuple(kept), defaults))})
