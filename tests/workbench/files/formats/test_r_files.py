"""Stocks from R files. R itself wrote those in fixtures/r, by make.R there."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from other_formats import choices_for, read
from references import PUBLIC, ROOT, by_age, needs_public_data, said
from sam_folders import YEARS, data, matrix, objective, write_folder

from yearclass.workbench import Assessment, StockError, open_stock, save_stock

R = ROOT / "tests" / "fixtures" / "r"
CATCH = by_age(ROOT / "sample_data" / "shelf" / "catch.csv")[YEARS].to_numpy()
F = np.array([0.1, 0.2, 0.3, 0.4, 0.5, 0.5, 0.6, 0.6])[:, None]
M = np.array([0.6, 0.4, 0.3, 0.2, 0.2, 0.2, 0.2, 0.2])[:, None]
N = CATCH * (F + M) / F / (1 - np.exp(-F - M))
STOCK_WEIGHTS = np.array([0.2, 0.8, 2, 3, 4, 5, 6, 8])
SSB = (STOCK_WEIGHTS * [0, 0.2, 0.6, 0.9, 1, 1, 1, 1]) @ N


def copied(*names, to="stock"):
    Path(to).mkdir(parents=True, exist_ok=True)
    for name in names:
        shutil.copy(R / name, to)
    return Path(to)


@pytest.mark.parametrize("name", ["model.RData", "forecast.rds"])
def test_a_fit_is_the_model_that_its_text_files_give(name, shared_fits):
    stock = open_stock(R / name)
    weights = data("NA NA NA NA NA NA NA NA\n" * 15 + ("0.25 " * 8 + "\n") * 5, 1)
    same = open_stock(write_folder({"keyBiomassTreat": "-1 -1 0"}, cn_weight=weights))
    assert stock.setting("method") == "sam"
    assert "sam_unmet" not in stock.settings
    # The map ties the catch's two SDs, and holds the SD of survival.
    assert objective(stock) == pytest.approx(
        objective(same.with_settings(fixed="n_sd.stock.2-8=0.1"))
    )
    assert abs(objective(stock) - objective(same)) > 0.1
    assert stock.tables["landed-share"].values[:2, 0].tolist() == [0.5, 1]


def test_the_source_check_has_the_saved_result_in_any_unit(shared_fits):
    save_stock(open_stock(R / "model.RData", number_unit="millions"), "kept")
    run = Assessment(open_stock("kept"))
    check = run.table("source-check")
    assert_allclose(check.source_ssb, 1000 * SSB)
    assert_allclose(check.source_mean_f, 0.425)
    assert_allclose(check.ssb, run.table("summary").ssb)
    assert_allclose(check.ssb_difference, 100 * (check.ssb / check.source_ssb - 1), atol=1e-4)


def test_import_says_how_the_run_compares(cli, shared_fits):
    assert "Differs from the saved SAM fit: SSB by" in cli("import", R / "model.RData", "a")[1]
    out = cli("run", R / "model.RData", "--set", "method=given")[1]
    assert "with no fit: SSB within 0.001%" in out


def test_several_fits_are_asked_about():
    assert choices_for(R / "runs.rda") == ["runs.rda:runs$base", "runs.rda:runs$smoothed"]
    assert (
        open_stock(R / "runs.rda", catch_from="base").tables == open_stock(R / "model.RData").tables
    )


def test_a_fit_that_needs_more_can_be_given_or_waived_option_by_option():
    stock = open_stock(R / "runs.rda", catch_from="smoothed")
    smoothed = STOCK_WEIGHTS * [0.1, 0.3, 0.6, 0.9, 0.99, 0.99, 0.99, 0.99]
    given = Assessment(stock.with_settings(method="given")).table("summary")
    assert_allclose(given.ssb, smoothed @ N * np.exp(0.01))
    with pytest.raises(StockError, match=r"matureModel 1.*initState 1.*method=given"):
        objective(stock)
    with pytest.raises(StockError, match=r"support: initState 1 [^;]*'matureModel;initState'"):
        objective(stock.with_settings(sam_waived="matureModel"))
    run = Assessment(stock.with_settings(sam_waived="matureModel;initState"))
    run.table("summary")
    assert "fitted without these SAM options: matureModel 1" in said(run)


def test_an_flstock_opens_on_its_own_n_and_f():
    stock, notes = read(R / "stock.RData")
    summary = Assessment(stock).table("summary")
    assert (stock.name, stock.setting("number_unit")) == ("Made-up cod", "millions")
    assert_allclose(summary.ssb, SSB)
    assert_allclose(summary.mean_f, 0.425)
    assert_allclose(summary.landings, 0.75 * 1.1 * np.array([0.5, 1, 2, 3, 4, 5, 6, 8]) @ CATCH)
    assert "warning" not in notes


def test_an_flpar_is_offered_and_not_adopted():
    stock, notes = read(R / "stock.RData")
    assert [stock.setting(key) for key in ("fmsy", "btrigger", "blim")] == [0.3, 70_000, 50_000]
    assert stock.setting("framework") == "depletion"
    assert "To adopt them, set framework=ices" in notes


def test_a_harvest_rate_is_turned_into_f():
    assert_allclose(open_stock(R / "rates.rds").tables["given-f"].values, F + 0 * CATCH)


def test_seasons_are_refused_by_name():
    with pytest.raises(StockError, match="has 4 seasons"):
        open_stock(R / "seasons.rds")


def test_several_files_make_one_stock(shared_fits):
    stock = open_stock(copied("stock.RData", "indices.rds", "conf.rds"))
    config = {"keyBiomassTreat": "-1 -1 0", "keyVarObs": matrix("0" + " 1" * 7, "2 " * 6, "3")}
    assert stock.setting("method") == "sam"
    assert objective(stock) == pytest.approx(objective(open_stock(write_folder(config))))


def renamed(**sources):
    Path("stock").mkdir()
    for name, source in sources.items():
        shutil.copy(R / source, Path("stock", name).with_suffix(Path(source).suffix))
    return Path("stock")


def surveys(stock):
    return [name for name in stock.settings if name.endswith(".start")]


def test_another_stocks_surveys_are_never_joined_unasked():
    stock, notes = read(renamed(sole_stock="stock.RData", cod_indices="indices.rds"))
    assert not surveys(stock)
    assert "named as if for another stock" in notes


def test_each_of_several_stocks_takes_its_own_surveys():
    folder = renamed(sole="stock.RData", cod="rates.rds", cod_idx="indices.rds")
    assert len(surveys(open_stock(folder, catch_from="cod.rds"))) == 2
    assert not surveys(open_stock(folder, catch_from="sole.RData"))


def test_a_survey_that_is_saved_twice_counts_once():
    stock, notes = read(renamed(stock="stock.RData", idx="indices.rds", tun="indices.rds"))
    assert len(surveys(stock)) == 2
    assert "it is the same as idx.rds" in notes


def test_an_flstock_takes_a_tuning_file_beside_it():
    shutil.copy(write_folder({}) / "survey.dat", copied("stock.RData"))
    stock = open_stock("stock")
    assert surveys(stock) == surveys(open_stock("run"))
    assert_allclose(stock.tables["given-f"].values, F + 0 * CATCH)


def test_a_fit_comes_before_its_own_data_but_not_before_another_stock():
    assert "source-results" in open_stock(copied("model.RData", "forecast.rds")).tables
    assert choices_for(copied("stock.RData")) == ["model.RData:fit", "stock.RData:stock"]


def test_plain_tables_are_read_as_any_others():
    stock, notes = read(R / "tables.RData")
    assert_allclose(stock.tables["catch"].values, CATCH)
    assert stock.tables["weights"].column(2010).tolist() == [0.5, 1, 2, 3, 4, 5, 6, 8]
    assert stock.tables["maturity"].values[:4, 0].tolist() == [0, 0.2, 0.6, 0.9]
    assert "left out: tables.RData:remark" in notes


def test_a_matrix_joins_text_files_whatever_its_ending():
    copied("catch.rds").joinpath("m.csv").write_text("age,all\n1,0.3\n2,0.2\n")
    assert open_stock("stock").tables.keys() == {"catch", "m"}
    shutil.copy(R / "catch.rds", "catch.bin")
    assert_allclose(open_stock("catch.bin").tables["catch"].values, CATCH)


@pytest.mark.parametrize("place", ["run", "model", "boot/rscript"])
def test_a_project_opens_on_its_saved_fit(place):
    copied("model.RData", to=f"cod-2025/{place}")
    Path("cod-2025/model.R").write_text("")
    stock, notes = read(Path("cod-2025"))
    assert (stock.name, stock.setting("method")) == ("cod-2025", "sam")
    assert "left out: model.R" in notes


@pytest.mark.parametrize("place", ["data", "boot/data/sam_data", "bootstrap/initial/data"])
def test_a_project_with_no_fit_opens_on_its_data(place):
    config = write_folder({"corFlag": "1"}) / "model.cfg"
    (conf := Path("cod", place).parent / "conf").mkdir(parents=True)
    config.rename(conf / "model.cfg")
    Path("run").rename(Path("cod", place))
    for source in (Path("cod"), Path("cod", place), conf / "model.cfg"):
        assert open_stock(source).setting("sam_f_process") == "alike"


@needs_public_data
@pytest.mark.parametrize(
    ("name", "method"),
    [
        ("herring-norwegian-2024", "sam"),
        ("herring-baltic-2026", "given"),
        ("cod-northsea-2021", "given"),
    ],
)
def test_real_fits_give_the_published_result(name, method):
    folder = PUBLIC / "assessments" / name
    stock = open_stock(folder)
    published = pd.read_csv(folder / "published.csv", index_col="year")
    summary = Assessment(stock.with_settings(method=method)).table("summary")
    assert_allclose(
        summary[["ssb", "mean_f", "recruits"]], published[["SSB", "Fbar", "R"]], rtol=1e-4
    )
    assert ("sam_unmet" in stock.settings) == (method == "given")


@needs_public_data
def test_an_old_fit_is_reproduced(cli):
    hake = PUBLIC / "assessments" / "older-fits" / "white-hake.RData"
    assert "Reproduces the saved SAM fit: SSB within 0.001%" in cli("run", hake)[1]
    assert Assessment(open_stock(hake)).table("summary").ssb[2016] == pytest.approx(
        6935.4, rel=1e-4
    )
