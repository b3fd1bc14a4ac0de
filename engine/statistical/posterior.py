"""Draws from a fitted model's posterior.

The catches are fitted closely, so the posterior is a thin, curved ridge that runs from a large
stock lightly fished to a small one heavily fished. The sampler moves in coordinates in which that
ridge is straight.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from yearclass.engine.arrays import Array, Mask, floats
from yearclass.engine.minimise import WithGradient, downhill_inverse, hessian_at
from yearclass.engine.sampling import Chains, hamiltonian
from yearclass.engine.statistical.fit import Fit, finish, search

CHAINS = 8
_WARM_UP = 40
_RIDGE_POINTS, _RIDGE_RISE = 12, 8.0


def posterior_mode(fit: Fit) -> Fit:
    """Its objective is the negative log posterior."""
    objective = replace(fit.objective, for_sampling=True)
    mode = finish(objective, fit.minimum.x, fit.estimated, None, lambda: None)
    if mode.spread is None or mode.at_bounds:
        name = (mode.at_bounds or [mode.least_determined])[0]
        raise ValueError(f"The posterior has no clear peak in {name}. Fix it, and sample again.")
    return mode


@dataclass(frozen=True, eq=False)
class _Ridge:
    """The best values of all the other parameters, at evenly spaced values of one.

    Shifting by it changes no volume, so the posterior needs no correction.
    """

    along: int
    knots: Array
    shifts: Array
    sd: float

    def shift(self, at: Array) -> tuple[Array, Array]:
        """The shift and its slope, by a quadratic B-spline that runs straight on past its ends."""
        spacing = self.knots[1] - self.knots[0]
        place = np.nan_to_num((at - self.knots[0]) / spacing)
        middle = np.clip(np.rint(place), 1, len(self.knots) - 2).astype(int)
        before, here, after = self.shifts[middle - 1], self.shifts[middle], self.shifts[middle + 1]
        offset = (place - middle)[:, None]
        inside, bend = np.clip(offset, -0.5, 0.5), before - 2 * here + after
        slope = (after - before) / 2 + bend * inside
        value = here + bend / 8 + (after - before) / 2 * inside + bend * inside**2 / 2
        return value + slope * (offset - inside), slope / spacing


def _ridge(mode: Fit, tick: Callable[[], object]) -> _Ridge:
    """Along the last F that is estimated."""
    assert mode.spread is not None
    places, centre = np.arange(len(mode.estimated)), mode.minimum.x
    of_f = places[mode.objective.parameters.places["f"]]
    along = int([*places[mode.estimated], *of_f[mode.estimated[of_f]]][-1])
    spacing = min(float(np.sqrt((mode.spread[:, along] ** 2).sum())), 0.5)
    points, others = {0: (centre, mode.minimum.value)}, mode.estimated & (places != along)
    for side in (-1, 1):
        earlier = None
        for count in range(side, side * (_RIDGE_POINTS + 1), side):
            last = points[count - side][0]
            guess = 2 * last - points.get(count - 2 * side, (last,))[0]
            guess[along] = centre[along] + count * spacing
            earlier = search(mode.objective, guess, others, 1e-3, earlier, tick)
            points[count] = earlier.x, earlier.value
            if not earlier.value < mode.minimum.value + _RIDGE_RISE:
                break
    path, values = (
        floats(each) for each in zip(*(points[count] for count in sorted(points)), strict=True)
    )
    knots, weights = path[:, along], np.exp(values.min() - values)
    sd = max(float(np.sqrt(np.cov(knots, aweights=weights, ddof=0))), spacing / 2)
    return _Ridge(along, knots, (path - centre) * others, sd)


def _spread(function: WithGradient, points: Array, mode: Fit, ridge: _Ridge) -> Array:
    """From the mean curvature at these points across the ridge, and its length along it."""
    free, gradients = mode.estimated, function(points)[1]
    hessian = np.mean(
        [hessian_at(function, x, g, free) for x, g in zip(points, gradients, strict=True)], axis=0
    )
    across = free & (np.arange(len(free)) != ridge.along)
    covariance = downhill_inverse(hessian[np.ix_(across[free], across[free])])
    spread = np.zeros((free.sum(), len(free)))
    spread[:-1, across] = np.linalg.cholesky(covariance).T
    spread[-1, across] = -ridge.sd * covariance @ hessian[across[free]][:, ~across[free]].ravel()
    spread[-1, ridge.along] = ridge.sd
    return spread


def sample(
    fit: Fit, *, draws: int, seed: int, progress: Callable[[float], object] = lambda share: None
) -> Chains:
    """At least `draws` in all, over `CHAINS` chains."""
    mode, parameters = posterior_mode(fit), fit.objective.parameters
    ridge, centre = _ridge(mode, lambda: progress(0)), mode.minimum.x

    def straightened(y: Array) -> tuple[Array, Array]:
        shift, slope = ridge.shift(y[:, ridge.along])
        values, gradients = mode.objective.with_gradient(y + shift)
        gradients[:, ridge.along] += (gradients * slope).sum(axis=1)
        return values, gradients

    def allowed(y: Array) -> Mask:
        x = y + ridge.shift(y[:, ridge.along])[0]
        inside = (x >= parameters.low) & (x <= parameters.high)
        return np.asarray(inside[:, fit.estimated].all(axis=1))

    each, starts = max(-(-draws // CHAINS), 8), None

    def report(before: int, turn: int) -> None:
        progress((before + turn) / (2 * _WARM_UP + each))

    # The first round only spreads the chains out, to measure the curvature where they will be.
    for kept, before in ((1, 0), (each, _WARM_UP)):
        spread = _spread(straightened, centre[None] if starts is None else starts, mode, ridge)
        drawn = hamiltonian(
            straightened,
            centre,
            spread,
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
        drawn, draws=(flat + ridge.shift(flat[:, ridge.along])[0]).reshape(drawn.draws.shape)
    )
