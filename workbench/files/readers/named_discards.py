"""Discards among plain tables, named like landed_fraction, landings_weights, discards_weights.

An FLStock has no share, which follows from its landings.n and discards.n.
"""

import re
from functools import partial

import numpy as np

from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.table import Table
from yearclass.workbench.core.wording import name_cells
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
_FLR_PARTS = ("landings.n", "discards.n")
_MOST_APART = 0.01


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
    slots = {part.name: part for part in spare}
    if SHARE not in offers and all(slot in slots for slot in _FLR_PARTS):
        landed, discarded = (slots[slot] for slot in _FLR_PARTS)
        if not casting.is_blank(discarded):
            read = partial(_share, casting, landed, discarded, found)
            offers[SHARE] = Offer([landed.source, discarded.source], read)
    if SHARE in offers or SHARE in found.tables:
        add_split(offers, found)


def _share(casting: Casting, landed: Part, discarded: Part, found: Found) -> Table:
    catch = found.tables["catch"]
    cells = catch.rows, catch.columns
    kept, rest = (casting.read(part, "catch")[0].over(*cells) for part in (landed, discarded))
    whole = kept + np.nan_to_num(rest)
    if apart := catch.cells_where(abs(whole - catch.values) > _MOST_APART * catch.values):
        raise StockError(f"landings.n plus discards.n is not the catch at {name_cells(apart)}")
    return Table(*cells, kept / np.where(whole > 0, whole, np.nan))


def _table(casting: Casting, part: Part, found: Found) -> Table:
    table, notes = casting.read(part, UNBOUNDED)
    found.notes += notes
    return table
