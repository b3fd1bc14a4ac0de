"""R's matrices, data frames and named vectors, laid out as the rows of a sheet."""

from yearclass.workbench.core.problems import StockError
from yearclass.workbench.files.formats.r_objects.contents import RObject
from yearclass.workbench.files.formats.r_objects.flr import check_one_table
from yearclass.workbench.files.formats.r_objects.values import RValue
from yearclass.workbench.files.formats.tables.sheets import cell_text
from yearclass.workbench.files.text.rows import MOST_CELLS, Row, Rows, too_large


def rows_of(found: RObject) -> Rows:
    value = found.value
    if sum(len(each.data) for each in value.elements or [value]) > MOST_CELLS:
        raise too_large(found.source)
    if "FLQuant" in value.classes:
        check_one_table(value, found.source)
    lines = _frame(value) if value.kind == "list" else _matrix(value, found.source)
    return Rows(found.source, [Row(n, cells) for n, cells in enumerate(lines)], "\t", "row")


def _cells(value: RValue) -> list[str]:
    if value.kind != "numbers" or value.attribute("levels"):
        return [cell_text(text) for text in value.texts]
    return [cell_text(each) if each == each else "NA" for each in value.numbers.tolist()]


def _frame(value: RValue) -> list[list[str]]:
    columns = [[cell_text(name), *_cells(column)] for name, column in value.items()]
    row_names = value.attribute("row.names")
    # Row names that R made up are numbers. Those that were given are text.
    if row_names.kind == "text" and not {"age", "year"} & {name.lower() for name in value.names}:
        columns.insert(0, ["", *_cells(row_names)])
    return [list(cells) for cells in zip(*columns, strict=False)]


def _matrix(value: RValue, name: str) -> list[list[str]]:
    cells = _cells(value)
    if len(value.shape) == 1:
        return [["age", "all"], *map(list, zip(value.names, cells, strict=False))]
    height, width, *more = value.shape
    if any(size != 1 for size in more):
        raise StockError(f"{name} has more than two dimensions. Save one table of it.")
    down, across = value.labels(0), value.labels(1)
    if not across:
        raise StockError(f"{name} has no column names. Give it dimnames of its ages and years.")
    body = [cells[row::height][:width] for row in range(height)]
    if not down:
        return [across, *body]
    corner, units = value.attribute("dimnames").names[:1] or [""], value.attribute("units").texts
    title = [[f"({units[0]})"]] if units and units[0] != "NA" else []
    return [
        *title,
        [*corner, *across],
        *([label, *row] for label, row in zip(down, body, strict=True)),
    ]
