"""Discards among plain tables, named like landed_fraction, landings_weights, discards_weights."""

import re
from functools import partial

from yearclass.workbench.core.table import Table
from yearclass.workbench.files.readers.discards import (
    DISCARDED,
    LANDED,
    ROLES,
    SHARE,
    UNBOUNDED,
    Offer,
    add_split,
)
from yearclass.workbench.files.readers.found import Found
from yearclass.workbench.files.readers.names import DISCARDS, LANDINGS
from yearclass.workbench.files.readers.parts import Part
from yearclass.workbench.files.readers.roles import Casting

_A_SHARE = re.compile(r"frac(tions?)?|shares?|prop(ortions?)?")


def _role(part: Part) -> str:
    meant = part.meaning
    if meant.role == "weights":
        return {LANDINGS: LANDED, DISCARDS: DISCARDED}.get(" ".join(meant.tags), "")
    rest = meant.tags - {LANDINGS}
    return SHARE * (meant.landed and len(rest) == 1 and all(map(_A_SHARE.fullmatch, rest)))


def add_named_discards(casting: Casting, catches: list[Part], found: Found) -> None:
    """A catch that is of the landings alone has no share to be landed."""
    if all(part.meaning.landed for part in catches) or "weights" not in found.tables:
        return
    spare = [
        part
        for part in casting.parts
        if part.top and not part.hidden and part not in casting.given
        if part.source not in found.sources or len(catches) > 1
    ]
    offers = {}
    for role in ROLES:
        if len(parts := [part for part in spare if _role(part) == role]) == 1:
            (part,) = parts
            read = partial(_table, casting, part, found)
            offers[role] = Offer([part.source], read, part.unit_text, part.origin)
    if SHARE in offers or SHARE in found.tables:
        add_split(offers, found)


def _table(casting: Casting, part: Part, found: Found) -> Table:
    table, notes = casting.read(part, UNBOUNDED)
    found.notes += notes
    return table
