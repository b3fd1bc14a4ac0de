"""Discards in a Lowestoft set: from SAM's lf, lw and dw, or from files of each part's numbers."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from yearclass.engine.arrays import Array, ratio
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.table import Table
from yearclass.workbench.files.readers.discards import (
    DISCARDED,
    LANDED,
    SHARE,
    UNBOUNDED,
    Offer,
    add_split,
)
from yearclass.workbench.files.readers.found import Found
from yearclass.workbench.files.readers.lowestoft import read_data
from yearclass.workbench.files.readers.lowestoft_members import Member
from yearclass.workbench.files.readers.summing import in_one_unit
from yearclass.workbench.files.text.options import LEFT_OUT, ReadOptions

SAM_PARTS = {SHARE: "lf", LANDED: "lw", DISCARDED: "dw"}


def is_sam_part(member: Member) -> bool:
    return member.word in SAM_PARTS.values() and member.path.suffix.lower() == ".dat"


def add_discards(members: Sequence[Member], found: Found, options: ReadOptions) -> None:
    if "catch" not in found.tables or "weights" not in found.tables:
        return
    usable = {
        m.name: m for m in members if not (m.answered and m.role == LEFT_OUT) and not m.is_tuning
    }.values()
    catches = [m for m in usable if found.sources.get(m.name) == "catch"]
    reader = _Reader([*usable], catches, found, options)
    add_split(reader.of_sam() or reader.of_parts(), found)


@dataclass
class _Reader:
    members: list[Member]
    catches: list[Member]
    found: Found
    options: ReadOptions

    def table(self, member: Member, role: str = UNBOUNDED) -> Table:
        if not member.head:
            raise StockError("it does not start as a Lowestoft file does")
        own = Found("", "")
        table = read_data(member.path, role, own, self.options)[0]
        if member.name not in self.found.sources:
            self.found.notes += [note for note in own.notes if note.level == "warning"]
        return table

    def cells(self, members: Sequence[Member], role: str) -> Array:
        """(file, age, year), like the catch and in the unit of the first."""
        titles, catch = [m.title for m in members], self.found.tables["catch"]
        tables = in_one_unit(titles, [self.table(m, role) for m in members], role)[0]
        return np.array([table.over(catch.rows, catch.columns) for table in tables])

    def like_catch(self, values: Array) -> Table:
        catch = self.found.tables["catch"]
        return Table(catch.rows, catch.columns, values)

    def of_sam(self) -> dict[str, Offer]:
        offers = {}
        for role, word in SAM_PARTS.items():
            own = [self._named(word, catch) for catch in self.catches]
            if not (files := list(dict.fromkeys(filter(None, own)))):
                continue
            read = partial(self.table, files[0])
            if len(files) > 1 or None in own:
                read = partial(self._of_fleets, role, own)
            offers[role] = Offer([m.name for m in files], read, files[0].title)
        return offers if SHARE in offers or SHARE in self.found.tables else {}

    def _named(self, word: str, catch: Member) -> Member | None:
        """The fleet's own file, or else the one for all fleets."""
        files = [m for m in self.members if m.word == word and m.before == catch.before]
        files = [m for m in files if not m.answered or m.role in SAM_PARTS]
        own = (m for after in (catch.after, ()) for m in files if m.after == after)
        return next(own, None)

    def _of_fleets(self, role: str, own: list[Member | None]) -> Table:
        """The mean of the fleets, weighted by the fish that each value is of."""
        shares = [self._named("lf", catch) for catch in self.catches]
        for catch, member, share in zip(self.catches, own, shares, strict=True):
            if not (member and share):
                raise StockError(f"{catch.name} has no such file, so the fleets cannot be combined")
        landed = self.cells([*filter(None, shares)], UNBOUNDED)
        if role == SHARE and ((landed > 1.001).any() or not (landed < 1).any()):
            return self.like_catch(np.fmax.reduce(landed))
        fish = np.nan_to_num(self.cells(self.catches, "catch"))
        if not np.allclose(fish.sum(axis=0), np.nan_to_num(self.found.tables["catch"].values)):
            raise StockError("the fleets' files do not add up to the catch in every year")
        if role != SHARE:
            fish = fish * (landed if role == LANDED else 1 - landed)
        values = self.cells([*filter(None, own)], UNBOUNDED)
        products = np.where(fish > 0, fish * values, 0).sum(axis=0)
        self.found.assume("The landed share and its weights are means of the fleets, by catch.")
        return self.like_catch(ratio(products, np.nansum(fish, axis=0)))

    def _coded(self, role: str, *, discards: bool) -> Member | None:
        """The one file of that part of the catch."""
        files = [
            m
            for m in self.members
            if m.role == role and m.is_discards == discards and not m.is_total
            if m.slot is not None or m.name in self.found.sources or not self._is_indexed
        ]
        return files[0] if len(files) == 1 else None

    @property
    def _is_indexed(self) -> bool:
        return any(m.slot is not None for m in self.catches)

    def of_parts(self) -> dict[str, Offer]:
        landings, discards = (self._coded("catch", discards=each) for each in (False, True))
        total = next((m for m in self.catches if m.is_total), None)
        if total and len(self.catches) == 1:
            pair = [landings, discards] if landings and discards else [landings or discards, total]
        elif {*self.catches} == {landings, discards}:
            pair = [landings, discards]
        else:
            return {}
        if len(files := [*filter(None, pair)]) < 2:
            return {}
        offers = {SHARE: Offer([m.name for m in files], partial(self._share, *files))}
        for role in (LANDED, DISCARDED):
            if member := self._coded("weights", discards=role == DISCARDED):
                offers[role] = Offer([member.name], partial(self.table, member), member.title)
        return offers

    def _share(self, first: Member, second: Member) -> Table:
        """From the landings and the discards, or from either and the total."""
        one, other = self.cells([first, second], "catch")
        if second.is_total:
            part = ratio(one, other)
            if (part > 1.001).any():
                raise StockError(f"{first.name} has more fish than the total in {second.name}")
            return self.like_catch(np.clip(1 - part if first.is_discards else part, 0, 1))
        # An age that a file lacks has none of its fish.
        one, other = (np.where(np.isnan(v).all(axis=1)[:, None], 0, v) for v in (one, other))
        return self.like_catch(ratio(one, one + other))
