"""A stock as a document: its settings, edits, files and result tables."""

from yearclass.workbench.api import Assessment, open_stock
from yearclass.workbench.files.folder import save_stock
from yearclass.workbench.problems import Note, StockError
from yearclass.workbench.stock import Stock

__all__ = ["Assessment", "Note", "Stock", "StockError", "open_stock", "save_stock"]
