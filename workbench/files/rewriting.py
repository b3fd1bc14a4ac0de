"""Produces the new content of a table's file, and reports what old content is lost."""

from contextlib import suppress
from pathlib import Path

from yearclass.workbench.catalogue import find_input
from yearclass.workbench.core.layouts import ByColumn
from yearclass.workbench.core.numerals import is_missing, is_number
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.table import Table
from yearclass.workbench.core.wording import EVERY_YEAR, counted, quoted
from yearclass.workbench.files.text.amending import amended, label_in
from yearclass.workbench.files.text.decoding import decode, read_bytes
from yearclass.workbench.files.text.grid_text import DELIMITERS, exact_text, split_lines
from yearclass.workbench.files.text.options import ReadOptions
from yearclass.workbench.files.text.tables import parse_table, table_as_csv

_MOST_QUOTED = 3


def _parsed(data: bytes, name: str) -> Table:
    return parse_table(decode(data, name), name, find_input(name), ReadOptions())[0]


def table_from(data: bytes, name: str) -> Table | None:
    """Return the table in a file's bytes, or None if it is unreadable or ambiguous."""
    with suppress(StockError):
        return _parsed(data, name)
    return None


def rewritten(
    path: Path, name: str, table: Table | None, *, keep_layout: bool = True
) -> tuple[bytes | None, str]:
    """Return the file's new content, and a phrase for what it loses. None removes the file."""
    try:
        data = read_bytes(path)
        text, old = decode(data, name), table_from(data, name)
    except StockError:
        content = table_as_csv(table).encode() if table else None
        return content, "all its content, which cannot be read"
    if table is None:
        return None, _dropped(name, text, "")
    if old == table:
        return data, ""
    comments = "".join(f"{line}\n" for line in text.splitlines() if line.startswith("#"))
    plain = comments + table_as_csv(table)
    if old and data == (comments + table_as_csv(old)).encode():
        return plain.encode(), ""
    if old and keep_layout and (kept := _amended(data, name, old, table)):
        return kept, _dropped(name, text, decode(kept, name))
    words = _dropped(name, text, plain)
    return plain.encode(), f"its layout, and {words}" if words else "its layout"


def _amended(data: bytes, name: str, old: Table, new: Table) -> bytes | None:
    text, encoding = exact_text(data)
    changed = amended(text, old, new, lambda each: _parsed(each.encode(encoding, "replace"), name))
    return None if changed is None else changed.encode(encoding, "replace")


def _dropped(name: str, old: str, new: str) -> str:
    """Return a phrase that quotes the words lost from the old text, other than table headings."""
    declared = find_input(name)
    columns = declared.columns if isinstance(declared, ByColumn) else ()
    headings = {label_in(each) for each in ("age", "year", "length", EVERY_YEAR, *columns)}
    delimiter = max(DELIMITERS.strip(" "), key=old.count)
    lines = split_lines(old, delimiter if delimiter in old else " ")
    words = [
        text
        for text in dict.fromkeys(text for line in lines for text in line.texts)
        if not (is_number(text) or is_missing(text))
        and isinstance(label := label_in(text), str)
        and label not in headings
    ]
    kept = {text for line in split_lines(new, delimiter) for text in line.texts} if words else ()
    lost = [text for text in words if text not in kept and text not in new]
    more = len(lost) - _MOST_QUOTED
    rest = f" and {counted(more, 'more note')}" if more > 0 else ""
    return ", ".join(map(quoted, lost[:_MOST_QUOTED])) + rest
