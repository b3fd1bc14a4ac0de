"""MCMC draws from a fitted model's posterior.

The catches are fitted closely, so the posterior is a thin, curved ridge that runs from a large
stock lightly fished to a small one heavily fished. The model is reparameterised for the sampler so
that the ridge is straight.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from yearclass.engine.arrays import Array, Mask, floats
from yearclass.engine.minimise import WithGradient, hessian_at, positive_definite_inverse
from yearclass.engine.sampling import Chains, hamiltonian_monte_carlo
from yearclass.engine.statistical.fit import Fit, minimise_objective, refine_fit

CHAINS = 8
_WARM_UP = 40
_RIDGE_POINTS, _RIDGE_NLL_RISE = 12, 8.0


def posterior_mode(fit: Fit) -> Fit:
    """Return the fit at the mode of the posterior that is sampled (see `Model.run`)."""
    objective = replace(fit.objective, for_sampling=True)
    mode = refine_fit(objective, fit.minimum.x, fit.estimated, None, lambda: None)
    if mode.covariance_root is None or mode.at_bounds:
        name = (mode.at_bounds or [mode.least_determined])[0]
        raise ValueError(
            f"The posterior has no clear mode in {name}. Fix that parameter, and sample again."
        )
    return mode


@dataclass(frozen=True, eq=False)
class _ProfileRidge:
    """The conditional modes of all other parameters, at evenly spaced values of one parameter.

    Subtracting them is a shear, whose Jacobian determinant is 1, so the density needs no
    correction.
    """

    index: int
    knots: Array
    shifts: Array
    sd: float

    def shift(self, at: Array) -> tuple[Array, Array]:
        """Return the shift and its derivative, each (batch, parameter).

        They come from a quadratic B-spline, which is extended linearly past its ends.
        """
        spacing = self.knots[1] - self.knots[0]
        place = np.nan_to_num((at - self.knots[0]) / spacing)
        middle = np.clip(np.rint(place), 1, len(self.knots) - 2).astype(int)
        before, here, after = self.shifts[middle - 1], self.shifts[middle], self.shifts[middle + 1]
        offset = (place - middle)[:, None]
        inside, second_difference = np.clip(offset, -0.5, 0.5), before - 2 * here + after
        derivative = (after - before) / 2 + second_difference * inside
        value = (
            here
            + second_difference / 8
            + (after - before) / 2 * inside
            + second_difference * inside**2 / 2
        )
        return value + derivative * (offset - inside), derivative / spacing


def _profile_ridge(mode: Fit, tick: Callable[[], object]) -> _ProfileRidge:
    """Return the ridge found by profiling over the last F that is estimated."""
    assert mode.covariance_root is not None
    places, centre = np.arange(len(mode.estimated)), mode.minimum.x
    of_f = places[mode.objective.parameters.slices["f"]]
    index = int([*places[mode.estimated], *of_f[mode.estimated[of_f]]][-1])
    spacing = min(float(np.sqrt((mode.covariance_root[:, index] ** 2).sum())), 0.5)
    points, others = {0: (centre, mode.minimum.value)}, mode.estimated & (places != index)
    for side in (-1, 1):
        earlier = None
        for count in range(side, side * (_RIDGE_POINTS + 1), side):
            last = points[count - side][0]
            start = 2 * last - points.get(count - 2 * side, (last,))[0]
            start[index] = centre[index] + count * spacing
            earlier = minimise_objective(mode.objective, start, others, 1e-3, earlier, tick)
            points[count] = earlier.x, earlier.value
            if not earlier.value < mode.minimum.value + _RIDGE_NLL_RISE:
                break
    path, values = (
        floats(each) for each in zip(*(points[count] for count in sorted(points)), strict=True)
    )
    knots, weights = path[:, index], np.exp(values.min() - values)
    sd = max(float(np.sqrt(np.cov(knots, aweights=weights, ddof=0))), spacing / 2)
    return _ProfileRidge(index, knots, (path - centre) * others, sd)


def _proposal_root(function: WithGradient, points: Array, mode: Fit, ridge: _ProfileRidge) -> Array:
    """Return a square root of the proposal covariance, as (direction, parameter).

    Across the ridge it comes from the mean Hessian at `points`, and along it from the ridge's SD.
    """
    free, gradients = mode.estimated, function(points)[1]
    hessian = np.mean(
        [hessian_at(function, x, g, free) for x, g in zip(points, gradients, strict=True)], axis=0
    )
    across = free & (np.arange(len(free)) != ridge.index)
    covariance = positive_definite_inverse(hessian[np.ix_(across[free], across[free])])
    root = np.zeros((free.sum(), len(free)))
    root[:-1, across] = np.linalg.cholesky(covariance).T
    root[-1, across] = -ridge.sd * covariance @ hessian[across[free]][:, ~across[free]].ravel()
    root[-1, ridge.index] = ridge.sd
    return root


def sample(
    fit: Fit, *, draws: int, seed: int, progress: Callable[[float], object] = lambda share: None
) -> Chains:
    """Return Hamiltonian Monte Carlo draws, as (chain, draw, parameter), unconstrained.

    There are at least `draws` in all, over `CHAINS` chains. `progress` is given the fraction done.
    """
    mode, parameters = posterior_mode(fit), fit.objective.parameters
    ridge, centre = _profile_ridge(mode, lambda: progress(0)), mode.minimum.x

    def reparameterised(y: Array) -> tuple[Array, Array]:
        shift, derivative = ridge.shift(y[:, ridge.index])
        values, gradients = mode.objective.with_gradient(y + shift)
        gradients[:, ridge.index] += (gradients * derivative).sum(axis=1)
        return values, gradients

    def allowed(y: Array) -> Mask:
        x = y + ridge.shift(y[:, ridge.index])[0]
        inside = (x >= parameters.low) & (x <= parameters.high)
        return np.asarray(inside[:, fit.estimated].all(axis=1))

    per_chain, starts = max(-(-draws // CHAINS), 8), None

    def report(before: int, turn: int) -> None:
        progress((before + turn) / (2 * _WARM_UP + per_chain))

    # The first round only spreads the chains out, to compute the Hessian where they will be.
    for kept, before in ((1, 0), (per_chain, _WARM_UP)):
        root = _proposal_root(
            reparameterised, centre[None] if starts is None else starts, mode, ridge
        )
        drawn = hamiltonian_monte_carlo(
            reparameterised,
            centre,
            root,
            draws=kept,
            chains=CHAINS,
            warm_up=_WARM_UP,
            seed=seed + before,
            starts=starts,
            allowed=allowed,
            progress=partial(report, before),
        )
        starts = drawn.draws[:, -1]
    flat = drawn.draws.reshape(-1, len(centre))
    return replace(
        drawn, draws=(flat + ridge.shift(flat[:, ridge.index])[0]).reshape(drawn.draws.shape)
    )
