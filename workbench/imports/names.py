"""Which input table a file, a sheet or a column holds, going by its name or title."""

import re

from yearclass.workbench.inputs.catalogue import input_named

_WEIGHT = r"(weights?|wts?|waa|mass|vekt|体重)"
# The first that fits is taken, so "catch weights" is not a catch.
_PATTERNS = {
    "f-before-spawning": r"pf|fprop|harvest spwn|f before spawning",
    "m-before-spawning": r"pm|mprop|m spwn|m before spawning",
    "spawning-weights": rf"(spawning|ssb) ?{_WEIGHT}",
    "stock-weights": rf"sw|west|stock ?{_WEIGHT}|{_WEIGHT}( at age)? in( the)? stock",
    "weights": rf"cw|weca|(catch|mean)? ?{_WEIGHT}",
    "maturity": r"maa|mo|mat|matprop|maturity|mature|ogive",
    "fecundity": r"fecundity",
    "m": r"m|nm|natmor|natural ?mortality",
    "catch": r"caa|cn|canum|catch|catches|catchn|catch ?at ?age|catch ?numbers|fangst",
    "index": r"index|indices|cpue|survey",
}
_ONLY_AS_NAMES = r"\b(west|m|mo|sw|pm|pf|cw|cn|nm|mat)\b"


def table_meant(name: str, *, is_title: bool = False) -> str:
    """An input table's name, "index" for a survey of some kind, or nothing."""
    if (
        not is_title
        and input_named(name)
        and not re.fullmatch(r"(total|ages|index)-(catch|at-age)", name)
    ):
        return name
    words = " ".join(re.findall(r"[^\W\d_]+", name[:300].lower()))
    # An abbreviation counts only as a name's last word: "west coast catch" holds no weights.
    last = "" if is_title else words.rpartition(" ")[2]
    spelt_out = re.sub(_ONLY_AS_NAMES + r"(?! (spwn|before))", "", words)
    for text in (spelt_out, last):
        for table, pattern in _PATTERNS.items():
            if re.search(rf"\b({pattern})\b", text) and (table != "m" or "spwn" not in words):
                return table
    return ""
