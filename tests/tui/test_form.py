"""Settings whose label and value do not fit on one line."""

from dataclasses import replace

import pytest

from yearclass.tui.panes.form import FormPane
from yearclass.workbench.catalogue import SETTINGS
from yearclass.workbench.core.subject import Section

KEYS = ("m", "terminal_f", "first_year", "last_year", "mean_f_from", "mean_f_to")
LONG = [replace(SETTINGS[key], label=f"A long label, number {n:02}") for n, key in enumerate(KEYS)]


@pytest.fixture
def terminal(start, monkeypatch):
    short = replace(SETTINGS["last_age"], label="Short")
    monkeypatch.setattr(FormPane, "section", Section("Long", (short, *LONG)))
    return start().press("tab")


def rows(terminal):
    region = terminal.desk.form.region
    return [line[region.x + 1 : -1] for line in terminal.lines[region.y + 1 : region.bottom]]


def test_a_value_that_does_not_fit_goes_below_its_label(terminal):
    first, label, value, *_ = rows(terminal)
    assert first.split()[0] == "Short" and len(first.split()) == 2
    assert (label.strip(), value) == (LONG[0].label, "0.15 ".rjust(26))


def test_the_form_scrolls_by_whole_settings_and_counts_the_rest(terminal):
    for setting in [*LONG, *LONG[-2::-1]]:
        down = (
            LONG.index(setting) > terminal.desk.form.settings.index(terminal.desk.form.setting) - 1
        )
        *lines, more = [row.strip() for row in rows(terminal.press("down" if down else "up"))]
        labelled = [at for at, line in enumerate(lines) if line.startswith("A long")]
        assert setting.label in lines
        assert all(lines[at + 1][0].isdigit() for at in labelled)
        below = len(LONG) - 1 - int(lines[labelled[-1]][-2:])
        assert more.endswith(f"+{below}" if below else "settings")


def test_a_click_on_either_line_picks_the_setting(terminal):
    form = terminal.desk.form
    for _ in range(2):
        labelled = [(y, row.strip()) for y, row in enumerate(rows(terminal), 1) if "A long" in row]
        for y, label in labelled:
            for line in (y, y + 1):
                form.go_to(form.settings[0])
                form.point_at(3, line)
                assert form.setting.label == label
        terminal.press("pagedown")


def test_an_entry_moves_below_its_label_when_it_outgrows_the_line(terminal):
    assert rows(terminal.type("12"))[0].split() == ["Short", "12"]
    label, entry, *_ = rows(terminal.type("3" * 20))
    assert (label.strip(), entry) == ("Short", f"12{'3' * 20} ".rjust(26))
    assert rows(terminal.press("escape", "down").type("0.2"))[2] == "0.2 ".rjust(26)
