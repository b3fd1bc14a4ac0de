def test_one_key_shows_what_constant_catchability_does(start):
    terminal = start("goose-island-perch", size=(160, 48))
    assert "Biomass 14.3 kt" in terminal.headline
    assert " 90%" in terminal.charts
    assert "Biomass 57.5 kt" in terminal.command("Set catchability").press("+").headline


def test_typing_goes_on_while_the_model_refits(start):
    terminal = start("goose-island-perch").press("]", "down").type("9", "enter", "8", "enter")
    burst = terminal.headline
    terminal = start("goose-island-perch").press("]", "down").type("9", "enter").type("8", "enter")
    assert terminal.headline == burst
    assert "%" in burst


def test_a_failed_fit_is_never_shown_as_a_result(start):
    terminal = start("goose-island-perch").press("right", "right", *["shift+down"] * 13, "delete")
    assert "STALE ! The fit did not converge  SSB 1977 7,544 t" in terminal.headline
    assert "The fit failed: the data do not determine effort.q" in terminal.text


def test_enter_fixes_a_parameter_and_frees_it(start):
    terminal = start("goose-island-perch").command("Table: Parameters").press("down").press("enter")
    assert terminal.desk.stock.setting("fixed")[0].startswith("ricker.a=")
    assert terminal.press("enter").desk.stock.setting("fixed") == ()


def test_the_mcmc_runs_on_request_and_can_be_stopped(start):
    terminal = start("simulated").set("draws", 80).press("ctrl+p", *"Run the MCMC", "enter", "x")
    assert "was stopped" in terminal.text
    assert "Below 25%" in terminal.press("x").screen
    assert "Depletion: distribution" in terminal.charts


def test_a_survey_can_be_added_and_filled(start):
    terminal = (
        start("bering-perch").set("method", "statistical").command("Add a survey or").press("t")
    )
    terminal.type("Trawl Q1", "enter").paste("year\tindex\n1970\t40\n1975\t15\n1979\t9\n")
    assert terminal.desk.stock.fleets == ("trawl-q1",)
    title = "trawl-q1 total index fit"
    assert title in terminal.command(f"Table: {title}").screen
    assert "There is no index" not in terminal.press("w").text
