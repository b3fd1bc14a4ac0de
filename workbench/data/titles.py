"""Words for the tables and settings that results name."""

import re
from collections.abc import Container

from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.wording import capital

_TOTALS = {"catch-weight": "Catch weight", "catch-numbers": "Catch numbers"}


def table_title(name: str) -> str:
    """Of an input table, or of other data that a method is fitted to."""
    try:
        return _TOTALS.get(name) or Stock.declared.input(name).title
    except StockError:
        return capital(name)


def with_titles(text: str, tables: Container[str]) -> str:
    """With the titles of these tables in place of those names that are not plain words."""
    return re.sub(
        r"\w+(-\w+)+", lambda name: table_title(name[0]) if name[0] in tables else name[0], text
    )


def column_title(table: str, column: str) -> str:
    columns = getattr(Stock.declared.input(table), "columns", {})
    return str(columns[column].heading.words) if column in columns else column


def setting_title(key: str) -> str:
    """A label that is clear away from its form, where it may be indented under another."""
    declared = Stock.declared
    label: str = declared.setting(key).label
    if fleet := key.rpartition(".")[0]:
        return f"{fleet}: {label.strip()}"
    for section in (*declared.sections, *(s for each in declared.methods for s in each.sections)):
        above = section.title
        for setting in section.settings:
            if not setting.label.startswith(" "):
                above = setting.label
            elif setting.key == key:
                return f"{above}: {label.strip()}"
    return label.strip()
