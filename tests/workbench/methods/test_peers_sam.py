"""The method sam against SAM 0.12.0's own results, from its folders."""

import shutil
from functools import cache

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from other_formats import read
from references import PUBLIC, by_age, needs_public_data
from sam_folders import objective

from yearclass.workbench import Assessment, open_stock

pytestmark = [needs_public_data, pytest.mark.filterwarnings("ignore::UserWarning")]

SAM = PUBLIC / "sam"
WITH_MORE = ("cod-northsea", "herring-northsea")
STOCKS = (
    *WITH_MORE,
    *("bluefin-tuna", "haddock-nearctic", "herring-norwegian", "mackerel-notags"),
    *("saithe-northsea", "saithe-tsb-ar-plus", "white-hake"),
)
MEASURES = ("recruits", "ssb", "mean_f")


def opened(folder):
    """SAM knows no units, so its biomass is thousands times kg."""
    return open_stock(folder).with_settings(method="sam", number_unit="thousands", weight_unit="kg")


@cache
def assessed(name):
    return Assessment(opened(SAM / name / "input"))


def check_fit(ours, results):
    fit, theirs = ours.table("fit").value, pd.read_csv(results / "fit.csv").iloc[0]
    assert fit["objective"] == pytest.approx(theirs.negative_log_likelihood, abs=1e-4)
    assert fit["parameters"] == theirs.parameters
    summary = pd.read_csv(results / "summary.csv", index_col=0)[list(MEASURES)]
    assert_allclose(ours.table("summary")[list(MEASURES)], summary, rtol=1e-4)
    for table in ("numbers", "f"):
        assert_allclose(ours.table(table), by_age(results / f"{table}.csv"), rtol=1e-4)


@pytest.mark.parametrize("name", STOCKS)
def test_the_fit(name):
    check_fit(assessed(name), SAM / name / "results")


@pytest.mark.parametrize("name", STOCKS)
def test_standard_errors(name):
    """Our limits are at 1.645 standard errors, and SAM's at 2."""
    ours, theirs = (
        assessed(name).table("intervals"),
        pd.read_csv(SAM / name / "results/summary.csv"),
    )
    for each in MEASURES:
        assert_allclose(
            np.log(ours[f"{each}_95"] / ours[each]) / 1.644854,
            np.log(theirs[f"{each}_high"] / theirs[each]) / 2,
            rtol=0.005,
        )


@pytest.mark.parametrize("name", WITH_MORE)
def test_mohns_rho(name):
    ours = assessed(name).table("retrospective").loc["Mohn's rho", list(MEASURES)]
    theirs = pd.read_csv(SAM / name / "results/mohn.csv").loc[0, list(MEASURES)]
    assert_allclose(ours.astype(float), theirs, atol=1e-3)


@pytest.mark.parametrize("name", WITH_MORE)
def test_the_default_configuration(name):
    results = SAM / name / "results-default"
    shutil.copytree(SAM / name / "input", "run", ignore=shutil.ignore_patterns("*.cfg"))
    plain = opened("run")
    shutil.copy(results / "model.cfg", "run")
    told = opened("run")
    assert not [key for key in told.settings if key.startswith("sam_")]
    mean_f = {key: told.setting(key) for key in ("mean_f_from", "mean_f_to")}
    check_fit(Assessment(plain.with_settings(**mean_f)), results)


@pytest.mark.parametrize("name", STOCKS)
def test_an_export_is_the_same_model(name):
    assessed(name).export("out", format="sam")
    wanted = pd.read_csv(SAM / name / "results/fit.csv").negative_log_likelihood[0]
    assert objective(read("out")[0]) == pytest.approx(wanted, abs=1e-4)
