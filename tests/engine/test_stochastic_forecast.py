"""The stochastic forecast, against a plain loop over the replicates with the same draws."""

from dataclasses import replace
from math import exp
from statistics import median

import numpy as np
import pytest
from numpy.testing import assert_allclose

from yearclass.engine.forecast.biology import Biology
from yearclass.engine.forecast.noise import paired_normals, resampled_in_pairs, with_reflections
from yearclass.engine.forecast.recruitment import Curve
from yearclass.engine.forecast.rules import IcesMsy
from yearclass.engine.forecast.stochastic import StochasticModel, monte_carlo_error
from yearclass.engine.forecast.targets import Target

YEARS, AGES, F_BEFORE, M_BEFORE = 5, 4, 0.3, 0.4


def made_up(count=12, seed=1, **changes):
    """Every input differs by year, and M and selectivity by replicate too."""
    rng = np.random.default_rng(seed)

    def biology():
        selectivity = rng.lognormal(0, 0.3, (count, AGES))
        weights = np.arange(1, AGES + 1) * rng.uniform(0.8, 1.2, (3, AGES))
        return Biology(
            m=rng.uniform(0.1, 0.4, (count, AGES)),
            selectivity=selectivity / selectivity[:, 1:3].mean(axis=1, keepdims=True),
            catch_weights=weights[0],
            stock_weights=weights[1],
            landed_weights=0.7 * weights[2],
            maturity=np.sort(rng.random(AGES)),
            f_before_spawning=F_BEFORE,
            m_before_spawning=M_BEFORE,
            plus_group=True,
        )

    model = StochasticModel(
        numbers=rng.lognormal([7, 6.5, 6, 6], 0.3, (count, AGES)),
        f=rng.lognormal(-1.2, 0.3, (YEARS, count)),
        biology=[biology() for _ in range(YEARS)],
        survival_noise=rng.lognormal(0, 0.2, (YEARS, count, AGES)),
        curve=Curve("constant", 1000.0),
        recruit_noise=rng.lognormal(0, 0.5, (YEARS, count)),
        from_next_year=("m",),
    )
    return replace(model, **changes)


def bisect(rising):
    low, high = 0.0, 20.0
    for _ in range(45):
        middle = (low + high) / 2
        low, high = (middle, high) if rising(middle) < 0 else (low, middle)
    return low


class Plain:
    """One replicate in one year, whose F at age is `scale` times the model's."""

    def __init__(self, model, year, at, numbers, scale, spawners=()):
        self.model, self.year, self.at, self.scale = model, year, at, scale
        self.numbers, self.spawners, self.biology = numbers, spawners, model.biology[year]
        self.f_at_age = scale * model.f[year, at] * self.biology.selectivity[at]

    def times(self, s):
        return Plain(self.model, self.year, self.at, self.numbers, s * self.scale, self.spawners)

    def totals(self):
        b, found = self.biology, {"catch": 0.0, "landings": 0.0, "ssb": 0.0}
        for age, (n, f, m) in enumerate(
            zip(self.numbers, self.f_at_age, b.m[self.at], strict=True)
        ):
            caught = n * f / (f + m) * (1 - exp(-f - m))
            found["catch"] += caught * b.catch_weights[age]
            found["landings"] += caught * b.landed_weights[age]
            alive = n * exp(-F_BEFORE * f - M_BEFORE * m)
            found["ssb"] += alive * b.stock_weights[age] * b.maturity[age]
        weights = self.numbers[1:3] if b.weighted_ages else None
        return found | {"f": np.average(self.f_at_age[1:3], weights=weights)}

    def older(self):
        model, year, at = self.model, self.year + 1, self.at
        new, f = model.biology[year], self.f_at_age
        if "selectivity" in model.from_next_year:
            f = f[1:3].mean() * new.selectivity[at]
        m = (new if "m" in model.from_next_year else self.biology).m[at]
        left = self.numbers * np.exp(-f - m)
        numbers = np.array([0, *left[:-2], left[-2] + left[-1]]) * model.survival_noise[year, at]
        spawners = [*(self.spawners or model.earlier_spawners), self.totals()["ssb"]]
        numbers[0] = model.curve(spawners[-model.lag]) * model.recruit_noise[year, at]
        numbers[0] = model.known_recruits.get(year, numbers[0])
        return Plain(model, year, at, numbers, self.scale, spawners)


def middle(stocks, name, s=1.0):
    return median(each.times(s).totals()[name] for each in stocks)


def fished(stocks, kind, value):
    def at_f(those, f):
        return [each.times(f / middle(those, "f")) for each in those]

    def ssb_after(f):
        return middle(at_f([each.older() for each in at_f(stocks, f)], f), "ssb")

    if kind == "last_f":
        return [each.times(value) for each in stocks]
    if kind == "f_times":
        return [each.times(value / each.scale) for each in stocks]
    if kind == "f":
        return at_f(stocks, value)
    if kind == "next_ssb":
        return at_f(stocks, bisect(lambda f: value - ssb_after(f)))
    if kind == "rule":
        return at_f(stocks, bisect(lambda f: f - 0.4 * middle(at_f(stocks, f), "ssb") / value))
    groups = [[each] for each in stocks] if stocks[0].model.exact_catch else [stocks]
    scales = [bisect(lambda s, those=those: middle(those, kind, s) - value) for those in groups]
    return [each.times(s) for those, s in zip(groups, scales, strict=True) for each in those]


def target_of(kind, value):
    if kind == "rule":
        return Target("rule", rule=IcesMsy(target=0.4, trigger=value))
    return Target(kind, value)


MEDIANS = [("catch", 900), ("last_f", 0.8), ("landings", 500), ("f_times", 1.5)]
WEIGHTED = [replace(each, weighted_ages=slice(1, 3)) for each in made_up().biology]
RICKER = {"curve": Curve("ricker", 1.0, 3e-4), "lag": 2, "earlier_spawners": [1500.0]}


@pytest.mark.parametrize(
    ("plan", "changes"),
    [
        (MEDIANS, {}),
        ([("catch", 700), ("f", 0.3), ("landings", 400), ("last_f", 1)], {"exact_catch": True}),
        ([("f", 0.2), ("next_ssb", 1500), ("last_f", 1)], {"from_next_year": ("m", "selectivity")}),
        ([("f_times", 1), ("rule", 9000), ("f", 0.5)], {"from_next_year": ()}),
        ([("f", 0.3), ("catch", 900), ("f", 0.2)], {"biology": WEIGHTED}),
        (MEDIANS, RICKER | {"known_recruits": {3: 50.0}}),
    ],
)
def test_each_replicate_is_that_of_a_plain_loop(plan, changes):
    model = made_up(**changes)
    run = model.base_year(10).project_with([target_of(*each) for each in plan])
    stocks = [Plain(model, 0, at, numbers, 1.0) for at, numbers in enumerate(model.numbers)]
    for year, target in enumerate(plan):
        stocks = fished(stocks, *target)
        for name in ("f", "catch", "landings", "ssb"):
            wanted = [each.totals()[name] for each in stocks]
            assert_allclose(getattr(run, name)[:, year], wanted, rtol=1e-7)
        stocks = [each.older() for each in stocks]


def test_fishing_resumes_after_a_closure_and_stops_at_the_cap():
    run = (
        made_up()
        .base_year(2)
        .project_with([Target("f", 0), Target("f", 0.3), Target("catch", 1e9)])
    )
    assert_allclose(np.median(run.f, axis=0), [0, 0.3, 2])
    assert run.capped.mean(axis=0).tolist() == [0, 0, 1]


def test_each_group_has_the_medians_that_it_would_have_alone():
    model, groups = made_up(), np.array([[0, 3, 4, 7, 9], [1, 2, 3, 10, 11]])
    rule = IcesMsy(target=0.4, trigger=6000.0, limit=2500.0)

    def advice(members):
        return rule.catch(model.subsamples(members, 4).base_year(10).after([Target("catch", 900)]))

    assert_allclose(advice(groups), [advice(each[None]).item() for each in groups], rtol=1e-7)


def test_the_error_of_a_median_is_that_of_theory():
    """For normal values it is sd sqrt(pi / 2n). Values repeated in pairs count once."""
    model, errors = made_up(count=2000), []
    for seed in range(12):
        values = np.random.default_rng(seed).normal(100, 5, 1000).repeat(2)
        errors.append(
            monte_carlo_error(
                lambda each: each.median(each.numbers[:, 0]),
                replace(model, numbers=values[:, None]),
                years=1,
                together=2,
                seed=seed,
            )
        )
    assert np.mean(errors) == pytest.approx(5 * np.sqrt(np.pi / 2000), rel=0.12)


def test_antithetic_pairs_keep_each_replicates_distribution():
    z = paired_normals(1, 0, (2, 9999, 3))
    assert_allclose(z[:, :-1:2], -z[:, 1::2])
    assert z.std() == pytest.approx(1, abs=0.02)
    drawn = resampled_in_pairs(np.array([5.0, 1, 9, 2]), 1, (1, 8000))[0]
    assert set(drawn[::2] * drawn[1::2]) == {9, 10}
    assert_allclose(np.unique(drawn[::2], return_counts=True)[1], 1000, rtol=0.1)
    assert with_reflections(np.array([[8.0, 0]]), np.array([4.0, 0])).tolist() == [[8, 0], [2, 0]]
