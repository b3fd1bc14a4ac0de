"""Chooses the candidates for each role. Where the evidence leaves a doubt, it asks."""

from collections.abc import Sequence
from itertools import combinations

from yearclass.workbench.catalogue import input_named
from yearclass.workbench.core.numerals import Ambiguous
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.wording import spans
from yearclass.workbench.files.resolve import plausible, words
from yearclass.workbench.files.resolve.answers import MOST_CHOICES
from yearclass.workbench.files.resolve.candidate import DISCARDS, LANDINGS, TOTAL, Candidate
from yearclass.workbench.files.resolve.catch import choose_catch, discards_named
from yearclass.workbench.files.resolve.claims import Claims
from yearclass.workbench.files.resolve.discards import ROLES as OF_DISCARDS
from yearclass.workbench.files.resolve.stocks import check_same_stock, set_aside_other_stocks
from yearclass.workbench.files.text.options import INDEX, LEFT_OUT

BY_FLEET = ("weights", "fishery")
"""The roles in which each part of the catch may have a table of its own."""


class RoleResolver:
    def __init__(self, claims: Claims) -> None:
        self.claims = claims
        claims.check_evidence()
        self.catches = choose_catch(claims)
        set_aside_other_stocks(claims, self.catches)

    def roles(self) -> dict[str, list[Candidate]]:
        claims, chosen = self.claims, {"catch": self.catches}
        for role in dict.fromkeys(claims.answers.get(c, c.role) for c in claims.candidates):
            if role == INDEX:
                chosen[role] = self._surveys()
            elif role != "catch" and input_named(role):
                chosen[role] = self._answered(role) or self._by_evidence(role)
        for role, found in chosen.items():
            for each in (each for each in found if each.doubt and each not in claims.answers):
                raise _is_it(each, role, each.doubt)
        return {role: found for role, found in chosen.items() if found}

    def own(self, catch: Candidate, rivals: Sequence[Candidate]) -> Candidate | None:
        """Return the weights, or the like, whose name pairs them with one part of the catch."""
        shared = frozenset.intersection(*(each.tags for each in self.catches))
        tags = catch.tags - shared
        found = [c for c in rivals if (c.portion == DISCARDS) == (catch.portion == DISCARDS)]
        if catch.is_all_fleets:
            found = [each for each in found if each.is_all_fleets or each.portion == TOTAL]
        elif catch.portion != DISCARDS:
            found = [
                each
                for each in found
                if not (each.prefix and catch.prefix) or each.prefix == catch.prefix
                if (tags <= each.tags if tags else not each.tags - shared)
            ]
        found = [each for each in found if each.tags == catch.tags] or found
        return found[0] if len(found) == 1 else None

    def _answered(self, role: str) -> list[Candidate]:
        answered = self.claims.answered(role)
        if answered and role in BY_FLEET and len(self.catches) > 1:
            spare = [each for each in self.claims.of(role) if each.is_stated]
            pairs = [self.own(c, answered) or self.own(c, spare) for c in self.catches]
            if len(answered) > 1 and not {*answered} <= {*pairs}:
                return self._in_order(answered)
            return list(dict.fromkeys([*answered, *filter(None, pairs)]))
        if len(answered) > 1:
            names = " and ".join(each.origin for each in answered)
            choices = {f"{c.source}={LEFT_OUT}": f"leave out {c.source}" for c in answered}
            question = f"{names} cannot both be {role}. Which is to be left out?"
            raise Ambiguous(question, "read", choices)
        return answered

    def _in_order(self, answered: list[Candidate]) -> list[Candidate]:
        """Tables that no names pair off go with the catches in the order that they are found."""
        if len(answered) != len(self.catches) or answered[0].is_stated:
            raise StockError(
                f"It is not clear whether {answered[0].source} or {answered[1].source} goes with "
                f"{self.catches[0].source}. End the names of each fleet's files alike, as in "
                "cn_A.dat and cw_A.dat."
            )
        return answered

    def _by_evidence(self, role: str) -> list[Candidate]:
        rivals = [each for each in self.claims.of(role) if each not in self.catches]
        if role in OF_DISCARDS:  # The rest are optional, and are tried once the catch is known.
            rivals = [each for each in rivals if each.name == role]
        if role in BY_FLEET and len(self.catches) > 1 and (pairs := self._of_fleets(role, rivals)):
            return pairs
        rivals = self._named_like_the_catch(self._of_the_same_fish(rivals))
        # One value an age, in a column among others, gives way to a table of its own.
        rivals = [each for each in rivals if not _is_one_column(each)] or rivals
        rivals = [each for each in self.claims.without_copies(rivals) if self._overlaps(each)]
        if found := self._plausible(role, rivals):
            check_same_stock(found[0], role, self.catches)
        return found

    def _of_fleets(self, role: str, rivals: list[Candidate]) -> list[Candidate]:
        if totals := [each for each in rivals if each.portion == TOTAL and not each.tags]:
            return totals[:1]
        discards = [c for c in self.claims.open if c.role == role and c.portion == DISCARDS]
        rivals = list(dict.fromkeys(rivals + discards))
        pairs = [self.own(catch, rivals) for catch in self.catches]
        if not any(each and each.portion != DISCARDS for each in pairs):
            return []
        if not all(pairs):
            pairs += [each for each in rivals if each.is_all_fleets][:1]
        return list(dict.fromkeys(filter(None, pairs)))

    def _of_the_same_fish(self, rivals: list[Candidate]) -> list[Candidate]:
        """Those of the landings serve a catch of landings, or one with no discards beside it."""
        rivals = [each for each in rivals if each.portion != DISCARDS]
        rivals = [each for each in rivals if each.portion == TOTAL] or rivals
        landed = [each for each in rivals if each.portion == LANDINGS]
        if landed and self.catches and all(each.portion == LANDINGS for each in self.catches):
            return landed
        others = [each for each in rivals if each not in landed]
        has_discards = discards_named(self.claims) or any(each.is_stated for each in landed)
        return others if others or has_discards else landed

    def _named_like_the_catch(self, rivals: list[Candidate]) -> list[Candidate]:
        for catch in self.catches[:1]:
            alike = [each for each in rivals if each.prefix == catch.prefix]
            if catch.tags and (same := [each for each in alike if each.tags == catch.tags]):
                return same
            others = {c.tags for c in self.claims.open if c.role == "catch"} - {catch.tags}
            rivals = [each for each in rivals if each.tags not in others] or rivals
            if usual := [each for each in alike if each.sam_named and not each.tags]:
                return usual
            if catch.prefix and alike:
                return alike
        return rivals

    def _overlaps(self, candidate: Candidate) -> bool:
        """A file of a set that no index lists, and that is for other years, is another stock's."""
        catch = self.catches[0].numbers if len(self.catches) == 1 else None
        if not catch or candidate.listed or not candidate.is_stated:
            return True
        if not (table := candidate.numbers) or (
            {*table.rows} & {*catch.rows}
            and (table.same_every_year or {*table.columns} & {*catch.columns})
        ):
            return True
        self.claims.foreign.add(candidate)
        self.claims.reasons[candidate] = (
            f"it has nothing for the catch's ages {spans(catch.rows)} in {spans(catch.columns)}"
        )
        return False

    def _plausible(self, role: str, rivals: list[Candidate]) -> list[Candidate]:
        catch = self.catches[0].numbers if self.catches else None
        doubts = {
            each: plausible.objection(role, each.numbers, catch)
            for each in rivals
            if not each.is_stated and each.numbers
        }
        sound = [each for each in rivals if not doubts.get(each)]
        if len(sound) > 1:
            choices = {f"{each.source}={role}": each.origin for each in sound[:MOST_CHOICES]}
            raise Ambiguous(f"{self.claims.where}: which table is {role}?", "read", choices)
        if rivals and not sound:
            raise _is_it(rivals[0], role, doubts[rivals[0]])
        self.claims.reasons |= {each: doubt for each, doubt in doubts.items() if doubt}
        return sound

    def _surveys(self) -> list[Candidate]:
        """Every survey is read, but of tuning files that may be versions only one."""
        answered, files = self.claims.answered(INDEX), self.claims.of(INDEX, with_answered=True)
        has_index = any(each.listed for each in self.claims.candidates)
        usual = [each for each in files if each.sam_named and not each.tags]
        if len(usual) == 1 and not has_index:
            files = usual + [c for c in files if c not in usual and not _are_versions([*usual, c])]
        tuning = [each for each in files if each.surveys and not each.listed]
        if len(tuning) > 1 and (has_index or _are_versions(tuning)):
            if not answered:
                raise Ambiguous(
                    f"{' and '.join(each.origin for each in tuning)} each hold tuning fleets. "
                    "Which is to be read? To read several, give each that role.",
                    "read",
                    {f"{each.source}={INDEX}": "only this one" for each in tuning[:MOST_CHOICES]},
                )
            return answered
        both = list(dict.fromkeys([*files, *answered]))
        return answered if both != files and _are_versions(both) else both


def _is_one_column(candidate: Candidate) -> bool:
    return bool(candidate.is_piece and candidate.numbers and candidate.numbers.same_every_year)


def _are_versions(files: Sequence[Candidate]) -> bool:
    tuning = [each for each in files if each.surveys]
    repeat = any(a.surveys & b.surveys for a, b in combinations(tuning, 2))
    return repeat or (len(tuning) > 1 and any(words.has_version(each.tags) for each in tuning))


def _is_it(candidate: Candidate, role: str, doubt: str) -> Ambiguous:
    source = candidate.source
    choices = {f"{source}={LEFT_OUT}": "leave it out", f"{source}={role}": "it is right"}
    return Ambiguous(f"{candidate.origin} is named like {role}, but {doubt}.", "read", choices)
