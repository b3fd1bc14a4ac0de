"""Tells which surveys, configuration and reference points belong to one of several stocks."""

import re
from collections.abc import Sequence
from enum import Enum

from yearclass.workbench.files.formats.r_objects.contents import Holds, RObject

_GENERAL = re.compile(
    r"(fl)?(stks?|stocks?|idx|ind(ex|ices)?|tun(e|ing)?|surveys?|fleets?|conf(ig)?|ctrl|sam|fit"
    r"|ref|pts|points|rps?|par|data?|input|object|model|run)+\d?|\d+"
)


class Belongs(Enum):
    YES = "it is named as the stock is"
    PROBABLY = "its name does not say which stock it is for"
    UNCLEAR = "it is named as if for another stock"
    NO = "it is named for another of the stocks"


def _names(found: RObject) -> set[str]:
    """Return the words of its file and its path. A survey's own name says nothing of its stock."""
    path = found.path
    if found.holds is Holds.INDEX and ("$" in path or found.in_list):
        path = path.rpartition("$")[0]
    words = re.findall(r"[^\W_]+", f"{found.file.stem} {path}".lower())
    return {word for word in words if not _GENERAL.fullmatch(word)}


def belongs(companion: RObject, stock: RObject, stocks: Sequence[RObject]) -> Belongs:
    others = [_names(each) for each in stocks if each is not stock]
    shared = _names(stock).intersection(set().union(*others))
    ours, its = _names(stock) - shared, _names(companion) - shared
    if ours & its or (not others and not (ours and its)):
        return Belongs.YES
    if any(its & each for each in others):
        return Belongs.NO
    return Belongs.UNCLEAR if its else Belongs.PROBABLY
