"""The state-space model in the app: its grid, its refits, and what it marks as assumed."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from made_up import frames, made_up

from yearclass.tui.calculator import Calculator
from yearclass.workbench import Assessment, open_stock, save_stock
from yearclass.workbench.methods.sam import fitting


def saved(name="stock", **settings):
    tables, random = frames(noise=0), np.random.default_rng(1)
    tables["index_sonar"] = tables["index_trawl"].iloc[:3] * 2
    for each in ("catch", "index_trawl", "index_sonar"):
        tables[each] = tables[each] * random.lognormal(0, 0.2, tables[each].shape)
    tables["weighting_sonar"] = tables["index_sonar"] * 0 + 1
    save_stock(made_up(tables, **settings), name)
    return name


@pytest.fixture
def sam(start):
    return start(saved(method="sam"))


def show(terminal, table, cell=None):
    terminal.press("t", *table, "enter")
    assert terminal.desk.tables.table == table
    terminal.desk.tables.show(table, cell)
    return terminal.press("escape")


def letters(terminal, row):
    line = next(line for line in terminal.lines if line[1:].startswith(row + " "))
    return "".join(line[1 + len(row) : 42].split())


def test_t_offers_it_beside_the_statistical_model(start):
    terminal = start(saved())
    assert terminal.press("T", "s").desk.stock.setting("method") == "statistical"
    assert terminal.press("T", "m").desk.stock.setting("method") == "sam"
    assert "weighting-sonar" in terminal.desk.tables.tabs
    assert "residuals-catch" in terminal.command("Page: Checks").desk.page.chart_names(
        terminal.desk.stock
    )


def test_space_ties_across_fleets_and_the_headline_gives_the_differences(sam):
    before = sam.desk.stock
    show(sam, "model", ("q.sonar", 1))
    assert (letters(sam, "q, sonar"), letters(sam, "q, trawl")) == ("abb", "cdeff")
    sam.press("shift+down", "space")
    assert (letters(sam, "q, sonar"), letters(sam, "q, trawl")) == ("abb", "acdee")
    assert sam.desk.stock == before.with_settings(sam_q="sonar:1+trawl:1")
    old, new = (Assessment(each).table("fit").value for each in (before, sam.desk.stock))
    worse = new["objective"] - old["objective"]
    assert f"({worse:+.2f}) vs baseline  Par. {old['parameters'] - 1:.0f} (-1)" in sam.headline
    assert f"AIC {new['AIC']:.1f} ({2 * worse - 2:+.1f})" in sam.headline
    assert sam.press("space").desk.stock == before
    assert "shared by sonar, age 1 + trawl, age 1" in sam.press("u", "escape").text
    assert sam.press("u").desk.stock == before


def test_space_puts_a_parameter_where_del_removes_it(sam):
    before = show(sam, "model", ("power.trawl", 1)).desk.stock
    assert sam.press("space").desk.stock.setting("sam_power") == ("trawl:1",)
    assert sam.press("delete").desk.stock == before
    assert "needed at every age" in show(sam, "model", ("n_sd", 1)).press("delete").text


def test_ties_are_kept_by_the_journal_the_folder_and_scenarios(sam, start):
    tied = show(sam, "model", ("f", 4)).press("shift+end", "space").desk.stock
    sam.close(discard=False)
    again = start("stock")
    assert again.desk.stock == tied
    again.press("ctrl+s", "b")
    assert open_stock("stock").setting("sam_f") == ("catch:4-6",)
    show(again, "model", ("f", 3)).press("shift+end", "space", "s").type("flat", "enter")
    assert "F coupling catch ages 3-6, not catch ages 4-6" in show(again, "differences").text


def test_the_palette_scales_the_selected_catches(sam):
    show(sam, "catch", (2, 2010)).press("C").command("Estimate a catch scaling")
    assert sam.desk.stock.setting("sam_scaling") == ("catch:1-6:2010",)
    assert " in 2010" in show(sam, "model", ("scale.catch", 1)).text


def test_enter_fixes_a_parameter_and_frees_it(sam):
    show(sam, "parameters", ("q.trawl.1", "value")).press("enter")
    assert sam.desk.stock.setting("fixed")[0].startswith("q.trawl.1=0.0")
    assert sam.press("enter").desk.stock.setting("fixed") == ()


def test_the_year_after_the_last_catch_is_marked_as_assumed(sam):
    show(sam, "summary")
    assert sam.headline.partition(" F ")[2].split()[0].endswith("?")
    marked = [line.split()[0][1:] for line in sam.lines[4:12] if line[:52].count("?") == 2]
    assert marked == ["2021"]
    assert "░ assumed" in sam.charts


@pytest.fixture
def delivered(monkeypatch):
    monkeypatch.setattr(fitting, "_QUICK_SECONDS", 60)
    seen, deliver = [], Calculator._deliver
    monkeypatch.setattr(
        Calculator, "_deliver", lambda it, new: (seen.append(new), deliver(it, new))
    )
    return seen


def ssb(frame):
    return frame.figures.value[0].value


def test_the_first_frame_after_an_edit_has_the_refit_and_its_interval(sam, delivered):
    before = show(sam, "catch", (3, 2019)).desk.frame
    delivered.clear()
    sam.type("*1.2", "enter")
    first, *_, last = (each for each in delivered if each.request.stock is sam.desk.stock)
    assert first.progress
    assert not last.progress
    assert ssb(first) == pytest.approx(ssb(last), rel=1e-4)
    assert ssb(first) != pytest.approx(ssb(before), rel=1e-3)
    quick, sure = (each.charts["ssb"].value.bands[0].high for each in (first, last))
    assert quick == pytest.approx(sure, rel=0.02)


def test_the_screen_ends_on_the_cold_fit_if_the_warm_one_differs(sam, delivered, monkeypatch):
    fit_model = fitting.fit_model

    def stuck(model, earlier, **more):
        return earlier or fit_model(model, **more)

    monkeypatch.setattr(fitting, "fit_model", stuck)
    before = show(sam, "catch", (3, 2019)).desk.frame
    sam.type("*3", "enter")
    first = next(each for each in delivered if each.request.stock is sam.desk.stock)
    cold = Assessment(sam.desk.stock).table("summary").ssb[2021]
    assert ssb(first) == ssb(before) != ssb(sam.desk.frame) == cold


def test_a_fit_that_does_not_converge_leaves_the_last_result_as_stale(sam, monkeypatch):
    fit_model, before = fitting.fit_model, show(sam, "catch").desk.frame
    monkeypatch.setattr(
        fitting, "fit_model", lambda *a, **more: replace(fit_model(*a, **more), converged=False)
    )
    sam.type("*3", "enter")
    assert sam.headline.startswith("STALE")
    assert "did not converge" in sam.text
    assert ssb(sam.desk.frame) == ssb(before)
    assert "No: this is not a" in show(sam, "fit").text
    assert letters(show(sam, "model"), "N process SD") == "abbbbb"


def test_what_is_written_does_not_depend_on_the_order_of_edits_even_with_an_outlier(
    start, short_runs
):
    edits = [
        lambda it: show(it, "catch", (3, 2012)).type("*1000", "enter"),
        lambda it: show(it, "index-trawl", (1, 2021)).type("*2", "enter"),
        lambda it: show(it, "model", ("q.trawl", 1)).press("shift+right", "space"),
    ]
    written = []
    for name, order in (("one", edits), ("other", edits[::-1])):
        terminal = start(saved(name, method="sam", peels=2, draws=80, futures=50))
        for edit in order:
            show(edit(terminal), "retrospective")
        terminal.press("ctrl+s", "E", "c").type(f"{name}/out", "enter")
        terminal.press("r").type(f"{name}/report.html", "enter")
        files = (each for each in Path(name).rglob("*.*") if each.name[0] != ".")
        written.append({str(each.relative_to(name)): each.read_text() for each in files})
    Assessment(open_stock("one")).export("fresh")
    assert "<td>a<td>a<td>" in written[0]["report.html"]
    assert written[0] == written[1]
    fresh = {each.name: each.read_text() for each in Path("fresh").glob("*.csv")}
    assert {"parameters.csv", "retrospective.csv", "summary.csv"} <= set(fresh)
    assert fresh == {name: written[0][f"out/{name}"] for name in fresh}
