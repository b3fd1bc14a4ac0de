"""Reads the chosen candidates into a draft of the stock."""

import shlex
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.workbench.core.numerals import Ambiguous
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.table import Table, whole_range
from yearclass.workbench.files.resolve import plausible, words
from yearclass.workbench.files.resolve.account import leave_out
from yearclass.workbench.files.resolve.answers import roles_given
from yearclass.workbench.files.resolve.candidate import (
    DISCARDS,
    HIDDEN,
    LANDINGS,
    TOTAL,
    Candidate,
    Reading,
)
from yearclass.workbench.files.resolve.catch import is_like_biology
from yearclass.workbench.files.resolve.claims import Claims
from yearclass.workbench.files.resolve.discard_offers import add_discards
from yearclass.workbench.files.resolve.draft import StockDraft
from yearclass.workbench.files.resolve.fleets import CatchPart, Sourced, combine_fleets
from yearclass.workbench.files.resolve.results import add_results
from yearclass.workbench.files.resolve.roles import RoleResolver
from yearclass.workbench.files.resolve.stocks import names_in
from yearclass.workbench.files.text.options import INDEX, LEFT_OUT, ReadOptions

_BIOLOGY = ("weights", "stock-weights", "m", "maturity")
_NO_FLEETS = ("sex", "male", "males", "female", "females", "season", "quarter")
"""Parts of the catch that are summed, but not kept."""


def resolved(reading: Reading, options: ReadOptions) -> StockDraft:
    """Give each candidate a role, or say why it has none."""
    draft, candidates = reading.draft, reading.candidates
    answers = roles_given(candidates, options, reading.other_sources)
    resolver = RoleResolver(Claims(candidates, answers, options, draft.where))
    _Assembly(resolver, draft).add_tables()
    spare = [each for each in candidates if not (each in answers or each.source in draft.sources)]
    add_results([each for each in spare if each.withheld != HIDDEN], draft)
    for finish in reading.finishers:
        finish()
    for each in candidates:
        if each.source not in draft.sources:
            leave_out(each, resolver, draft)
    return draft


class _Assembly:
    def __init__(self, resolver: RoleResolver, draft: StockDraft) -> None:
        self.resolver, self.draft, self.answers = resolver, draft, resolver.claims.answers
        self.roles = resolver.roles()

    def add_tables(self) -> None:
        draft, roles, catches = self.draft, self.roles, self.resolver.catches
        for role, chosen in roles.items():
            draft.sources = dict.fromkeys((each.source for each in chosen), role) | draft.sources
        fish = self._add_fleets() if len(catches) > 1 else {}
        for role, chosen in roles.items():
            if (
                role == INDEX
                or role.startswith("total-")
                or (fish and role in ("catch", "weights"))
            ):
                continue
            if role == "fishery" and (len(chosen) > 1 or chosen[0].is_stated):
                self._add_landings(chosen)
            else:
                (each,) = chosen
                draft.add(role, self._read(each, role), each.origin, each.title, each.source)
        self._add_surveys()
        if catches:
            add_discards(self.resolver, fish or {catches[0]: draft.tables["catch"].values}, draft)
        self._say_what_is_inferred()
        self._say_what_is_partial()

    def _read(self, candidate: Candidate, role: str) -> Table:
        with self._offering_a_way_on(candidate, role):
            table, notes = candidate.read(role)
        self.draft.notes += notes
        if role == "catch" and table.same_every_year:
            raise StockError(
                f"{candidate.origin} has no years, but a catch needs a column for each year. If "
                "these are the numbers that a forecast starts from, move them to "
                'start-numbers.csv, headed like "age,2024", and open its folder.'
            )
        return table

    @contextmanager
    def _offering_a_way_on(self, candidate: Candidate, role: str) -> Iterator[None]:
        """A faulty table may have another role, and the stock may open without it."""
        source = candidate.source
        try:
            yield
        except StockError as error:
            if isinstance(error, Ambiguous) or role == "catch" or not self.resolver.catches:
                raise
            if candidate.is_stated:
                choices = {f"{source}={r}": f"it holds {r}" for r in self._others(candidate, role)}
                choices[f"{source}={LEFT_OUT}"] = "open the stock without it"
                question = f"{error} Correct the file, or say what to do with it."
                raise Ambiguous(question, "read", choices) from None
            if candidate in self.answers or candidate.evidence[0].sign != "its title":
                raise
            way_on = f"If it holds none, add --read {shlex.quote(f'{source}={LEFT_OUT}')}"
            raise StockError(f"{error} Its title speaks of {role}. {way_on}.") from None

    def _others(self, candidate: Candidate, role: str) -> Iterator[str]:
        """Yield the vacant roles that it could fill, if it broke the bounds of a share or of M."""
        for other in _BIOLOGY[:3] if role in ("m", "maturity") or "spawning" in role else ():
            if other not in self.roles:
                with suppress(StockError):
                    candidate.read(other)
                    yield other

    def _add_fleets(self) -> dict[Candidate, Array]:
        catches, weights = self.resolver.catches, self.roles.get("weights", [])
        own = [self.resolver.own(catch, weights) for catch in catches]
        if len(weights) == len(catches) and not all(own):
            own = list(weights)
        common = [c for c in weights if c.is_all_fleets or c.portion == TOTAL or c not in own]
        common = [each for each in common if each.portion != DISCARDS or len(weights) == 1]
        shared = frozenset.intersection(*(each.tags for each in catches))
        read = {c: Sourced(self._read(c, "weights"), c.source, c.title) for c in weights}
        parts = {}
        for catch, its in zip(catches, own, strict=True):
            its = its or next(iter(common), None)
            parts[catch] = CatchPart(
                Sourced(self._read(catch, "catch"), catch.source, catch.title),
                read[its] if its else None,
                _fleet_name(catch, shared),
                catch.is_all_fleets and catch not in self.answers,
                catch.portion == DISCARDS,
            )
        fish = combine_fleets([*parts.values()], self.draft)
        used = {*self.draft.origins.values()}
        used = {source for origin in used for source in origin.split(" + ")}
        for each in (each for each in (*catches, *weights) if each.source not in used):
            self.draft.pass_over(each.source, "the table of all fleets is read in its place")
        return {catch: fish[part] for catch, part in parts.items() if part in fish}

    def _add_landings(self, chosen: Sequence[Candidate]) -> None:
        tables = [self._read(each, "fishery") for each in chosen]
        years = whole_range(sorted(year for table in tables for year in table.rows))
        total = np.sum([table.over(years, ["landings"]) for table in tables], axis=0)
        origin = " + ".join(each.source for each in chosen)
        self.draft.add_totals(Table(tuple(years), ("landings",), total, "year"), origin)

    def _add_surveys(self) -> None:
        tables: dict[str, Candidate] = {}
        for role, chosen in self.roles.items():
            for each in chosen if role == INDEX or role.startswith("total-") else ():
                before = {*self.draft.tables}
                with self._offering_a_way_on(each, role):
                    each.add_survey(role, self.draft)
                tables |= {name: each for name in self.draft.tables if name not in before}
        for name, each in tables.items():
            is_open = name.startswith("index-") and not (each.is_stated or each in self.answers)
            if is_open and (whole := plausible.yearly_sum(self.draft.tables[name])):
                totals = [n for n, c in tables.items() if n.startswith("total-") and _pair(c, each)]
                self._raise_shares(name, whole, totals, each)

    def _raise_shares(self, name: str, whole: int, totals: list[str], shares: Candidate) -> None:
        """A survey's age composition is an index only when multiplied by the survey's total."""
        draft, fleet = self.draft, name.removeprefix("index-")
        if len(totals) != 1 or totals[0] not in draft.tables:
            raise Ambiguous(
                f"In {shares.origin}, each year adds up to {whole}, as shares do. An index at age "
                "needs numbers.",
                "read",
                {
                    f"{shares.source}=ages-{fleet}": "it is a survey's age composition",
                    f"{shares.source}={name}": "it is an index all the same",
                },
            )
        table, total, origin = draft.tables[name], draft.tables.pop(totals[0]), draft.origins
        index = total.over(table.columns, ["index"])[:, 0]
        draft.tables[name] = replace(table, values=table.values / whole * index)
        draft.warn(
            f"{shares.origin} holds shares, so {name} is those times {origin[totals[0]]}. "
            "That is right if the total is in numbers, and not in weight."
        )

    def _say_what_is_inferred(self) -> None:
        for role, chosen in self.roles.items():
            for each in chosen:
                if why := self._inference(each, role):
                    what = "the catch in numbers" if role == "catch" else role
                    self.draft.warn(f"{each.origin} is taken as {what}, though {why}.")

    def _inference(self, candidate: Candidate, role: str) -> str:
        """Return why its role is only inferred, or nothing if it is stated or named."""
        if candidate in self.answers or candidate.is_stated or role == INDEX:
            return ""
        if candidate.role != role:
            is_lone = len(self.resolver.claims.candidates) == 1 and not candidate.role
            return "" if is_lone and not is_like_biology(candidate) else "its name does not say so"
        # The other words in its name may be those of its fleet, or of the stock.
        ours = frozenset().union(*map(names_in, self.resolver.catches))
        is_known = len(self.roles[role]) > 1 or names_in(candidate) & ours
        return "only a part of its name says so" if names_in(candidate) and not is_known else ""

    def _say_what_is_partial(self) -> None:
        draft, catches, weights = self.draft, self.resolver.catches, self.roles.get("weights", [])
        if not any(each.portion == DISCARDS for each in catches):
            for each in (each for each in (*catches, *weights) if each.portion == LANDINGS):
                draft.assume(f"{each.origin} is of the landings. It is taken as the whole catch's.")
        if catches and (whole := plausible.yearly_sum(draft.tables["catch"])):
            draft.warn(
                f"Each year of the catch adds up to {whole}, as shares do. Multiply each year by "
                "its total numbers, or the stock will be far too small."
            )
        for name in _BIOLOGY:
            catch, table = draft.tables.get("catch"), draft.tables.get(name)
            if catch and table and np.isnan(table.over(catch.rows, catch.columns)).all():
                draft.warn(
                    f"{draft.origins[name]} has no value at the ages and years of the catch."
                )


def _fleet_name(catch: Candidate, shared: frozenset[str]) -> str:
    """Return its own words, in the order of its name. A bare number needs "fleet" or the like."""
    if catch.portion in (LANDINGS, DISCARDS) or not catch.tags.isdisjoint(_NO_FLEETS):
        return ""
    kept = catch.tags - shared
    if all(map(str.isdigit, kept)):
        kept |= {*filter(words.FLEET.fullmatch, shared)}
    return " ".join(sorted(kept, key=lambda word: (catch.name.lower().rfind(word), word)))


def _pair(total: Candidate, shares: Candidate) -> bool:
    return words.proper_names(total.tags) == words.proper_names(shares.tags) - {
        "comp",
        "composition",
    }
