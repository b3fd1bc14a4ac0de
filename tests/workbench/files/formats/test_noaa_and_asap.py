"""Variants of NOAA's VPA/ADAPT and ASAP3 input files."""

import re
from math import nan
from pathlib import Path

import pytest
from numpy.testing import assert_allclose
from other_formats import ASAP, NOAA_VPA, read

from yearclass.workbench import StockError


def opened(text, old="", new=""):
    assert old in text
    Path("run.dat").write_text(text.replace(old, new))
    return read("run.dat")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("0 8 9", "-999 8 9"),
        ("0 8 9", "-0.5 8 9"),
        ("1 2 2-3", "1 2 2:3"),
        ("1 2 2-3", "1 2 2 : 3"),
        ("1 2 2-3", "1 2 2+"),
        ("1 2 2-3", "1 2 2:12"),
        ("1-JAN 1-JAN MEAN\nNUMBER NUMBER WEIGHT", "1-Jan Jan-1 Mean\nNumber NUMBERS Biomass"),
        ("MATURITY", "Maturity"),
        ("VPA/ADAPT V 3.0\n##\n", ""),
        ("AGE ESTIMATE\n2", "AGE ESTIMATE\n1 2 4"),
    ],
)
def test_noaa_spellings_give_the_same_stock(old, new):
    clean, stock = opened(NOAA_VPA)[0], opened(NOAA_VPA, old, new)[0]
    assert (stock.tables, stock.settings) == (clean.tables, clean.settings)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("AGE ESTIMATE\n2", "AGE ESTIMATE\n1 2", "lists age 1, which is not estimated"),
        ("1.0*2", "0*2", "warning: F-PLUS is left out"),
        ("0.2 1\n", "0.2 x\n", "warning: PARTIAL RECRUIT is left out"),
        ("AGES-F\n2-2", "AGES-SUMMARY\n7-9", "warning: AGES-SUMMARY is left out"),
    ],
)
def test_noaa_settings_that_cannot_be_followed_are_named_as_in_the_file(old, new, words):
    assert words in opened(NOAA_VPA, old, new)[1]


def test_a_partial_recruitment_of_zero_keeps_the_pattern():
    assert opened(NOAA_VPA, "0.2 1\n", "0 1\n")[0].setting("selectivity") == (0.001, 1)


@pytest.mark.parametrize(("old", "new"), [("MEAN", "JULY"), ("NUMBER WEIGHT", "NUMBER EGGS")])
def test_an_index_of_unknown_kind_is_refused(old, new):
    with pytest.raises(StockError, match=f'"{new.split()[-1]}" should be'):
        opened(NOAA_VPA, old, new)


def test_an_index_opens_once_its_name_has_no_spaces():
    with pytest.raises(StockError, match=r"names 4 indices.*a name with no spaces"):
        opened(NOAA_VPA, "CPUE", "US CPUE")
    assert "total-us-cpue" in opened(NOAA_VPA, "CPUE", "US_CPUE")[0].tables


@pytest.mark.parametrize("first", ["# Yellowtail 2012\n", "", "\n# a\n# b\n"])
def test_asap_is_known_by_its_structure(first):
    bare = re.sub("#.*", "", ASAP)
    assert_allclose(opened(first + bare)[0].tables["catch"].values, [[10, 10], [5, 10], [5, 0]])


def test_the_start_of_an_asap_file_is_incomplete():
    with pytest.raises(StockError, match="incomplete ASAP3 file"):
        opened("# Cod\n# Number of Years\n2\n# First Year\n2001\n# Number of Ages\n2\n")


def test_a_table_that_mentions_asap_is_a_table():
    stock, _ = opened("# ASAP run 3\nage,2001,2002\n1,5,6\n2,7,8\n")
    assert stock.tables["catch"].values.tolist() == [[5, 6], [7, 8]]


def test_a_missing_asap_catch_is_not_zero():
    stock, _ = opened(ASAP, "0.5 0.5 0 30", "-999 -999 -999 -999")
    assert_allclose(stock.tables["catch"].column(2002), [nan] * 3)


def test_asap_discards_with_no_ages_are_warned_of():
    _, said = opened(ASAP, "0 0 0 0\n0 0 0 0", "0 0 0 12\n0 0 0 0")
    assert "warning: 12 t of the catch in 2001 is left out" in said
