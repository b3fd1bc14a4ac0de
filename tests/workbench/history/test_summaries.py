"""Appendix I of Ito (1982), worked by hand on a small stock."""

from math import exp, sqrt

import pandas as pd
import pytest
from numpy.testing import assert_allclose
from references import stock_of

from yearclass.workbench import Assessment, StockError, open_stock


def frame(rows):
    return pd.DataFrame(rows, index=[1, 2, 3], columns=[2000, 2001, 2002], dtype=float)


CATCH = frame([[10, 20, 30], [40, 50, 60], [15, 25, 35]])
WEIGHTS = frame([[1, 1.1, 1.2], [2, 2.2, 2.4], [3, 3.3, 3.6]])
MATURITY = frame([[0] * 3, [0.5] * 3, [1] * 3])


def assess(settings=None, **tables):
    tables = {"catch": CATCH, "weights": WEIGHTS, "maturity": MATURITY} | tables
    return Assessment(stock_of({"m": 0.2, "full_age": 2} | (settings or {}), **tables))


def test_means_of_the_catch_and_of_f():
    run = assess()
    year, n, f = run.table("summary").loc[2001], run.table("numbers")[2001], run.table("f")[2001]
    assert year["yield"] == pytest.approx(20 * 1.1 + 50 * 2.2 + 25 * 3.3)
    assert year.catch_mean_weight == pytest.approx(year["yield"] / 95)
    assert year.catch_mean_age == pytest.approx((20 + 100 + 75) / 95)
    assert year.mean_f == pytest.approx((f[2] + f[3]) / 2)
    assert year.weighted_f == pytest.approx((f[2] * n[2] + f[3] * n[3]) / (n[2] + n[3]))


def test_start_weights_are_geometric_means_along_the_cohort():
    assert assess().table("start-weights").loc[2, 2001] == pytest.approx(sqrt(1 * 2.2))


def test_production_accounts_for_the_change_in_biomass():
    run = assess()
    parts, biomass = run.table("production"), run.table("biomass")
    assert_allclose(parts.production, parts.recruitment + parts.growth)
    assert_allclose(parts.surplus_production, parts.production - parts.natural_deaths)
    assert_allclose(parts.net_production, parts.recruitment + parts.biomass_change)
    assert_allclose(parts.natural_deaths, 0.2 * run.table("summary").mean_biomass)
    n, f = run.table("numbers").loc[3, 2001], run.table("f").loc[3, 2001]
    leaving = n * exp(-f - 0.2) * 3.3**2 / sqrt(2 * 3.3)
    after = biomass.loc[2:, 2002].sum() + leaving
    assert parts.biomass_change[2001] == pytest.approx(after - biomass[2001].sum())


def test_spawning_biomass_uses_stock_weights_and_spawning_time():
    run = assess({"f_before_spawning": 0.25, "m_before_spawning": 0.5}, stock_weights=WEIGHTS / 2)
    n, f = run.table("numbers"), run.table("f")
    expected = n * (-0.25 * f - 0.1).map(exp) * WEIGHTS / 2 * MATURITY
    assert_allclose(run.table("ssb"), expected)


def test_cut_ages_are_summed_into_a_plus_group():
    summary = assess({"last_age": 2, "oldest": "plus"}).table("summary")
    assert_allclose(summary.catch_numbers, CATCH.sum())
    assert_allclose(summary["yield"], (CATCH * WEIGHTS).sum())


def test_the_m_setting_overrides_an_m_table():
    table = frame([[0.4] * 3] * 3)
    by_table = Assessment(stock_of(catch=CATCH, m=table)).table("numbers")
    assert_allclose(by_table, assess({"m": 0.4}).table("numbers"))
    assert_allclose(assess(m=table).table("numbers"), assess().table("numbers"))


@pytest.mark.parametrize(
    ("settings", "warning"),
    [({"m": 0.35}, "M is above 0.3"), ({"terminal_f": 1.5}, "F is above 1.2")],
)
def test_pope_warns_when_stretched(settings, warning):
    for method, expected in (("pope", True), ("gulland", False)):
        run = Assessment(open_stock("goa-perch").with_settings(method=method, **settings))
        run.table("f")
        assert any(warning in note.text for note in run.notes) == expected


def test_a_missing_catch_names_its_cells():
    stock = open_stock("goa-perch").with_cells("catch", {(7, 1970): float("nan")})
    with pytest.raises(StockError, match="missing at age 7 in 1970"):
        Assessment(stock).table("numbers")


def test_a_lifted_zero_and_a_filled_weight_are_reported():
    gap = WEIGHTS.copy()
    gap.loc[2, 2002] = None
    run = assess(catch=CATCH.replace(30, 0), weights=gap)
    run.table("summary")
    said = " ".join(note.text for note in run.notes)
    assert "A cohort starts from a zero catch at age 1 in 2002" in said
    assert "Weights missing at age 2 in 2002" in said
