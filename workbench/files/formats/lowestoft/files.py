"""What a file of a Lowestoft set holds, by its name, its type code and its place in the index."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile
from pathlib import Path

from yearclass.workbench.files.formats.lowestoft.data import ONE_A_YEAR, TYPE_CODES, Head
from yearclass.workbench.files.resolve.candidate import OTHER, Evidence, Strength
from yearclass.workbench.files.resolve.discards import DISCARDED, LANDED, SHARE
from yearclass.workbench.files.resolve.words import WHOLE
from yearclass.workbench.files.text.options import INDEX, LEFT_OUT

ORDER = ("fishery", *list(TYPE_CODES.values())[1:])
"""The roles of the type codes 1 to 8, which is also their order in an index."""
SAM_NAMES = dict(zip(("cn", "cw", "sw", "nm", "mo", "pf", "pm"), ORDER[1:], strict=True))
SAM_PARTS = {"lf": SHARE, "lw": LANDED, "dw": DISCARDED}
_NAMES = {
    **dict(zip(("caton", "canum", "weca", "west", "natmor", "matprop"), ORDER, strict=False)),
    **{"fprop": "f-before-spawning", "mprop": "m-before-spawning"},
    **dict.fromkeys(("mat", "maturity"), "maturity"),
    **dict.fromkeys(SAM_PARTS, LEFT_OUT),
    **dict.fromkeys(("survey", "fleet", "tun", "tune", "tuning", "cpue"), INDEX),
    **SAM_NAMES,
}
_WHOLE_NAMES = {"m": "m", "f": LEFT_OUT, "n": LEFT_OUT}
_IN_TITLE = {
    "fishery": r"tonn|landings|caton",
    "catch": r"numbers|canum|catch\.n|catch.at.age",
    "weights": r"weca|catch.{0,9}(weight|wt)|weight.{0,16}catch",
    "stock-weights": r"stock.{0,9}(weight|wt)|weight.{0,16}stock",
    "m": r"nat(ural)?.?mor|^m$",
    "maturity": r"matur|ogive",
    "f-before-spawning": r"\bf before|prop\.f|p\(f\)",
    "m-before-spawning": r"\bm before|prop\.m\b|p\(m\)",
}
_WHOLE = WHOLE | {"catch"}
_PAIRS = ({"weights", "stock-weights"}, {"f-before-spawning", "m-before-spawning"})
_RESULT_SLOTS, _RESULTS = (8, 9), range(9, 21)
_DISCARDS, _TOTALS = range(21, 24), range(24, 27)
_UNUSED = (Evidence(OTHER, Strength.STATED, "its type code"),)


@dataclass(frozen=True)
class LowestoftFile:
    path: Path
    head: Head | None
    title: str = ""
    slot: int | None = None
    """Its place in the index, if it is listed."""
    word: str = ""
    """The word in its name that says what it holds, as "cn" does in "cod_cn_trawl"."""
    before: tuple[str, ...] = ()
    after: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return self.path.name

    @property
    def code(self) -> int:
        return self.head.code if self.head else 0

    @property
    def weighs_observations(self) -> bool:
        return self.word in ("cn", "survey") and self.after in (("weight",), ("weights",))

    @property
    def by_name(self) -> str:
        if self.weighs_observations:
            return LEFT_OUT
        if self.is_total and self.word in SAM_NAMES:
            return self.by_code  # "cn" and "ca" end the names of the totals in many sets.
        role = _NAMES.get(self.word) or _WHOLE_NAMES.get(self.word, "")
        return "" if role == INDEX and self.head and self.head.kind == "data" else role

    @property
    def by_code(self) -> str:
        code = (self.code - 21) % 3 + 1 if self.is_discards or self.is_total else self.code
        return ORDER[code - 1] if code in TYPE_CODES else ""

    @property
    def is_tuning(self) -> bool:
        return self.head is not None and self.head.kind in ("tuning", "ssb")

    @property
    def is_all_fleets(self) -> bool:
        """Whether its name marks the catch of all fleets, as cn, cn_total and cn_sum_00001 do."""
        first = self.after[0] if self.after else "all"
        return bool(self.word) and (first == "sum" or (len(self.after) < 2 and first in _WHOLE))

    @property
    def is_discards(self) -> bool:
        return self.code in _DISCARDS and self.word not in SAM_NAMES

    @property
    def seems_discards(self) -> bool:
        """Whether its name or title speaks of discards alone, which its code does not."""
        text = f"{self.path.stem} {self.title}".lower()
        more = re.search(r"land|total|[ie][nx]cl|with|\+|&|\b(and|plus|no|catch)\b", text)
        return bool(re.search("discard|disnum|wedis", text)) and not (more or self.is_discards)

    @property
    def is_total(self) -> bool:
        """Whether its code says landings and discards together."""
        return self.code in _TOTALS

    def titled(self, role: str) -> bool:
        return role in _IN_TITLE and bool(re.search(_IN_TITLE[role], self.title, re.IGNORECASE))


def _words(stem: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+", stem.lower())


def named(members: Sequence[LowestoftFile]) -> list[LowestoftFile]:
    """With their names split round the word that says what they hold."""
    stems = {m.path.stem.lower() for m in members if m.head and m.head.kind == "data"}
    alike = takewhile(lambda letters: len({*letters}) == 1, zip(*stems, strict=False))
    prefix = "".join(letters[0] for letters in alike) if len(stems) > 2 else ""
    # A word in every name, as in west_canum and west_weca, is part of the stock's name.
    shared = set.intersection(*({*_words(s)} for s in stems)) - {"cn"} if len(stems) > 2 else set()

    def split(member: LowestoftFile) -> LowestoftFile:
        stem = member.path.stem.lower()
        words, rest = _words(stem), stem.removeprefix(prefix)
        own = [at for at, word in enumerate(words) if word in _NAMES and word not in shared]
        own = [at for at in own if words[at] != "west" or at == len(words) - 1 or len(words) < 3]
        if own:
            at = min(own, key=lambda at: (_NAMES[words[at]] == INDEX, words[at] == "west", at))
            before, after = tuple(words[:at]), tuple(words[at + 1 :])
            return replace(member, word=words[at], before=before, after=after)
        if rest in _NAMES or rest in _WHOLE_NAMES:
            return replace(member, word=rest, before=tuple(_words(stem.removesuffix(rest))))
        return replace(member, after=tuple(words))

    return [split(member) for member in members]


def places_in(listed: Sequence[LowestoftFile]) -> Mapping[int, str]:
    """The role of each slot. It is empty if files are left out of the order, or moved in it."""
    early = [(m.slot, m) for m in listed if m.slot is not None and m.slot < len(ORDER)]
    early = [(slot, m) for slot, m in early if not (m.is_discards or m.is_tuning)]
    # The landings, which have one value a year, are often not listed.
    landed = any(slot == 0 and (not m.head or m.head.layout == ONE_A_YEAR) for slot, m in early)

    def agreeing(order: Sequence[str]) -> float:
        fits = [(order[slot], m) for slot, m in early if slot < len(order)]
        signs = sum((role == m.by_name) + (role == m.by_code) for role, m in fits)
        return signs + 1.5 * (landed == (order == ORDER)) * any(m.head for s, m in early if not s)

    order = max(ORDER, ORDER[1:], key=agreeing)
    places, codes = dict(enumerate(order)), [m.by_code for _, m in early]
    for slot, member in early:
        sure = member.by_name == member.by_code and codes.count(member.by_code) == 1
        if sure and member.by_code and places.get(slot) != member.by_code:
            return {}
    rising = [ORDER.index(code) for code in codes if code]
    if rising == sorted({*rising}) and any(m.by_code not in ("", places.get(s)) for s, m in early):
        return {}
    return places


def _is_unused(member: LowestoftFile, twins: Sequence[LowestoftFile]) -> bool:
    """Whether it holds results, or data for which a stock has no table."""
    if member.is_discards:
        return False
    if member.by_name == LEFT_OUT:
        return bool(twins) or member.slot is None or not member.by_code
    copied = bool(twins) and member.slot in _RESULT_SLOTS
    return not member.by_name and (copied or member.code in _RESULTS)


def evidence_of(
    member: LowestoftFile, all_: Sequence[LowestoftFile], places: Mapping[int, str]
) -> tuple[Evidence, ...]:
    """Return the signs of its role, without those that were only copied from another file."""
    if member.is_tuning:
        is_weights = member.by_name == LEFT_OUT and member.after
        return _UNUSED if is_weights else (Evidence(INDEX, Strength.STATED, "its layout"),)
    if member.word in SAM_PARTS and member.slot is None:
        return (Evidence(SAM_PARTS[member.word], Strength.STATED),)
    name, code, listed = member.by_name, member.by_code, member.slot is not None
    is_part = member.is_discards or member.is_total  # These may stand anywhere in an index.
    place = "" if member.slot is None or is_part else places.get(member.slot, "")
    others = [m for m in all_ if m is not member and (m.slot is not None or not listed)]
    twins = [m for m in others if code and m.code == member.code]
    if _is_unused(member, twins):
        return _UNUSED
    # One table of weights, or of shares, may serve twice.
    serves = {name or code, place} in _PAIRS and bool(twins)
    if name == LEFT_OUT or (serves and any(m.by_name == name for m in others)):
        name = ""
    # Headers are copied from file to file, and SAM never reads the code.
    backed = member.titled(code) and not member.titled(name or place)
    if twins and (
        serves or (place and not backed) or any(m.by_name == code for m in twins if name)
    ):
        code = ""
    if member.word in SAM_NAMES and not backed:
        code = ""
    if code and backed and not name:
        place = ""
    signs = {"its name": name, "its type code": code, "its place in the index": place}
    by_name = Strength.STATED if member.word in SAM_NAMES else Strength.NAMED
    found = tuple(
        Evidence(role, by_name if sign == "its name" else Strength.STATED, sign)
        for sign, role in signs.items()
        if role
    )
    return found or _UNUSED
