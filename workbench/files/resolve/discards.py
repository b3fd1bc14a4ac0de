"""The landed share and the weights of landings and discards. A stock can open without them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.table import Table
from yearclass.workbench.core.wording import name_cells, spans
from yearclass.workbench.data.inputs import DISCARD_WEIGHTS, LANDED_SHARE, LANDINGS_WEIGHTS
from yearclass.workbench.files.resolve.draft import StockDraft

SHARE, LANDED, DISCARDED = ROLES = LANDED_SHARE.name, LANDINGS_WEIGHTS.name, DISCARD_WEIGHTS.name
_ROUNDING = 1e-4


@dataclass(frozen=True)
class Offer:
    """The files or sheets that could give one of the tables."""

    sources: Sequence[str]
    read: Callable[[], Table]
    title: str = ""
    origin: str = ""

    @property
    def name(self) -> str:
        return self.origin or " + ".join(self.sources)


def add_split(offers: Mapping[str, Offer], draft: StockDraft) -> None:
    """`offers` are by role. The weights are of no use without the share."""
    for role in (role for role in ROLES if role in offers and role not in draft.tables):
        offer, why, needed = offers[role], "", False
        if role != SHARE and SHARE not in draft.tables:
            why = "the whole catch is taken as landed"
        else:
            try:
                table = _checked(role, offer.read(), draft)
            except StockError as error:
                why, needed = str(error).removeprefix(f"{offer.name}, ").rstrip("."), True
                if role == SHARE:
                    why += ". The whole catch is taken as landed"
            else:
                if role == SHARE and _is_all(table):
                    why = "the whole catch is landed"
        spare = [source for source in offer.sources if source not in draft.sources]
        if not why:
            draft.add(role, table, offer.name, offer.title)
            draft.sources |= dict.fromkeys(spare, role)
            continue
        if needed and not spare:
            draft.leave_out(role, why, needed=True)
        for source in spare:
            draft.pass_over(source, why, needed=needed, origin=offer.origin)


def _is_all(share: Table) -> bool:
    return not (share.values < 1).any()


def _checked(role: str, table: Table, draft: StockDraft) -> Table:
    if role == SHARE:
        if cells := table.cells_where(table.values > 1 + _ROUNDING):
            raise StockError(f"a share is from 0 to 1, but is above 1 at {name_cells(cells, 3)}")
        table = replace(table, values=np.minimum(table.values, 1))
        if _is_all(table):
            return table
    catch = draft.tables["catch"]
    empty = np.asarray(np.isnan(table.over(catch.rows, catch.columns)).all(axis=1))
    fish = catch.values
    if role != SHARE:
        share = draft.tables[SHARE].over(catch.rows, catch.columns)
        fish = fish * (share if role == LANDED else 1 - share)
    if lacking := np.array(catch.rows)[empty & (fish > 0).any(axis=1)].tolist():
        raise StockError(f"it has no value at age {spans(lacking)} in the years of the catch")
    if not empty.any():
        return table
    # An age with no such fish needs a value all the same.
    values = table.over(catch.rows, table.columns)
    return Table(catch.rows, table.columns, np.where(empty[:, None], float(role == SHARE), values))
