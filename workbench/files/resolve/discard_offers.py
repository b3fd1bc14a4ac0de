"""Finds the candidates that split a catch into landings and discards."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from yearclass.engine.arrays import Array, ratio
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.table import Table
from yearclass.workbench.core.wording import name_cells
from yearclass.workbench.files.resolve.candidate import DISCARDS, LANDINGS, TOTAL, Candidate
from yearclass.workbench.files.resolve.discards import (
    DISCARDED,
    LANDED,
    ROLES,
    SHARE,
    Offer,
    add_split,
)
from yearclass.workbench.files.resolve.draft import StockDraft
from yearclass.workbench.files.resolve.fleets import Sourced, in_one_unit, weighted_mean
from yearclass.workbench.files.resolve.roles import RoleResolver
from yearclass.workbench.files.text.options import LEFT_OUT

_UNBOUNDED = "weights"
"""What to read a share as, so that one above 1 gets a message of its own."""
_MOST_APART = 0.01


def add_discards(
    resolver: RoleResolver, fish: Mapping[Candidate, Array], draft: StockDraft
) -> None:
    """`fish` is what each part of the catch adds to it. A catch of landings has no share."""
    if "weights" not in draft.tables or all(each.portion == LANDINGS for each in fish):
        return
    claims = resolver.claims
    usable = [
        each
        for each in claims.candidates
        if claims.answers.get(each) != LEFT_OUT and not each.withheld and each not in claims.foreign
    ]
    finder = _Finder(usable, resolver, fish, draft)
    offers = finder.of_shares()
    if SHARE not in offers and SHARE not in draft.tables:
        offers = finder.of_numbers(offers)
    if SHARE in offers or SHARE in draft.tables:
        add_split(offers, draft)


@dataclass
class _Finder:
    candidates: list[Candidate]
    resolver: RoleResolver
    fish: Mapping[Candidate, Array]
    draft: StockDraft

    def of_shares(self) -> dict[str, Offer]:
        """Offer the tables that are named for a role: one for all, or one for each fleet."""
        offers = {}
        for role in ROLES:
            own = self._of_each_catch(role)
            if files := list(dict.fromkeys(filter(None, own))):
                read = partial(self._table, files[0])
                if len(files) > 1 or None in own:
                    read = partial(self._mean_of_fleets, role)
                origin = files[0].origin if len(files) == 1 else ""
                offers[role] = Offer([each.source for each in files], read, files[0].title, origin)
        return offers

    def _of_each_catch(self, role: str) -> list[Candidate | None]:
        is_spare = len(self.fish) > 1
        files = [
            each
            for each in self.candidates
            if _role_of(each) == role and each not in self.resolver.claims.answers
            if is_spare or each.source not in self.draft.sources
        ]

        def own(catch: Candidate) -> Candidate | None:
            named = [each for each in files if each.prefix == catch.prefix]
            for tags in (catch.tags, frozenset()):
                same = [each for each in named if each.tags - {LANDINGS, DISCARDS} == tags]
                if len(same) == 1:
                    return same[0]
            return None

        return [own(catch) for catch in self.fish]

    def _mean_of_fleets(self, role: str) -> Table:
        """Return the mean of the fleets' values, weighted by the fish that each value is of."""
        own, shares = self._of_each_catch(role), self._of_each_catch(SHARE)
        for catch, table, share in zip(self.fish, own, shares, strict=True):
            if not (table and share):
                raise StockError(
                    f"{catch.source} has no such file, so the fleets cannot be combined"
                )
        landed = self._cells([*filter(None, shares)], _UNBOUNDED)
        if role == SHARE and ((landed > 1.001).any() or not (landed < 1).any()):
            return self._like_catch(np.fmax.reduce(landed))
        fish = np.array([*self.fish.values()])
        if role != SHARE:
            fish = fish * (landed if role == LANDED else 1 - landed)
        self.draft.assume("The landed share and its weights are means of the fleets, by catch.")
        return self._like_catch(weighted_mean(self._cells([*filter(None, own)], _UNBOUNDED), fish))

    def of_numbers(self, named: dict[str, Offer]) -> dict[str, Offer]:
        """Offer a share from numbers whose format states which fish they are of."""
        landings, discards = (self._stated("catch", each) for each in (LANDINGS, DISCARDS))
        catches = list(self.fish)
        if {*catches} == {landings, discards} or (len(catches) == 1 and landings and discards):
            pair = [landings, discards]
        elif len(catches) == 1 and catches[0].portion == TOTAL:
            pair = [landings or discards, catches[0]]
        else:
            return {}
        if len(files := [*filter(None, pair)]) < 2 or (discards and discards.is_blank):
            return {}
        offers = {SHARE: Offer([each.source for each in files], partial(self._share, *files))}
        for role, portion in ((LANDED, LANDINGS), (DISCARDED, DISCARDS)):
            if each := self._stated("weights", portion):
                offers[role] = Offer([each.source], partial(self._table, each), each.title)
        return offers | named

    def _stated(self, role: str, portion: str) -> Candidate | None:
        """A set's usual catch file holds the landings, if it has a total or discards beside it."""
        has_index = any(each.listed for each in self.fish)
        files = [
            each
            for each in self.candidates
            if each.is_stated and self.resolver.claims.answers.get(each, each.role) == role
            if each.listed or each.source in self.draft.sources or not has_index
        ]
        found = [each for each in files if each.portion == portion]
        if not found and portion == LANDINGS:
            found = [each for each in files if not each.portion]
        return found[0] if len(found) == 1 else None

    def _share(self, first: Candidate, second: Candidate) -> Table:
        """Return the share from the landings and the discards, or from either and the total."""
        one, other = self._cells([first, second], "catch")
        if second.portion == TOTAL:
            part = ratio(one, other)
            if (part > 1.001).any():
                raise StockError(f"{first.source} has more fish than the total in {second.source}")
            return self._like_catch(np.clip(1 - part if first.portion == DISCARDS else part, 0, 1))
        # An age that a file lacks has none of its fish.
        one = np.where(np.isnan(one).all(axis=1)[:, None], 0, one)
        whole, catch = one + np.nan_to_num(other), self.draft.tables["catch"]
        if first.portion == LANDINGS and (
            apart := catch.cells_where(abs(whole - catch.values) > _MOST_APART * catch.values)
        ):
            names = f"{first.name} plus {second.name}"
            raise StockError(f"{names} is not the catch at {name_cells(apart, 3)}")
        return self._like_catch(ratio(one, whole))

    def _table(self, candidate: Candidate, role: str = _UNBOUNDED) -> Table:
        table, notes = candidate.read(role)
        if candidate.source not in self.draft.sources:
            self.draft.notes += [note for note in notes if note.level != "left out"]
        return table

    def _cells(self, files: Sequence[Candidate], role: str) -> Array:
        """Return (file, age, year), laid out as the catch is, and in one unit."""
        catch = self.draft.tables["catch"]
        tables = in_one_unit(
            (Sourced(self._table(c, role), c.source, c.title) for c in files), role
        )
        return np.array([each.table.over(catch.rows, catch.columns) for each in tables])

    def _like_catch(self, values: Array) -> Table:
        catch = self.draft.tables["catch"]
        return Table(catch.rows, catch.columns, values)


def _role_of(candidate: Candidate) -> str:
    if candidate.role == "weights" and candidate.is_table and not candidate.is_stated:
        return {LANDINGS: LANDED, DISCARDS: DISCARDED}.get(candidate.portion, "")
    return candidate.role
