"""Plain tables, in one file or as several files or sheets, gathered into a stock."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from yearclass.workbench.files import labels
from yearclass.workbench.files.long import find_long_header, read_long
from yearclass.workbench.files.options import ReadOptions
from yearclass.workbench.files.rows import Rows
from yearclass.workbench.files.tables import find_table, table_in
from yearclass.workbench.files.wide import find_header
from yearclass.workbench.imports.found import Found, cell_kind
from yearclass.workbench.imports.names import table_meant
from yearclass.workbench.inputs.catalogue import find_input, input_named
from yearclass.workbench.inputs.layouts import ByAge
from yearclass.workbench.numerals import Ambiguous, is_number
from yearclass.workbench.problems import StockError, unknown
from yearclass.workbench.settings.kinds import Number
from yearclass.workbench.stock import main_table_of
from yearclass.workbench.table import table_of


@dataclass(frozen=True)
class Part:
    """A file or a sheet."""

    name: str
    origin: str
    ways: Callable[[], Iterable[Rows]]
    """Its rows, split in each way that it might be meant."""

    @cached_property
    def top(self) -> tuple[Rows, int] | None:
        """The way of splitting that shows a header, and the header's position."""
        for source in self.ways():
            if header := find_long_header(source) or find_header(source):
                return source, header.index
        return None


def _title(part: Part) -> str:
    """The words down to the header's corner."""
    if (top := part.top) is None:
        return ""
    rows = top[0].rows[: top[1] + 1]
    return " ".join(cell for row in rows for cell in row.cells[:30] if not is_number(cell))


def gather(parts: Sequence[Part], found: Found, options: ReadOptions) -> None:
    if len(parts) == 1 and _read_columns_as_tables(parts[0], found, options):
        return
    meant = {
        part: table_meant(part.name) or table_meant(_title(part), is_title=True) for part in parts
    }
    exact = {part.name for part in parts if input_named(part.name)}
    meant = {
        part: "" if name in exact and name != part.name else name for part, name in meant.items()
    }
    if len(parts) == 1 and not input_named(parts[0].name) and not table_meant(parts[0].name):
        meant = {parts[0]: "catch"}
    if catch := _catch_among(meant, found, options):
        meant = {part: "" if name == "catch" else name for part, name in meant.items()} | {
            catch: "catch"
        }
    for part, name in sorted(meant.items(), key=lambda item: item[1] != "catch"):
        if name == "index":
            _read_indices(part, found, options)
        elif name:
            table, notes = table_in(part.ways(), part.origin, find_input(name), options)
            found.add(name, table, part.origin, f"{part.name} {_title(part)}")
            found.notes += notes
        else:
            found.leave_out(part.origin, 'its name does not say what it holds, as "weights" would')


def _catch_among(meant: dict[Part, str], found: Found, options: ReadOptions) -> Part | None:
    names = {part.name: part for part in meant}
    if options.catch_from:
        if options.catch_from not in names:
            raise unknown("sheet or file", options.catch_from, names)
        return names[options.catch_from]
    likely = [part for part, name in meant.items() if name == "catch"]
    if not likely and not main_table_of(meant.values()):
        likely = [part for part, name in meant.items() if not name and part.top]
        if len(likely) == 1:
            found.assume(f"{likely[0].origin} is taken as the catch in numbers.")
    if len(likely) > 1:
        choices = {part.name: part.origin for part in likely[:20]}
        raise Ambiguous(
            f"{found.where}: which table is the catch in numbers?", "catch_from", choices
        )
    return likely[0] if likely else None


def _read_columns_as_tables(part: Part, found: Found, options: ReadOptions) -> bool:
    """A long table with columns such as catch, weight and maturity holds each of them."""
    if (top := part.top) is None or (header := find_long_header(top[0])) is None:
        return False
    source, titles = top[0], top[0].rows[header.index].cells
    meant = {column: table_meant(titles[column]) for column in header.others.values()}
    tables = {c: name for c, name in meant.items() if isinstance(input_named(name), ByAge)}
    if "catch" not in tables.values() or len(tables) < 2:
        return False
    for column in meant:
        origin = f"column {titles[column]} of {part.origin}"
        if name := tables.get(column):
            found.add(
                name,
                read_long(source, header, column, options, cell_kind(name)),
                origin,
                titles[column],
            )
        else:
            found.leave_out(origin, "its name does not say what it holds")
    return True


def _read_indices(part: Part, found: Found, options: ReadOptions) -> None:
    """An index at age or, as frasyr keeps them, a numbered row for each index."""
    headed = (
        (source, 0)
        for source in part.ways()
        if len(source.rows) > 1 and all(map(labels.read_heading, source.rows[0].cells[1:] or [""]))
    )
    top = part.top or next(headed, None)
    if top is None:
        found.leave_out(part.origin, "it is not a table by age and year")
        return
    source, at = top
    by_age = any(labels.word_in(cell) in labels.AGE_WORDS for cell in source.rows[at].cells)
    if not by_age:
        rows = source.rows[at + 1 :]
        numbered = [row._replace(cells=[str(n), *row.cells[1:]]) for n, row in enumerate(rows, 1)]
        source = replace(source, rows=[source.rows[at], *numbered])
    read = find_table([source], replace(options, skips_years=True), Number())
    if read is None or read[0].same_every_year:
        raise StockError(f"{part.origin} needs a column for each year.")
    table = read[0]
    if by_age:
        found.add(f"index-{found.new_fleet(part.name)}", table, part.origin)
        return
    for row, values in zip(table.rows, table.values, strict=True):
        name = found.new_fleet(f"index {row}")
        found.add(f"total-{name}", table_of("year", table.columns, {"index": values}), part.origin)
    found.assume(f"Each row of {part.origin} is taken as an index of total biomass.")
