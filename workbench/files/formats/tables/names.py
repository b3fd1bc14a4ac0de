"""What a name or a title says that a table holds, and which of its words say otherwise."""

import re
from dataclasses import dataclass, replace

from yearclass.workbench.catalogue import input_named
from yearclass.workbench.data.gears import gear_of
from yearclass.workbench.files.resolve.account import PART_OF_YEAR
from yearclass.workbench.files.resolve.candidate import DISCARDS, LANDINGS, OTHER
from yearclass.workbench.files.resolve.words import SUPERSEDED
from yearclass.workbench.files.text.options import INDEX

_WEIGHT = r"(weights?|wts?|wgt|waa|mass|vekt|体重)"
_SURVEY = r"index|indices|[cl]pue|surveys?|tuning|catch (per|rates?)"
# The first that fits is taken, so "catch weights" is not a catch.
_PATTERNS = {
    "f-before-spawning": r"fprop|harvest spwn|f before spawning|prop f",
    "m-before-spawning": r"mprop|m spwn|m before spawning|prop m",
    "spawning-weights": rf"(spawning( stock)?|ssb) ?(mean )?{_WEIGHT}",
    "stock-weights": rf"stock ?(mean )?{_WEIGHT}|{_WEIGHT}( at age)?( in| of)?( the)? stock",
    "weights": rf"weca|(catch|mean)? ?{_WEIGHT}",
    "maturity": r"maa|matprop|maturity|mature|ogive",
    "fecundity": r"fecundity",
    "m": r"natmor|nat(ural)? ?mort(ality)?",
    INDEX: _SURVEY,
    "catch": r"caa|canum|catch(es|n)?|catch ?at ?age|catch ?numbers|fangst|caught|漁獲尾数"
    r"|landings?|landed|discard(s|ed)?",
    OTHER: r"harvest|exploitation|expl|fishing mortality"
    r"|(stock|population) (n|numbers)|ssb|biomass|residuals?",
}
_SHORT = {
    "pf": "f-before-spawning",
    "pm": "m-before-spawning",
    "sw": "stock-weights",
    "west": "stock-weights",
    "cw": "weights",
    "mo": "maturity",
    "mat": "maturity",
    "m": "m",
    "nm": "m",
    "cn": "catch",
    "f": OTHER,
    "n": OTHER,
}
_FILLERS = re.compile(
    r"at|by|in|of|the|and|ages?|years?|mean|n|nos?|num(bers?)?|data|table|total|all|value"
    r"|kg|g|thousands|millions"
)
_TAF = {
    "catage": "catch",
    "latage": "landings",
    "datage": "discards",
    "wcatch": "catch weights",
    "wstock": "stock weights",
    "wlandings": "landings weights",
    "wdiscards": "discards weights",
    "landfrac": "landed fraction",
    "propf": "prop f",
    "propm": "prop m",
    "natage": "stock n",
    "fatage": "fishing mortality",
}
"""The usual names of the tables in ICES's Transparent Assessment Framework."""
# Words that make it another quantity.
_NEVER = (
    r"sd|cvs?|stdev|std|variances?|errors?|deviations?|resid(uals?)?|pred(icted)?|fitted|logs?"
    r"|lengths?|sample sizes?|samples|sampled|aged|diff(erences?)?|ratios?|forecast|projected"
    r"|anomal(y|ies)|discard(s|ed)?"
)
_NOT_NUMBERS = (
    r"tonnes?|tons?|tonn|kt|kg|kilo(gram)?s?|lbs?|pounds|biomass|yield|(in|by) (weight|mass)|sop"
    r"|percent(ages?)?|pct|prop(ortions?)?|frac(tions?)?|shares?|effort|price|curves?"
)
_NOT_FOR = {
    "catch": _NOT_NUMBERS,
    "weights": rf"{_SURVEY}|biomass|yield|sop|gutted|gonads?|sum",
    "m": rf"fishing|{PART_OF_YEAR}",
    INDEX: r"(?<!unit )effort|q|catchability|timing|pattern",
}
_ONLY_IN_NAMES = r"se|var|ln"
_HARMLESS = re.compile(
    r"(years?|yrs?) old|and older|sop.correct\w+|\bsd ?\d+"
    r"|\b(landings?|landed) ?(and|&|\+|plus|,)? ?discards?"
    r"|\b(incl?(uding|udes)?|excl?(uding|udes)?|with|without|no|plus)\.? discards?"
)


@dataclass(frozen=True)
class Meaning:
    role: str = ""
    """An input table's name, `INDEX`, `OTHER` or nothing."""
    against: str = ""
    """A word that makes it something else."""
    tags: frozenset[str] = frozenset()
    """The words left over, which tell it from others in that role."""

    @property
    def landed(self) -> bool:
        return LANDINGS in self.tags

    @property
    def against_all(self) -> str:
        """The word against it, if that holds for every table in the file that it names."""
        return (
            self.against if re.fullmatch(f"{SUPERSEDED}|discard.*|lengths?", self.against) else ""
        )

    def in_any_version(self) -> "Meaning":
        """For a file that is opened on its own, and so is the version that is wanted."""
        return replace(self, against="") if re.fullmatch(SUPERSEDED, self.against) else self


def _words(text: str) -> list[str]:
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text[:300]).lower().replace("_", " ")
    text = _HARMLESS.sub(lambda found: " catch " if found[0].startswith("land") else " ", text)
    text = re.sub(r"[(\[][^()\[\]]{0,8}\b[km]?t\s*[)\]]|\b(in|catch) t$", r"\1 tonnes", text)
    text = re.sub(r"/ ?(?=quarter|month|week|day)", " per ", text)
    words = re.findall(r"[^\W\d_]+|\d+", text.replace("%", " percent "))
    return [each for word in words for each in _TAF.get(word, word).split()]


def _role_in(words: list[str], *, is_title: bool) -> tuple[str, list[str]]:
    """The role, and the words that did not name it."""
    text = " ".join(words)
    if re.search(r"\b(catch(es)?|landings)( at age)? (in|by) (weight|mass)\b", text):
        return "catch", words
    for role, pattern in _PATTERNS.items():
        if re.search(rf"\b({pattern})\b", text):
            return role, re.sub(rf"\b({pattern})\b", " ", text).split()
    # An abbreviation counts only at an end of a name: "west coast" holds no weights.
    letters = [word for word in words if not word.isdigit()]
    ends = [] if is_title else [*letters[-1:], *(w for w in letters[:1] if w != "west")]
    for word in sorted(ends, key=lambda end: end == "m"):  # In "cw_M", it is the males.
        if word in _SHORT and (_SHORT[word] != OTHER or len(letters) == 1):
            return _SHORT[word], [each for each in words if each != word]
    return "", words


def _against(role: str, words: list[str], *, is_title: bool) -> str:
    patterns = [_NEVER, _NOT_FOR.get(role or "catch"), None if is_title else _ONLY_IN_NAMES]
    text = re.sub(r"\bq (?=\d)", "", " ".join(words))  # A quarter.
    found = re.search(rf"\b({'|'.join(filter(None, patterns))})\b", text)
    found = found or re.search(rf"\b({SUPERSEDED})\b", text)
    return found[0] if found else ""


def meaning_of(text: str, *, is_title: bool = False) -> Meaning:
    if (
        not is_title
        and input_named(text)
        and not gear_of(text)
        and not re.fullmatch(r"(total|ages|index)-(catch|at-age)", text)
    ):
        return Meaning(text)
    words = _words(text)
    role, rest = _role_in(words, is_title=is_title)
    tags = {word for word in rest if not _FILLERS.fullmatch(word)}
    for tag, pattern in ((LANDINGS, "landings?|landed"), (DISCARDS, "discard(s|ed)?")):
        if said := {word for word in words if re.fullmatch(pattern, word)}:
            tags = tags - said | {tag}
    return Meaning(role, _against(role, words, is_title=is_title), frozenset(tags - {"catch"}))


def meaning_with_title(name: str, title: list[str]) -> Meaning:
    """The name leads. The title's cells can supply a role, or speak against the name's."""
    named = meaning_of(name)
    said = [meaning_of(cell, is_title=True) for cell in title]
    titled = next((each for each in said if each.role), Meaning())
    meant = named if named.role else replace(titled, against=named.against)
    if meant.role not in _PATTERNS and meant.role:
        return meant
    if meant.role == "catch" and titled.landed:
        meant = replace(meant, tags=meant.tags | {LANDINGS})
    headed = False
    for clause in (c for cell in title for c in re.findall(r"\([^()]*\)|[^;,()]+", cell[:300])):
        # A longer remark, such as how the fish were sampled, may use any word.
        words, said_here = _words(clause), meaning_of(clause, is_title=True)
        if len(said_here.tags - {"m"}) <= 2 or (said_here.role and not headed):
            word = _against(meant.role, words, is_title=True)
            meant = replace(meant, against=meant.against or word)
        headed = headed or bool(said_here.role)
    if titled.role and not any(_agrees(meant.role, cell) for cell in title):
        meant = replace(meant, against=meant.against or titled.role.replace("-", " "))
    return replace(meant, tags=meant.tags | named.tags)


def _agrees(role: str, title: str) -> bool:
    """Whether a title could head a table of this role."""
    said = meaning_of(title, is_title=True).role
    if role.endswith("-weights"):
        return said.endswith("weights")
    if role == INDEX:
        return said in (INDEX, "catch", OTHER)
    return (
        said == role or role.endswith("spawning") or (role in ("m", "maturity") and said == INDEX)
    )


def table_meant(name: str) -> str:
    """The role that a name gives, if none of its words speaks against it."""
    meant = meaning_of(name)
    return "" if meant.against or meant.role == OTHER else meant.role
