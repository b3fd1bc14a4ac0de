from made_up import made_up

from yearclass.workbench import save_stock


def test_two_keys_adopt_the_points_and_one_undoes_that(start, short_runs):
    save_stock(made_up(), "stock")
    terminal = start("stock").press("P", "enter")
    assert terminal.tab == "Estimate points"
    assert "Adopted" in terminal.screen
    stock = terminal.desk.stock
    assert 0 < stock.setting("fmsy") <= stock.setting("fpa")
    assert stock.setting("blim") < stock.setting("btrigger")
    assert terminal.press("ctrl+z").desk.stock.settings == {
        **made_up().settings,
        "framework": "ices",
    }
