"""The yearly update, by its keys."""

from dataclasses import replace

import pytest

from yearclass.workbench import open_stock, save_stock
from yearclass.workbench.core.patch import Patch
from yearclass.workbench.core.wording import exact
from yearclass.workbench.data.yearly import over_years, years_of

AHEAD = ("index-winter", "stock-weights")


@pytest.fixture
def shelf():
    """Its catch runs to 2024. `old` is the same stock as it was a year before."""
    stock = open_stock("shelf").with_settings(method="xsa", futures=20)
    stock = replace(stock, scenarios={"more M": Patch({"m": (0.3,)})})
    tables = {
        name: table if table.same_every_year else over_years(table, years_of(table)[:-1])
        for name, table in stock.tables.items()
    }
    save_stock(replace(stock, tables=tables), "old")
    return stock


def line(stock, name):
    """The table's last year, as a line of a SAM file."""
    table = stock.tables[name]
    values = table.values[-1] if table.row_name == "year" else table.values[:, -1]
    return "1 " * name.startswith("index") + " ".join(map(exact, values)) + "\n"


def test_the_update_takes_one_paste_a_table(start, shelf):
    terminal, keys, visited = start("old").press("i", "y"), 2, []
    desk, baseline = terminal.desk, terminal.desk.document.saved
    assert terminal.tab == "○ Catch"
    assert "error" not in terminal.headline
    assert "!" not in "".join(terminal.lines[2:10])
    while desk.tables.lacking and keys < 30:
        visited.append((desk.tables.table, desk.tables.cell))
        terminal.paste(line(shelf, desk.tables.table))
        keys += 1
    assert keys == 11
    assert visited[:2] == [("catch", (1, 2024)), ("weights", (1, 2024))]
    assert {name for name, cell in visited if 2025 in cell} == set(AHEAD)
    assert desk.stock == shelf
    assert desk.document.baseline == baseline
    assert "No table lacks a year now" in terminal.text
    assert "○" not in terminal.lines[1]
    assert (terminal.press("u").desk.tables.table, desk.tables.cell) == visited[-1]


def test_typing_carrying_and_a_dropped_link(start, shelf):
    terminal = start("old").press("i", "y", "5", "enter")
    terminal.close(discard=False)
    terminal = start("old").press("N")
    assert terminal.tab == "○ Weights"
    terminal.press("K")
    assert list(terminal.desk.tables.lacking) == [
        "catch",
        "index-autumn",
        "index-winter",
        "fishery",
    ]
    assert terminal.desk.tables.cell == (2, 2024)
    terminal.press(*["9", "enter"] * 7)
    assert terminal.desk.tables.table == "catch"  # Values typed ahead must not run on.
    terminal.press("N", *["7", "enter"] * 5, "N")
    assert terminal.desk.tables.cell == (1, 2025)
    terminal.paste("2 10 20 30 40 50 60")
    assert "Is the first, 2, the effort?" in terminal.text
    terminal.press("y").type("1000", "enter", "ctrl+s")
    assert list(terminal.desk.stock.tables["index-winter"].column(2025)) == [5, 10, 15, 20, 25, 30]

    terminal = start("old").press("]")
    assert not terminal.desk.tables.lacking
    assert sum("?" in row[:52] for row in terminal.lines[3:10]) == 7
    said = "Weights for 2024: the values of 2023 are carried forward."
    assert said in [note.text for note in terminal.desk.notes]
    terminal.paste(line(shelf, "weights"))
    assert "?" not in "".join(row[:52] for row in terminal.lines[3:10])
    assert said not in [note.text for note in terminal.desk.notes]


def test_new_files_are_shown_first_and_are_one_undo_step(start, shelf):
    new = shelf.with_cells("catch", {(3, 2020): 12345}).with_settings(method="pope")
    tables = {name: table for name, table in new.tables.items() if name != "index-autumn"}
    save_stock(replace(new, tables=tables, scenarios={}), "new")
    terminal = start("old")
    desk, old = terminal.desk, terminal.desk.stock
    desk.ascii_only = True
    terminal.press("I").type("new", "enter")
    assert "Catch 2024: 8 cells 2020: 1 cell" in terminal.text
    assert "Not in the files, so kept: autumn index." in terminal.text
    assert (
        f"age 3, 2020 {old.tables['catch'].over([3], [2020]).item():,g} -> 12,345" in terminal.text
    )
    assert desk.stock is old
    terminal.press("enter")
    assert desk.stock.tables == {**tables, "index-autumn": old.tables["index-autumn"]}
    assert (desk.stock.settings, desk.stock.scenarios) == (old.settings, old.scenarios)
    assert desk.document.baseline == old
    assert "[o autumn index]" in terminal.lines[1]
    assert terminal.press("u").desk.stock == old
