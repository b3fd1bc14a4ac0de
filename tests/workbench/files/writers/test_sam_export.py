"""A SAM folder that we write opens as the same model."""

from pathlib import Path

import pytest
from other_formats import read
from sam_folders import data, objective, write_folder

from yearclass.workbench import Assessment, StockError, open_stock
from yearclass.workbench.files.formats.sam.config import parse_config, whole_numbers

ELEVEN = {
    f"{name}.dat" for name in ["cn", "cw", "dw", "lf", "lw", "mo", "nm", "pf", "pm", "sw", "survey"]
}


def written():
    return {path.name for path in Path("out").iterdir() if path.name[0] != "."}


def test_the_sample_comes_back(cli):
    assert cli("export", "shelf", "out/model.cfg")[0] == 0
    assert written() == ELEVEN | {"model.cfg"}
    assert len(parse_config(Path("out/model.cfg").read_text())) == 40
    there, back = open_stock("shelf"), read("out")[0].with_settings(method="sam")
    assert objective(back) == pytest.approx(objective(there), abs=1e-6)
    ssb = [Assessment(each).table("summary").ssb.tolist() for each in (there, back)]
    assert ssb[1] == pytest.approx(ssb[0], rel=1e-4)


@pytest.mark.parametrize(
    "settings",
    [
        {"sam_f": "catch:5-8 none=catch:1", "sam_sd": "catch:1", "sam_f_sd": "catch:2 catch:6"},
        {"sam_gaps": "winter:1 winter:2-5", "sam_power": "winter:1 eggs", "sam_link": "catch"},
        {"sam_scaling": "catch:1-3:2010-2012", "sam_extra_sd": "eggs:*:2015-2020 catch:1:2011"},
        {"sam_recruits": "level", "sam_recruit_breaks": "2012", "sam_f_process": "alike"},
        {"last_age": 6, "first_year": 2007, "winter.off": "2:2010"},
        {"sam_unstructured": "winter"},
        {"winter.off": "1:* 3:*", "sam_sd": "winter:1", "sam_power": "winter:1 winter:2"},
        {"winter.off": "6:*", "sam_gaps": "winter:1-4 winter:5", "sam_link": "winter:6"},
        {"eggs.selectivity": "flat", "eggs.unit": "numbers", "m": 0.3, "oldest": "incomplete"},
        {"winter.use": "no", "eggs.selectivity": "fishery", "weight_unit": "g"},
    ],
)
def test_each_setting_comes_back(settings):
    stock = read(write_folder())[0].with_settings(**settings)
    Assessment(stock).export("out", format="sam")
    back = read("out")[0]
    assert objective(back) == pytest.approx(objective(stock), abs=1e-4)
    config = parse_config(Path("out/model.cfg").read_text())
    for key in config.keys() - {"keyScaledYears", "keyXtraSd", "keyBiomassTreat"}:
        used = {*whole_numbers(config, key)} - {-1}
        assert not key.startswith("key") or used == {*range(len(used))}, key


def test_no_parameter_is_left_without_data():
    """SAM 0.12.0 stops with a singular system if one is."""
    ties = {
        "sam_sd": "autumn:1",
        "sam_power": "autumn:1",
        "sam_link": "autumn:1",
        "sam_gaps": "autumn:1 autumn:2-4",
        "sam_extra_sd": "autumn:1:2020 autumn:2:2020",
        "sam_scaling": "catch:*:2025",
    }
    stock = open_stock("shelf").with_settings(**ties, **{"autumn.off": "1:*"})
    Assessment(stock).export("out", format="sam")
    config = parse_config(Path("out/model.cfg").read_text())
    autumn = {key: " ".join(rows[1]) for key, rows in config.items() if len(rows) == 3}
    assert autumn["keyLogFpar"] == "-1 0 1 2 2 -1 -1 -1"
    assert autumn["keyVarObs"] == "1 1 1 1 1 -1 -1 -1"
    assert autumn["keyCorObs"] == "0 0 0 0 -1 -1 -1"
    assert autumn["keyQpow"] == autumn["predVarObsLink"] == " ".join(["-1"] * 8)
    assert whole_numbers(config, "keyXtraSd") == [2, 2020, 2, 0]
    assert whole_numbers(config, "noScaledYears") == [0]


def test_weights_of_an_earlier_export_do_not_stay():
    stock = read(write_folder({"fixVarToWeight": "1"}, cn_weight=data("0.1 " * 8)))[0]
    Assessment(stock).export("out", format="sam")
    assert read("out")[0].tables["variance-catch"] == stock.tables["variance-catch"]
    Assessment(open_stock("shelf")).export("out", format="sam", overwrite=True)
    assert written() == ELEVEN | {"model.cfg"}


def test_what_the_folder_cannot_hold_is_said(cli):
    said = cli("export", "shelf", "out", "--format", "sam", "--set", "fixed=q.winter.1=0.004")[2]
    assert "cannot hold fixed parameters" in said


def test_a_survey_is_needed():
    stock = open_stock("shelf").with_settings(**{"winter.use": "no", "autumn.use": "no"})
    with pytest.raises(StockError, match="needs a survey"):
        Assessment(stock).export("out", format="sam")
