"""The words in a name that tell one table from another of the same kind."""

import re
from collections.abc import Iterable

SUPERSEDED = r"old|older|raw|prev(ious)?|backup|bak|copy|draft|obsolete|superseded|unused|wrong"
"""These mark a version that is no longer in use."""
_VERSION = re.compile(
    rf"{SUPERSEDED}|new|orig(inal)?|final|rev(ised)?|v|ver|version|alt|test|tmp|updated?"
    r"|corrected|smooth(ed)?|run|iter|(19|20)\d\d"
)
FLEET = re.compile(
    r"fleets?|gear|metier|season|quarter|area|sex|unit|(fe)?males?|trawl(ers?)?|seiners?|seines?"
    r"|gillnets?|longlines?|lines?|nets?|pots?|traps?|recreational|commercial|artisanal|industrial"
)
"""These mark one part of a catch."""
WHOLE = frozenset(("all", "total", "tot", "sum", "combined", "both", "international"))
"""These mark the catch of all fleets."""
_DESCRIBING = re.compile(
    r"landings|discards|proportions?|prop|ogive|rates?|annual|constant|fixed|full"
    r"|input|numbers|estimated?|observed|matrix|vector|sheet|per|for|to|from|individuals?|fish"
    r"|grams?|millions?|thousands?|\d+|.{1,2}"
)


def has_version(words: Iterable[str]) -> bool:
    return any(map(_VERSION.fullmatch, words))


def proper_names(words: Iterable[str]) -> frozenset[str]:
    """Return the words that say nothing of the table itself, and so may name a stock."""
    known = (_VERSION, FLEET, _DESCRIBING)
    return frozenset(w for w in words if w not in WHOLE and not any(k.fullmatch(w) for k in known))
