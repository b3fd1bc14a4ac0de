"""The what-if grid by keyboard, and the headline that follows the cursor."""

from yearclass.workbench import open_stock, save_stock
from yearclass.workbench.editing.scenarios import with_scenario_saved

GULF = open_stock("goa-perch").with_settings(futures=50, forecast_years=3)


def test_the_safe_catch_over_three_values_of_m_in_15_keys_and_enter_applies_a_cell(start):
    save_stock(GULF.with_settings(risk_below="typed", threshold=15_000), "gulf")
    app = start("gulf").press("W")
    assert (app.page, app.tab) == ("Compare", "What if")
    assert "Highest safe catch" in app.text
    assert "M 0.12 M 0.15 M 0.18" in app.text
    app.press(*"Wcm", "enter", *".1 .15 .2", "enter")
    assert "Each year M 0.1 M 0.15 M 0.2" in app.text
    app.press("down", "right", "right")
    assert app.headline.startswith("3,980 t, M 0.2: Risk")
    stock = app.press("enter").desk.stock
    assert [stock.setting(key) for key in ("m", "target", "forecast_catch")] == [
        (0.2,),
        "catch",
        3980,
    ]
    assert app.press("u").desk.stock.setting("m") == (0.15,)


def test_the_headline_is_the_highlighted_scenario_s(start):
    stock = GULF.with_settings(target="catch", forecast_catch=4000)
    save_stock(with_scenario_saved(stock, stock.with_settings(forecast_catch=2000), "half"), "gulf")
    app = start("gulf").press("<", "<")
    assert app.headline.startswith("Catch 1980 4,000 t  F")
    assert app.press("down").headline.startswith("half: Catch 1980 2,000 t (-50.0%)")
