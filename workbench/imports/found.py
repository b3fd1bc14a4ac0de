"""What a reader has found so far, and the stock that it makes."""

import re
from dataclasses import dataclass, field, replace

import numpy as np

from yearclass.workbench.analysis.biology import ZERO_M
from yearclass.workbench.files.folder import check_tables
from yearclass.workbench.files.options import LEFT_OUT
from yearclass.workbench.inputs.catalogue import find_input
from yearclass.workbench.inputs.fleets import FISHERY
from yearclass.workbench.problems import Note, StockError
from yearclass.workbench.settings.cohort import is_untuned
from yearclass.workbench.settings.fleets import fleet_name_for, fleet_of
from yearclass.workbench.settings.kinds import Number
from yearclass.workbench.stock import Stock, main_table_of
from yearclass.workbench.table import Table
from yearclass.workbench.wording import EVERY_YEAR, counted, name_cells, spans

_NUMBER_UNITS = {
    "billions": r"billions?|10\^9",
    "millions": r"millions?|10\^6|1e0?6",
    "thousands": r"thousands?|'?000'?s|'000|10\^3|x ?1,?000|1e0?3",
    "fish": r"individuals|fish\)",
}
_WEIGHT_UNITS = {"kg": r"kg|kilos?|kilogram(me)?s?", "g": r"g|gram(me)?s?", "t": r"tonnes"}


@dataclass
class Found:
    name: str
    where: str
    """The file or folder, for messages."""
    tables: dict[str, Table] = field(default_factory=dict)
    origins: dict[str, str] = field(default_factory=dict)
    sources: dict[str, str] = field(default_factory=dict)
    """The role of each file, sheet or column that `ReadOptions.roles` can name."""
    settings: dict[str, object] = field(default_factory=dict)
    notes: list[Note] = field(default_factory=list)

    def add(self, name: str, table: Table, origin: str, title: str = "") -> None:
        """`title` is the text that headed the table, which may give its unit."""
        if name in self.tables:
            raise StockError(
                f"{self.origins[name]} and {origin} both look like {name}. Rename or move one."
            )
        if name != "catch" and np.isnan(table.values).all():
            self.leave_out(origin, "it has no values")
            return
        self.tables[name], self.origins[name] = table, origin
        if name == "catch":
            self._take_unit("number_unit", _NUMBER_UNITS, title, origin)
        elif name.endswith("weights"):
            self._take_unit("weight_unit", _WEIGHT_UNITS, title, origin)

    def _take_unit(self, key: str, units: dict[str, str], title: str, origin: str) -> None:
        named = [
            u
            for u, words in units.items()
            if re.search(rf"(?<![^\W_])({words})(?![^\W_])", title, re.I)
        ]
        if not named:
            return
        if self.settings.setdefault(key, named[0]) != named[0]:
            raise StockError(
                f"{origin} is in {named[0]}, but other weights are in {self.settings[key]}. "
                "Put them in one unit."
            )
        self.notes.append(Note("read", f"{key} is {named[0]}, from the title of {origin}."))

    def new_fleet(self, title: str) -> str:
        return fleet_name_for(title, map(fleet_of, self.tables))

    def add_totals(self, totals: Table, origin: str) -> None:
        """Add columns to the Fishery table."""
        if old := self.tables.pop("fishery", None):
            rows = range(
                int(min(old.rows[0], totals.rows[0])), int(max(old.rows[-1], totals.rows[-1])) + 1
            )
            columns = tuple(FISHERY.columns)
            values = np.fmax(old.over(rows, columns), totals.over(rows, columns))
            totals = Table(tuple(rows), columns, values, "year")
        self.add("fishery", FISHERY.trimmed(totals) or totals, origin)

    def assume(self, text: str) -> None:
        self.notes.append(Note("assumption", text))

    def leave_out(self, what: str, why: str, *, needed: bool = False) -> None:
        """It is a warning if the stock seems to need what is left out."""
        if needed:
            self.notes.append(Note("warning", f"{what} is left out: {why}."))
        else:
            self.notes.append(Note("left out", f"{what}: {why}."))

    def pass_over(self, source: str, why: str, *, needed: bool = False) -> None:
        """Leave out a whole file, sheet or column, which the analyst could give a role."""
        self.sources[source] = LEFT_OUT
        self.leave_out(source, why, needed=needed)

    def assume_plus_group(self) -> None:
        if (catch := self.tables.get("catch")) and not catch.plus:
            self.tables["catch"] = replace(catch, plus=True)
            self.assume(
                f"The files do not mark a plus group. Age {catch.rows[-1]} is taken as one: "
                "set oldest if it is not."
            )

    def stock(self) -> tuple[Stock, list[Note]]:
        if not main_table_of(self.tables):
            held = f" It holds {', '.join(self.tables)}." if self.tables else ""
            raise StockError(
                f"{self.where} has no catch in numbers at age, which a stock needs.{held}"
            )
        check_tables(self.tables, self.where)
        stock = Stock(name=self.name, source=f"Imported from {self.where}.", tables=self.tables)
        kept = {
            k: v for k, v in self.settings.items() if k.rpartition(".")[0] in ("", *stock.fleets)
        }
        stock = stock.with_settings(**kept)
        read = [Note("read", self._summary(name)) for name in self.tables]
        if stock.fleets and is_untuned(stock):
            method = "xsa" if any(name.startswith("index-") for name in self.tables) else "adapt"
            read.append(Note("read", f"It has fleets to tune to: set method={method}."))
        return stock, [*read, *self.notes, *_gaps(stock)]

    def _summary(self, name: str) -> str:
        table = self.tables[name]
        extent = f"{', '.join(map(str, table.columns))}, {spans(table.rows)}"
        if table.row_name != "year":
            years = "all years" if table.columns == (EVERY_YEAR,) else spans(table.columns)
            extent = f"{table.row_name}s {spans(table.rows)}{'+' * table.plus}, {years}"
        gaps = int(np.isnan(table.values).sum())
        missing = f", {counted(gaps, 'value')} missing" if gaps else ""
        return f"{name} from {self.origins[name]}: {extent}{missing}."


def cell_kind(name: str) -> Number:
    return find_input(name).kind(EVERY_YEAR)


def _gaps(stock: Stock) -> list[Note]:
    """What must be seen on import, even by a command that runs no analysis."""
    notes = []
    if (catch := stock.tables.get("catch")) and (
        cells := catch.cells_where(np.isnan(catch.values))
    ):
        notes.append(Note("warning", f"Catch is missing at {name_cells(cells)}.", "catch", cells))
    if (m := stock.tables.get("m")) and not m.values.any():
        notes.append(Note("warning", ZERO_M, "m"))
    return notes
