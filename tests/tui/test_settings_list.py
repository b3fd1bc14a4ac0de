"""The short form, and the list of all the settings."""

from yearclass.workbench.methods.forms import form_sections


def test_the_list_has_every_setting_and_marks_those_that_were_changed(start):
    terminal = start().set("peels", 3).press("m")
    in_use = {each.key for group in form_sections(terminal.desk.stock).values() for each in group}
    assert {option.name for option in terminal.desk.dialog.everything} == in_use
    changed = {each.name: each.key for each in terminal.type("changed").desk.dialog.options}
    assert changed["peels"] == "3*"
    assert changed["m"].strip() == "0.15"
    assert "seed" not in changed


def test_a_setting_from_the_list_is_edited_beside_the_live_results(start):
    terminal = start().press("m").type("mean f from", "enter")
    charts = terminal.charts
    assert (terminal.page, terminal.desk.form.section.title) == ("Data", "Summaries")
    assert terminal.press("+").desk.stock.setting("mean_f_from") == 12
    assert terminal.charts != charts
    assert terminal.press("escape").desk.form.section.title == "Analysis"


def test_a_survey_brings_its_own_settings(start):
    terminal = start("simulated").press("T", "x", "]", "]")
    assert {"autumn.use", "autumn.start"} <= {each.key for each in terminal.desk.form.settings}


def test_hiding_the_form_gives_the_table_the_width(start):
    terminal = start()
    assert "1973" not in terminal.lines[2]
    assert "1973" in terminal.press("h").lines[2]
    assert terminal.press("tab").desk.focus == "charts"
    assert "Terminal F" in terminal.set("m", 0.2).screen


def test_the_focused_pane_has_the_heavy_border(start):
    terminal = start()
    assert (terminal.lines[1][0], terminal.lines[1][-1]) == ("┏", "╮")
    assert (terminal.press("tab").lines[1][0], terminal.lines[1][-1]) == ("╭", "┓")


def test_tabs_are_for_tables_that_hold_data(start):
    terminal = start()
    assert "m" not in terminal.desk.tables.tabs
    assert terminal.press("t").type("M", "enter").tab == "M"


def test_the_palette_opens_on_what_was_used_last(start):
    terminal = start().press("ctrl+p")
    assert terminal.desk.dialog.options[0].label.startswith("Open")
    terminal.type("Page: Biology", "enter").press("ctrl+p")
    assert terminal.desk.dialog.options[0].label == "Page: Biology"


def test_what_is_seldom_wanted_is_left_to_a_search(start):
    terminal = start()

    def listed():
        return [option.name for option in terminal.desk.dialog.options]

    assert "a search finds" in terminal.press("t").text
    assert {"summary", "fishery"} <= set(listed()) and "survivors" not in listed()
    assert "survivors" in (terminal.type("surviv") and listed())
    assert "turnover" not in (terminal.press("escape", "m") and listed())
    assert "turnover" in (terminal.press("escape", "<", "m") and listed())
