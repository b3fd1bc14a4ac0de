"""A save changes only the cells that changed, and writes through links."""

import os
import shutil
from pathlib import Path

import pytest

from yearclass.workbench import StockError, open_stock, save_stock
from yearclass.workbench.editing.reshape import with_extent
from yearclass.workbench.files import saving

PLAIN = "age,2001,2002\n1,10,20.5\n2,30,40\n3,50,60\n"
NOTED = 'Catch\nage,2001,2002,comment\n1,10.0,20.5,\n2,30,40,"aged, again"\n3,50,60,\nNote: x\n'
LAYOUTS = {
    "notes": NOTED.encode(),
    "windows": b"\xef\xbb\xbf" + NOTED.replace("\n", "\r\n").encode(),
    "utf-16": NOTED.replace("Catch", "Fångst").encode("utf-16"),
    "latin": NOTED.replace("Catch", "Fångst").encode("cp1252"),
    "semicolons": b"Fangst;;\nage;2001;2002\n1;10;20,5\n2;30;40\n3;50;60",
    "across": b"Title\nyear\tAge 1\tAge 2\tAge 3\tby\n2002\t20.5\t40\t60\tme\n2001\t10\t30\t50\t\n",
    "spaces": b"# from R\n  2001  2002\n1   10  20.5\n2   30    40\n3   50    60\n",
    "long": b"year,age,value,by\n2001,1,10,a\n2001,2,30,\n2001,3,50,\n"
    b"2002,1,20.5,\n2002,2,40,b\n2002,3,60,\n",
}


def folder(catch=PLAIN, **others):
    Path("mine").mkdir()
    Path("mine/stock.toml").write_text('format = 1\nname = "Mine"\n')
    for name, text in {"catch": catch, **others}.items():
        Path(f"mine/{name}.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
    return open_stock("mine")


def saved(stock):
    save_stock(stock, "mine", overwrite=True)
    assert open_stock("mine") == stock
    return Path("mine/catch.csv").read_bytes()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("layout", LAYOUTS)
def test_only_the_changed_cell_is_rewritten(layout):
    stock, encoding = folder(LAYOUTS[layout]), "utf-16-le" if layout == "utf-16" else "ascii"
    expected = LAYOUTS[layout].replace("40".encode(encoding), "77".encode(encoding))
    assert saved(stock.with_cells("catch", {(2, 2002): 77})) == expected


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("layout", LAYOUTS)
def test_ages_and_years_come_and_go_without_disturbing_the_rest(layout):
    stock = folder(LAYOUTS[layout])
    grown = with_extent(stock, ages=range(5), years=range(2000, 2004))
    saved(grown.with_cells("catch", {(4, 2003): 1.5}))
    assert saved(stock) == LAYOUTS[layout]


def test_a_new_year_goes_before_the_comments():
    stock = with_extent(folder(NOTED), years=range(2001, 2004))
    lines = saved(stock.with_cells("catch", {(2, 2003): 7})).decode().splitlines()
    assert lines[1:4] == ["age,2001,2002,2003,comment", "1,10.0,20.5,,", '2,30,40,7,"aged, again"']


@pytest.mark.filterwarnings("ignore:assumption")
def test_totals_follow_the_edit():
    stock = folder("age,2001,2002,Total\n1,10,20,30\n2,30,40,70\nTotal,40,60,100\n")
    assert saved(stock.with_cells("catch", {(2, 2002): 41})) == (
        b"age,2001,2002,Total\n1,10,20,30\n2,30,41,71\nTotal,40,61,101\n"
    )


def test_named_columns_and_single_columns_keep_their_notes():
    stock = folder(
        fishery="Year,Landings (t),source\n2001,5,logs\n2002,6,\n",
        maturity="Ogive\nage,mature\n1,10%\n2,50%\n3,100%\n",
    )
    stock = stock.with_cells("fishery", {(2002, "landings"): 7, (2001, "effort"): 2})
    saved(stock.with_cells("maturity", {(2, "all"): 0.6}))
    assert Path("mine/fishery.csv").read_text() == (
        "Year,Landings (t),effort,source\n2001,5,2,logs\n2002,7,,\n"
    )
    assert Path("mine/maturity.csv").read_text() == "Ogive\nage,mature\n1,10%\n2,60%\n3,100%\n"


def test_a_remark_that_goes_with_its_row_is_named_first():
    stock = folder(NOTED.replace("20.5,", "20.5,poor sampling"))
    with pytest.warns(UserWarning, match='catch.csv loses "poor sampling"'):
        saved(with_extent(stock, ages=range(2, 4)))


def test_comments_on_settings_outlive_them():
    folder(**{"index-ibts": PLAIN})
    Path("mine/stock.toml").write_text(
        'format = 1\nname = "Mine"\n[settings]\nm = 0.3 # tagging\nibts.start = 0.1 # in spring\n'
    )
    saved(open_stock("mine").with_settings(m=None, terminal_f=0.4))
    lines = Path("mine/stock.toml").read_text().splitlines()
    assert {"ibts.start = 0.1 # in spring", "# m = 0.3 # tagging"} <= set(lines)


@pytest.mark.parametrize("name", ["catch.csv", "stock.toml"])
def test_a_link_is_written_through(name):
    stock, link = folder(), Path("mine", name)
    before = link.rename("shared").read_text()
    link.symlink_to("../shared")
    saved(stock.with_cells("catch", {(2, 2002): 77}).with_settings(m=0.3))
    assert link.is_symlink()
    assert Path("shared").read_text() != before


@pytest.mark.parametrize(("command", "name"), [("export", "out.xlsx"), ("report", "out.html")])
def test_a_linked_report_or_workbook_is_written_through(cli, command, name):
    Path("shared").write_text("old")
    Path(name).symlink_to("shared")
    assert cli(command, "bering-cod", name, "--overwrite")[0] == 0
    assert Path(name).is_symlink()
    assert Path("shared").stat().st_size > 1000


def test_two_tables_in_one_file_cannot_be_made_to_differ():
    folder(weights=PLAIN)
    (link := Path("mine/stock-weights.csv")).symlink_to("weights.csv")
    changed = open_stock("mine").with_cells("weights", {(1, 2001): 3})
    with pytest.raises(StockError, match="Put a copy in place of the link"):
        saved(changed)
    link.unlink()
    shutil.copy("mine/weights.csv", link)
    saved(changed)


@pytest.mark.parametrize("with_digests", [True, False])
def test_an_edit_after_a_killed_save_stands_and_the_save_is_kept(monkeypatch, cli, with_digests):
    stock = folder(weights=PLAIN).with_cells("catch", {(2, 2002): 77})
    with monkeypatch.context() as patch:
        patch.setattr(saving, "finish_change", lambda folder: None)
        save_stock(stock.with_cells("weights", {(1, 2001): 3}), "mine", overwrite=True)
    Path("mine/catch.csv").write_text(PLAIN.replace("50", "1999"))
    if not with_digests:
        Path("mine/.yearclass-committed/.yearclass-before").unlink()
    os.utime("mine/catch.csv", (0, 0) if with_digests else (4e9, 4e9))
    for _ in range(2):
        _, catch, said = cli("table", "mine", "catch")
        assert "1999" in catch
        assert "differs at age 3 in 2001; age 2 in 2002, is in catch.csv.interrupted" in said
        assert "\n1,3," in cli("table", "mine", "weights")[1]
        saving.finish_change(Path("mine"))
    assert "77" in Path("mine/catch.csv.interrupted").read_text()
    Path("mine/catch.csv.interrupted").unlink()
    assert not cli("table", "mine", "catch")[2]


def test_a_killed_save_survives_a_copy_that_loses_its_times(cli):
    folder()
    Path("mine/.yearclass-committed").mkdir()
    Path("mine/.yearclass-committed/catch.csv").write_text(PLAIN.replace("40", "77"))
    for name in ("catch.csv", "stock.toml"):
        os.utime(f"mine/{name}", (4e9, 4e9))
    _, catch, said = cli("table", "mine", "catch")
    assert "77" in catch
    assert "A save was interrupted" in said
    saving.finish_change(Path("mine"))
    assert Path("mine/catch.csv.replaced").read_text() == PLAIN
