"""The weights of observations, from cn_weight.dat and survey_weight.dat."""

from collections.abc import Collection, Iterator, Sequence

import numpy as np

from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.table import Table
from yearclass.workbench.files.formats.lowestoft.data import read_data
from yearclass.workbench.files.formats.lowestoft.files import LowestoftFile
from yearclass.workbench.files.formats.lowestoft.tuning import read_tuning
from yearclass.workbench.files.formats.sam.config import Fleets
from yearclass.workbench.files.formats.sam.settings import weights_name
from yearclass.workbench.files.resolve.draft import StockDraft, cell_kind
from yearclass.workbench.files.text.options import ReadOptions
from yearclass.workbench.methods.sam.observed import CATCH


def add_weights(
    members: Sequence[LowestoftFile],
    fleets: Fleets,
    variances: Collection[str],
    draft: StockDraft,
    options: ReadOptions,
) -> list[str]:
    """`variances` names the tables whose weights are variances. Returns the files that failed."""
    unmet = []
    for member in members:
        if not member.weighs_observations or member.name in draft.sources:
            continue
        try:
            tables = {
                weights_name(data, data in variances): _fitted(table, data, draft)
                for data, table in _read(member, fleets, options)
                if data in draft.tables
            }
            if taken := tables.keys() & draft.tables.keys():
                raise StockError(f"{draft.origins[min(taken)]} is read in its place.")
        except StockError as error:
            draft.pass_over(member.name, str(error).rstrip("."), needed=True)
            unmet.append(f"the weights in {member.name} (they do not fit the data)")
            continue
        for name, table in tables.items():
            draft.add(name, table, member.name, source=member.name)
            draft.sources[member.name] = name
    return unmet


def _read(
    member: LowestoftFile, fleets: Fleets, options: ReadOptions
) -> Iterator[tuple[str, Table]]:
    """Each table of weights, after the name of its data. Fleets go by name, or else by order."""
    own = StockDraft("", "")
    if member.word == "cn":
        yield CATCH, read_data(member.path, "index-weights", own, options)[0]
        return
    weighted = [name for _, name in read_tuning(member.path, own, options)]
    names = [name for _, name in fleets]
    if {*weighted} <= {*names}:
        names = weighted
    elif len(weighted) != len(names):
        raise StockError("its fleets are not those of the surveys.")
    for data, name in zip(names, weighted, strict=True):
        if name in own.tables:
            yield data, own.tables[name]


def _by_age(table: Table) -> Table:
    """An index of the whole stock has one row."""
    return Table((0,), table.rows, table.values.T) if table.row_name == "year" else table


def _fitted(weights: Table, name: str, draft: StockDraft) -> Table:
    data, weights = _by_age(draft.tables[name]), _by_age(weights)
    if weights.rows != data.rows or not (
        weights.same_every_year or weights.columns == data.columns
    ):
        raise StockError(f"its ages and years are not those of {name}.")
    values = weights.over(data.rows, data.columns)
    kind = cell_kind(weights_name(name, False))
    wrong = (values <= 0) | (values > kind.high)
    if (wrong & (data.values > 0)).any():
        raise StockError(f"each weight of {name} must be {kind.bounds}.")
    return Table(data.rows, data.columns, np.where(wrong, np.nan, values))
