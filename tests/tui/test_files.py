from dataclasses import replace
from pathlib import Path

from other_formats import write_set

from yearclass.workbench import open_stock, save_stock
from yearclass.workbench.files.folder import SAMPLES


def test_a_saved_stock_reopens_identical(start):
    terminal = start().type("1234.5678", "enter").set("m", 0.17).press("ctrl+s")
    assert "Saved in" in terminal.type("mine", "enter").text
    stock, results = terminal.desk.stock, terminal.press("b", "down").headline
    reopened = start("mine")
    assert reopened.desk.stock == stock
    assert reopened.headline == results


def test_samples_are_never_overwritten(start):
    terminal = start().type("1", "enter", "ctrl+s").type(str(SAMPLES / "goa-perch"), "enter")
    assert "Samples are never overwritten" in terminal.text
    assert open_stock("goa-perch") != terminal.desk.stock


def test_quitting_asks_about_unsaved_work(start):
    terminal = start().type("1", "enter", "q")
    assert "has unsaved edits" in terminal.text
    assert not terminal.press("k").app._exit
    terminal.press("q", "s", "enter")
    assert terminal.app._exit
    assert Path("gulf-of-alaska-perch/catch.csv").exists()


def test_opening_another_sample(start):
    terminal = start().press("ctrl+o").type("aleut", "enter")
    assert terminal.lines[0].startswith(" Aleutian perch")


def test_a_new_stock_gives_results_once_its_catch_is_in(start):
    terminal = start().press("ctrl+n").type("Sprat", "enter").type("1-3", "enter")
    terminal.type("2001-2002", "enter")
    assert "No results yet" in terminal.headline
    terminal.paste("10\t20\n30\t40\n50\t60\n")
    assert "Numbers 2002" in terminal.headline


def test_an_import_is_reviewed_before_it_opens(start):
    write_set()
    terminal = start().press("ctrl+o").type("set", "enter")
    for words in ("Review set", "catch cn.txt 1-3+ 2001-2003 thousands", "more lines below"):
        assert words in terminal.text
    assert terminal.press("enter").lines[0].startswith(" Test cod")


def test_an_ambiguous_file_is_asked_about(start):
    Path("catch.csv").write_text("age;2000;2001\n1;1,234;2,345\n2;3,456;4,567\n")
    terminal = start().press("ctrl+o").type("catch.csv", "enter")
    assert "could be 1234 or 1.234" in terminal.text
    assert "1.234" in terminal.press("c", "enter").screen


def test_a_pasted_column_with_headers_adds_a_year_in_one_undo_step(start):
    terminal = start().paste("age\t1980\r\n" + "".join(f"{a}\t1,500.5\r\n" for a in range(5, 26)))
    assert "SSB 1980" in terminal.headline
    assert not terminal.press("ctrl+z").desk.document.unsaved


def test_a_file_is_read_into_one_table(start):
    Path("w.txt").write_text("year age value\n1979 11 0.75\n")
    terminal = start().press("]").command("Read a file").type("w.txt", "enter")
    assert "0.750!" in terminal.screen


def test_the_report_with_biology_from_the_app(start, short_runs):
    start().press("E", "b", "enter")
    assert "<h2>Biology" in Path("gulf-of-alaska-perch.html").read_text()


def test_reports_and_exports_from_the_app(start, short_runs):
    terminal = start().press("r", "enter")
    assert "Wrote" in terminal.text
    assert "<svg" in Path("gulf-of-alaska-perch.html").read_text()
    terminal.press("E", "x", "enter")
    assert open_stock("gulf-of-alaska-perch.xlsx") == terminal.desk.stock
    assert "already exists" in terminal.press("E", "x", "enter").text


def test_a_dropped_link_costs_nothing_and_a_discard_is_final(start):
    terminal = start().type("4321", "enter")
    terminal.close(discard=False)
    terminal = start()
    assert "Recovered 1 edit" in terminal.text
    assert "4,321*" in terminal.screen
    terminal.press("q", "d")
    assert "4,321" not in start().screen


def test_outside_changes_reload_or_are_merged(start):
    gulf = open_stock("goa-perch")
    save_stock(gulf, "mine")
    terminal = start("mine")
    save_stock(gulf.with_settings(m=0.2), "mine", overwrite=True)
    assert "reloaded" in terminal.look_outside().text
    terminal.type("4321", "enter")
    save_stock(gulf.with_settings(m=0.25), "mine", overwrite=True)
    assert "Changed outside: M 0.25, not 0.2" in terminal.press("ctrl+s").text
    terminal.press("m")
    assert open_stock("mine") == gulf.with_settings(m=0.25).with_cells("catch", {(11, 1979): 4321})


def test_a_hostile_name_stays_text(start):
    save_stock(replace(open_stock("goa-perch"), name="[bold]=1+1</script>\x1b"), "mine")
    terminal = start("mine", size=(120, 30))
    assert terminal.lines[0].startswith(" [bold]=1+1</script>\ufffd")
    assert "> bold-1-1-script" in terminal.press("S").screen
