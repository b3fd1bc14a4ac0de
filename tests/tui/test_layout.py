import pytest
from updates import BRIDGE_TABS, edited

from yearclass.workbench.files.sources import SAMPLE_NAMES
from yearclass.workbench.pages.listing import COMPARE, PAGES

pytestmark = pytest.mark.usefixtures("short_runs", "shared_fits")

SLOW = ("influence", "influence-of-settings", "posterior", "decision", "profile")


@pytest.mark.parametrize("sample", SAMPLE_NAMES)
def test_every_tab_and_chart_of_every_page_draws(start, sample):
    terminal = start(sample, size=(220, 70))
    desk = terminal.desk

    def draws(page, name):
        desk.tables.show(name)
        screen = terminal.press("escape").screen
        assert terminal.page == page.title
        assert "Internal error" not in screen
        assert " nan" not in screen

    desk.document.edit("fewer", desk.stock.with_settings(draws=80, futures=60, peels=2))
    terminal.press("b")
    desk.document.edit("differ from the baseline", desk.stock.with_settings(futures=50))
    for page in PAGES:
        terminal.command(f"Page: {page.title}")
        for name in desk.tables.tabs:
            # Goose Island runs the same code in less time.
            if sample not in ("simulated", "west-coast-perch") or name not in SLOW:
                draws(page, name)
    desk.document.edit("weights", edited(desk.stock))
    assert "Weights revised" in terminal.press("d").text
    assert desk.tables.tabs[-3:] == BRIDGE_TABS
    for name in BRIDGE_TABS:
        draws(COMPARE, name)


def test_a_larger_terminal_shows_more_years_and_charts(start):
    terminal = start()
    assert terminal.charts.count(" 0┤") == 2
    assert "1970" not in terminal.lines[2]
    terminal.resize(160, 48)
    assert terminal.charts.count(" 0┤") == 3
    assert "1970" in terminal.lines[2]


def test_any_pane_can_fill_the_screen(start):
    terminal = start().press("z")
    assert "Terminal F" not in terminal.screen
    assert "CPUE class 4" in terminal.screen
    assert "CPUE class 4" not in terminal.press("tab", "tab").screen
    assert terminal.screen.count(" 0┤") == 1


@pytest.mark.parametrize("size", [(40, 12), (10, 4)])
def test_a_tiny_terminal_still_takes_edits(start, size):
    terminal = start(size=size).press("?", "escape").type("5", "enter")
    assert "5!" in terminal.resize(80, 24).press("up").screen


def test_help_lists_the_keys(start):
    terminal = start().press("?")
    assert "Ctrl+P" in terminal.screen
    assert "Ctrl+O" in terminal.press("pagedown").screen
