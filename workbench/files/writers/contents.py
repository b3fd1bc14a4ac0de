"""The results that go into an export or a report."""

import hashlib
from collections.abc import Container
from contextlib import suppress
from dataclasses import replace

from yearclass.workbench.catalogue import results_of
from yearclass.workbench.checks.suspects import suspect_notes
from yearclass.workbench.core.problems import NoData, Note, StockError
from yearclass.workbench.core.sheet import Sheet
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.files.description import description
from yearclass.workbench.files.text.tables import table_as_csv


def version() -> str:
    from importlib import metadata

    return metadata.version("yearclass")


def fingerprint(stock: Stock) -> str:
    """Return the SHA-256 of the tables, settings and scenarios, whatever their files' layout."""
    digest = hashlib.sha256(
        description(replace(stock, name="", source="", assumed={}), "").encode(errors="replace")
    )
    for name, table in sorted(stock.tables.items()):
        digest.update(f"\n{name}\n{table_as_csv(table)}".encode())
    return digest.hexdigest()


def results(
    analysis: Analysis, without: Container[str] = ()
) -> tuple[dict[str, Sheet], list[Note]]:
    """Return each result that the stock has data for, but not those on request, and notes."""
    sheets: dict[str, Sheet] = {}
    errors: dict[Note, None] = {}
    for result in results_of(analysis.stock):
        if result.name in without:
            continue
        try:
            with suppress(NoData):
                if not result.on_request and (sheet := result.sheet(analysis)).table.rows:
                    sheets[result.name] = sheet
        except StockError as error:
            errors[error.note] = None
    return sheets, [*errors, *suspect_notes(analysis), *analysis.notes]
