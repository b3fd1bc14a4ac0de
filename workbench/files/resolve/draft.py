"""The tables and settings that have been read so far, and the stock that they make."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from yearclass.workbench.catalogue import find_input
from yearclass.workbench.core.kinds import Number
from yearclass.workbench.core.problems import Note, StockError
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.table import Table, whole_range
from yearclass.workbench.core.wording import EVERY_YEAR, counted, name_cells, spans
from yearclass.workbench.data.biology import ZERO_M
from yearclass.workbench.data.fleet_inputs import FISHERY
from yearclass.workbench.data.fleet_settings import fleet_name_for, fleet_of
from yearclass.workbench.data.gear_sets import with_totals
from yearclass.workbench.data.gears import gear_name_for, gear_of
from yearclass.workbench.data.inputs import main_table_of
from yearclass.workbench.files.contents import Item
from yearclass.workbench.files.folder import check_tables
from yearclass.workbench.files.resolve.first_choices import with_first_choices
from yearclass.workbench.files.resolve.unit_checks import WEIGHT_TABLES, UnitCheck
from yearclass.workbench.files.text.options import LEFT_OUT
from yearclass.workbench.methods.method import method_of


@dataclass
class StockDraft:
    name: str
    where: str
    """The file or folder, for messages."""
    tables: dict[str, Table] = field(default_factory=dict)
    origins: dict[str, str] = field(default_factory=dict)
    sources: dict[str, str] = field(default_factory=dict)
    """The role of each file, sheet or column that `ReadOptions.roles` can name."""
    settings: dict[str, object] = field(default_factory=dict)
    notes: list[Note] = field(default_factory=list)
    titles: dict[str, str] = field(default_factory=dict)
    implied_method: str = ""
    """The method that the files were made for."""
    _read_from: dict[str, str] = field(default_factory=dict)
    _passed: dict[str, str] = field(default_factory=dict)
    _skipped: dict[str, str] = field(default_factory=dict)
    _used: dict[str, str] = field(default_factory=dict)

    def add(self, name: str, table: Table, origin: str, title: str = "", source: str = "") -> None:
        """`title` is the text that headed the table, which may give its unit."""
        if name in self.tables:
            raise StockError(f"{self.origins[name]} and {origin} cannot both be {name}.")
        if name != "catch" and np.isnan(table.values).all():
            self.leave_out(origin, "it has no values")
            return
        self.tables[name], self.origins[name], self.titles[name] = table, origin, title
        self._read_from[name] = source

    def new_fleet(self, title: str) -> str:
        return fleet_name_for(title, map(fleet_of, self.tables))

    def new_gear(self, title: str) -> str:
        return gear_name_for(title, map(gear_of, self.tables))

    def add_totals(self, totals: Table, origin: str) -> None:
        """Add columns to the Fishery table."""
        if old := self.tables.pop("fishery", None):
            rows = whole_range(sorted(old.rows + totals.rows))
            columns = tuple(FISHERY.columns)
            values = np.fmax(old.over(rows, columns), totals.over(rows, columns))
            totals = Table(tuple(rows), columns, values, "year")
        self.add("fishery", FISHERY.trimmed(totals) or totals, origin)

    def say(self, text: str) -> None:
        self.notes.append(Note("read", text))

    def assume(self, text: str) -> None:
        self.notes.append(Note("assumption", text))

    def warn(self, text: str) -> None:
        self.notes.append(Note("warning", text))

    def leave_out(self, what: str, why: str, *, needed: bool = False) -> None:
        """It is a warning if the stock seems to need what is left out."""
        if needed:
            self.notes.append(Note("warning", f"{what} is left out: {why}."))
        else:
            self.notes.append(Note("left out", f"{what}: {why}."))

    def pass_over(self, source: str, why: str, *, needed: bool = False, origin: str = "") -> None:
        """Leave out a whole file, sheet or column, which the analyst could give a role."""
        self.sources[source] = LEFT_OUT
        self.leave_out(origin or source, why, needed=needed)
        self._passed[source] = self.notes[-1].text

    def skip(self, name: str, why: str, *, needed: bool = False) -> None:
        """Leave out a file, folder or R object that no answer could make a table of."""
        if not any(name in known for known in (self.sources, self._skipped, self._used)):
            self.leave_out(name, why, needed=needed)
            self._skipped[name] = self.notes[-1].text

    def use(self, name: str, what: str) -> None:
        """Account for a source that gave settings, or several tables at once."""
        self._used[name] = what

    def assume_plus_group(self) -> None:
        if (catch := self.tables.get("catch")) and not catch.plus:
            self.tables["catch"] = replace(catch, plus=True)
            self.assume(
                f"The files do not mark a plus group. Age {catch.rows[-1]} is taken as one: "
                "set oldest if it is not."
            )

    def stock(self, units: Mapping[str, str] | None = None) -> tuple[Stock, list[Note]]:
        """`units` are those that the analyst has given."""
        self.tables, of_gears = with_totals(self.tables)
        self.notes += of_gears
        self.origins = dict.fromkeys(self.tables, "the gears and their total") | self.origins
        if not main_table_of(self.tables):
            held = f" It holds {', '.join(self.tables)}." if self.tables else ""
            raise StockError(
                f"{self.where} has no catch in numbers at age, which a stock needs.{held}"
            )
        check_tables(self.tables, self.where)
        UnitCheck(
            self.tables, self.origins, self.titles, self.settings, self.notes, units or {}
        ).settle()
        self._check_plus_group()
        stock = Stock(name=self.name, source=f"Imported from {self.where}.", tables=self.tables)
        kept = {
            k: v for k, v in self.settings.items() if k.rpartition(".")[0] in ("", *stock.fleets)
        }
        stock, chosen = with_first_choices(stock.with_settings(**kept))
        read = [Note("read", self._summary(name)) for name in self.tables]
        read += [Note("read", f"{name} is {what}.") for name, what in self._used.items()]
        return stock, [*read, *dict.fromkeys(self.notes), *chosen, *gaps_in(stock)]

    def _check_plus_group(self) -> None:
        """Values at older ages show that those of the plus group are for its first age alone."""
        if not (catch := self.tables.get("catch")) or not catch.plus:
            return
        last = int(catch.rows[-1])
        for name in (*WEIGHT_TABLES, "maturity", "m", "landed-share"):
            if (table := self.tables.get(name)) and last in table.rows:
                own, *older = table.values[table.rows.index(last) :]
                if any(np.any((abs(values - own) > 0) & (values > 0)) for values in older):
                    text = (
                        f"{self.origins[name]} runs to age {table.rows[-1]}, but the catch ends at "
                        f"{last}+, which takes the values of age {last}. Put the plus group's "
                        "means there, and remove the older ages."
                    )
                    self.notes.append(Note("warning", text, name))

    def contents(self) -> list[Item]:
        """Each table with its sources, and then each source that gave none."""
        items = [
            Item(name, source or self.origins[name], source, self._summary(name))
            for name in self.tables
            for source in self._sources_of(name) or [""]
        ]
        unused = self.sources.keys() - {item.source for item in items}
        items += [
            Item("" if role == LEFT_OUT else role, source, source, self._passed.get(source, ""))
            for source, role in self.sources.items()
            if source in unused
        ]
        items += [Item(what, name, "", f"{name} is {what}.") for name, what in self._used.items()]
        return items + [Item("", name, "", text) for name, text in self._skipped.items()]

    def _sources_of(self, name: str) -> list[str]:
        if source := self._read_from.get(name):
            return [source]
        origin = f"{self.origins[name]},"
        return [
            source
            for source, role in self.sources.items()
            if role == name or (role != LEFT_OUT and origin.startswith(f"{source},"))
        ]

    def _summary(self, name: str) -> str:
        table = self.tables[name]
        extent = f"{', '.join(map(str, table.columns))}, {spans(table.rows)}"
        if table.row_name != "year":
            years = "all years" if table.columns == (EVERY_YEAR,) else spans(table.columns)
            plus = "+" if table.plus else ""
            extent = f"{table.row_name}s {spans(table.rows)}{plus}, {years}"
        gaps = int(np.isnan(table.values).sum())
        missing = f", {counted(gaps, 'value')} missing" if gaps else ""
        return f"{name} from {self.origins[name]}: {extent}{missing}."


def cell_kind(name: str) -> Number:
    return find_input(name).kind(EVERY_YEAR)


def gaps_in(stock: Stock) -> list[Note]:
    """What must be seen on import, even by a command that runs no analysis."""
    notes = []
    catch = None if method_of(stock).allows_gaps else stock.tables.get("catch")
    if catch and (cells := catch.cells_where(np.isnan(catch.values))):
        notes.append(Note("warning", f"Catch is missing at {name_cells(cells)}.", "catch", cells))
    if (m := stock.tables.get("m")) and not m.values.any():
        notes.append(Note("warning", ZERO_M, "m"))
    return notes
