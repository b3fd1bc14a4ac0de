import re

from made_up import made_up

from yearclass.workbench import save_stock


def test_the_verdict_is_the_first_tab_of_checks_and_leads_to_its_evidence(start):
    save_stock(made_up(), "stock")
    terminal = start("stock").press(">", ">")
    assert terminal.tab == "Verdict"
    assert re.search(r"! Terminal F +100% assumed \(limit 50%\)", terminal.screen)
    assert "· Not checked" in terminal.screen
    terminal.press("T", "x")
    assert re.search(r"✓ Terminal F +\d+% assumed \(limit 50%\)", terminal.screen)
    assert re.search(r"✓ Retrospective bias +rho \S+ \(-0.15 to 0.20\)", terminal.screen)
    assert terminal.press("down", "down", "down", "enter").tab == "Retrospective"


def test_slow_checks_fill_in_behind_the_quick_ones(start):
    save_stock(made_up(method="xsa"), "stock")
    terminal, seen = start("stock").press(">", ">"), []
    take = terminal.app._take
    terminal.app._take = lambda frame: (seen.append(frame), take(frame))[1]
    terminal.set("m", 0.25)
    tables = [frame.sheet.value.table for frame in seen if frame and frame.sheet.value]
    assert any(
        said["Convergence"].startswith("reached") and said["Retrospective bias"] == "still running."
        for said in (dict(zip(each.rows, each.remarks, strict=True)) for each in tables)
    )
    assert "still running" not in terminal.screen


def test_a_failed_check_stands_beside_the_headline(start):
    save_stock(made_up(method="xsa"), "stock")
    terminal = start("stock")
    assert "!" not in terminal.headline
    assert terminal.set("maxit", 2).headline.startswith("! The fit did not converge  SSB")


def test_after_tuning_the_baseline_is_the_tuned_run(start):
    terminal = start("goa-perch").press("T", "a")
    assert terminal.desk.document.baseline.setting("method") == "adapt"
    assert "%)" not in terminal.headline
    assert "%)" not in terminal.press("u").headline
    assert terminal.set("method", "statistical").desk.document.baseline == terminal.desk.stock
    assert "%)" in terminal.set("method", "adapt").headline


def test_choosing_an_option_keeps_the_advice_year(start):
    terminal = start("goa-perch").press("o")
    sheet = terminal.desk.tables.sheet.table
    row = sheet.rows.index("F0.1")
    terminal.press(*["down"] * row, "enter")
    assert terminal.desk.stock.setting("advice_year") == 1980
    assert terminal.headline.startswith(f"Catch 1980 {sheet.column('catch')[row]:,.0f} t")
    assert "Risk of decline" in terminal.press("b").headline


def test_an_m_of_zero_is_not_sent_from_the_life_table(start):
    terminal = start("goa-perch").set("mature_age", 15).command("Table: Life table")
    stock = terminal.desk.stock
    assert terminal.desk.tables.link is None
    assert "Set other_m" in terminal.press("M").text
    assert terminal.desk.stock == stock
    assert min(terminal.set("other_m", 0.03).press("M").desk.stock.setting("m")) >= 0.03
