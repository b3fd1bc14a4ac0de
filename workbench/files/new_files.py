"""Reads files that are to join an open stock, and so need not make a stock themselves."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from yearclass.workbench.core.problems import Note, StockError
from yearclass.workbench.core.table import Table
from yearclass.workbench.files.sources import open_source
from yearclass.workbench.files.text.options import ReadOptions


@dataclass(frozen=True)
class NewFiles:
    tables: Mapping[str, Table]
    settings: Mapping[str, Any]
    """Only those that the files state, or that the analyst has answered."""
    notes: Sequence[Note] = ()
    assumed: Mapping[str, str] = field(default_factory=dict)
    answered: frozenset[str] = frozenset()
    """The units that the analyst has given."""


def read_new_files(source: str, options: ReadOptions, known: Sequence[str]) -> NewFiles:
    """`known` are the tables to offer for a file that does not say what it holds."""
    from yearclass.workbench.files.loose_tables import loose_tables
    from yearclass.workbench.files.resolve.unit_checks import UnitCheck

    try:
        path = Path(source).expanduser()
        found = loose_tables(path, options, known) if path.is_file() else None
    except (OSError, RuntimeError) as error:
        raise StockError(f"Cannot open {source}: {getattr(error, 'strerror', error)}.") from None
    answered = frozenset(options.units)
    if found:
        UnitCheck(
            found.tables, found.origins, found.titles, found.settings, found.notes, options.units
        ).settle()
        read = [Note("read", item.summary) for item in found.contents() if item.table]
        return NewFiles(found.tables, found.settings, [*read, *found.notes], answered=answered)
    opened = open_source(source, options)
    stock = opened.stock
    settings = {**stock.settings, **options.units}
    return NewFiles(stock.tables, settings, opened.notes, stock.assumed, answered)
