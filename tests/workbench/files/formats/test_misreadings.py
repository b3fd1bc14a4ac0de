"""Files that look like something else: each is read rightly, asked about or warned of."""

from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from other_formats import LOWESTOFT, choices_for, data, read, write_sam, write_set
from sheets import CATCH, MATURITY, WEIGHTS, YEARS, M, csv, folder, long_rows, rows, workbook

from yearclass.workbench import Assessment, StockError, open_stock


def values(stock, name):
    return stock.tables[name].values


def by_year(headings, table=CATCH):
    return [["Year", *headings], *([year, *row] for year, row in zip(YEARS, table.T, strict=True))]


@pytest.mark.parametrize("prefix", ["c", "AAge", "N_", "Catch."])
def test_ages_with_one_prefix(prefix):
    path = csv("caa.csv", by_year(f"{prefix}{age}" for age in range(1, 5)))
    assert_allclose(values(open_stock(path), "catch"), CATCH)


@pytest.mark.parametrize("prefix", ["V", "Q", "len", "fleet"])
def test_numbered_columns_of_something_else_are_not_ages(prefix):
    with pytest.raises(StockError, match="not an age"):
        open_stock(csv("caa.csv", by_year(f"{prefix}{age}" for age in range(1, 5))))


def test_a_row_by_age_needs_no_label():
    stock = open_stock(folder({"catch": CATCH, "natmort": [[1, 2, 3, 4], [0.9, 0.6, 0.4, 0.3]]}))
    assert values(stock, "m").ravel().tolist() == [0.9, 0.6, 0.4, 0.3]


@pytest.mark.parametrize("corner", ["cm", "Len", "size", ""])
def test_lengths_are_not_assessed_in_silence(corner):
    path = csv("catch.csv", [[corner, *YEARS], *([12 + n, *row] for n, row in enumerate(CATCH))])
    if corner:
        with pytest.raises(StockError, match="not by age"):
            read(path)
    else:
        assert "warning: The youngest age in catch.csv is 12" in read(path)[1]


def test_tafs_names():
    index = [["Year", "Index", "Sigma"], *([year, 5 + at, 0.2] for at, year in enumerate(YEARS))]
    tables = {"catage": CATCH, "wcatch": WEIGHTS, "wstock": WEIGHTS / 2, "survey_index": index}
    stock, said = read(folder(tables))
    assert_allclose(values(stock, "weights"), WEIGHTS)
    assert_allclose(values(stock, "stock-weights"), WEIGHTS / 2)
    assert values(stock, "total-survey-index")[0].tolist() == [5]
    assert "left out: Sigma" in said
    assert choices_for(Path("stock/wcatch.csv")) == ["wcatch.csv"]


def test_a_surveys_shares_are_raised_by_its_total_or_asked_about():
    shares, totals = CATCH / CATCH.sum(axis=0), CATCH.sum(axis=0) / 10
    source = folder({"catch": CATCH, "survey_ages": shares})
    assert choices_for(source)[0] == "survey_ages.csv=ages-survey-ages"
    csv("stock/survey_index.csv", [["year", "index"], *zip(YEARS, totals, strict=True)])
    stock, said = read(source)
    assert stock.fleets == ("survey-ages",)
    assert_allclose(values(stock, "index-survey-ages"), CATCH / 10)
    assert "warning: survey_ages.csv holds shares" in said


@pytest.mark.parametrize("name", ["expl", "u"])
def test_rates_beside_results_are_not_the_catch(name):
    assert f"{name}.csv" in choices_for(folder({"n": CATCH, "f": M, name: CATCH / CATCH.max()}))


@pytest.mark.parametrize(
    ("tables", "warning"),
    [
        ({"table1": CATCH, "weights": WEIGHTS}, "table1.csv is taken as the catch"),
        ({"catch": CATCH, "sprat_m": M}, "sprat_m.csv is taken as m"),
    ],
)
def test_an_inferred_role_is_a_warning(tables, warning):
    assert f"warning: {warning}" in read(folder(tables))[1]


@pytest.mark.parametrize("pattern", ["{stock}_{table}", "{table} {stock}"])
def test_two_stocks_are_not_joined(pattern):
    tables = {("brill", "catch"): CATCH, ("brill", "weights"): WEIGHTS, ("sprat", "natmort"): M}
    source = folder({pattern.format(stock=s, table=t): each for (s, t), each in tables.items()})
    assert choices_for(source)[0].endswith("=none")
    csv(f"stock/{pattern.format(stock='sprat', table='survey')}.csv", rows(CATCH / 9))
    stock, said = read(source)
    assert stock.tables.keys() == {"catch", "weights"}
    assert said.count("as if for another stock") == 2


def test_a_workbook_for_each_table():
    Path("stock").mkdir()
    for name, table in {"catch": CATCH, "weights": WEIGHTS, "maturity": MATURITY}.items():
        Path(workbook({"Sheet1": table})).rename(f"stock/{name}.xlsx")
    stock = open_stock("stock")
    assert_allclose(values(stock, "weights"), WEIGHTS)
    assert_allclose(values(stock, "maturity"), MATURITY)
    assert choices_for(Path("stock/weights.xlsx")) == ["Sheet1"]


def test_a_harvest_rate_in_a_frame_is_turned_into_f():
    f = 0.4 + 0 * CATCH
    numbers = CATCH * (f + M) / f / (1 - np.exp(-f - M))
    slots = {"catch.n": CATCH, "stock.n": numbers, "m": M, "harvest": CATCH / numbers}
    body = [
        [slot, *row, "hr" if slot == "harvest" else "NA"]
        for slot, table in slots.items()
        for row in long_rows(table)
    ]
    stock = open_stock(csv("x.csv", [["slot", "age", "year", "data", "units"], *body]))
    assert_allclose(values(stock, "given-f"), f)


def test_a_total_named_cn_has_no_discards_added():
    codes = {"la": 1, "ln": 2, "lw": 3, "da": 21, "dn": 22, "ca": 24, "cn": 25}
    rows_of = {"ln": "2 4 6", "lw": "1 2 3", "dn": "8 4 0", "cn": "10 8 6"}
    files = {
        f"DAB9{name.upper()}.DAT": data(code, rows_of[name])
        if name in rows_of
        else f"Tonnes\n1 {code}\n2001 2003\n1 3\n5\n" + f"{code}\n" * 3
        for name, code in codes.items()
    }
    index = {"IND.DAT": "\n".join(["Dab", "1", *files])}
    stock, _ = read(write_set(dict.fromkeys(LOWESTOFT) | files | index))
    assert values(stock, "catch")[:, 0].tolist() == [10, 8, 6]
    assert values(stock, "landed-share")[:, 0].tolist() == [0.2, 0.5, 1]
    assert values(stock, "fishery")[0].tolist() == [24]


def test_intercatchs_files():
    files = {
        "caton": (1, 5, "tonnes", "932.708"),
        "canum": (2, 1, "numbers", "210,500     1,480,300     950"),
        "weca": (3, 1, "grams", "150.20     500.75     1,105.40"),
    }
    texts = {
        f"{name}.txt": "Catch category:All\nx.27\n"
        f"1 {code}\n2021 2021\n1 3\n{layout}\nin {unit}\n{row}\n"
        for name, (code, layout, unit, row) in files.items()
    }
    stock, _ = read(write_set(dict.fromkeys(LOWESTOFT) | texts))
    assert values(stock, "catch").ravel().tolist() == [210_500, 1_480_300, 950]
    assert values(stock, "weights")[2].tolist() == [1105.4]
    assert (stock.setting("number_unit"), stock.setting("weight_unit")) == ("fish", "g")


def test_icas_index_of_ssb_is_offered():
    text = "Larvae\n1 3 2\n'YEAR' 'VPA' 'NINEL'\n2001 1 38.3\n2002 1 -1\n2003 1 15.1\n"
    source = write_set({"ssb.txt": text})
    assert "warning: ssb.txt is left out: it is an index of SSB" in read(source)[1]
    stock, _ = read(source, "ssb.txt=index")
    assert_allclose(values(stock, "total-ninel").ravel(), [38.3, np.nan, 15.1])
    assert stock.setting("ninel.selectivity") == "mature"
    assert "ibts-q1" in stock.fleets


@pytest.mark.parametrize("name", ["cn_sum.dat", "cn_sum_00001.dat"])
def test_sams_sum_of_fleets_is_no_further_fleet(name):
    fleets = {f"cn_0000{n}.dat": data(2, f"{n}0 5 1") for n in (1, 2)}
    total = "Sum\n1 2\n1999 2001\n1 3\n1\n7 7 7\n8 8 8\nNA NA NA\n"
    stock, _ = read(write_sam({"cn.txt": None, name: total, **fleets}))
    assert values(stock, "catch")[0].tolist() == [7, 8, 30, 30, 30]
    assert stock.setting("sam_unmet")[0].startswith("2 catch fleets")


def test_r_code_in_sams_data_is_named_and_not_run():
    stock, _ = read(write_sam({"cn.txt": data(2, "10 5 4") + "\n#' @weight\n#' matrix(1, 3, 3)\n"}))
    assert stock.setting("sam_unmet") == ("@weight in cn.txt (R code, which is not run)",)


@pytest.mark.parametrize(
    ("name", "text", "what"),
    [
        ("data.ss", "#V3.30.21\n#C comment\n1971 #_StartYr\n", "Stock Synthesis"),
        ("run.rep", "Age Structured Assessment Program (ASAP) Version 3.0\n", "ASAP's report"),
        ("sms.dat", "# sms.dat option file\n0\n", "SMS"),
    ],
)
def test_a_format_that_is_not_read_is_named_with_a_way_on_that_works(name, text, what):
    Path("other").mkdir()
    Path("other", name).write_text(text)
    for source in ("other", f"other/{name}"):
        with pytest.raises(StockError, match=f"{what}.*given-numbers.csv.*method=given"):
            open_stock(source)
    tables = {"catch": CATCH, "weights": WEIGHTS, "maturity": MATURITY, "m": M}
    stock = open_stock(folder(tables | {"given-numbers": 5 * CATCH, "given-f": M}))
    ssb = Assessment(stock.with_settings(method="given", start_weights="same")).table("summary").ssb
    assert_allclose(ssb, (5 * CATCH * WEIGHTS * MATURITY).sum(axis=0))
