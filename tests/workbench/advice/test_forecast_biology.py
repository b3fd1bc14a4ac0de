"""Which weights, maturity and M the forecast takes: recent means, or those given for a year."""

from math import sqrt

import numpy as np
import pytest
from made_up import frames, made_up
from numpy.testing import assert_allclose
from references import stock_of
from three_ages import ICES, MATURE, WEIGHT, M, by_hand, projected, stock, table

from yearclass.workbench import Assessment
from yearclass.workbench.advice.ices import eqsim, mse_inputs
from yearclass.workbench.core.stages import Analysis


def used(stock, column):
    return Assessment(stock).table("future-biology-used")[column].to_numpy()


def said(stock, name="projection"):
    run = Assessment(stock)
    run.table(name)
    return "\n".join(note.text for note in run._analysis.notes)


USUAL = (WEIGHT, WEIGHT, MATURE, M)
TABLES = ("weights", "stock_weights", "maturity", "m")


@pytest.mark.parametrize(
    "settings", [{}, {"framework": "ices"}, {"target": "f", "forecast_f": 0.4}]
)
@pytest.mark.parametrize("which", range(4), ids=TABLES)
def test_a_column_for_a_forecast_year_is_used_in_that_year_alone(which, settings):
    own = USUAL[which] * [0.5, 0.7, 0.9]
    given = stock(settings, **{TABLES[which]: table(USUAL[which], y2017=own, y2016=np.nan)})
    second = [own if at == which else each for at, each in enumerate(USUAL)]
    assert_allclose(projected(given), by_hand([USUAL, second, USUAL]))
    assert "for 2017: the forecast uses the table's own values" in said(given)
    assert_allclose(used(given, TABLES[which]), USUAL[which])


def test_an_empty_cell_or_a_zero_weight_in_a_forecast_year_takes_the_mean():
    given = stock(stock_weights=table(WEIGHT, y2016=[0, np.nan, 3]))
    assert_allclose(projected(given)[:1], by_hand([(WEIGHT, [0.5, 1, 3], MATURE, M)]))


def test_a_column_that_only_repeats_the_last_catch_year_is_not_given():
    last = [0.5, 0.9, 1]
    given = stock(maturity=table(MATURE, y2015=last, y2016=last, y2017=[0, 0, 1], y2018=[0, 0, 1]))
    maturities = [(2 * MATURE + last) / 3, [0, 0, 1], [0, 0, 1]]
    assert_allclose(projected(given), by_hand([(WEIGHT, WEIGHT, each, M) for each in maturities]))
    assert "Maturity for 2016: the table only repeats 2015" in said(given)


def test_what_is_typed_or_set_comes_before_a_forecast_years_column():
    given = stock(maturity=table(MATURE, y2016=[0, 0.1, 0.5]), m=table(M, y2016=M * 2))
    typed = given.with_cells("future-biology", {(3, "maturity"): 0.8}).with_settings(m=list(M))
    years = [(WEIGHT, WEIGHT, each, M) for each in ([0, 0.1, 0.8], [0.2, 0.6, 0.8])]
    assert_allclose(projected(typed)[:2], by_hand(years))
    assert "values in Forecast inputs replace" in said(typed)


def test_stock_weights_follow_given_catch_weights_by_rivard():
    given = stock(weights=table(WEIGHT, y2016=[0.5, 1.62, 3]), stock_weights=None)
    start = [0.5**2 / sqrt(0.5 * 1), sqrt(0.5 * 1.62), 3]
    assert_allclose(projected(given)[:1], by_hand([([0.5, 1.62, 3], start, MATURE, M)]))


def test_a_given_weight_in_another_unit_is_questioned():
    assert "differ more than 100-fold" in said(stock(weights=table(WEIGHT, y2016=WEIGHT * 1000)))


def test_the_ices_rule_and_its_test_read_the_advice_years_own_maturity():
    late = MATURE / 2
    ssb, full = by_hand([USUAL, (WEIGHT, WEIGHT, late, M)])[1]
    given = stock(ICES | {"btrigger": 2 * ssb}, maturity=table(MATURE, y2016=MATURE, y2017=late))
    run = Assessment(given)
    assert run.table("catch-options").loc["advice", "f"] == pytest.approx(0.2)
    assert run.table("catch-options").loc["Fmsy", "catch"] == pytest.approx(full)
    assert run.table("projection").loc[2017, "f"] == pytest.approx(0.2)
    assert_allclose(mse_inputs.mse_model(Analysis(given)).biology_by_year[1].maturity, late)


def test_below_blim_the_rule_looks_at_next_years_own_maturity():
    given = stock(maturity=table(MATURE, y2016=np.nan, y2017=MATURE / 2, y2018=MATURE * 0.6))
    blim = 1.25 * projected(given)[2, 0]
    run = Assessment(given.with_settings(**ICES | {"blim": blim, "btrigger": blim}))
    assert run.table("catch-options").loc["advice", "next_ssb"] == pytest.approx(blim)
    assert run.table("projection").loc[2018, "ssb"] == pytest.approx(blim)


def test_weights_of_zero_are_left_out_of_the_means():
    catch = table([50, 150, 120], y2014=[0, 150, 120], y2015=[0, 150, 120])
    zeros = table(WEIGHT, y2013=[0.6, 1, 2], y2014=[0, 1, 2], y2015=[0, 1, 2])
    given = stock(catch=catch, weights=zeros, stock_weights=zeros)
    assert_allclose([used(given, "weights"), used(given, "stock_weights")], [[0.6, 1, 2]] * 2)
    assert "excludes age 1 in 2014-2015" in said(given)
    none_lately = given.with_settings(average_years=2)
    assert_allclose(used(none_lately, "weights"), [0.6, 1, 2])
    assert "takes its most recent earlier value" in said(none_lately)


def test_a_gap_does_not_count_its_neighbour_twice():
    given = stock(maturity=table(MATURE, y2014=[0.4, 0.6, 1], y2015=[np.nan, 0.6, 1]))
    assert_allclose(used(given, "maturity"), [0.3, 0.6, 1])


def test_landings_and_discards_weigh_what_they_did_in_the_years_that_had_them():
    given = stock(
        ICES,
        catch=table([50, 150, 120], y2013=[50, 0, 120]),
        landed_share=table([0, 0.5, 1], y2013=[0, 1, 1], y2015=[0.6, 0.5, 0.4]),
        landings_weights=table([0, 1.2, 2], y2015=[0.7, 1.2, 2]),
        discard_weights=table([0.4, 0.8, 0], y2015=[0.4, 0.8, 1.5]),
    )
    landed, discarded = np.array([0.2 * 0.7, 0.6, 0.8 * 2]), np.array([0.8 * 0.4, 0.4, 0.2 * 1.5])
    advice = Assessment(given).table("catch-options").loc["advice"]
    for part, weight in (("landings", landed), ("discards", discarded)):
        assert advice[part] == pytest.approx(by_hand([USUAL, (weight, *USUAL[1:])])[1, 1])


@pytest.fixture
def ends_in_a_survey(shared_fits):
    """The model runs to 2021, the catch weights end in 2020, and weights grow year by year."""
    tables = frames()
    growth = 1 + np.arange(16) / 10
    tables["weights"] *= growth
    tables["stock_weights"] *= growth
    tables["stock_weights"][2021] = tables["stock_weights"][2020] * 1.5
    tables["maturity"].loc[2] = np.linspace(0.2, 0.8, 16)
    tables["maturity"][2021] = tables["maturity"][2020]
    return tables, made_up(tables, method="sam", framework="ices")


def test_a_year_that_is_carried_forward_is_not_counted_twice(ends_in_a_survey):
    tables, given = ends_in_a_survey
    for name, last in (("weights", 2020), ("stock_weights", 2021), ("maturity", 2020)):
        assert_allclose(used(given, name), tables[name].loc[:, last - 2 : last].mean(axis=1))
    assert "(Weights, Maturity) gives its mean of 2018-2020" in said(given, "future-biology-used")


def test_nor_is_it_in_eqsim(ends_in_a_survey):
    tables, given = ends_in_a_survey
    assert_allclose(eqsim.pool(Analysis(given)).landings_weights, tables["weights"].loc[:, 2011:])
    typed = given.with_settings(eqsim_biology_years="2019-2021", eqsim_resample="no")
    means = tables["weights"].loc[:, 2019:].mean(axis=1)
    assert_allclose(eqsim.pool(Analysis(typed)).landings_weights[:, 0], means)


def test_eqsim_draws_no_weight_of_zero():
    given = stock(ICES, stock_weights=table(WEIGHT, y2012=[0, 0, 2]))
    assert_allclose(eqsim.pool(Analysis(given)).mature_weights, table(WEIGHT * MATURE))


def test_draws_take_the_given_biology_too(ends_in_a_survey):
    tables, given = ends_in_a_survey
    tables["maturity"][2022] = tables["maturity"].loc[:, 2018:2020].mean(axis=1) / 2
    halved = made_up(tables, method="sam")
    before = projected(given.with_settings(framework="depletion"))
    assert_allclose(projected(halved)[:2] / before[:2], [[0.5, 1], [1, 1]])


def test_a_plus_group_pools_given_weights_by_its_recent_catch():
    catch = table([50, 150, 50])
    given = stock_of(
        {"last_age": 2, "oldest": "plus", "m": 0.2, "mean_f_from": 1, "forecast_years": 1},
        catch=catch,
        weights=table(WEIGHT),
        stock_weights=table(WEIGHT, y2016=[0.5, 2, 6]),
        maturity=table([0, 1, 1]),
    )
    first = Assessment(given).table("projection").iloc[0]
    assert first.ssb / (first.numbers - first.recruits) == pytest.approx(0.75 * 2 + 0.25 * 6)
