"""Each check holds on a sound stock, and fails on one with its fault built in."""

import numpy as np
import pandas as pd
import pytest
from made_up import WEIGHTS, YEARS, frames, made_up, truth
from references import PUBLIC, needs_public_data, said

from yearclass.workbench import Assessment, open_stock, save_stock
from yearclass.workbench.checks.soundness import stock_size
from yearclass.workbench.checks.verdict import finding, verdict_lines
from yearclass.workbench.checks.verdict_table import VERDICT
from yearclass.workbench.core.stages import Analysis

each_estimate = pytest.mark.parametrize("method", ["xsa", "adapt", "statistical"])


def verdict(stock):
    return Assessment(stock).table("verdict")


def failed(stock):
    table = verdict(stock)
    return list(table.index[table.holds == 0])


def up_to_the_catch(**changes):
    tables = frames(**changes)
    return tables | {"index_trawl": tables["index_trawl"].loc[:, : YEARS[-1]]}


@each_estimate
def test_a_sound_run_passes_and_gives_no_warning(method):
    run = Assessment(made_up(method=method))
    table = run.table("verdict")
    assert list(table.columns) == ["holds", "value", "limit", "note"]
    assert set(table.holds.dropna()) == {1}
    assert table.holds[["convergence", "stock size", "retrospective", "dome"]].all()
    assert not [note for note in run.notes if note.level == "warning"]


def test_an_untuned_run_rests_on_its_guess_and_leaves_its_survey_unused():
    assert failed(made_up()) == ["terminal guess", "unused data"]
    assert np.isnan(verdict(made_up()).holds["stock size"])


def test_each_line_names_the_check_with_its_value_and_its_limit(monkeypatch):
    monkeypatch.setattr("yearclass.workbench.checks.verdict.rho_of_size", lambda *runs: -0.05)
    table = verdict(made_up(method="xsa", peels=1, maxit=300))
    notes, value = table.note, table.value
    assert notes["retrospective"].startswith(
        "Retrospective bias: Mohn's rho -0.05 (limits -0.15 to 0.20)."
    )
    assert f"Precision of SSB: CV {value['stock size']:.0%} (limit 35%)." in notes["stock size"]
    assert f"reached, {value['convergence']:.0f} iterations (limit 300)." in notes["convergence"]


def test_checks_that_do_not_apply_share_a_line_for_people_but_keep_their_rows():
    analysis = Analysis(open_stock("goa-perch"))
    lines, sheet = verdict_lines(analysis), VERDICT.sheet(analysis)
    titles = ["Terminal F", "Unused survey data", "Typing errors", "Not checked"]
    assert [line.title for line in lines] == list(sheet.for_people.table.rows) == titles
    assert lines[-1].sentence == (
        "Not checked: convergence, precision of SSB, retrospective bias, leave-one-out, "
        "cryptic biomass, sum of products."
    )
    assert len(sheet.table.rows) == 9
    reasons = [note.text for note in sheet.for_people.links[3].lists()]
    assert len(reasons) == 6
    assert set(reasons) < set(sheet.table.remarks)


def test_xsas_error_in_the_size_is_the_scatter_of_its_estimates():
    """Over surveys with fresh noise."""
    tables, rng = up_to_the_catch(f_level=0.3, noise=0), np.random.default_rng(0)
    sizes, stated = [], []
    for _ in range(40):
        noisy = tables["index_trawl"] * rng.lognormal(0, 0.3, tables["index_trawl"].shape)
        run = Assessment(made_up(tables | {"index_trawl": noisy}, method="xsa", tspower=0))
        sizes.append(np.log(run.table("summary").ssb.iloc[-1]))
        stated.append(stock_size(run._analysis).value)
    assert np.median(stated) == pytest.approx(np.std(sizes), rel=0.35)


@pytest.fixture
def run_away():
    """Lightly fished, with a survey whose catchability creeps up."""
    tables = up_to_the_catch(f_level=0.05)
    tables["index_trawl"] *= np.exp(0.1 * np.arange(len(YEARS)))
    save_stock(made_up(tables, method="xsa"), "away")
    return "away"


@pytest.mark.parametrize(
    "command",
    [
        "run",
        "check",
        "table summary",
        "table survivors",
        "table risk",
        "export out",
        "report o.html",
    ],
)
def test_a_collapse_of_f_is_a_warning_on_every_command(cli, run_away, command):
    name, *rest = command.split()
    code, _, errors = cli(name, run_away, *rest)
    assert code == 0
    assert "warning: F has collapsed" in errors


def test_the_stock_that_runs_away_is_far_from_its_truth(run_away):
    run = Assessment(open_stock(run_away))
    assert run.table("numbers").iloc[:, -1].sum() > 10 * truth(0.05)[0][:, -2].sum()
    assert "Diverged" in run.table("retrospective").note.tolist()
    assert "diverged (they lost the stock's scale)" in run.table("verdict").note["retrospective"]


def test_the_verdict_heads_check_and_the_report(cli, run_away, tmp_path):
    lines = cli("check", run_away)[1].splitlines()
    assert lines[1].startswith("FAILS  Precision of SSB: F has collapsed")
    cli("report", run_away, tmp_path / "out.html")
    page = (tmp_path / "out.html").read_text()
    assert page.index("! Precision of SSB:</b> F has collapsed") < page.index("<svg")


def test_a_run_that_is_still_moving_fails_convergence():
    table = verdict(made_up(method="xsa", maxit=3))
    assert table.loc["convergence", ["holds", "value", "limit"]].tolist() == [0, 3, 3]


def test_hard_shrinkage_is_a_guess():
    assert "terminal guess" in failed(made_up(method="xsa", fse=0.02))


def test_catch_that_goes_unreported_shows_in_the_retrospective():
    tables = up_to_the_catch()
    tables["catch"].loc[:, 2015:] /= 3
    run = Assessment(made_up(tables, method="adapt"))
    row, rho = run.table("verdict").loc["retrospective"], run.table("retrospective").ssb.iloc[0]
    assert (row.holds, row.value) == (0, pytest.approx(rho))


@pytest.mark.parametrize(("drift", "holds"), [(0, 1), (0.3, 0)])
def test_surveys_conflict_when_one_drifts(drift, holds):
    tables = up_to_the_catch()
    lately = np.exp(drift * np.clip(np.array(YEARS) - 2015, 0, None))
    tables["index_other"] = up_to_the_catch(noise=0.15)["index_trawl"] * lately
    assert verdict(made_up(tables, method="adapt")).holds["surveys agree"] == holds


def test_a_dome_is_measured_by_the_biomass_that_it_hides():
    pattern = np.array([0.2, 1, 0.7, 0.4, 0.2, 0.2])
    tables = up_to_the_catch(pattern=pattern, noise=0)
    run = Assessment(made_up(tables, method="adapt", oldest_ratio=0.5, oldest_ratio_ages=1))
    run.table("summary")
    assert "Cryptic biomass is high" in said(run)
    ssb = truth(pattern=pattern)[0][:, -2] * WEIGHTS * tables["maturity"][2020]
    hidden = (ssb * (1 - pattern))[1:].sum() / ssb.sum()
    assert run.table("verdict").value["dome"] == pytest.approx(hidden, abs=0.03)


@pytest.mark.parametrize(("times", "holds"), [(1.1, 1), (2, 0)])
def test_the_catch_is_held_against_the_landings(times, holds):
    tables = up_to_the_catch()
    tonnes = (tables["catch"] * tables["weights"]).sum()
    cells = {(year, "landings"): tonnes[year] * (times if year == 2010 else 1) for year in YEARS}
    row = verdict(made_up(tables).with_cells("fishery", cells)).loc["landings"]
    assert (row.holds, row.value) == (holds, pytest.approx(1 / times - 1))
    assert "2010" in row.note


@pytest.mark.parametrize(("year", "holds"), [(2018, 0), (2007, 1)])
def test_a_recent_slip_fails_and_an_old_one_is_only_counted(year, holds):
    tables = up_to_the_catch()
    tables["catch"].loc[3, year] *= 100
    row = verdict(made_up(tables)).loc["suspect cells"]
    assert row.holds == holds
    assert ("1 outlier" if holds else "age 3 in 2018") in row.note


@each_estimate
def test_a_survey_year_after_the_catch_is_used_or_named(method):
    run = Assessment(made_up(frames(), method=method))
    moved = not run.table("summary").equals(Assessment(made_up(method=method)).table("summary"))
    text = "index-trawl: 5 values in 2021 are after the last catch year, and are left out."
    assert (text in said(run)) != moved == (method == "adapt")
    assert run.table("verdict").holds["unused data"] == moved


def test_an_index_that_falls_as_its_year_class_grows_is_a_warning():
    tables = up_to_the_catch()
    tables["index_odd"] = 1e4 / tables["index_trawl"].loc[[1]] * pd.Series(1.0, YEARS)
    run = Assessment(made_up(tables, method="xsa", rage=1))
    run.table("summary")
    assert "index-odd at age 1 has a negative slope against year-class strength" in said(run)


@pytest.mark.parametrize("sample", ["bering-cod", "goa-perch"])
def test_a_check_that_cannot_be_made_says_why(sample):
    table = verdict(open_stock(sample))
    assert np.isnan(table.holds["landings"])
    assert "This needs catch at age, weights, and landings" in table.note["landings"]


@needs_public_data
@pytest.mark.parametrize(("name", "holds"), [("bluefin-tuna", 0), ("cod-northsea", 1)])
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_xsa_on_real_stocks(name, holds):
    """SAM's spawning biomass is 1/100 of XSA's for the tuna, and within 10% for the cod."""
    stock = open_stock(PUBLIC / "sam" / name / "input").with_settings(method="xsa")
    assert verdict(stock).holds["stock size"] == holds


@pytest.mark.parametrize(
    ("rho", "holds", "limit"),
    [(-0.16, 0, -0.15), (-0.14, 1, -0.15), (0.19, 1, 0.2), (0.21, 0, 0.2)],
)
def test_mohns_rho_has_a_nearer_limit_below_zero(monkeypatch, rho, holds, limit):
    monkeypatch.setattr("yearclass.workbench.checks.verdict.rho_of_size", lambda *runs: rho)
    row = verdict(made_up(method="xsa", peels=1)).loc["retrospective"]
    assert (row.holds, row.value, row.limit) == (holds, rho, limit)


def unused_data(tables, **settings):
    return finding(Analysis(made_up(tables, **settings)), "unused data")


each_fitted = pytest.mark.parametrize("method", ["xsa", "adapt", "statistical", "sam"])


def with_noisy_catch():
    tables = up_to_the_catch()
    tables["catch"] *= np.random.default_rng(1).lognormal(0, 0.1, tables["catch"].shape)
    return tables


@each_fitted
def test_a_survey_age_that_the_catch_lacks_is_unused_until_switched_off(method):
    tables = with_noisy_catch()
    index = tables["index_trawl"]
    tables["index_trawl"] = pd.concat([index.loc[[1]].rename({1: 0}), index])
    found = unused_data(tables, method=method)
    assert (found.holds, found.value) == (False, len(YEARS))
    assert "index-trawl is left out at age 0" in found.detail
    assert unused_data(tables, method=method, **{"trawl.off": "0:*"}).holds


@each_fitted
@pytest.mark.parametrize("oldest", ["plus", "incomplete"])
def test_older_survey_ages_are_unused_unless_they_are_fitted_in_the_plus_group(method, oldest):
    found = unused_data(with_noisy_catch(), method=method, last_age=4, oldest=oldest)
    ages = 1 if oldest == "incomplete" else 2 if method == "xsa" else 0
    assert (found.holds, found.value) == (not ages, ages * len(YEARS))


@each_fitted
def test_a_survey_with_no_age_that_can_be_fitted_is_unused(method):
    tables = with_noisy_catch()
    tables["index_larvae"] = tables["index_trawl"].loc[[1]].rename({1: 0})
    found = unused_data(tables, method=method)
    assert (found.holds, found.value, found.evidence) == (False, len(YEARS), "index-larvae")


@pytest.mark.parametrize("method", ["xsa", "adapt"])
def test_a_survey_age_with_one_value_is_unused(method):
    tables = up_to_the_catch()
    tables["index_trawl"].loc[2, :2019] = np.nan
    found = unused_data(tables, method=method)
    assert (found.holds, found.value) == (False, 1)


@pytest.mark.parametrize("tonnes_of", ["landed", "whole"])
@pytest.mark.parametrize(("times", "holds"), [(1, 1), (1.5, 0)])
def test_tonnes_may_be_given_with_or_without_the_discards(tonnes_of, times, holds):
    tables = up_to_the_catch()
    catch, each = tables["catch"], tables["weights"]
    tables |= {"landed_share": 0 * catch + 0.5, "landings_weights": 1.3 * each}
    tonnes = (catch * each * (0.5 * 1.3 if tonnes_of == "landed" else 1)).sum()
    cells = {(year, "landings"): tonnes[year] * (times if year == 2010 else 1) for year in YEARS}
    run = Assessment(made_up(tables).with_cells("fishery", cells))
    row = run.table("verdict").loc["landings"]
    assert (row.holds, row.value) == (holds, pytest.approx(1 / times - 1))
    assert run.table("sum-of-products").products.tolist() == pytest.approx(tonnes.tolist())
    assert ("differs from the landings by over 20%" in said(run)) == (not holds)
    assert ("leave out the discards" in said(run)) == (tonnes_of == "landed")


@pytest.mark.parametrize("fit_catch", ["weight", "numbers"])
def test_the_statistical_model_warns_when_it_fits_landings_without_discards(fit_catch):
    tables = up_to_the_catch()
    landed = (0.5 * tables["catch"] * tables["weights"]).sum()
    tables["landed_share"] = 0 * tables["catch"] + 0.5
    stock = made_up(tables, method="statistical", fit_catch=fit_catch)
    run = Assessment(stock.with_cells("fishery", {(y, "landings"): landed[y] for y in YEARS}))
    run.table("f")
    assert ("is fitted to landings that leave out" in said(run)) == (fit_catch == "weight")
