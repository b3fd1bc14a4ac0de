from math import nan
from pathlib import Path

import pytest
from numpy.testing import assert_allclose
from other_formats import ASAP, HEAD, LOWESTOFT, NOAA_VPA, read, write_set
from references import PUBLIC, needs_public_data

from yearclass.workbench import Assessment, StockError


@pytest.mark.parametrize("entry", ["", "INDEX.DAT", "cw.txt"])
def test_a_lowestoft_set_by_folder_index_or_member(entry):
    stock, said = read(write_set() / entry)
    tables = {name: table.values for name, table in stock.tables.items()}
    assert stock.name == "Test cod"
    assert_allclose(tables["catch"], [[10, 20, 30], [5, 6, 7], [4, 6, 8]])
    assert_allclose(tables["maturity"], [[0], [0.5], [1]])
    assert_allclose(tables["fishery"], [[32], [50], [68]])
    assert_allclose(tables["index-ibts-q1"], [[0.5, nan, 7], [0.2, 0.3, nan]])
    assert_allclose(tables["total-eggs"], [[40], [45]])
    assert (stock.setting("ibts-q1.end"), stock.setting("oldest")) == (0.25, "plus")
    for words in (
        "1 row more than the header",
        "values past age 2",
        "566 fleets",
        "f.txt: it is not an input",
    ):
        assert words in said
    assert_allclose(Assessment(stock).table("sum-of-products").ratio, 1)


def test_a_catch_file_opens_alone():
    stock, said = read(write_set() / "cn.txt")
    assert list(stock.tables) == ["catch"]
    assert "open the folder" in said


def test_a_sam_folder_goes_by_file_names():
    same_codes = {name: LOWESTOFT[name].replace("\n1 5\n", "\n1 2\n") for name in ("nm.txt",)}
    stock, said = read(write_set({"INDEX.DAT": None, "lf.txt": LOWESTOFT["mo.txt"], **same_codes}))
    assert stock.tables["m"].column(2001).tolist() == [0.3, 0.2, 0.1]
    assert "lf.txt" in said


def test_an_index_with_no_landings_goes_by_type_codes():
    index = LOWESTOFT["INDEX.DAT"].replace("C:\\data\\LA.dat\r\n", "").replace("f.txt\r\n*", "*")
    stock, _ = read(write_set({"INDEX.DAT": index}))
    assert stock.tables["weights"].values.tolist() == [[1], [2], [3]]


def test_discards_are_added_to_landings():
    changes = {
        "INDEX.DAT": LOWESTOFT["INDEX.DAT"] + "\ndn.txt\ndw.txt",
        "dn.txt": f"Discards\n1 22\n{HEAD}2\n10 0 0\n",
        "dw.txt": f"Discard weights\n1 23\n{HEAD}2\n0.5 0 0\n",
    }
    tables = read(write_set(changes))[0].tables
    assert tables["catch"].column(2001).tolist() == [20, 5, 4]
    assert tables["weights"].column(2001).tolist() == [0.75, 2, 3]


def test_a_wrong_unit_shows_in_the_sum_of_products(cli):
    folder = write_set({"cw.txt": f"Weights\n1 3\n{HEAD}2\n1000 2000 3000\n"})
    assert "1,000 times the landings" in cli("import", folder, "mine")[2]
    assert "landings" not in cli("run", "mine", "--set", "weight_unit=g", "--verbose")[2]


def test_zero_m_and_missing_years_are_pointed_out():
    changes = {
        "nm.txt": f"M\n1 5\n{HEAD}3\n0\n",
        "cn.txt": f"Catch\n1 2\n{HEAD}1\n1 2 3\n-1 -1 -1\n1 2 NA\n",
    }
    _, said = read(write_set(changes))
    assert "warning: M is zero" in said
    assert "warning: Catch is missing at ages 1-3 in 2002; age 3 in 2003" in said


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("1 2 3\n1 2\n1 2 3\n", "cn.txt, line 7: the row for 2002 is short"),
        ("1 2 3\n1 2 3 4\n1 2 3\n", "cn.txt, line 7: the row is long"),
        ("1 2 3\n1 2 3\n", "cn.txt ends at line 7, before the row for 2003"),
        ("1 2 3\n1 x 3\n1 2 3\n", 'line 7: age 2 in 2002 is "x"'),
    ],
)
def test_lowestoft_faults_are_named_by_line(rows, message):
    with pytest.raises(StockError, match=message):
        read(write_set({"cn.txt": f"Catch\n1 2\n{HEAD}1\n{rows}"}))


def test_noaa_vpa():
    Path("run.dat").write_text(NOAA_VPA)
    stock, _ = read("run.dat")
    assert_allclose(stock.tables["index-spr"].values, [[5, nan, 1], [6, 8, 2]])
    assert_allclose(stock.tables["total-cpue"].values, [[7], [9], [nan]])
    assert stock.tables["stock-weights"].columns[-1] == 2003
    wanted = {
        "spr.off": ("2:*",),
        "cpue.off": ("1:*",),
        "cpue.end": 1,
        "f_before_spawning": (0.25,),
    }
    assert {key: stock.setting(key) for key in wanted} == wanted


def test_asap():
    Path("run.dat").write_text(ASAP)
    stock, said = read("run.dat")
    assert_allclose(stock.tables["catch"].values, [[10, 10], [5, 10], [5, 0]])
    assert "scaled" in said
    assert_allclose(stock.tables["spawning-weights"].column(2001), [2, 3, 4])
    assert_allclose(stock.tables["total-spring"].values, [[60, 0.2, 50], [nan] * 3])
    assert_allclose(stock.tables["fishery"].column("age_samples"), [100, 80])
    assert stock.setting("spring.start") == 0.25


@needs_public_data
@pytest.mark.parametrize(
    ("path", "cells"),
    [
        (
            "haddock-northsea",
            {
                ("catch", 1, 1963): 1305779,
                ("index-enggfs-q3-grt", 6, 1977): 0.00091,
                ("m", 0, 1990): 2.05,
            },
        ),
        ("herring-6a-south", {("catch", 7, 2011): 3946, ("m-before-spawning", 3, 1960): 0.67}),
        (
            "cod-northsea-2002",
            {
                ("catch", 2, 2001): 20800,
                ("maturity", 11, 1963): 1,
                ("index-ibts-q1-iv", 3, 1976): nan,
            },
        ),
        (
            "cod-northsea-sam",
            {("m", 1, 2015): 1.325534084, ("index-ibts-q3-gam", 4, 2014): 288.5161},
        ),
        ("herring-northsea-sam", {("catch", 3, 1978): nan, ("index-ibts0", 0, 2015): 20.9}),
        ("winterflounder-gb", {("weights", 7, 1982): 1.615, ("index-dfo", 2, 1987): 68.486}),
        ("winterflounder-gb/GBWINTER_VPA.dat", {("index-us-a", 2, 1982): 2395.697}),
        (
            "yellowtail-sne-asap3",
            {("catch", 6, 1973): 6824.47, ("ages-nefsc-fall", 1, 1974): 1016.72},
        ),
        ("frasyr-pma", {("catch", 0, 1982): 170.419, ("weights", 3, 2011): 380}),
        ("frasyr-ex1", {("m", 0, 1991): 0.4, ("total-index-1", 1991, "index"): 1719.07999776075}),
        ("odd-files/sepF_cn_NA.dat", {("catch", 10, 1993): 410.11, ("catch", 11, 1993): nan}),
    ],
)
def test_real_files_against_their_raw_text(path, cells):
    tables = read(PUBLIC / "files" / path)[0].tables
    found = [tables[name].over([row], [column]).item() for name, row, column in cells]
    assert_allclose(found, list(cells.values()), rtol=1e-12)


@needs_public_data
def test_real_faults_are_pointed_out():
    assert "M is zero" in read(PUBLIC / "files/cod-northsea-2002")[1]
    assert "in 1978-1979" in read(PUBLIC / "files/herring-northsea-sam")[1]
    with pytest.raises(StockError, match=r"line 24: the row for 1975 is short.*13 rows too few"):
        read(PUBLIC / "files/odd-files/WoS_weca.txt")
