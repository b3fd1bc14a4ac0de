"""Chooses each table's role. It takes one only for a sole candidate whose numbers agree."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from yearclass.workbench.catalogue import find_input, input_named
from yearclass.workbench.core.layouts import ByAge, ByLength
from yearclass.workbench.core.numerals import Ambiguous
from yearclass.workbench.core.problems import Note, StockError
from yearclass.workbench.core.table import Table
from yearclass.workbench.data.inputs import main_table_of
from yearclass.workbench.files.readers import plausible
from yearclass.workbench.files.readers.answers import MOST_CHOICES
from yearclass.workbench.files.readers.names import DISCARDS, OTHER, meaning_with_title
from yearclass.workbench.files.readers.parts import Part
from yearclass.workbench.files.readers.summing import (
    are_shares,
    check_one_unit,
    could_be_shares,
    follow_on,
    paired,
)
from yearclass.workbench.files.text.options import INDEX, ReadOptions
from yearclass.workbench.files.text.tables import table_in


@dataclass
class Casting:
    parts: Sequence[Part]
    given: dict[Part, str]
    """The analyst's answers, which are not questioned."""
    options: ReadOptions
    where: str
    reasons: dict[Part, str] = field(default_factory=dict)
    """Why a candidate lost."""
    guessed: Part | None = None
    """The catch, if nothing names it so."""
    _read: dict[tuple[Part, str], tuple[Table, list[Note]]] = field(default_factory=dict)

    @property
    def alone(self) -> bool:
        return len({part.lineage[0] for part in self.parts}) == 1

    def read(self, part: Part, role: str) -> tuple[Table, list[Note]]:
        if (part, role) not in self._read:
            self._read[part, role] = part.read(
                partial(self._table, part, role), self.options, alone=self.alone
            )
        return self._read[part, role]

    def _table(self, part: Part, role: str, options: ReadOptions) -> tuple[Table, list[Note]]:
        if role == "maturity" and re.search(r"%|per ?cent", part.unit_text, re.IGNORECASE):
            table, notes = self.read(part, "catch")
            if 1 < np.nanmax(table.values, initial=0) <= 100:
                note = Note("read", f"{part.origin} is in percent, and is divided by 100.")
                return replace(table, values=table.values / 100), [*notes, note]
        check_one_unit(part, role)
        return table_in(part.ways(), part.origin, find_input(role), options)

    def numbers(self, part: Part) -> Table | None:
        """Its numbers by age and year, whatever they are of."""
        try:
            return self.read(part, "catch")[0] if part.top else None
        except StockError:
            return None

    def is_blank(self, part: Part) -> bool:
        return (table := self.numbers(part)) is not None and not np.any(table.values > 0)

    def answered(self, role: str) -> list[Part]:
        return [part for part in self.parts if self.given.get(part) == role]

    def named(self, role: str) -> list[Part]:
        """Those whose names say so, with no word against it."""
        named = [
            part
            for part in self.parts
            if part not in self.given and not part.hidden
            if part.meaning.role == role and not part.meaning.against
        ]
        declared = input_named(role)
        if not isinstance(declared, ByAge) or isinstance(declared, ByLength):
            return named
        tables = [part for part in named if part.top]
        if len(tables) > 1:
            return [part for part in tables if not self.is_blank(part)] or tables[:1]
        # One that is no table is kept, for its fault to be told, if nothing else could be meant.
        return tables or [p for p in named if not p.meaning.tags and not p.within][:1]

    def roles(self) -> dict[str, list[Part]]:
        """The parts to read for each role. Several for the catch or its weights are shares."""
        catches = self.answered("catch") or self._catch()
        roles = {"catch": catches} if catches else {}
        wanted = [self.given.get(part, part.meaning.role) for part in self.parts]
        for role in dict.fromkeys(wanted):
            if role == INDEX:
                roles[role] = [*self.answered(role), *self.named(role)]
            elif role != "catch" and input_named(role):
                roles[role] = self.answered(role) or self._other(role, catches)
        return {role: parts for role, parts in roles.items() if parts}

    def _catch(self) -> list[Part]:
        named = self.named("catch")
        if whole := [part for part in named if not part.meaning.landed]:
            named = whole
        elif named and (discards := self._discards()):
            raise self._which_catch([*named, *discards], summable=True)
        if not named:
            return self._unnamed_catch()
        named = self._without_copies(self._without_tonnes(named))
        if len(named) > 1 and (total := self._total_among(named)):
            named = [total]
        if len(named) > 1 and not are_shares(named):
            raise self._which_catch(named, summable=True)
        for part in named:
            if doubt := plausible.objection("catch", self.read(part, "catch")[0], None):
                raise self._which_catch([part, *self._possible()], f"In {part.origin}, {doubt}.")
        return named

    def _discards(self) -> list[Part]:
        return [
            part
            for part in self._possible()
            if part.meaning.role == "catch" and DISCARDS in part.meaning.tags
            if not part.hidden and not self.is_blank(part)
        ]

    def _possible(self) -> list[Part]:
        """Every table by age and year that nothing else clearly claims."""
        return [
            part
            for part in self.parts
            if part.top and part not in self.given
            if part.meaning.role in ("", "catch", OTHER) or part.meaning.against
        ]

    def _unnamed_catch(self) -> list[Part]:
        others = [self.given.get(part, part.meaning.role) for part in self.parts]
        if main_table_of([role for role in others if role != "catch"]):
            return []
        possible = self._possible()
        if len(self.parts) == 1 and not self.given:
            (lone,) = self.parts
            if lone.top and not possible:
                doubt = f"{lone.origin} seems to hold {lone.meaning.role}."
                raise self._which_catch([lone], f"{doubt} Open it with the catch, as a folder.")
            if not possible:
                return [] if input_named(lone.meaning.role) else [lone]
        free = [p for p in possible if not (p.hidden or p.meaning.against or p.meaning.role)]
        if len(free) > 1:
            free = [part for part in free if not self.like_biology(part)] or free
        if len(self.parts) == 1 and possible and self._is_not_f(possible[0]):
            self.guessed = possible[0]
            return possible
        rivals = any(part.meaning.role == "catch" for part in possible)
        if len(free) != 1 or rivals or (len(possible) > 1 and self.like_biology(free[0])):
            if possible:
                raise self._which_catch(possible, summable=len(free) > 1 and free == possible)
            return []
        if doubt := plausible.objection("catch", self.read(free[0], "catch")[0], None):
            raise self._which_catch(possible, f"In {free[0].origin}, {doubt}.")
        self.guessed = free[0] if len(self.parts) > 1 else None
        return free

    def _is_not_f(self, part: Part) -> bool:
        """Whether only a name like "f1" speaks of F, and its numbers are far too high for that."""
        said = meaning_with_title("", part.title)
        if not re.fullmatch(r"(?i)f[\W_]*\d*", part.name) or said.role or said.against:
            return False
        table = self.numbers(part)
        if not table or plausible.objection("catch", table, None):
            return False
        return bool(np.any(plausible.typical(table) > 100))

    def like_biology(self, part: Part) -> bool:
        table = self.numbers(part)
        return bool(
            table and any(plausible.is_like(r, table) for r in ("weights", "maturity", "m"))
        )

    def _without_tonnes(self, named: list[Part]) -> list[Part]:
        weights = [*self.answered("weights"), *self.named("weights")] if len(named) > 1 else []
        if len(weights) == 1 and (each := self.numbers(weights[0])):
            tables = {part: table for part in named[:MOST_CHOICES] if (table := self.numbers(part))}
            for part, table in tables.items():
                for other, catch in tables.items():
                    if other is not part and plausible.is_product(table, catch, each):
                        self.reasons[part] = f"it is {other.origin} times the weights"
        return [part for part in named if part not in self.reasons]

    def _without_copies(self, named: list[Part]) -> list[Part]:
        if len(named) < 2 or (named[0].meaning.role == "catch" and are_shares(named)):
            return named
        first, *others = sorted(named, key=lambda part: len(part.meaning.tags))
        if (table := self.numbers(first)) and all(self.numbers(p) == table for p in others):
            self.reasons |= dict.fromkeys(others, f"it is the same as {first.origin}")
            return [first]
        return named

    def _total_among(self, named: list[Part]) -> Part | None:
        tables = {part: table for part in named[:MOST_CHOICES] if (table := self.numbers(part))}
        for part, table in tables.items():
            if plausible.is_sum(table, [each for p, each in tables.items() if p is not part]):
                self.reasons |= {p: f"it is part of {part.origin}" for p in named if p is not part}
                return part
        return None

    def _which_catch(
        self, parts: list[Part], doubt: str = "", *, summable: bool = False
    ) -> Ambiguous:
        parts = list(dict.fromkeys(parts))
        choices = {part.source: described(part) for part in parts[:MOST_CHOICES]}
        if summable and len(parts) <= MOST_CHOICES:
            tables = [table for part in parts if (table := self.numbers(part))]
            if len(tables) == len(parts) and follow_on(tables):
                choices["+".join(choices)] = "their years, joined"
            elif could_be_shares(parts):
                choices["+".join(choices)] = "their sum"
        if len(parts) == 1 and not doubt:
            doubt = f"{described(parts[0])} is named like something else."
            return Ambiguous(f"{doubt} Is it the catch in numbers?", "catch_from", choices)
        question = f"{doubt} Which" if doubt else f"{self.where}: which"
        return Ambiguous(f"{question} table is the catch in numbers?", "catch_from", choices)

    def _other(self, role: str, catches: list[Part]) -> list[Part]:
        named = [part for part in self.named(role) if part not in catches]
        if role == "weights":
            if len(catches) > 1 and (pairs := paired(catches, self._all_weights())):
                return pairs
            landed = bool(catches) and all(part.meaning.landed for part in catches)
            fitting = [part for part in named if part.meaning.landed == landed]
            named = fitting or [part for part in named if not part.meaning.landed]
            if not named and not self._discards():
                named = self.named(role)
        # One value an age, in a column among others, gives way to a table of its own.
        named = [part for part in named if not self._is_sideline(part)] or named
        named = self._without_copies(named)
        catch = self.numbers(catches[0]) if catches else None
        doubts = {
            part: plausible.objection(role, table, catch)
            for part in named
            if (table := self.numbers(part))
        }
        sound = [part for part in named if not doubts.get(part)]
        if len(sound) == 1 or not named:
            self.reasons |= {part: doubt for part, doubt in doubts.items() if doubt}
            return sound
        choices = {f"{p.source}={role}": p.origin for p in (sound or named)[:MOST_CHOICES]}
        if sound:
            raise Ambiguous(f"{self.where}: which table is {role}?", "read", choices)
        part = named[0]
        choices = {f"{part.source}=none": "leave it out", f"{part.source}={role}": "it is right"}
        raise Ambiguous(f"{part.origin} is named like {role}, but {doubts[part]}.", "read", choices)

    def _is_sideline(self, part: Part) -> bool:
        return bool(part.within and (table := self.numbers(part)) and table.same_every_year)

    def _all_weights(self) -> list[Part]:
        return [
            part
            for part in self.parts
            if part.meaning.role == "weights" and not part.hidden and part not in self.given
            if not part.meaning.against or part.meaning.against.startswith("discard")
        ]


def described(part: Part) -> str:
    against = part.meaning.against
    return part.origin + (", hidden" if part.hidden else f', marked "{against}"' if against else "")
