def test_a_suspected_typing_error_is_marked_at_once_and_enter_jumps_to_it(start):
    terminal = start().press("down", "down", "down").type("88", "enter", "home", "pageup")
    assert "warning" in terminal.headline
    assert "a dropped digit: 888?" in terminal.press("!").text
    assert " 88!" in terminal.press("enter").screen
    assert terminal.desk.tables.cell == (14, 1979)
    assert terminal.desk.stock.tables["catch"].over([14], [1979]).item() == 88


def test_one_key_sends_m_to_the_assessment_against_the_baseline(start):
    terminal = start().press("<").set("other_m", 0.05).press("M")
    assert terminal.page == "Data"
    assert "baseline" in terminal.charts
    assert terminal.desk.stock.setting("m")[-1] == 0.05
    assert terminal.press("u").desk.stock.setting("m") == (0.15,)


def test_a_built_table_is_previewed_and_is_one_undo_step(start):
    terminal = start()
    before = terminal.desk.stock
    terminal.press("B", "down", "down", "down", "enter").set("maturity_a50", 8)
    assert terminal.desk.stock.tables == before.tables
    assert "built" in terminal.charts
    stock = terminal.press("shift+tab", "enter").desk.stock
    assert stock.tables["maturity"].over([8], [1979]).item() == 0.5
    assert "maturity" not in stock.assumed
    assert terminal.press("u").desk.stock.tables == before.tables


def test_filled_years_are_marked(start):
    terminal = start().press("left", "C", "delete").command("Table: Fishery")
    terminal.paste("year\tlandings\tmean_weight\n1978\t8000\t0.34008\n").press("B", "enter").press(
        "enter"
    )
    assert terminal.desk.stock.setting("filled_years") == (1978,)
    assert "23,524" in terminal.screen
    assert "composition in 1978 is filled" in terminal.press("w").text


def test_fitted_curves_go_into_the_growth_table(start):
    terminal = start("bering-perch").command("Table: Size at age")
    terminal.paste("age\tlength\tweight\n5\t20\t80\n8\t30\t270\n11\t35\t428.75\n14\t37.5\t527.34\n")
    assert "Weight g" in terminal.command("Table: Fit growth").charts
    curves = terminal.press("enter").desk.stock.tables["growth-curves"]
    assert curves.over([1963], ["l_inf", "alpha", "beta"]).round(3).tolist() == [[40, 0.01, 3]]
