"""Small state-space stocks, and their joint density, by plain loops from the model's equations."""

from dataclasses import replace
from math import exp, log, tanh

import numpy as np

from yearclass.engine.state_space.model import NO_F, Fleet, Model

M = 0.2


def simulated(seed, ages=4, years=25):
    """A model with SAM's defaults and data drawn from it, and the true N and F."""
    rng = np.random.default_rng(seed)
    states = [*range(ages - 1), ages - 2]
    apart = abs(np.subtract.outer(range(ages - 1), range(ages - 1)))
    steps = rng.multivariate_normal(np.zeros(ages - 1), 0.12**2 * 0.8**apart, years)
    steps -= steps.mean(axis=0) * (years > 60)  # Keeps a long series' F within reason.
    f = np.exp(np.log(np.linspace(0.2, 0.5, ages - 1)) + steps.cumsum(axis=0)).T[states]
    n = np.outer(1e4 * np.exp(-0.5 * np.arange(ages)), np.ones(years))
    for year in range(1, years):
        alive = n[:, year - 1] * np.exp(-f[:, year - 1] - M)
        n[:, year] = [n[0, year - 1], *alive[:-2], alive[-2] + alive[-1]]
        n[:, year] *= np.exp(rng.normal(0, [0.3] + [0.1] * (ages - 1)))
    caught = n * f / (f + M) * (1 - np.exp(-f - M)) * np.exp(rng.normal(0, 0.15, n.shape))
    seen = 0.01 * n * np.exp(-0.4 * (f + M)) * np.exp(rng.normal(0, 0.25, n.shape))
    fleets = [
        Fleet(name="catch", observed=caught, kind="catch", sd=["catch"] * ages),
        Fleet(name="trawl", observed=seen, time=0.4, sd=["trawl"] * ages, q=[*map(str, states)]),
    ]
    model = Model(
        fleets=fleets,
        m=np.full(n.shape, M),
        plus_group=True,
        f_states=states,
        f_sd=["f"] * (ages - 1),
        n_sd=["recruits"] + ["older"] * (ages - 1),
    )
    return model, n, f


def with_fleet(model, at, **changes):
    fleets = list(model.fleets)
    fleets[at] = replace(fleets[at], **changes)
    return replace(model, fleets=fleets)


def _normal(errors, covariance):
    """The negative log density."""
    errors, covariance = np.array(errors), np.array(covariance)
    size = np.linalg.slogdet(2 * np.pi * covariance)[1]
    return (errors @ np.linalg.solve(covariance, errors) + size) / 2


def _f_step(model, p, before, after):
    count = len(before)
    if model.f_process != "separable":
        rho = tanh(p.get("f_rho.ages", 0))
        sd = [exp(p[f"f_sd.{name}"]) for name in model.f_sd]
        power = (lambda i, j: i != j) if model.f_process == "alike" else (lambda i, j: abs(i - j))
        each = range(count)
        return _normal(
            after - before, [[sd[i] * sd[j] * rho ** power(i, j) for j in each] for i in each]
        )
    # The change of variables to a level and a pattern has a determinant of 1 / count.
    level = after.mean() - tanh(p["f_memory.level"]) * before.mean() - p["f_drift.level"]
    total = log(count) + _normal([level], [[exp(2 * p["f_sd.level"])]])
    for state in range(count - 1):
        now, was = after[state] - after.mean(), before[state] - before.mean()
        error = now - tanh(p["f_memory.pattern"]) * was - p[f"f_drift.{state + 1}"]
        total += _normal([error], [[exp(2 * p["f_sd.pattern"])]])
    return total


def _seen_by(model, fleet, row, year, n, f):
    z, age = f + model.m[:, year], fleet.first_age + row
    if fleet.kind == "catch":
        return n[age] * f[age] / z[age] * (1 - exp(-z[age]))
    if fleet.kind == "numbers":
        last = len(n) if fleet.plus_group and row == len(fleet.observed) - 1 else age + 1
        return sum(n[a] * exp(-fleet.time * z[a]) for a in range(age, last))
    share = {
        "spawners": np.exp(-model.f_before_spawning * f - model.m_before_spawning * (z - f)),
        "fishable": f / f.sum() * np.exp(-z / 2),
        "total": np.exp(-fleet.time * z),
    }[fleet.kind]
    return (n * share * fleet.per_fish[:, year]).sum()


def _correlations(fleet, p):
    count = len(fleet.observed)
    if fleet.correlation == "unstructured":
        lower = np.eye(count)
        for i, j in zip(*np.tril_indices(count, -1), strict=True):
            lower[i, j] = p[f"loading.{fleet.name}.{i + 1}.{j + 1}"]
        both = lower @ lower.T
        return both / np.sqrt(np.outer(both.diagonal(), both.diagonal()))
    if fleet.correlation == "independent":
        return np.eye(count)
    places = np.cumsum([0, *(exp(p[f"gap.{name}"]) if name else 1e4 for name in fleet.gaps)])
    return 0.5 ** abs(np.subtract.outer(places, places))


def _observed(model, fleet, p, year, n, f):
    def own(role, names, row):
        return p[f"{role}.{names[row]}"] if names and names[row] else 0

    rows, errors, sds = [], [], []
    for row, value in enumerate(fleet.observed[:, year]):
        if not value > 0 or (fleet.kind == "catch" and not f[row]):
            continue
        mean = exp(own("power", fleet.power, row)) * log(_seen_by(model, fleet, row, year, n, f))
        mean += own("q", fleet.q, row) - p.get(f"scale.{fleet.scale.get((row, year))}", 0)
        sd = exp(own("sd", fleet.sd, row))
        if fleet.weights is not None and fleet.weights[row, year] > 0:
            weight = fleet.weights[row, year]
            sd = weight**0.5 if fleet.weights_are_variances else sd / weight**0.5
        elif (row, year) in fleet.extra_sd:
            sd *= exp(p[f"extra_sd.{fleet.extra_sd[row, year]}"])
        elif fleet.link and fleet.link[row]:
            sd = log(1 + sd * exp(mean) ** (exp(own("link", fleet.link, row)) - 1)) ** 0.5
        rows, errors, sds = [*rows, row], [*errors, log(value) - mean], [*sds, sd]
    covariance = _correlations(fleet, p)[np.ix_(rows, rows)] * np.outer(sds, sds)
    return _normal(errors, covariance) if rows else 0


def joint(model, p, states):
    """The negative log density of states (year, state). `p` is on the estimation scale, by name."""
    ages = model.ages
    total = log(model.size - ages) if model.f_process == "separable" else 0
    for year, state in enumerate(states):
        n = np.exp(state[:ages])
        f = np.array([0 if each == NO_F else exp(state[ages + each]) for each in model.f_states])
        total += sum(_observed(model, fleet, p, year, n, f) for fleet in model.fleets)
        if year + 1 < len(states):
            alive = n * np.exp(-f - model.m[:, year])
            means = np.log([n[0], *alive[:-2], alive[-2] + alive[-1] * model.plus_group])
            if model.recruit_levels:
                means[0] = p[f"recruits.{model.recruit_levels[year + 1]}"]
            variances = np.diag([exp(2 * p[f"n_sd.{name}"]) for name in model.n_sd])
            total += _normal(states[year + 1, :ages] - means, variances)
            total += _f_step(model, p, state[ages:], states[year + 1, ages:])
    return total


def dense(blocks):
    years, size, _ = blocks.diagonal.shape
    whole = np.zeros((years, size, years, size))
    for year in range(years):
        whole[year, :, year] = blocks.diagonal[year]
        if year:
            whole[year - 1, :, year] = blocks.upper[year - 1]
            whole[year, :, year - 1] = blocks.upper[year - 1].T
    return whole.reshape(years * size, -1)
