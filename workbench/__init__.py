"""A stock as a document: its settings, edits, files and result tables."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from yearclass.workbench.api import (
        Assessment,
        Note,
        Stock,
        StockError,
        open_stock,
        save_stock,
        stock_from_frames,
    )

__all__ = [
    "Assessment",
    "Note",
    "Stock",
    "StockError",
    "open_stock",
    "save_stock",
    "stock_from_frames",
]


def __getattr__(name: str) -> object:
    """Load the API on first use, so that the command line starts with only what it needs."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from yearclass.workbench import api

    return getattr(api, name)


def __dir__() -> list[str]:
    return __all__
