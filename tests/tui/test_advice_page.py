"""The ICES Advice page: its two forms, and the room that the options get."""

import pytest
from made_up import made_up

from yearclass.workbench import save_stock

POINTS = {"blim": 3000, "bpa": 4000, "btrigger": 5000, "fmsy": 0.3, "fpa": 0.5, "flim": 0.7}
RANGE = {"fmsy_lower": 0.2, "fmsy_upper": 0.4}


@pytest.fixture
def folder():
    save_stock(made_up(method="xsa", framework="ices", futures=20, **POINTS, **RANGE), "stock")
    return "stock"


def test_the_reference_points_are_typed_in_turn_beside_the_options(start):
    save_stock(made_up(method="xsa", futures=20), "stock")
    terminal = start("stock").press("p")
    for value in (POINTS | RANGE).values():
        terminal.type(str(value), "enter")
    assert terminal.desk.stock.settings.items() >= (POINTS | RANGE).items()
    assert "MSY approach" in terminal.screen
    assert "Short-term forecast" in terminal.press("escape").screen


@pytest.mark.parametrize(("size", "has_charts"), [((80, 24), False), ((160, 48), True)])
def test_every_option_is_on_screen(start, folder, size, has_charts):
    terminal = start(folder, size).press("o")
    for words in terminal.desk.tables.sheet.row_words:
        assert f"┃{words} " in terminal.screen
    assert ("Spawning biomass" in terminal.screen) == has_charts
    assert "Spawning biomass" in terminal.press("tab", "tab").screen
    assert "Spawning biomass" in terminal.press("tab", "]").screen


@pytest.mark.parametrize("size", [(80, 24), (160, 48)])
def test_the_headline_says_what_a_change_is_measured_from(start, folder, size):
    terminal = start(folder, size).press("o", "tab")
    assert "vs baseline" not in terminal.screen
    assert "vs baseline" in "".join(terminal.type("1000", "enter").lines[-2:])
