"""ICES's conventions for the rule, the catch options and the reference points.

The figures for `shelf` were worked out by hand, by the conventions of published advice sheets.
"""

from dataclasses import replace

import numpy as np
import pytest
from made_up import made_up
from numpy.testing import assert_allclose

from yearclass.engine.forecast import eqsim_points
from yearclass.engine.forecast.eqsim import Scan, scan
from yearclass.workbench import Assessment, StockError, open_stock, save_stock
from yearclass.workbench.advice.ices import biomass_points, eqsim, proposal, tables
from yearclass.workbench.advice.ices.rounding import change
from yearclass.workbench.core.stages import Analysis

pytestmark = pytest.mark.usefixtures("shared_fits")

SHELF = open_stock("shelf").with_settings(framework="ices", futures=100)
POINTS = {"blim": 100_000, "bpa": 140_000, "btrigger": 200_000, "fmsy": 0.35}
AUTUMN = SHELF.with_settings(f_before_spawning=0.67, m_before_spawning=0.67, **POINTS)
SMALL = made_up(method="xsa", framework="ices", futures=20)


def options_of(stock, **settings):
    return Assessment(stock.with_settings(**settings)).table("catch-options")


def said(analysis, level):
    return " ".join(note.text for note in analysis.notes if note.level == level)


def test_the_rule_can_follow_the_intermediate_years_ssb():
    usual = options_of(AUTUMN).loc["advice"]
    assert usual.f == pytest.approx(0.35 * usual.ssb / 200_000)
    run = Assessment(AUTUMN.with_settings(rule_ssb_year="intermediate"))
    advice, ahead = run.table("catch-options").loc["advice"], run.table("projection")
    assert advice.f == pytest.approx(0.35 * 106_200 / 200_000, rel=1e-3)
    assert advice.note.startswith("SSB in 2025 is below MSY Btrigger")
    assert ahead.f[2026] == pytest.approx(advice.f)
    assert ahead.f[2027] == pytest.approx(0.35 * ahead.ssb[2026] / 200_000)


def test_an_autumn_spawner_is_judged_in_the_advice_year():
    options, analysis = options_of(AUTUMN), Analysis(AUTUMN)
    assert_allclose(options.ssb[["SSB = Blim", "SSB = Bpa"]], [100_000, 140_000])
    assert options.ssb["stable SSB"] == pytest.approx(106_200, rel=1e-3)
    assert np.isnan(options.catch["SSB = Btrigger"])
    assert options.ssb_change["advice"] == pytest.approx(100 * (142_117 / 106_200 - 1), abs=0.1)
    assert 0.3 < options.risk["SSB = Blim"] < 0.7
    ssb = tables.figures(analysis)[2]
    assert (ssb.year, ssb.value) == (2026, options.ssb["advice"])
    assert f"an SSB of {ssb.value:,.0f} t in 2026" in tables.statement(analysis)
    assert tables.catch_options(analysis).compact().table.columns[:3] == ("f", "catch", "ssb")
    assert "judged by SSB in 2026, as for an autumn spawner" in said(analysis, "assumption")


@pytest.mark.parametrize("settings", [{"judged_ssb_year": "next"}, {"f_before_spawning": 0.49}])
def test_a_spring_spawner_is_judged_in_the_year_after(settings):
    options = options_of(AUTUMN, **settings)
    assert options.next_ssb["SSB = Bpa"] == pytest.approx(140_000)
    assert options.next_ssb["stable SSB"] == pytest.approx(options.ssb["stable SSB"])
    assert_allclose(options.ssb_change, 100 * (options.next_ssb / options.ssb - 1))
    same_advice = options_of(AUTUMN, **settings | {"judged_ssb_year": "advice"})
    assert same_advice.catch["advice"] == options.catch["advice"]


def test_the_fmsy_range_is_cut_only_below_the_trigger():
    stock = SHELF.with_settings(fmsy=0.347, fmsy_lower=0.229, fmsy_upper=0.499)
    f = options_of(stock, btrigger=250_000).f
    cut = np.array([0.229, 0.499]) * 195_566 / 250_000
    assert_allclose(f[["Fmsy lower cut", "Fmsy upper cut"]], cut, rtol=1e-3)
    assert_allclose(f[["Fmsy lower", "Fmsy upper"]], [0.229, 0.499])
    assert "Fmsy lower cut" not in options_of(stock, btrigger=150_000).index
    late = options_of(AUTUMN, fmsy_lower=0.2).loc["Fmsy lower cut"]
    assert late.f == pytest.approx(0.2 * late.ssb / 200_000)


def test_advice_that_ends_below_blim_is_kept_with_a_warning_and_a_row():
    stock = SHELF.with_settings(blim=195_000, btrigger=200_000, fmsy=0.8)
    options, analysis = options_of(stock), Analysis(stock)
    assert options.f["advice"] == pytest.approx(0.8 * 195_566 / 200_000, rel=1e-3)
    assert options.index[1] == "advice cut to Blim"
    assert options.next_ssb.iloc[1] == pytest.approx(195_000)
    warning = f"below Blim in 2027. A catch of {options.catch.iloc[1]:,.0f} t would leave it at"
    assert warning in tables.statement(analysis)
    assert warning in said(analysis, "warning")
    recovering = Analysis(stock.with_settings(blim=197_000))
    assert "advice cut to Blim" not in tables.catch_options(recovering).table.rows
    assert "Blim" not in said(recovering, "warning")


def test_the_usual_rows_and_those_that_are_typed():
    extra = "15%, +30 %; .2 500t 0.5x -100%"
    options = options_of(SMALL, tac=3000, previous_advice=2500, extra_options=extra)
    rows = ["last catch", "last advice", "TAC -15%", "TAC +15%", "TAC +30%", "catch = 500"]
    assert_allclose(options.catch[rows], [3000, 2500, 2550, 3450, 3900, 500])
    assert "TAC -30%" not in options.index
    assert options.catch["TAC -100%"] == 0
    assert_allclose(
        options.f[["F = 0.2", "status quo F x 0.5"]], [0.2, options.f["status quo F"] / 2]
    )


def test_extra_options_are_saved_and_read_again(tmp_path):
    save_stock(SMALL.with_settings(extra_options=[0.18, "±15%", "5000 t"]), tmp_path / "stock")
    assert open_stock(tmp_path / "stock").setting("extra_options") == ("0.18", "15%", "5000t")


@pytest.mark.parametrize("text", ["abc", "-0.2", "120%", "11", "0,5", "1e999t", "..%"])
def test_an_extra_option_that_makes_no_sense_is_refused(text):
    with pytest.raises(StockError, match="extra_options: "):
        SMALL.with_settings(extra_options=text)


def test_bpa_and_an_equal_trigger_share_a_row_for_people_only():
    sheet = tables.catch_options(Analysis(SMALL.with_settings(bpa=9000, btrigger=9000, fmsy=0.3)))
    shown = sheet.compact()
    assert set(sheet.table.rows) - set(shown.table.rows) == {"SSB = Btrigger"}
    last = shown.links[len(shown.table.rows) - 1].change(SMALL).tables["plan"]
    assert last.over([2022], ["catch"]).item() == round(shown.table.column("catch")[-1])


def test_large_percentages_are_rounded_as_icesadvice_rounds_them():
    written = [change(value) for value in (365.7, 459, 584, 199.4, -99.6, 1234)]
    assert written == ["+370%", "+460%", "+580%", "+199%", "-100%", "+1,230%"]


@pytest.mark.parametrize(
    ("choice", "sigma", "warns"),
    [(None, 0.072, True), ("model", 0.072, False), ("larger", 0.2, False), (0.3, 0.3, False)],
)
def test_the_sigma_of_bpa(choice, sigma, warns):
    analysis = Analysis(SHELF.with_settings(blim=62_900, bpa_sigma=choice))
    assert biomass_points.in_use(analysis).bpa == pytest.approx(
        62_900 * np.exp(1.645 * sigma), 0.003
    )
    assert ("bpa_sigma=larger" in said(analysis, "warning")) == warns


def test_flim_is_adopted_only_from_its_own_row_or_to_keep_it_up_to_date(short_runs):
    sheet = proposal.FIND_POINTS.sheet(Analysis(SHELF))
    flim, row = sheet.table.over(["Flim"], ["proposed"]).item(), sheet.table.rows.index("Flim")
    assert sheet.links[0].change(SHELF).setting("flim") is None
    assert sheet.links[row].change(SHELF).setting("flim") == flim
    own = SHELF.with_settings(flim=5)
    assert proposal.FIND_POINTS.sheet(Analysis(own)).links[0].change(own).setting("flim") == flim


def test_fmsy_lower_is_found_again_when_fp05_caps_fmsy(short_runs):
    f = np.linspace(0, 1, 41)
    root = (1 - np.sqrt(1 - 4 * 0.95 * 0.3 * 0.7)) / 2  # Of f (1 - f) = 95% of its value at 0.3.
    assert eqsim_points.lower_bound(Scan(f, f * (1 - f), f, f), 0.3) == pytest.approx(
        root, abs=1e-3
    )
    analysis = Analysis(SHELF.with_settings(blim=230_000))
    points, found = proposal.proposed(analysis), eqsim.eqsim_result(analysis).scans.constant_f
    assert points["fmsy"].value == points["fmsy_upper"].value == points["fpa"].value
    lower, capped = np.interp(
        [points["fmsy_lower"].value, points["fmsy"].value], found.f, found.landings
    )
    assert lower / capped == pytest.approx(0.95, abs=0.005)


def test_the_trigger_rises_to_the_5th_percentile_after_five_years_at_fmsy(short_runs):
    analysis = Analysis(SHELF.with_settings(m=0.4))
    result, points = eqsim.eqsim_result(analysis), proposal.proposed(analysis)
    trigger, setup = points["btrigger"].value, eqsim.eqsim_inputs(analysis)
    assert trigger > 1.1 * points["bpa"].value
    plain = replace(setup, blim=trigger, btrigger=0.0, f_cv=0.0)
    assert scan(plain, np.array([result.points["Fmsy"].f])).risk[0] == pytest.approx(
        0.05, abs=0.003
    )
    at_fp05 = scan(replace(setup, btrigger=trigger), np.array([result.points["Fp05"].f]))
    assert at_fp05.risk[0] == pytest.approx(0.05, abs=0.005)
    adopted = proposal.FIND_POINTS.sheet(analysis).links[0].change(analysis.stock)
    assert adopted.setting("btrigger") == trigger


def test_the_trigger_stays_at_bpa_or_at_the_present_ssbs_lower_bound():
    analysis = Analysis(SMALL.with_settings(blim=1000, bpa=1400))
    summary = Assessment(SMALL).table("summary")
    highest, present = summary.mean_f.iloc[-5:].max(), summary.ssb.iloc[-1]

    def trigger(fmsy, low_ssb):
        return biomass_points.proposed_trigger(analysis, fmsy, low_ssb).value

    assert trigger(1.01 * highest, 2000) == 2000
    assert trigger(0.99 * highest, 2000) == trigger(1.01 * highest, 1300) == 1400
    assert 0.6 * present < trigger(1.01 * highest, 1e9) < present
