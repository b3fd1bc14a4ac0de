"""The statistical model against scipy's BFGS, and its sampler against random-walk Metropolis."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
from ratios import Ratio, milliseconds, peak_megabytes
from scipy.optimize import minimize

from yearclass.engine.sampling import effective_sample_size
from yearclass.engine.statistical.fit import Fit, fit_model
from yearclass.engine.statistical.model import Model
from yearclass.engine.statistical.posterior import CHAINS, posterior_mode, sample
from yearclass.sample_data.simulator import LIKE_HAMEL, simulate
from yearclass.workbench import Assessment, Stock, open_stock
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.methods.statistical.model import model

_WALK_STEPS, _THINNING = 80_000, 20


def _by_scipy(fit: Fit) -> tuple[float, float]:
    """Milliseconds and the objective reached, from the same start, with numerical gradients."""
    objective, start = fit.objective, fit.objective.parameters.start

    def value(free: np.ndarray) -> float:
        x = start.copy()
        x[fit.estimated] = free
        return float(np.nan_to_num(objective.value(x[None])[0], nan=1e30))

    began = time.perf_counter()
    found = minimize(value, start[fit.estimated], method="BFGS")
    return 1000 * (time.perf_counter() - began), float(found.fun)


def _edited(stock: Stock) -> Model:
    table = stock.tables["fishery-ages"]
    cell = table.rows[6], table.columns[-1]
    count = table.over([cell[0]], [cell[1]]).item()
    return model(Analysis(stock.with_cells("fishery-ages", {cell: count + 1})))


def _fits(name: str, stock: Stock) -> Iterator[Ratio]:
    first, second = model(Analysis(stock)), _edited(stock)
    fit = fit_model(first)
    cold, warm = milliseconds(lambda: fit_model(first), lambda: fit_model(second, earlier=fit))
    theirs, reached = _by_scipy(fit)
    yield Ratio(f"{name}, a cold fit", cold, "scipy's BFGS", theirs, "ms", most=1 / 20)
    yield Ratio(f"{name}, its objective", fit.minimum.value, "scipy's", reached + 1e-8, "", most=1)
    yield Ratio(f"{name}, a refit", warm, "a cold fit", cold, "ms", most=1 / 5)


def _random_walk(fit: Fit) -> np.ndarray:
    """With the same chains in a batch, no gradients, and the best Gaussian proposal."""
    mode = posterior_mode(fit)
    centre, root = mode.minimum.x, mode.covariance_root
    objective, rng = replace(fit.objective, for_sampling=True), np.random.default_rng(1)
    x = centre + 0.5 * rng.standard_normal((CHAINS, len(root))) @ root
    value, kept = objective.value(x), []
    for step in range(_WALK_STEPS):
        moves = rng.standard_normal((CHAINS, len(root))) @ root
        tried = x + 2.38 / np.sqrt(len(root)) * moves
        new = objective.value(tried)
        moved = np.log(rng.random(CHAINS)) < value - new
        x, value = np.where(moved[:, None], tried, x), np.where(moved, new, value)
        if step % _THINNING == 0 and step > _WALK_STEPS // 10:
            kept.append(x)
    return np.stack(kept, axis=1)


def _per_second(fit: Fit, draw: Callable[[], np.ndarray]) -> float:
    began = time.perf_counter()
    draws = draw()
    seconds = time.perf_counter() - began
    return float(np.median(effective_sample_size(draws[..., fit.estimated]))) / seconds


def measure() -> Iterator[Ratio]:
    large = simulate(LIKE_HAMEL, 1)[0]
    yield from _fits("Goose Island", open_stock("goose-island-perch"))
    yield from _fits("Hamel's size", large)
    fit = fit_model(model(Analysis(large)))
    ours = _per_second(fit, lambda: sample(fit, draws=1000, seed=1).draws)
    theirs = _per_second(fit, lambda: _random_walk(fit))
    yield Ratio(
        "effective draws, median", ours, "random-walk Metropolis", theirs, "a second", least=20
    )
    memory = peak_megabytes(lambda: Assessment(large).table("posterior"))
    yield Ratio("a fit and its posterior", memory, "the limit", 500, "MB", most=1)
