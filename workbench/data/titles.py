"""The titles by which results and messages name tables and settings."""

import re
from collections.abc import Container

from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.wording import capital
from yearclass.workbench.data.fleet_settings import fleet_of, fleet_settings

_TOTALS = {"catch-weight": "Catch weight", "catch-numbers": "Catch numbers"}


def table_title(name: str) -> str:
    """Return the title of an input table, or of other data that a method is fitted to."""
    try:
        return _TOTALS.get(name) or Stock.declared.input(name).title
    except StockError:
        return capital(name)


def tab_title(stock: Stock, name: str) -> str:
    """Return a table's title in this stock. A total index with fishery selectivity is CPUE."""
    fleet = fleet_of(name)
    if name == f"total-{fleet}" and fleet_settings(fleet).selectivity.of(stock) == "fishery":
        return " ".join(["CPUE", *(word for word in fleet.split("-") if word.lower() != "cpue")])
    return table_title(name)


def short_title(name: str) -> str:
    """Return the fleet's name for an index, whether at age or total, and else the table's title."""
    fleet = fleet_of(name)
    return fleet if name in (f"index-{fleet}", f"total-{fleet}") else table_title(name)


def with_titles(text: str, tables: Container[str]) -> str:
    """Return the text with each hyphenated name of one of these tables replaced by its title."""
    return re.sub(
        r"\w+(-\w+)+", lambda name: table_title(name[0]) if name[0] in tables else name[0], text
    )


def column_title(table: str, column: str) -> str:
    columns = getattr(Stock.declared.input(table), "columns", {})
    return str(columns[column].heading.words) if column in columns else column


def setting_title(key: str) -> str:
    """Return a setting's label, preceded by its fleet or by the label that it is indented under."""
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
