"""Forecasts and reference points against three papers and frasyr."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from references import PAPERS, PUBLIC, by_age, needs_public_data, stock_of

from yearclass.engine.forecast.rules import FortyTen
from yearclass.workbench import Assessment, open_stock

COD = pd.read_csv(PAPERS / "wespestad" / "printed-forecasts.csv", index_col="year")


def published(name):
    """The sample, from the paper's printed numbers at age."""
    stock = open_stock(name)
    return stock.with_scenario("published") if "published" in stock.scenarios else stock


def cod_run(table, scenario):
    stock, (kind, level, *_) = open_stock("bering-cod"), scenario.split()
    name = f"{'catch' if kind == 'catch' else 'rate'}-{level}{'-high' * (table == 5)}"
    return Assessment(stock if table == 7 else stock.with_scenario(name))


def test_all_104_rows_of_the_cod_forecasts():
    assert len(COD) == 104
    for (table, scenario), printed in COD.groupby(["table", "scenario"]):
        ours = cod_run(table, scenario).table("projection")
        assert_allclose(ours.biomass / 1000, printed.total_kt, rtol=0.01)
        assert_allclose(ours.fished_biomass / 1000, printed.fished_kt, rtol=0.02)
        assert_allclose(ours.f, printed.f, rtol=0, atol=0.07)
        assert_allclose(ours.catch_wanted / 1000, printed.catch_kt, rtol=0.02)


def test_a_catch_that_cannot_be_taken_is_reported():
    run = cod_run(4, "catch 120")
    taken = run.table("projection").catch / 1000
    assert taken.loc[1984:].round().tolist() == [120, 101, 83]
    (warning,) = [note.text for note in run.notes if note.level == "warning"]
    assert "maximum of 2" in warning
    assert f"{1000 * taken.loc[1985]:,.0f} t of 120,000 t in 1985" in warning


def test_calibration_finds_wespestads_m():
    table = Assessment(open_stock("bering-cod")).table("calibration")
    assert table.misfit.idxmin() == pytest.approx(0.693, abs=0.0005)


def test_the_ricker_fit_recovers_archibalds_curve():
    run = Assessment(published("goose-island-perch"))
    pairs = run.table("stock-recruit")
    assert len(pairs) == 9
    eggs = pairs.spawners * 1000
    assert_allclose(pairs.expected * 1000, 0.0019646 * eggs * np.exp(-2.0043e-10 * eggs), rtol=1e-4)
    slope, level = np.polyfit(eggs, np.log(pairs.expected * 1000 / eggs), 1)
    assert np.exp(level) / -slope == pytest.approx(9.80e6, abs=0.005e6)
    assert (pairs.residual**2).mean() == pytest.approx(0.31, abs=0.005)


@pytest.mark.parametrize(
    ("f", "biomass", "chance"), [(0, 48_400, 0), (0.06, 19_800, 0), (0.1, 11_000, 0.87)]
)
def test_goose_island_after_30_years(f, biomass, chance):
    run = Assessment(published("goose-island-perch").with_settings(forecast_f=f))
    assert run.table("projection").biomass[1977] == pytest.approx(13_144, abs=1)
    assert run.table("projection").biomass[2007] == pytest.approx(biomass, rel=0.03)
    assert run.table("risk").risk[2007] == pytest.approx(chance, abs=0.03)


def test_goose_island_in_the_long_run():
    table = Assessment(published("goose-island-perch")).table("equilibrium")
    assert table.noisy_biomass[0] == pytest.approx(72_000, rel=0.03)
    assert table.noisy_biomass[0.06] == pytest.approx(30_500, rel=0.03)
    assert table.noisy_yield[0.06] == pytest.approx(1_450, rel=0.03)


@pytest.mark.parametrize(("f", "suffix"), [(0.01, "f01"), (0.02, "f02")])
def test_west_coast_projections(f, suffix):
    printed = pd.read_csv(PAPERS / "hamel" / "printed-projections.csv", index_col="year")
    ours = Assessment(published("west-coast-perch").with_settings(forecast_f=f)).table("projection")
    assert ours.index.tolist() == printed.index.tolist()
    assert_allclose(ours.ssb, printed[f"spawning_t_{suffix}"], rtol=0.03)
    assert_allclose(ours.catch, printed[f"catch_t_{suffix}"], rtol=0.035)


def test_west_coast_reference_points():
    points = Assessment(published("west-coast-perch")).table("reference-points")
    assert points.ssb["unfished"] == pytest.approx(37_820, abs=5)
    assert points.biomass["unfished"] == pytest.approx(83_900, abs=50)
    assert points.f["FB40"] == pytest.approx(0.0294, abs=5e-5)
    assert points["yield"]["FB40"] == pytest.approx(1116, abs=0.5)
    assert points.rate["FB40"] == pytest.approx(0.031, abs=5e-4)


def test_the_40_10_rule_turns_811_t_into_703_t():
    rule = FortyTen(target=1.0, trigger=0.4, limit=0.1)
    assert 811 * rule.share_at(np.array(0.286)) == pytest.approx(703, abs=0.5)
    status = Assessment(published("west-coast-perch")).table("status").value
    assert status.depletion == pytest.approx(0.286, abs=5e-4)
    assert status.abc == pytest.approx(771, abs=0.5)
    assert 811 * status.oy / status.abc == pytest.approx(703, abs=0.5)


@needs_public_data
def test_frasyrs_reference_points_and_yield_curve():
    files, results = PUBLIC / "files" / "frasyr-pma", PUBLIC / "results" / "pope-frasyr"
    settings = {
        **{"m": 0.5, "oldest": "plus", "plus_group": "survivors", "last_year_rule": "recent"},
        **{"terminal_equation": "pope", "f_scale": "peak", "start_weights": "same"},
        **{"weight_unit": "g", "spr": range(10, 100, 10)},
    }
    names = {"catch": "caa", "weights": "waa", "maturity": "maa"}
    stock = stock_of(settings, **{k: by_age(files / f"{v}_pma.csv") for k, v in names.items()})
    # frasyr's test overwrites N at age 0 in 2011, and so changes that one F.
    recent = by_age(results / "F.csv").loc[:, 2009:].mean(axis=1)
    stock = stock.with_cells("future-biology", {(0, "selectivity"): recent[0] / recent.max()})
    ours = Assessment(stock).table("reference-points").f
    theirs = pd.read_csv(results / "refpoints.csv", index_col=0).loc["max"]
    pairs = {"Fmax": "Fmax", "F0.1": "F0.1", "recent F": "Fcurrent"}
    pairs |= {f"F{percent}%SPR": f"FpSPR.{percent}.SPR" for percent in range(10, 100, 10)}
    assert_allclose(ours[list(pairs)], theirs[list(pairs.values())], rtol=0, atol=1e-4)

    curve = pd.read_csv(results / "ypr_spr.csv", index_col=0)
    table = Assessment(stock).table("per-recruit")
    shared = table.index.intersection(curve.index)
    assert len(shared) > 20
    assert_allclose(table.ypr[shared], curve.ypr[shared], rtol=0, atol=1e-4)
    assert_allclose(table.spr_percent[shared], curve.pspr[shared], rtol=0, atol=1e-4)
