"""The advice from SAM's stochastic forecast."""

from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose
from references import needs_public_data, said
from state_space import dense
from stochastic_scenarios import QUANTITIES, beside, reference, scenario

from yearclass.workbench import Assessment, StockError, open_stock
from yearclass.workbench.advice.framework import framework_of
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.methods.sam import fitting

STOCHASTIC = {"framework": "ices", "forecast_method": "stochastic"}
N_SD, F_SD, F_RHO = 0.15, 0.25, 0.8
HELD = f"n_sd.stock.2-10={N_SD} f_sd.catch.1-10={F_SD} f_rho.ages={F_RHO} sd.catch.1-10=0.1"
STOCK = open_stock("simulated").with_settings(
    method="sam", fixed=HELD, forecast_years=3, **STOCHASTIC
)
LAST = STOCK.years[-1]
BASE = Analysis(STOCK)


@cache
def points():
    ssb = beside(BASE, STOCK).table("summary").ssb.iloc[-1]
    return {"fmsy": 0.3, "btrigger": round(2 * ssb), "blim": round(0.7 * ssb)}


def changed(plan=None, **settings):
    fitting.uncertainty(BASE)
    stock = STOCK.with_settings(**points() | settings)
    return beside(BASE, stock.with_cells("plan", plan) if plan else stock)


def simulated(count, f_noise):
    """F status quo for two years, and then a median F of 0.3, with random numbers of its own."""
    known, rng = fitting.uncertainty(BASE), np.random.default_rng(3)
    best, model = known.fit.best, known.fit.model
    moved = best.state_jacobian[-1] @ known.parameter_root
    covariance = np.linalg.inv(dense(best.point.hessian()))[-model.size :, -model.size :]
    states = rng.multivariate_normal(best.states[-1], covariance + moved @ moved.T, count)
    n, log_f = np.exp(states[:, : model.ages]), states[:, model.ages :]
    size = np.arange(log_f.shape[1])
    step = F_SD**2 * F_RHO ** abs(size[:, None] - size)
    ages = changed().table("future-biology-used")
    m, counted = ages.m.to_numpy(), [4 <= age <= 8 for age in ages.index]
    for year in range(1, 4):
        left = n * np.exp(-np.exp(log_f)[:, model.f_states] - m)
        n = np.column_stack([left[:, 0], left[:, :-2], left[:, -2] + left[:, -1]])
        n *= rng.lognormal(0, N_SD, n.shape)
        n[:, 0] = rng.choice(np.exp(best.states[-10:, 0]), count)
        if f_noise:
            log_f = log_f + rng.multivariate_normal(0 * size, step, count)
        if year > 1:
            log_f += np.log(0.3 / np.median(np.exp(log_f)[:, model.f_states][:, counted].mean(1)))
        f = np.exp(log_f)[:, model.f_states]
        yield {
            "f": f[:, counted].mean(axis=1),
            "catch": (n * f / (f + m) * (1 - np.exp(-f - m))) @ ages.weights.to_numpy(),
            "ssb": n @ (ages.stock_weights * ages.maturity).to_numpy(),
        }


@pytest.mark.parametrize("noise", ["all", "no_f"])
def test_medians_and_limits_are_those_of_a_plain_simulation(noise):
    run = changed(futures=20_000, forecast_noise=noise, target="f", forecast_f=0.3)
    table = run.table("forecast-intervals")
    for year, drawn in enumerate(simulated(40_000, noise == "all"), LAST + 1):
        for name, values in drawn.items():
            found = table.loc[year, [f"{name}_low", name, f"{name}_high"]].to_numpy()
            wanted = np.quantile(values, [0.025, 0.5, 0.975])
            assert (abs(found / wanted - 1) < [0.035, 0.01, 0.035]).all(), (year, name)


def test_one_quantity_has_one_value_in_every_table():
    run = changed()
    advised, year = run.table("catch-options").loc["advice"], LAST + 2
    ahead, limits = run.table("projection"), run.table("forecast-intervals")
    basis, advice = run.table("advice-assumptions").value, framework_of(STOCK).advice(run._analysis)
    for values in (
        [advised.catch, advice.catch, ahead.catch[year], limits.catch[year]],
        [advised.catch, run.table("risk").catch_50[year]],
        [advised.f, advice.f, ahead.f[year], 0.3 * basis["ssb"] / points()["btrigger"]],
        [advised.next_ssb, ahead.ssb[year + 1], ahead.next_ssb[year]],
        [advised.catch_low, limits.catch_low[year]],
        [advised.next_ssb_high, limits.ssb_high[year + 1]],
        [advised.risk, run.table("risk").risk[year + 1]],
        [basis["catch"], ahead.catch[year - 1]],
        [run.table("status").value["ssb"], ahead.ssb[year - 1]],
    ):
        assert_allclose(values, values[0], rtol=1e-9)


def test_the_options_reach_their_aims_in_the_median():
    options = changed(tac=1000).table("catch-options")
    assert options.catch["last catch"] == 1000
    assert options.next_ssb["SSB = Blim"] == pytest.approx(points()["blim"])
    assert options.risk["SSB = Blim"] == pytest.approx(0.5, abs=0.002)
    assert options.catch_low["last catch"] < 900
    exact = changed(tac=1000, exact_catch="yes").table("catch-options").loc["last catch"]
    assert_allclose([exact.catch_low, exact.catch_high], 1000, rtol=1e-6)
    beyond = changed(tac=1e9, blim=1e8, btrigger=1e9).table("catch-options")
    assert "cannot be caught" in beyond.note["last catch"]
    assert np.isnan(beyond.catch["SSB = Blim"])


def test_the_monte_carlo_error_is_the_spread_over_seeds():
    runs = [changed(seed=seed, futures=400, forecast_years=2) for seed in range(40)]
    catches = [framework_of(STOCK).advice(each._analysis).catch for each in runs]
    errors = [each.table("advice-assumptions").value["error"] for each in runs[:10]]
    assert np.mean(errors) == pytest.approx(np.std(catches, ddof=1), rel=0.35)
    longer = changed(seed=0, futures=400, forecast_years=6).table("catch-options")
    assert longer.catch["advice"] == pytest.approx(catches[0], rel=1e-12)


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"rho_adjustment": 0.3, "mean_f_weighting": "numbers", "f_before_spawning": 0.4},
        *({"recruitment": "ricker", "recruit_lag": lag} for lag in (0, 1, 3)),
    ],
)
def test_without_noise_it_is_the_deterministic_forecast(settings):
    if "rho_adjustment" in settings:  # The fixed shape would replace the adjusted F at age.
        plan = {(LAST + 1, "f"): 0.0, (LAST + 2, "f"): 0.0}
    else:
        plan = {(LAST + 1, "catch"): 1000, (LAST + 2, "last_f"): 0.5}
    settings = {"recruitment": "mean"} | settings
    ours = changed(plan, forecast_noise="none", **settings).table("projection")
    plain = changed(plan, forecast_method="deterministic", selectivity_years=1, **settings)
    columns = ["ssb", "recruits"] if "rho_adjustment" in settings else ["ssb", "catch", "f"]
    assert_allclose(ours[columns][:2], plain.table("projection")[columns][:2], rtol=1e-6)


@pytest.mark.parametrize("method", ["deterministic", "stochastic"])
def test_the_plan_takes_a_multiple_of_last_f_and_next_ssb(method):
    ssb = 1.2 * points()["blim"]
    plan = {(LAST + 1, "f"): 0.2, (LAST + 2, "last_f"): 1.5, (LAST + 3, "next_ssb"): ssb}
    ahead = changed(plan, forecast_method=method, selectivity_years=3).table("projection")
    assert_allclose([ahead.f[LAST + 2], ahead.next_ssb[LAST + 3]], [0.3, ssb], rtol=1e-6)
    beyond = changed({(LAST + 1, "next_ssb"): 1e9}, forecast_method=method)
    assert beyond.table("projection").f[LAST + 1] == 0
    assert "even with no fishing" in said(beyond)


def test_the_deterministic_forecast_takes_a_landings_target():
    stock = open_stock("goa-perch").with_settings(framework="ices")
    shares = {(age, year): 0.6 for age in stock.ages for year in stock.years}
    year = stock.years.stop
    stock = stock.with_cells("landed-share", shares).with_cells("plan", {(year, "landings"): 3000})
    ahead = Assessment(stock).table("projection")
    assert_allclose([ahead.landings[year], ahead.catch[year]], [3000, 5000], rtol=1e-6)


def test_an_earlier_base_year_simulates_the_last_year():
    run = changed({(LAST, "f"): 0.25, (LAST, "recruits"): 77}, base_year="previous")
    table, estimated = run.table("forecast-intervals"), run.table("summary")
    assert table.recruits[LAST - 1] == pytest.approx(estimated.recruits[LAST - 1], rel=1e-3)
    assert_allclose(table.loc[LAST, ["f", "recruits_low", "recruits_high"]], [0.25, 77, 77])
    assert "not used" not in said(run)


def test_sams_conventions_for_biology_and_a_fixed_selectivity():
    """Survivors have the new year's M and the fixed shape, and a mean counts a weight of zero."""
    ages, years = list(STOCK.ages), [LAST - 2, LAST - 1, LAST]
    weights = np.outer(ages, [1.0, 2, 3])
    weights[-1, 0] = 0
    cells = {(a, y): weights[i, j] for i, a in enumerate(ages) for j, y in enumerate(years)}
    stock = STOCK.with_cells("stock-weights", cells).with_settings(
        forecast_noise="none", selectivity_years=8, recruitment="constant", recruits=0
    )
    run = beside(BASE, stock.with_cells("future-biology", {(age, "m"): 0.9 for age in ages}))
    f, n = run.table("f"), run.table("numbers")[LAST].to_numpy()
    shape = f.iloc[:, -8:].mean(axis=1)
    left = n * np.exp(-shape / shape.loc[4:8].mean() * f[LAST].loc[4:8].mean() - 0.9).to_numpy()
    older = np.array([0, *left[:-2], left[-2] + left[-1]])
    assert run.table("projection").biomass[LAST + 1] == pytest.approx(older @ weights.mean(axis=1))


@pytest.mark.parametrize("base_year", ["last", "previous"])
def test_a_curve_takes_the_spawners_of_its_lag(base_year):
    curve = {"recruitment": "hockey-stick", "curve_from": "typed", "curve_a": 2, "curve_b": 1e12}
    run = changed(**curve, recruit_lag=3, forecast_noise="none", base_year=base_year)
    recruits, ssb = run.table("forecast-intervals").recruits.iloc[1:3], run.table("summary").ssb
    assert_allclose(recruits, 2 * ssb[recruits.index - 3])


def test_the_basis_names_how_recruits_are_taken():
    def basis(**settings):
        return changed(**settings).table("advice-assumptions").note[f"recruits {LAST + 2}"]

    assert basis(recruit_years="2000-2010").endswith("resampled from 2000-2010")
    assert basis(forecast_method=None).endswith(f"geometric mean of {LAST - 9}-{LAST}")
    assert basis(plan={(LAST + 2, "recruits"): 5}).endswith("as typed")


def test_a_bootstrap_gives_the_draws_of_a_method_with_no_process_error():
    stock = open_stock("shelf").with_settings(method="adapt", draws=80, **STOCHASTIC)
    run = Assessment(stock)
    table, ssb = run.table("forecast-intervals"), run.table("summary").ssb.iloc[-1]
    assert table.ssb_low.iloc[0] < 0.95 * ssb < 1.05 * ssb < table.ssb_high.iloc[0]
    assert "medians of 80 replicates" in said(run)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"method": "xsa"}, "only for the methods adapt, statistical and sam"),
        ({"framework": "depletion"}, "needs framework=ices"),
        ({"interim_catch": 1e9}, "cannot be taken"),
        ({"interim_catch": 1e9, "exact_catch": "yes"}, "cannot be taken"),
        ({"base_year": "previous", "rho_adjustment": 0.2}, "Set base_year=last"),
        ({"futures": 100_000, "forecast_years": 100}, "at most 14,563 replicates"),
        ({"plan": {(LAST, "rule"): 1}}, f"cannot apply a rule in {LAST}"),
    ],
)
def test_what_it_cannot_do_is_explained(settings, message):
    for table in ("catch-options", "projection"):
        with pytest.raises(StockError, match=message):
            changed(**settings).table(table)


_SHARED = ["fsq_then_fmsy", "fsq_then_fmsy_no_f_noise", "catch_constraint", "next_ssb"]
SCENARIOS = [
    *((name, label) for name in ("cod", "saithe") for label in _SHARED),
    *((name, "recruits_and_selection") for name in ("cod", "saithe")),
    ("cod", "catch_exact"),
]


def rows_of(name, file, label):
    rows = reference(name, file).query("scenario == @label")
    return rows[rows.quantity.isin(QUANTITIES)].replace({"quantity": QUANTITIES}).itertuples()


@needs_public_data
@pytest.mark.parametrize(("name", "label"), SCENARIOS)
def test_sams_forecasts_without_noise(name, label):
    table = scenario(name, label, forecast_noise="none").table("forecast-intervals")
    for row in rows_of(name, "deterministic", label):
        assert table.loc[row.year, row.quantity] == pytest.approx(row.value, rel=1e-4), row


@needs_public_data
@pytest.mark.parametrize(("name", "label"), SCENARIOS)
def test_sams_medians_and_limits(name, label):
    """Each is within four standard errors. SAM's have 2 x 10,000 draws, and ours 10,000."""
    table = scenario(name, label, futures=10_000).table("forecast-intervals")
    for row in rows_of(name, "forecast", label):
        if row.quantity == "recruits":  # Its median jumps between two of the years.
            continue
        log_sd = max(np.log(row.high / row.low) / 3.92, 1e-3)
        if (label, row.quantity) == ("next_ssb", "f"):  # The F that is solved for is less certain.
            log_sd *= 2
        error = log_sd * np.sqrt(1 / 20_000 + 1 / 10_000)
        for end, spread in (("median", 1.25), ("low", 2.7), ("high", 2.7)):
            wanted = (getattr(row, end) + getattr(row, f"{end}_seed2")) / 2
            found = table.loc[row.year, f"{row.quantity}_{end}".removesuffix("_median")]
            assert found == pytest.approx(wanted, rel=4 * spread * error), (end, row)
