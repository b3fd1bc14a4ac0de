import pytest


def cell(terminal, age, year, table="catch"):
    return terminal.desk.stock.tables[table].over([age], [year]).item()


def test_an_edit_changes_the_headline_and_the_chart_and_undo_restores_both(start):
    terminal = start()
    headline, charts = terminal.headline, terminal.charts
    assert "SSB 1979 ~31 kt" in headline
    terminal.type("90000", "enter")
    assert "90,000!" in terminal.screen
    assert "(+" in terminal.headline
    assert terminal.charts != charts
    assert "baseline" in terminal.charts
    edited = terminal.headline
    terminal.press("ctrl+z")
    assert (terminal.headline, terminal.press("up").charts) == (headline, charts)
    assert terminal.press("ctrl+y").headline == edited


@pytest.mark.parametrize(
    ("typed", "reason"),
    [("1abc", "is not a number"), ("-5", "out of range"), ("1e999", "too large a number")],
)
@pytest.mark.parametrize("moves", [(), ("tab", "down")])
def test_bad_typing_is_explained_and_changes_nothing(start, typed, reason, moves):
    terminal = start().press(*moves)
    stock, headline = terminal.desk.stock, terminal.headline
    terminal.type(typed, "enter")
    assert reason in terminal.text
    assert (terminal.desk.stock, terminal.headline) == (stock, headline)
    assert "nothing to undo" in terminal.press("escape", "ctrl+z").text


@pytest.mark.parametrize("moves", [(), ("tab", "down")])
def test_a_word_typed_without_enter_runs_no_command(start, moves):
    terminal = start().type("5", "enter").press(*moves)
    stock = terminal.desk.stock
    assert "Letters are commands" in terminal.type("auto").text  # u alone would undo.
    assert (terminal.desk.stock, terminal.desk.mid_task) == (stock, False)


def test_undo_runs_across_tables_and_the_form(start):
    terminal = start()
    stock = terminal.desk.stock
    terminal.type("5", "enter", "]").type("0.9", "enter").set("m", 0.2)
    assert cell(terminal, 12, 1979, "weights") == 0.9
    assert "Undid: m." in terminal.press("ctrl+z").text
    assert terminal.press("ctrl+z", "ctrl+z").desk.stock == stock


def test_nudge_scale_and_fill(start):
    terminal = start().press("+")
    assert cell(terminal, 11, 1979) == 1804
    terminal.press("-", "shift+down", "shift+left").type("*1.1", "enter")
    assert cell(terminal, 12, 1978) == pytest.approx(2329 * 1.1)
    terminal.press("ctrl+d")
    assert cell(terminal, 12, 1979) == pytest.approx(1704 * 1.1)


def test_copy_and_paste_a_block(start):
    terminal = start().press("shift+down", "shift+left", "ctrl+c")
    terminal.press("g").type("5 1963", "enter", "ctrl+v")
    assert [cell(terminal, 5, 1963), cell(terminal, 6, 1964)] == [2693, 1199]
    assert "Pasted 4 cells" in terminal.text
    assert not terminal.press("ctrl+z").desk.document.unsaved


def test_a_new_year_leaves_the_last_result_marked_stale_until_it_is_filled(start):
    terminal = start().press("i", "y")
    assert "STALE" in terminal.headline
    assert "~31 kt" in terminal.headline
    assert "1980: type or paste" in terminal.press("down", "up").text
    assert "Catch is missing at ages 5-20 in 1980" in terminal.press(">").text
    terminal.press("<")
    terminal.paste("100\n" * 21)
    assert "SSB 1980" in terminal.headline
    assert "STALE" not in terminal.screen


def test_results_are_read_only_and_have_totals(start):
    terminal = start().press("t").type("N", "enter")
    assert "111.9" in next(line for line in terminal.lines if line[1:].lower().startswith("total"))
    assert "millions" in terminal.screen
    assert "cannot be edited" in terminal.type("5").text


def test_the_form_shows_only_what_the_method_needs(start):
    terminal = start(size=(160, 48))
    assert "At age" not in terminal.screen
    terminal.set("method", "murphy").set("murphy_start", "age")
    assert "At age" in terminal.screen
    assert "Last-year F" not in terminal.screen


def test_deriving_selectivity_fills_the_form(start):
    terminal = start().command("derive selectivity")
    assert "0.06 to 1*" in terminal.screen


def test_a_burst_of_keys_ends_on_the_newest_result(start):
    terminal = start().press("tab", "down", *"+" * 10)
    burst = terminal.headline
    assert burst == start().set("m", 0.25).headline


def test_the_baseline_can_be_moved(start):
    terminal = start().set("m", 0.2)
    assert "%" in terminal.headline
    assert "%" not in terminal.press("b").headline
