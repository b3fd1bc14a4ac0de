"""Suspect cells, and the influence map."""

import numpy as np
import pytest
from bench_checks import found_share, in_turn
from numpy.testing import assert_allclose
from references import PAPERS

from yearclass.sample_data.simulator import SAMPLE, simulate
from yearclass.workbench import Assessment, open_stock

GULF, SIMULATED = open_stock("goa-perch"), open_stock("simulated")


def top(stock):
    return Assessment(stock).table("suspects").iloc[0]


def test_the_slip_in_itos_run_comes_first(cli):
    code, out, _ = cli("check", PAPERS / "ito" / "gulf-of-alaska-catch-as-run.csv")
    assert code == 0
    assert out.partition("\n\n")[2].startswith("catch, age 14 in 1979: 88,")
    assert "a dropped digit: 888?" in out


def test_a_cell_out_by_ten_is_in_the_top_three():
    assert found_share(GULF) >= 0.9


@pytest.mark.parametrize("seed", range(8))
def test_a_clean_simulated_table_raises_no_alarm(seed):
    assert Assessment(simulate(SAMPLE, seed, at_age=True)[0]).table("suspects").empty


@pytest.mark.parametrize(
    ("typed", "slip"),
    [(66811, "a doubled digit: 6,681"), (6.681, "a factor of 1,000: 6,681"), (0, "missing")],
)
def test_the_likely_slip_is_named(typed, slip):
    found = top(GULF.with_cells("catch", {(12, 1975): typed}))
    assert (found.age, found.year) == (12, 1975)
    assert slip in found.note


def test_a_year_in_another_unit_or_shifted_is_found():
    ages, column = SIMULATED.ages, SIMULATED.tables["catch"].column(2010)
    for values, slip in ((1000 * column, "another unit"), ([0, *column[:-1]], "one age older")):
        cells = {(age, 2010): value for age, value in zip(ages, values, strict=True)}
        found = top(SIMULATED.with_cells("catch", cells))
        assert found.year == 2010
        assert slip in found.note


def test_a_weight_that_shrinks_along_its_cohort_is_found():
    for weight, slip in ((0.0443, "a misplaced decimal point"), (0.34, "its cohort loses weight")):
        found = Assessment(GULF.with_cells("weights", {(12, 1970): weight})).table("suspects")
        assert slip in found.query("age == 12 and year == 1970").note.item()


def test_check_fails_on_an_error_and_passes_a_clean_stock(cli, tmp_path):
    code, out, _ = cli("check", "simulated")
    assert (code, out.partition("\n\n")[2]) == (
        0,
        "No errors. No typing error is suspected in the catches or weights.\n",
    )
    (tmp_path / "gap.csv").write_text("age,2000,2001\n1,5,NA\n2,4,3\n")
    code, out, _ = cli("check", tmp_path / "gap.csv")
    assert code == 1
    assert out.partition("\n\n")[2].startswith("error: Catch is missing at age 1 in 2001")


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"influence_on": "catch"},
        {"influence_on": "catch", "oldest": "plus", "last_age": 13, "advice_year": 1982},
        {"influence_on": "catch", "recruitment": "resample"},
        {"influence_on": "ssb", "method": "gulland", "last_year_rule": "recent"},
    ],
    ids=str,
)
def test_the_influence_map_equals_editing_each_cell(settings):
    stock = GULF.with_settings(first_year=1974, first_age=8, **{"last_age": 14} | settings)
    stock = stock.with_settings(futures=40, forecast_years=4)
    influence = Assessment(stock).table("influence")
    assert np.abs(influence.to_numpy()).max() > 0.5
    assert_allclose(influence, in_turn(stock, influence.index, influence.columns), atol=1e-7)


def test_settings_are_ranked_by_their_influence():
    ranked = Assessment(GULF).table("influence-of-settings").change
    before, after = (
        Assessment(GULF.with_settings(terminal_f=f)).table("summary").biomass[1979]
        for f in (0.35, 0.385)
    )
    assert ranked["terminal_f"] == pytest.approx(100 * (after / before - 1))
    assert ranked.abs().round(6).is_monotonic_decreasing
