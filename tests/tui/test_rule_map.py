def test_enter_on_a_cell_of_the_rule_map_puts_that_rule_in_the_plan(start):
    terminal = start("goa-perch")
    points = {"blim": 20_000, "btrigger": 30_000, "fmsy": 0.1}
    before = terminal.desk.stock.with_settings(framework="ices", futures=20, **points)
    terminal.desk.document.edit("Points", before)
    terminal.command("Table: HCR grid").press("down", "right", "enter")
    stock = terminal.desk.stock
    assert (stock.setting("forecast_rule"), stock.setting("rule_trigger")) == (0.55, 25_500)
    assert {key: stock.setting(key) for key in points} == points
    assert terminal.press("ctrl+z").desk.stock == before
