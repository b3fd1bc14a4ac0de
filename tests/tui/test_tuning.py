import re

import pytest


@pytest.fixture
def spring(start):
    """The simulated stock under XSA, with the cursor in its spring survey."""
    terminal = start("simulated").press("T", "x").command("Table: spring at age")
    assert terminal.desk.stock.setting("method") == "xsa"
    return terminal


def test_editing_a_survey_value_redraws_the_charts(spring):
    charts, headline = spring.charts, spring.headline
    spring.type("*3", "enter")
    assert spring.charts != charts
    assert spring.headline != headline


@pytest.mark.parametrize(
    ("key", "setting", "value"),
    [("space", "off", ("4:2024",)), ("A", "off", ("4:*",)), ("F", "use", "no")],
)
def test_one_key_switches_off_and_on(spring, key, setting, value):
    stock, headline = spring.desk.stock, spring.headline
    assert spring.press(key).desk.stock.setting(f"spring.{setting}") == value
    assert re.search(r"\dx ", spring.screen)
    cursor = spring.desk.tables.cursor
    assert spring.desk.tables.sheet.off[cursor.row, cursor.column]
    assert spring.headline != headline
    assert spring.press(key).desk.stock == stock


def test_a_value_is_switched_off_from_its_residual(spring):
    spring.command("Table: spring fit").press("space")
    assert spring.desk.stock.setting("spring.off") == ("4:2024",)
    assert "--" in spring.screen


def test_an_import_with_fleets_offers_tuning(start, cli):
    cli("export", "simulated", "set/index.txt")
    terminal = start("set/index.txt")
    assert "T tunes it to its 2 fleets" in terminal.text
    assert "XSA runs with these defaults" in terminal.press("T", "x").press("w", "pagedown").text
