"""A model.cfg becomes the settings of the method sam, or is refused by name."""

import shutil

import numpy as np
import pytest
from other_formats import read
from sam_folders import data, fleet, matrix, objective, surveys, write_folder

from yearclass.workbench import Assessment, StockError, open_stock, save_stock


def own_settings(stock):
    return {key: value for key, value in stock.settings.items() if key.startswith("sam_")}


@pytest.mark.parametrize(
    ("config", "wanted"),
    [
        ({"corFlag": "2", "maxAgePlusGroup": "1", "fracMixN": "0", "keyXtraSd": ""}, {}),
        ({"keyLogFsta": matrix("0 1 2 3 4 5 6 6"), "hockeyStickCurve": "20"}, {}),
        ({"corFlag": "3"}, {"sam_f_process": "separable"}),
        (
            {"keyLogFsta": matrix("-1 0 1 2 3 3 3 3"), "keyVarF": matrix("-1 0 0 0 0 0 0 0")},
            {"sam_f": ("catch:5-8", "none=catch:1")},
        ),
        ({"keyVarF": matrix("0 1 1 1 1 1 1 1")}, {"sam_f_sd": ("catch:1", "catch:2-8")}),
        ({"keyVarLogN": "0 0 0 0\n0 0 0 0"}, {"sam_n_sd": ("stock:1-8",)}),
        ({"keyLogFpar": matrix("", "0 1 2 2 2 2")}, {"sam_q": ("winter:3-6", "none=eggs")}),
        ({"keyQpow": matrix("", "0 0", "1")}, {"sam_power": ("winter:1-2", "eggs")}),
        ({"keyVarObs": matrix("0 " * 8, "1 " * 6, "1")}, {"sam_sd": ("winter:1-6+eggs",)}),
        ({"predVarObsLink": matrix("0 0 NA")}, {"sam_link": ("catch:1-2",)}),
        (
            {"obsCorStruct": '"US" "AR" "ID"', "keyCorObs": matrix("3", "0 1 1 1 1", width=7)},
            {"sam_gaps": ("winter:1", "winter:2-5"), "sam_unstructured": ("catch",)},
        ),
        (
            {"stockRecruitmentModelCode": "3", "constRecBreaks": "2010 2015.5"},
            {"sam_recruits": "level", "sam_recruit_breaks": (2010, 2015)},
        ),
        (
            {"noScaledYears": "1", "keyScaledYears": "2010", "keyParScaledYA": "0 0" + " -1" * 6},
            {"sam_scaling": ("catch:1-2:2010",)},
        ),
        (
            {"keyXtraSd": "1 2010 2 0\n1 2011 2 0\n3 2012 -1 1"},
            {"sam_extra_sd": ("catch:2:2010-2011", "eggs:*:2012")},
        ),
    ],
)
def test_each_key_becomes_a_setting(config, wanted):
    stock, _ = read(write_folder(config))
    assert own_settings(stock) == wanted
    assert stock.setting("method") == "sam"


@pytest.mark.parametrize(("flags", "plus"), [("1 1 0", True), ("1 0 0", False), ("1", False)])
def test_a_surveys_plus_group(flags, plus):
    assert read(write_folder({"maxAgePlusGroup": flags}))[0].tables["index-winter"].plus == plus


@pytest.mark.parametrize(
    ("key", "rows"),
    [
        ("corFlag", "4"),
        ("corFlag", "two"),
        ("corFlag", "1\n$corFlag\n0"),
        ("stockRecruitmentModelCode", "2"),
        ("obsLikelihoodFlag", '"LN" "ALN" "LN"'),
        ("obsCorStruct", '"ID" "AR" "ID"'),
        ("obsCorStruct", '"ID" "ID"'),
        ("fracMixF", "0.1"),
        ("fracMixObs", "0 0.05 0"),
        ("stockWeightModel", "1"),
        ("catchWeightModel", "1"),
        ("matureModel", "2"),
        ("mortalityModel", "1"),
        ("logNMeanAssumption", "1 0"),
        ("initState", "1"),
        ("keyVarLogP", "0"),
        ("keyBiomassTreat", "-1 -1 10"),
        ("keyLogFpar", matrix("", "0 1 2", width=7)),
        ("keyLogFsta", matrix("1 0 2 3 4 5 6 6")),
        ("keyVarObs", matrix("0 " * 8, "1 1", "2")),
        ("keyVarLogN", "0 1"),
        ("keyXtraSd", "4 2010 1 0"),
        ("noScaledYears", "2"),
        ("maxAgePlusGroup", "0 1 0"),
        ("minAge", "0"),
        ("maxAge", "1000000"),
        ("somethingNew", "1"),
    ],
)
def test_what_is_lacking_stops_this_method_alone(key, rows):
    stock, said = read(write_folder({key: rows}))
    assert "warning: The SAM files use options" in said
    assert len(Assessment(stock).table("summary")) == 20
    with pytest.raises(StockError, match=f"{key}.*Set sam_unmet=none"):
        objective(stock)
    assert np.isfinite(objective(stock.with_settings(sam_unmet="none")))


def test_a_refusal_is_saved_and_so_is_clearing_it():
    save_stock(read(write_folder({"initState": "1", "fracMixF": "0.1"}))[0], "kept")
    with pytest.raises(StockError, match=r"initState 1.*; fracMixF 0\.1"):
        objective(open_stock("kept"))
    save_stock(open_stock("kept").with_settings(sam_unmet="none"), "cleared")
    assert objective(open_stock("cleared")) == objective(read(write_folder({}))[0])


def test_tags_and_several_fleets_are_refused():
    with pytest.raises(StockError, match="2 catch fleets"):
        objective(read(write_folder({"keyLogFsta": matrix("0 1 2", "3 4 5")}))[0])
    with pytest.raises(StockError, match=r"tags \(tag\.dat\)"):
        objective(read(write_folder({}, tag="ReleaseY RecaptureY\n2010 2011\n"))[0])


def test_fewer_ages_are_followed_once_they_are_chosen():
    stock, _ = read(write_folder({"minAge": "2", "maxAge": "7", "keyVarLogN": "0 1 1 2 2 2"}))
    assert stock.setting("last_age") == 8
    with pytest.raises(StockError, match="Set first_age=2 and last_age=7 to use"):
        objective(stock)
    fewer = Assessment(stock.with_settings(method="sam", first_age=2, last_age=7))
    names = [name for name in fewer.table("parameters").index if name.startswith("n_sd")]
    assert sorted(names) == ["n_sd.stock.2", "n_sd.stock.3-4", "n_sd.stock.5-7"]


def test_one_of_several_configurations_is_opened_by_name():
    folder = write_folder({"corFlag": "0"})
    shutil.move(folder / "model.cfg", folder / "a.cfg")
    (folder / "b.cfg").write_text("$corFlag\n1\n")
    with pytest.raises(StockError, match=r"one of a\.cfg, b\.cfg \(open that file"):
        objective(read(folder)[0])
    assert own_settings(read(folder / "b.cfg")[0]) == {"sam_f_process": "alike"}


WEIGHTS = {
    "cn_weight": data("1 2 3 4 5 6 7 8"),
    "survey_weight": surveys(fleet("Eggs", "-1 -1", "1 0.5\n" * 20)),
}


@pytest.mark.parametrize(
    ("flags", "names"),
    [
        ("0", ("weighting-catch", "weighting-eggs")),
        ("1", ("variance-catch", "variance-eggs")),
        ("0 0 1", ("weighting-catch", "variance-eggs")),
    ],
)
def test_weights_of_observations(flags, names):
    stock, said = read(write_folder({"fixVarToWeight": flags}, **WEIGHTS))
    assert stock.tables[names[0]].column(2010).tolist() == [1, 2, 3, 4, 5, 6, 7, 8]
    assert stock.tables[names[1]].values.tolist() == [[0.5] * 20]
    assert "warning" not in said


@pytest.mark.parametrize("text", [data("1 2 3", ages="1 3"), data("0 1 1 1 1 1 1 1"), "nonsense"])
def test_weights_that_do_not_fit_are_refused(text):
    folder = write_folder({}, cn_weight=text)
    with pytest.raises(StockError, match=r"the weights in cn_weight\.dat"):
        objective(read(folder)[0])
    assert not own_settings(read(folder, "cn_weight.dat=none")[0])


def test_the_model_is_saved_with_the_stock():
    config = {"maxAgePlusGroup": "1 1 0", "keyQpow": matrix("", "0"), "fixVarToWeight": "0 0 1"}
    stock, _ = read(write_folder(config, **WEIGHTS))
    save_stock(stock, "kept")
    kept = open_stock("kept")
    assert (kept.tables, kept.settings) == (stock.tables, stock.settings)
