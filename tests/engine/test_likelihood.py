"""Each part of the statistical model's objective, by plain loops and scipy's densities."""

from dataclasses import replace
from math import exp, log

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from yearclass.engine.statistical.model import Model
from yearclass.engine.statistical.observations import Composition, Lognormal, Survey
from yearclass.engine.statistical.recruitment import Recruitment
from yearclass.engine.statistical.selectivity import ArchibaldCurve, AtAge, Logistic
from yearclass.engine.statistical.tape import Node

YEARS, WEIGHTS, SPAWNED = np.arange(3), np.array([0.5, 1.5, 3]), np.array([0, 0.8, 3])
LANDINGS, EFFORT, INDEX = np.array([[150.0, 260, 140], [20, 35, 12], [90, 60, 70]])
SHARES = np.array([[0.2, 0.3, 0.1], [0.5, 0.4, 0.5], [0.3, 0.3, 0.4]])
READ_AS = np.array([[0.9, 0.1, 0], [0.1, 0.8, 0.2], [0, 0.1, 0.8]])
F, RECRUITS, M = np.array([0.2, 0.4, 0.15]), np.array([500.0, 300, 800]), 0.25


def nodes(values):
    return {name: Node(np.reshape(value, (1, -1)).astype(float)) for name, value in values.items()}


def model_output(recruitment, **changes):
    def table(by_age):
        return np.ones((3, 3)) * np.reshape(by_age, (-1, 1))

    def lognormal(name, values, sd):
        return Lognormal(name, YEARS, values[None], None if sd is None else np.full(3, sd))

    total = lognormal("index", INDEX, None)
    model = Model(
        ages=range(1, 4),
        years=range(2000, 2003),
        plus_group=True,
        m=table(0.2),
        m_sd=0.3,
        catch_weights=table(WEIGHTS),
        spawning_output=table(SPAWNED),
        f_before_spawning=table(0.3),
        m_before_spawning=table(0.5),
        selectivity=Logistic("fishery", range(1, 4), 2),
        block_of_year=np.ones((1, 3)),
        recruitment=recruitment,
        first_year="unfished",
        initial_age_count=3,
        fished=np.ones(3, dtype=bool),
        catch_weight=lognormal("landings", LANDINGS, 0.1),
        effort=lognormal("effort", EFFORT, 0.2),
        catchability_trend=True,
        compositions=(Composition("ages", YEARS, SHARES, np.full(3, 100), READ_AS),),
        surveys=(Survey(name="trawl", time=0.6, selectivity="fishery", total=total),),
    )
    logged = {"f": F, "recruits": RECRUITS, "numbers": [350, 200], "m": M / 0.2, "r0": 600}
    logged |= {"fishery.a50_to_a95": 1, "effort.q": 0.01, "trawl.q": 0.2, "trawl.sd": 0.3}
    logged |= {"mean_recruits": 450, "trawl.q_at_age": [0.1, 0.3]}
    plain = {"fishery.a50": 2, "effort.q_trend": 0.05, "steepness": log(3)}  # Steepness is 0.8.
    values = {name: np.log(value) for name, value in logged.items()} | plain
    return replace(model, **changes).run(nodes(values))


def half_square(residuals, sd):
    return (stats.norm.logpdf(0, scale=sd) - stats.norm.logpdf(residuals, scale=sd)).sum()


def test_each_component_of_the_objective():
    selected = np.array([0.05, 0.5, 0.95])
    f, numbers = np.outer(selected, F), np.zeros((3, 3))
    numbers[0], numbers[1:, 0] = RECRUITS, [350, 200]
    for year in (1, 2):
        left = numbers[:, year - 1] * np.exp(-f[:, year - 1] - M)
        numbers[1:, year] = left[0], left[1] + left[2]
    catch = numbers * f / (f + M) * (1 - np.exp(-f - M))
    read = READ_AS @ catch / catch.sum(axis=0)
    surveyed = 0.2 * selected @ (numbers * np.exp(-0.6 * (f + M)))
    unfished = 600 * np.array([1, exp(-M), exp(-2 * M) / (1 - exp(-M))])
    spawners = SPAWNED @ (numbers * np.exp(-0.3 * f - 0.5 * M))
    share = spawners[[0, 0, 1]] / (SPAWNED @ unfished * exp(-0.5 * M))
    deviations = np.log(RECRUITS / (4 * 0.8 * 600 * share / (0.2 + 3 * share)))
    correlated = stats.multivariate_normal(cov=0.6**2 * 0.4 ** abs(YEARS - YEARS[:, None]))
    theirs = {
        "landings": half_square(np.log(LANDINGS / (WEIGHTS @ catch)), 0.1),
        "effort": half_square(np.log(F / (0.01 * np.exp(0.05 * YEARS) * EFFORT)), 0.2),
        "index": half_square(np.log(INDEX / surveyed), 0.3) + 3 * log(0.3),
        "ages": 100 * stats.entropy(SHARES, read).sum(),
        "recruitment": correlated.logpdf(np.zeros(3)) - correlated.logpdf(deviations),
        "first year": half_square(np.log(numbers[1:, 0] / unfished[1:]), 0.6),
        "M prior": half_square(log(M / 0.2), 0.3),
        "steepness prior": half_square(0.8 - 0.7, 0.15),
    }
    prior = {"steepness": 0.7, "estimate_steepness": True, "steepness_sd": 0.15}
    ours = model_output(Recruitment(shape="beverton-holt", sd=0.6, rho=0.4, lag=1, **prior))
    assert_allclose(ours.numbers.value[0], numbers)
    components = {name: each.value.item() for name, each in ours.components.items()}
    assert components == pytest.approx(theirs, rel=1e-4)


def test_the_priors_of_a_fit_that_has_few_data():
    two_years = Lognormal("landings", YEARS[:2], LANDINGS[None, :2], np.full(2, 0.1))
    changes = {"effort": None, "catch_weight": two_years, "terminal_f_prior": (0.1, 1)}
    ours = model_output(Recruitment(), first_year="fished", **changes).components
    z = 0.2 * np.array([0.05, 0.5, 0.95]) + M
    equilibrium = stats.gmean(RECRUITS) * np.array(
        [exp(-z[0]), exp(-z[0] - z[1]) / (1 - exp(-z[2]))]
    )
    theirs = {
        "terminal F guess": half_square(log(0.5 * 0.15 / 0.1), 0.1),
        "F in unknown years": half_square(log(0.15 / 0.4), 0.5),
        "first year": half_square(np.log([350, 200] / equilibrium), 2),
    }
    assert {name: ours[name].value.item() for name in theirs} == pytest.approx(theirs)


def test_a_year_class_with_no_data_is_shrunk_to_mean_recruitment():
    ours = model_output(Recruitment(sd=0.6), bias_adjustment=True, compositions=()).components[
        "recruitment"
    ]
    assert ours.value.item() == pytest.approx(half_square(np.log(RECRUITS / 450) - 0.18, 0.6))


def test_an_index_at_age_sees_the_fish_alive_when_it_is_taken():
    data = Lognormal("index", YEARS, np.ones((2, 3)), np.ones(3))
    survey = Survey(name="trawl", time=0.6, selectivity="fishery", at_age=data, ages=YEARS[1:])
    ours = model_output(Recruitment(), surveys=(survey,))
    alive = (ours.numbers.value * np.exp(-0.6 * (ours.f.value + M)))[0, 1:]
    assert_allclose(np.exp(ours.expected["index"].value[0]), alive * [[0.1], [0.3]])


def test_archibalds_selectivity_is_a_quadratic_in_transformed_age():
    given = nodes({"s.selectivity": [-3, 0.4], "s.s": log(4)})  # s is 0.8.
    logs = ArchibaldCurve("s", range(8), flat_from=6).log_selectivity(given)[0].value.ravel()
    transformed = 0.8 ** np.minimum(np.arange(8), 6)
    assert_allclose(
        logs,
        np.polyval(np.polyfit(transformed[[0, 3, 6]], [-3, 0.4, 0], 2), transformed),
        atol=1e-9,
    )


def test_a_ricker_curve_leaves_free_the_recruits_spawned_before_the_first_year():
    given = nodes({"recruits": np.log(RECRUITS), "spawners": [900, 700, 100], "a": 2, "b": 0.001})
    ours = Recruitment(shape="ricker", sd=0.5, lag=1).penalty(*given.values())
    residuals = [log(300 / (1800 * exp(-0.9))), log(800 / (1400 * exp(-0.7)))]
    assert ours.value.item() == pytest.approx(half_square(residuals, 0.5))


def test_the_penalties_on_selectivity_at_age():
    weights = {"curvature": 3, "dome": 5, "change": 7}
    form = AtAge(name="s", ages=range(4), flat_from=2, start_a50=1, blocks=(0, 9), **weights)
    # The logs of three ages are -2, 1 and 0 in the first block, and -1, -1 and 0 in the second.
    logs, penalties = form.log_selectivity(nodes({"s.selectivity": [-2, -1, 1, -1]}))
    assert_allclose(logs.value[0].T * 3, [[-5, 4, 1, 1], [-1, -1, 2, 2]])
    assert {name: each.value.item() for name, each in penalties.items()} == pytest.approx(
        {"curvature": 3 * (16 + 1) / 2, "dome": 5, "change": 7 * (16 + 25 + 1) / 9}
    )
