"""Draws from a fitted model's posterior."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.minimise import WithGradient
from yearclass.engine.sampling import Chains, hamiltonian
from yearclass.engine.statistical.fit import Fit, finish

CHAINS = 8
_WARM_UP = 80


def posterior_of(fit: Fit) -> tuple[WithGradient, Array, Array]:
    """The negative log posterior, which is infinite out of bounds, its mode, and its spread."""
    objective = replace(fit.objective, for_sampling=True)
    low, high = objective.parameters.low, objective.parameters.high
    mode = finish(objective, fit.minimum.x, fit.estimated, None, lambda: None)
    if mode.spread is None or mode.at_bounds:
        name = (mode.at_bounds or [mode.least_determined])[0]
        raise ValueError(f"The posterior has no clear peak in {name}. Fix it, and sample again.")

    def bounded(x: Array) -> tuple[Array, Array]:
        values, gradients = objective.with_gradient(x)
        outside = (((x < low) | (x > high)) & fit.estimated).any(axis=1)
        return np.where(outside, np.inf, values), gradients

    return bounded, mode.minimum.x, mode.spread


def sample(
    fit: Fit, *, draws: int, seed: int, progress: Callable[[float], object] = lambda share: None
) -> Chains:
    """At least `draws` in all, over `CHAINS` chains."""
    each = max(-(-draws // CHAINS), 8)
    return hamiltonian(
        *posterior_of(fit),
        draws=each,
        chains=CHAINS,
        warm_up=_WARM_UP,
        seed=seed,
        progress=progress,
    )
