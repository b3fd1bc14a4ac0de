"""XSA and ADAPT, with no outside files."""

import numpy as np
import pandas as pd
import pytest
from bench_peers import like_plaice, plain_xsa
from numpy.testing import assert_allclose
from references import said, stock_of
from scipy.optimize import least_squares

from yearclass import engine
from yearclass.workbench import Assessment, StockError, open_stock
from yearclass.workbench.core.stock import with_table
from yearclass.workbench.core.table import Table, table_of
from yearclass.workbench.files.folder import SAMPLES

AGES, YEARS, M = range(1, 9), range(2000, 2016), 0.2
PATTERN = np.array([0.1, 0.3, 0.6, 0.9, 1, 1, 1, 1])
SIMULATED = open_stock("simulated")
each_method = pytest.mark.parametrize("method", ["xsa", "adapt"])


def truth():
    rng = np.random.default_rng(4)
    f = np.outer(PATTERN, rng.uniform(0.3, 0.8, len(YEARS)))
    numbers = np.outer(np.exp(-0.5 * np.arange(len(AGES))), rng.lognormal(10, 0.5, len(YEARS)))
    for year in range(1, len(YEARS)):
        numbers[1:, year] = (numbers * np.exp(-f - M))[:-1, year - 1]
    return numbers, f


def noise_free(**settings):
    numbers, f = truth()
    q = np.array([0.2, 0.5, 0.8, 1, 1, 1, 1, 1])[:, None]
    tables = {
        "catch": numbers * f / (f + M) * (1 - np.exp(-f - M)),
        "index_survey": q * numbers * (np.exp(-0.25 * (f + M)) - np.exp(-0.75 * (f + M))) / (f + M),
        "weights": np.ones(f.shape),
    }
    frames = {name: pd.DataFrame(values, AGES, YEARS) for name, values in tables.items()}
    return stock_of({"m": M, "survey.start": 0.25, "survey.end": 0.75, **settings}, **frames)


@pytest.mark.parametrize(
    "settings",
    [
        {"method": "xsa", "shk_f": "no", "shk_n": "no", "vpa": "yes", "qage": 5, "tol": 1e-26},
        {
            "method": "xsa",
            "shk_f": "no",
            "shk_n": "no",
            "vpa": "yes",
            "qage": 5,
            "tol": 0,
            "rage": 2,
        },
        {"method": "adapt"},
        {
            "method": "adapt",
            "oldest_rule": "heincke",
            "survivor_ages": "4-7",
            "selectivity": PATTERN,
        },
        {"method": "adapt", "adapt_estimates": "terminal_f", "selectivity": PATTERN},
    ],
    ids=["xsa", "recruit ages", "adapt", "heincke", "terminal f"],
)
def test_noise_free_indices_give_back_the_stock(settings):
    run, (numbers, f) = Assessment(noise_free(**settings)), truth()
    assert_allclose(run.table("numbers"), numbers, rtol=1e-7)
    assert_allclose(run.table("f"), f, rtol=1e-7)


def test_a_biomass_index_alone_sets_terminal_f():
    stock = with_table(noise_free(selectivity=PATTERN), "index-survey", None)
    index = table_of("year", YEARS, {"index": 0.003 * truth()[0].sum(axis=0)})
    run = Assessment(with_table(stock, "total-cpue", index).with_settings(method="adapt"))
    assert_allclose(run.table("f"), truth()[1], rtol=1e-6)


def test_an_index_of_the_year_after_the_catch_sees_the_survivors():
    numbers, f = truth()
    survivors = np.append(5.0, (numbers * np.exp(-f - M))[:-1, -1])
    index = Table(tuple(AGES), (2001, 2016), np.column_stack([numbers[:, 1], survivors]))
    stock = with_table(noise_free(), "index-survey", index.laid_out(AGES, range(2001, 2017)))
    stock = stock.with_settings(method="adapt", adapt_estimates="terminal_f", selectivity=PATTERN)
    stock = stock.with_settings(**{"survey.start": 0, "survey.end": 0})
    assert_allclose(Assessment(stock).table("f"), f, rtol=1e-6)


def test_xsa_agrees_with_plain_loops():
    numbers, plain = Assessment(like_plaice(20)).table("numbers"), plain_xsa(like_plaice(20))
    assert_allclose(numbers[:-1], [[plain[a, y] for y in range(20)] for a in range(9)], rtol=1e-9)


def test_adapts_fit_and_errors_agree_with_scipy():
    stock = noise_free()
    catch, rng = stock.tables["catch"].values, np.random.default_rng(1)
    index = truth()[0] * rng.lognormal(0, 0.25, catch.shape)
    rule = engine.RatioToYounger(ages=2)

    def history(x):
        f = [*np.exp(x), np.exp(x[-2:]).mean()]
        return engine.cohort_analysis(catch, m=M, last_year_f=f, oldest_f=rule, method="gulland")

    def misses(x):
        return (np.log(index / history(x[:7]).numbers) - x[7:, None]).ravel()

    theirs = least_squares(misses, np.full(15, -1.0), xtol=1e-13, ftol=1e-13)
    ours = engine.adapt(
        catch, m=M, indices=[engine.AbundanceIndex(index)], ages=range(7), oldest_f=rule
    )
    assert_allclose(ours.history.numbers, history(theirs.x[:7]).numbers, rtol=1e-5)
    variance = np.linalg.inv(theirs.jac.T @ theirs.jac) * 2 * theirs.cost / (index.size - 15)
    drawn = ours.bootstrap(400, seed=1)
    sd = np.sqrt(np.diag(variance))[:7]
    moves = np.log(ours.delta_method_runs(1e-5).f[:, :7, -1] / ours.history.f[:7, -1]) / 1e-5
    assert_allclose(np.linalg.norm(moves, axis=0), sd, rtol=1e-3)
    assert np.median(np.log(drawn.f[:, :7, -1]).std(axis=0) / sd) == pytest.approx(1, abs=0.1)
    assert_allclose(ours.bootstrap(400, seed=1).f, drawn.f, rtol=0)


def test_the_bootstrap_carries_into_the_forecast():
    stock = SIMULATED.with_settings(method="adapt", draws=100, recruit_sd=0)
    best = Assessment(stock).table("projection").ssb.iloc[0]
    first = Assessment(stock.with_settings(forecast_from="draws")).table("risk").iloc[0]
    assert first.ssb_5 < 0.97 * best < 1.03 * best < first.ssb_95


@each_method
def test_the_simulated_sample_is_tuned_and_checked(method):
    run = Assessment(SIMULATED.with_settings(method=method))
    true = pd.read_csv(SAMPLES / "simulated" / "truth" / "numbers.csv", index_col=0)
    assert np.abs(run.table("numbers").to_numpy() / true.to_numpy() - 1)[:6].mean() < 0.12
    weights = run.table("survivors").drop(columns=["survivors", "cv"])
    assert_allclose(weights.sum(axis=1), 100)
    assert_allclose(run.table("catchability").loc["spring"].q, 0.002, rtol=0.2)
    assert abs(run.table("residuals-index-spring").mean(axis=None)) < 0.05
    without = Assessment(SIMULATED.with_settings(method=method, **{"spring.use": "no"}))
    change = without.table("summary").ssb.iloc[-1] / run.table("summary").ssb.iloc[-1] - 1
    assert run.table("leave-one-out").ssb["spring"] == pytest.approx(100 * change)


@pytest.mark.parametrize("method", ["pope", "gulland", "murphy", "xsa", "adapt"])
def test_mohns_rho_for_every_method(method):
    stock = SIMULATED.with_settings(method=method, peels=2)
    whole = Assessment(stock).table("summary").ssb
    errors = [
        Assessment(stock.with_settings(last_year=year)).table("summary").ssb[year] / whole[year] - 1
        for year in (2023, 2022)
    ]
    assert Assessment(stock).table("retrospective").ssb.iloc[0] == pytest.approx(np.mean(errors))


@each_method
def test_zeros_gaps_and_switches_are_alike_and_counted(method):
    stock, cells = SIMULATED.with_settings(method=method), [(2, 2020), (3, 2024)]
    zeros = Assessment(stock.with_cells("index-spring", dict.fromkeys(cells, 0)))
    off = Assessment(stock.with_settings(**{"spring.off": "2:2020 3:2024"}))
    assert_allclose(zeros.table("numbers"), off.table("numbers"))
    assert not np.allclose(off.table("numbers"), Assessment(stock).table("numbers"))
    assert "2 zeros left out" in said(zeros)
    assert "187 values, and 2 more" in said(off)


def test_a_run_that_does_not_converge_says_so():
    run = Assessment(SIMULATED.with_settings(method="xsa", maxit=4))
    run.table("f")
    assert "XSA did not converge in 4 iterations" in said(run)


@each_method
@pytest.mark.parametrize(
    ("index", "message"),
    [
        (None, "Tuning needs an index"),
        (Table((1, 2), (1950, 1951), np.ones(4)), "No index that is switched on has values"),
        (Table((1, 2), (2015,), np.ones(2)), "two or more"),
    ],
)
def test_unusable_indices_are_explained(method, index, message):
    with pytest.raises(StockError, match=message):
        Assessment(with_table(noise_free(method=method), "index-survey", index)).table("f")


def test_flxsas_own_spellings_are_known():
    assert SIMULATED.with_settings(**{"shk.yrs": 4, "min.nse": 0.2}).setting("shk_yrs") == 4
