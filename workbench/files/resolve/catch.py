"""Chooses the catch in numbers: one table, or the fleets and discards that add up to it."""

import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import combinations

import numpy as np

from yearclass.workbench.catalogue import input_named
from yearclass.workbench.core.numerals import Ambiguous
from yearclass.workbench.core.wording import quoted
from yearclass.workbench.data.inputs import main_table_of
from yearclass.workbench.files.resolve import plausible, words
from yearclass.workbench.files.resolve.answers import MOST_CHOICES
from yearclass.workbench.files.resolve.candidate import (
    DISCARDS,
    LANDINGS,
    OTHER,
    TOTAL,
    Candidate,
)
from yearclass.workbench.files.resolve.claims import Claims
from yearclass.workbench.files.resolve.fleets import follow_on

_NUMBERED_BY_SAM = re.compile(r"0\d{4}")


def choose_catch(claims: Claims) -> list[Candidate]:
    answered = claims.answered("catch")
    if not answered:
        return _by_evidence(claims, claims.of("catch")) or _only_one_left(claims)
    if claims.options.catch_from or not all(each.is_stated for each in answered):
        return answered
    # An answer for one file of a set displaces its rivals, but not the other fleets.
    usual = []
    with suppress(Ambiguous):
        usual = _by_evidence(claims, claims.of("catch", with_answered=True))
    if all(each in usual or each.portion == DISCARDS for each in answered):
        return list(dict.fromkeys([*usual, *answered]))
    if any(each.portion == TOTAL for each in answered):
        return answered
    return list(dict.fromkeys([*answered, *(c for c in usual if c.portion == DISCARDS)]))


def _by_evidence(claims: Claims, rivals: list[Candidate]) -> list[Candidate]:
    discards = [each for each in rivals if each.portion == DISCARDS]
    rivals = [each for each in rivals if each not in discards]
    if totals := [each for each in rivals if each.portion == TOTAL]:
        fleets = [each for each in rivals if each.sam_named and each.tags and totals[0].sam_named]
        rivals, discards = list(dict.fromkeys(totals + fleets)), []
    if sam_named := [each for each in rivals if each.sam_named and each.is_stated]:
        rivals, discards = _as_sam_reads(sam_named), [each for each in discards if each.listed]
    if not_landings := [each for each in rivals if each.portion != LANDINGS]:
        rivals = not_landings
    elif rivals and (named_discards := discards_named(claims)):
        raise _which(claims, [*rivals, *named_discards], summable=True)
    rivals = _without_tonnes(claims, rivals)
    if len(rivals) > 1 and not _are_fleets(claims, rivals):
        rivals = claims.without_copies(rivals)
        if len(rivals) > 1 and not _has_their_sum(rivals):
            raise _which(claims, rivals, summable=True)
    if len(discards) > 1:
        raise _which(claims, [*rivals, *discards])
    for each in (each for each in rivals if not each.is_stated):
        if doubt := plausible.objection("catch", each.read("catch")[0], None):
            raise _which(claims, [each, *_unclaimed(claims)], f"In {each.origin}, {doubt}.")
    return rivals + discards if rivals else []


def _as_sam_reads(files: list[Candidate]) -> list[Candidate]:
    """cn_A comes before cn_A_old, and cn before a single other file that may be a version."""
    current = [each.tags for each in files if each.tags and not _is_version(each)]
    files = [c for c in files if not (_is_version(c) and any(tags <= c.tags for tags in current))]
    plain = [each for each in files if not each.tags and not _is_version(each)]
    fleets = [each for each in files if not (each.is_all_fleets or _is_version(each))]
    if not plain:
        return files
    return plain + fleets if len(fleets) > 1 else plain


def _is_version(candidate: Candidate, shared: frozenset[str] = frozenset()) -> bool:
    """A file manager names a copy like "cn (2)"."""
    copied = re.search(r"\(\d{1,2}\)$", candidate.name)
    return words.has_version(candidate.tags - shared) or bool(copied)


def discards_named(claims: Claims) -> list[Candidate]:
    return [
        each
        for each in _unclaimed(claims)
        if each.role == "catch" and each.portion == DISCARDS
        if not each.withheld and not each.is_blank
    ]


def _without_tonnes(claims: Claims, rivals: list[Candidate]) -> list[Candidate]:
    weights = [*claims.answered("weights"), *claims.of("weights")] if len(rivals) > 1 else []
    if len(weights) != 1 or not (each := weights[0].numbers):
        return rivals
    tables = {c: c.numbers for c in rivals[:MOST_CHOICES] if c.numbers and not c.is_stated}
    for one, table in tables.items():
        for other, catch in tables.items():
            if other is not one and plausible.is_product(table, catch, each):
                claims.reasons[one] = f"it is {other.origin} times the weights"
    return [each for each in rivals if each not in claims.reasons]


def _has_their_sum(rivals: Sequence[Candidate]) -> bool:
    tables = [each.numbers for each in rivals[:MOST_CHOICES] if each.numbers]
    return any(plausible.is_sum(t, [other for other in tables if other is not t]) for t in tables)


def _differ_by_a_word(rivals: Sequence[Candidate]) -> bool:
    tags = [each.tags for each in rivals]
    return not any(a <= b or b <= a or "iter" in a for a, b in combinations(tags, 2))


def _are_fleets(claims: Claims, rivals: Sequence[Candidate]) -> bool:
    """Fleets share a stock's name and biology. They are named for gears, or as SAM's are."""
    shared = frozenset.intersection(*(each.tags for each in rivals))
    own_tags = {each.tags for each in rivals if not each.is_all_fleets}
    if (
        len({each.prefix for each in rivals}) > 1
        or len({each.tags for each in rivals}) < len(rivals)
        or sum(each.is_all_fleets for each in rivals) > 1
        or any(_is_version(each, shared) for each in rivals)
    ):
        return False
    if _are_named_for_gears(rivals, shared):
        return True
    if any(each.tags in own_tags for each in claims.open if each.role in ("m", "maturity")):
        return False
    weighed = {each.tags for each in claims.open if each.role == "weights" and each.tags}
    in_one_set = all(each.is_stated and each.tags in weighed for each in rivals)
    return (in_one_set or all(each.sam_named for each in rivals)) and not _look_alike(rivals)


def _are_named_for_gears(rivals: Sequence[Candidate], shared: frozenset[str]) -> bool:
    for each in rivals:
        kinds = {*filter(words.FLEET.fullmatch, each.tags)}
        # Each "fleet" or "area" is followed by one word, which names it. More could mean anything.
        if not kinds or len(each.tags - shared - kinds) > len(kinds) or each.is_all_fleets:
            return False
        if "area" in kinds and not each.is_piece:
            return False  # Files for two areas may be of two stocks.
    return _differ_by_a_word(rivals)


def _look_alike(rivals: Sequence[Candidate]) -> bool:
    """Return whether two seem to be versions of one table."""
    fleets = [each for each in rivals if not each.is_all_fleets]
    if all(_NUMBERED_BY_SAM.fullmatch(" ".join(each.tags)) for each in fleets):
        return False
    tables = [each.numbers for each in fleets if each.numbers]
    # A total may be close to its largest fleet.
    parts = [t for t in tables if not plausible.is_sum(t, [o for o in tables if o is not t])]
    return any(plausible.are_versions(*pair) for pair in combinations(parts, 2))


def _unclaimed(claims: Claims) -> list[Candidate]:
    """Return every table by age and year that nothing else clearly claims."""
    return [
        each
        for each in claims.candidates
        if each.is_table and each not in claims.answers and not each.is_stated
        if each.role in ("", "catch", OTHER) or each.against
    ]


def _only_one_left(claims: Claims) -> list[Candidate]:
    everything = claims.candidates
    others = [claims.answers.get(each, each.role) for each in everything]
    if main_table_of([role for role in others if role != "catch"]):
        return []
    possible, lone = _unclaimed(claims), len(everything) == 1
    if lone and not (claims.answers or possible or (only := everything[0]).is_stated):
        if only.is_table:
            doubt = f"{only.origin} seems to hold {only.role}. Open it with the catch, as a folder."
            raise _which(claims, [only], doubt)
        return [] if input_named(only.role) else [only]
    if lone and possible and _is_too_high_for_f(possible[0]):
        return possible
    free = [each for each in possible if not (each.withheld or each.against or each.role)]
    if len(free) > 1:
        free = [each for each in free if not is_like_biology(each)] or free
    has_rivals = any(each.role == "catch" for each in possible)
    if len(free) != 1 or has_rivals or (len(possible) > 1 and is_like_biology(free[0])):
        if possible:
            raise _which(claims, possible, summable=len(free) > 1 and free == possible)
        return []
    table = free[0].read("catch")[0]
    doubt = plausible.objection("catch", table, None)
    if not (doubt or lone) and np.nanmax(table.values, initial=0) <= 1:
        doubt = "no value is above 1, as in a table of rates"
    if doubt:
        raise _which(claims, possible, f"In {free[0].origin}, {doubt}.")
    return free


def _is_too_high_for_f(candidate: Candidate) -> bool:
    """Return whether only a name like "f1" speaks of F, and its values rule that out."""
    if not re.fullmatch(r"(?i)f[\W_]*\d*", candidate.name) or candidate.against:
        return False
    table = candidate.numbers
    if not table or plausible.objection("catch", table, None):
        return False
    return bool(np.any(plausible.typical(table) > 100))


def is_like_biology(candidate: Candidate) -> bool:
    table = candidate.numbers
    return bool(table and any(plausible.is_like(r, table) for r in ("weights", "maturity", "m")))


def _which(
    claims: Claims, rivals: list[Candidate], doubt: str = "", *, summable: bool = False
) -> Ambiguous:
    rivals = list(dict.fromkeys(rivals))
    shown = rivals[:MOST_CHOICES]
    if all(each.is_stated for each in rivals):
        return Ambiguous(
            f"{' and '.join(each.origin for each in shown)} each hold a catch. Which is to be "
            "read? To sum several, give each that role.",
            "read",
            {f"{c.source}=catch": f"only this one, titled {quoted(c.title)}" for c in shown},
        )
    choices = {each.source: each.described for each in shown}
    if summable and shown == rivals:
        tables = [each.numbers for each in rivals if each.numbers]
        if len(tables) == len(rivals) and follow_on(tables):
            choices["+".join(choices)] = "their years, joined"
        elif len(parts := [c for c in rivals if not c.is_all_fleets]) > 1 and _differ_by_a_word(
            parts
        ):
            choices["+".join(each.source for each in parts)] = "their sum"
    if len(rivals) == 1 and not doubt:
        doubt = f"{rivals[0].described} is named like something else."
        return Ambiguous(f"{doubt} Is it the catch in numbers?", "catch_from", choices)
    question = f"{doubt} Which" if doubt else f"{claims.where}: which"
    return Ambiguous(f"{question} table is the catch in numbers?", "catch_from", choices)
