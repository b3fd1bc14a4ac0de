"""SAM's habits: its headers, its fleets and its configuration."""

from math import nan

import pytest
from numpy.testing import assert_allclose
from other_formats import LOWESTOFT, choices_for, data, read, write_sam

from yearclass.workbench import StockError
from yearclass.workbench.files.formats.sam.config import parse_config

FLEETS = {
    "cn.txt": None,
    "cw.txt": None,
    "cn_A.dat": data(2, "30 10 0"),
    "cn_B.dat": data(2, "10 0 0"),
    "cw_A.dat": data(3, "1 2 3"),
    "cw_B.dat": data(3, "0.6 0 5"),
}


def first_year(stock, name):
    return stock.tables[name].values[:, 0].tolist()


@pytest.mark.parametrize(
    "second", ["from the key run", "", "# a remark", "2015", "1 2 3", "a\n1 2"]
)
@pytest.mark.parametrize("name", ["cn.txt", "nm.txt", "survey.dat"])
def test_the_second_line_is_ignored(name, second):
    clean = read(folder := write_sam())[0]
    title, _, rest = (folder / name).read_text().split("\n", 2)
    assert read(write_sam({name: f"{title}\n{second}\n{rest}"}))[0].tables == clean.tables


def test_any_negative_survey_value_is_missing():
    survey = "t\n101\n# A\n2001 2003\n1 1 0 0\n1 2\n1 -9 4\n-2 -6 8\n2 6 -0.5\n"
    stock, said = read(write_sam({"survey.dat": survey}))
    assert_allclose(stock.tables["index-a"].values, [[nan, nan, 3], [4, nan, nan]])
    assert "4 negative values" in said


def test_sams_own_names_come_first_and_another_serves_alone():
    folder = write_sam({"mo_raw.dat": data(6, "0 0 1"), "cn_weight.dat": data(2, "1 1 1")})
    stock, said = read(folder)
    assert (first_year(stock, "maturity"), first_year(stock, "catch")) == ([0, 0.5, 1], [10, 5, 4])
    assert "mo_raw.dat" in said
    (folder / "mo.txt").unlink()
    assert first_year(read(folder)[0], "maturity") == [0, 0, 1]


def test_a_copy_of_the_survey_is_not_more_fleets():
    stock, _ = read(write_sam({"survey_2.dat": LOWESTOFT["tune.txt"]}))
    assert set(stock.fleets) == {"eggs", "ibts-q1"}


def test_files_saved_under_each_others_names_are_asked_about():
    folder = write_sam({"nm.txt": LOWESTOFT["mo.txt"], "mo.txt": LOWESTOFT["nm.txt"]})
    assert "mo.txt=m" in choices_for(folder)
    assert first_year(read(folder, "mo.txt=m", "nm.txt=maturity")[0], "m") == [0.3, 0.2, 0.1]


def test_fleets_are_summed_and_their_weights_averaged_by_catch():
    stock, said = read(folder := write_sam(FLEETS))
    assert first_year(stock, "catch") == [40, 10, 0]
    assert_allclose(first_year(stock, "weights"), [(30 * 1 + 10 * 0.6) / 40, 2, 4])
    assert "sum of the fleets: cn_A.dat + cn_B.dat" in said
    assert first_year(read(folder, "cn_A.dat=catch")[0], "catch") == [40, 10, 0]
    assert first_year(read(folder, "cn_A.dat=none")[0], "weights") == [0.6, 0, 5]
    assert "warning: cn_B.dat is left out" in read(folder / "cn_A.dat")[1]


def test_fleets_in_different_units_are_put_in_one():
    units = {
        "cn_A.dat": data(2, "30 10 0", "(thousands)"),
        "cn_B.dat": data(2, "1 0 0", "(millions)"),
    }
    stock, _ = read(write_sam(FLEETS | units))
    assert (first_year(stock, "catch"), stock.setting("number_unit")) == (
        [1030, 10, 0],
        "thousands",
    )


@pytest.mark.parametrize("tag", ["", "_all"])
def test_a_total_stands_for_the_fleets_in_its_years(tag):
    early = "1999 2000\n1 3\n"
    total = {
        f"cn{tag}.dat": data(2, "7 7 7", head=early),
        f"cw{tag}.dat": data(3, "2 2 2", head=early),
    }
    tables = read(write_sam(FLEETS | total))[0].tables
    assert tables["catch"].values[0].tolist() == [7, 7, 40, 40, 40]
    assert_allclose(tables["weights"].values[0], [2, 2, 0.9, 0.9, 0.9])


def test_a_total_is_not_added_to_its_fleets():
    stock, said = read(
        write_sam(FLEETS | {"cn.txt": data(2, "40 10 0"), "cw.txt": data(3, "1 2 3")})
    )
    assert (first_year(stock, "catch"), first_year(stock, "weights")) == ([40, 10, 0], [1, 2, 3])
    assert "warning: c" not in said


@pytest.mark.parametrize(
    "more",
    [
        {"cn_AB.dat": data(2, "40 10 0")},
        {"cn_total.dat": data(2, "40 10 0"), "cn_B.dat": None},
        {"cn_B_old.dat": data(2, "9 9 9")},
    ],
)
def test_no_fish_is_counted_twice(more):
    assert first_year(read(write_sam(FLEETS | more))[0], "catch") == [40, 10, 0]


def test_the_weights_of_a_fleet_with_no_catch_are_a_warning():
    assert "warning: cw_B.dat is left out" in read(write_sam(FLEETS | {"cn_B.dat": None}))[1]


def test_a_fleets_gaps_are_warned_of():
    changes = {"cn_B.dat": data(2, "10 0 0", head="2002 2003\n1 3\n"), "cw_B.dat": None}
    stock, said = read(write_sam(FLEETS | changes))
    assert_allclose(stock.tables["catch"].values[0], [nan, 40, 40])
    assert "warning: cn_B.dat has no rows for 2001" in said
    assert "warning: There are no weights for cn_B.dat" in said


@pytest.mark.parametrize("names", [("cn_2019", "cn_2020"), ("cn_new", "cn_old"), ("a_cn", "b_cn")])
def test_versions_and_other_stocks_are_not_summed_unasked(names):
    one, other = (f"{name}.dat" for name in names)
    folder = write_sam({"cn.txt": None, one: data(2, "1 2 3"), other: data(2, "4 5 6")})
    assert choices_for(folder) == [f"{one}=catch", f"{other}=catch"]
    assert first_year(read(folder, f"{other}=catch")[0], "catch") == [4, 5, 6]
    assert first_year(read(folder, f"{one}=catch", f"{other}=catch")[0], "catch") == [5, 7, 9]


def test_weights_that_cannot_be_paired_open_once_renamed():
    names = {
        "cw_A.dat": None,
        "cw_B.dat": None,
        "x.dat": FLEETS["cw_A.dat"],
        "y.dat": FLEETS["cw_B.dat"],
    }
    folder = write_sam(FLEETS | names)
    with pytest.raises(StockError, match="End the names of each fleet's files alike"):
        read(folder, "x.dat=weights", "y.dat=weights")
    for old, new in (("x.dat", "cw_A.dat"), ("y.dat", "cw_B.dat")):
        (folder / old).rename(folder / new)
    assert_allclose(first_year(read(folder)[0], "weights"), [0.9, 2, 4])


def test_a_configuration_as_a_mapping():
    text = '# Saved\n$minAge\n# Youngest\n 1 \n\n$key\n 0 1\n-1 NA\n$empty\n$cor\n "ID" "AR"\n'
    wanted = {
        "minAge": [["1"]],
        "key": [["0", "1"], ["-1", "NA"]],
        "empty": [],
        "cor": [["ID", "AR"]],
    }
    assert parse_config(text) == wanted


@pytest.mark.parametrize(
    ("code", "wanted"),
    [
        (0, {"eggs.selectivity": "mature"}),
        (2, {"eggs.selectivity": "fishery"}),
        (5, {"eggs.selectivity": "flat", "eggs.unit": "biomass"}),
        (6, {"eggs.selectivity": "flat", "eggs.unit": "numbers"}),
        (3, {"eggs.use": "no"}),
    ],
)
def test_a_configuration_says_what_the_data_are(code, wanted):
    config = (
        f"$maxAgePlusGroup\n0 0 0\n$fbarRange\n2 3\n$keyBiomassTreat\n-1 -1 {code}\n$corFlag\n2"
    )
    stock, said = read(write_sam({"model.cfg": config}))
    wanted = wanted | {"mean_f_from": 2, "mean_f_to": 3, "oldest": "incomplete"}
    assert {key: stock.setting(key) for key in wanted} == wanted
    assert ("keyBiomassTreat 3 for eggs" in said) == (code == 3)
    assert ("warning: Eggs is left out" in said) == (code == 3)


def test_a_configuration_that_does_not_fit_is_a_warning():
    stock, said = read(write_sam({"conf.cfg": "$fbarRange\n4 8\n$keyBiomassTreat\n-1\n"}))
    assert "which carry the bulk of the catch" in said
    assert stock.setting("mean_f_to") < 4
    assert "warning: fbarRange in conf.cfg" in said
    assert "warning: keyBiomassTreat in conf.cfg" in said
