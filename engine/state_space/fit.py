"""The search for the parameters of greatest likelihood."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from yearclass.engine.arrays import Array, Mask, floats
from yearclass.engine.state_space.joint import Density, Parts
from yearclass.engine.state_space.laplace import Laplace, NoMode, approximate
from yearclass.engine.state_space.model import Model
from yearclass.engine.state_space.start import HEAVY_F, LIGHT_F, rough_parameters, rough_states

MOST_CELLS = 6_000_000
"""Years times states times the greater of states and parameters. Memory follows it."""
MOST_PARAMETERS = 400
ENOUGH_GAIN = 1e-9
"""It stops when the next step would gain less than this in log likelihood."""
_ROUNDING_GAIN = 1e-5
"""Or this, if rounding stops it first, as when a standard deviation runs to zero."""
_STEEP = 1.0
"""With a gradient above this, a small gain is believed only from a fresh Hessian."""
_MOST_STEPS, _MOST_WARM_STEPS, _MOST_TRIES, _NEAR = 200, 40, 8, 0.5
_LOOSE, _TIGHT = 1e-3, 1e-13
"""How near the likeliest states must be, in log density, at the start and at the end."""
Progress = Callable[[str], object]


@dataclass(frozen=True, eq=False)
class Fit:
    parts: Parts
    best: Laplace
    free: Mask
    """The parameters that were estimated, and not held."""
    curvature: Array
    """Near the Hessian of the free parameters: what the search has learnt of it."""
    converged: bool
    gain: float
    """What one more step would be expected to gain."""
    steps: int

    @property
    def model(self) -> Model:
        return self.parts.model

    @property
    def names(self) -> list[str]:
        return list(self.parts.parameters.positions)

    @property
    def aic(self) -> float:
        return 2 * (self.best.value + int(self.free.sum()))


def fit_model(
    model: Model,
    *,
    held: Mapping[str, float] | None = None,
    earlier: Fit | None = None,
    progress: Progress = lambda text: None,
) -> Fit:
    """`held` values are on the natural scale. If a start from `earlier` fails, it starts cold."""
    parts = laid_out(model)
    theta = _held(parts, held or {})
    with np.errstate(all="ignore"):
        if earlier and earlier.converged and earlier.model.ages == model.ages:
            with suppress(NoMode):
                if (found := _warm(parts, theta, earlier, progress)).converged:
                    return found
        return _cold(parts, theta, progress)


def _cold(parts: Parts, held: Array, progress: Progress) -> Fit:
    """Return the fit from a heavily fished stock or, if only that converges, from a lighter F."""
    failed = None
    for f in (HEAVY_F, LIGHT_F):
        states = rough_states(parts.model, f)
        with suppress(NoMode):
            first = _at(parts, rough_parameters(parts, states, held), states, _LOOSE)
            if (found := _search(first, np.isnan(held), None, _MOST_STEPS, progress)).converged:
                return found
            failed = failed or found
    if failed is None:
        raise ValueError(
            "No stock is found that could give these data. Look for a value that is far out. "
            "If few are caught at the oldest ages, lower the last age. "
            "If the first year lacks a catch at some ages, start in a later year."
        )
    return failed


def laid_out(model: Model) -> Parts:
    """Refuses a model that cannot be fitted, or is too large."""
    if model.years < 3 or model.ages < 2:
        raise ValueError("The state-space model needs three years and two ages, or more.")
    if not model.fished.any() or not model.seen(model.fleets[0]).any():
        raise ValueError("The state-space model needs a catch above zero at an age that has an F.")
    rows = model.size + sum(len(fleet.observed) for fleet in model.fleets)
    if model.years * rows * model.size <= MOST_CELLS:
        parts = Parts(model)
        count = len(parts.parameters)
        if count <= MOST_PARAMETERS and model.years * rows * count <= MOST_CELLS:
            return parts
    raise ValueError("This is too large for the state-space model. Analyse fewer ages or years.")


def _held(parts: Parts, held: Mapping[str, float]) -> Array:
    """NaN for the free ones. A name that this model has no data for is passed over."""
    theta = np.full(len(parts.parameters), np.nan)
    for name, value in held.items():
        if (at := parts.parameters.positions.get(name)) is not None:
            with np.errstate(all="ignore"):
                theta[at] = parts.parameters.roles[at].searched(value)
            if not np.isfinite(theta[at]):
                raise ValueError(f"{name} cannot be {value:g}.")
    return theta


def _at(parts: Parts, theta: Array, states: Array, tolerance: float) -> Laplace:
    try:
        found = approximate(Density(parts, theta), states, tolerance)
    except np.linalg.LinAlgError:
        raise NoMode from None
    if not (np.isfinite(found.value) and np.isfinite(found.gradient).all()):
        raise NoMode
    return found


def _warm(parts: Parts, held: Array, earlier: Fit, progress: Progress) -> Fit:
    model, was, free = parts.model, earlier.model, np.isnan(held)
    years = np.clip(np.arange(model.years) + model.first_year - was.first_year, 0, was.years - 1)
    before, ages = earlier.best.states[years], model.ages
    an_age = [list(model.f_states).index(state) for state in range(model.size - ages)]
    states = before[:, [*range(ages), *(ages + max(was.f_states[age], 0) for age in an_age)]]
    places = np.array(
        [earlier.parts.parameters.positions.get(n, -1) for n in parts.parameters.positions]
    )
    theta = np.where(free, np.append(earlier.best.theta, np.nan)[places], held)
    curvature = None
    if (places[free] >= 0).all() and earlier.free[places[free]].all():
        among_free = (np.cumsum(earlier.free) - 1)[places[free]]
        curvature = earlier.curvature[np.ix_(among_free, among_free)]
    if np.isnan(theta).any():
        theta = rough_parameters(parts, states, theta)
    return _search(
        _at(parts, theta, states, _LOOSE / 100), free, curvature, _MOST_WARM_STEPS, progress
    )


def _search(
    now: Laplace, free: Mask, curvature: Array | None, most: int, progress: Progress
) -> Fit:
    """Steps by the average information while far away, and then by BFGS from that."""
    far, fresh, gain, steps, done = curvature is None, False, np.inf, 0, False
    while steps < most:
        progress("Fitting")
        if far or curvature is None:
            curvature, fresh = _positive(now.information()[np.ix_(free, free)]), True
        step, gain = _step(now, free, curvature)
        steep = abs(now.gradient[step != 0]).max(initial=0) > _STEEP
        if not fresh and (gain < 0 or (steep and gain < _ROUNDING_GAIN)):
            curvature = None  # Rounding has spoilt the BFGS updates, so the gain means nothing.
            continue
        if done := 0 <= gain < ENOUGH_GAIN and now.shortfall < ENOUGH_GAIN:
            break
        steps += 1
        if (after := _along(now, step, gain)) is None:
            # The gradient at rough states can point uphill, most of all when a variance is small.
            if exact := _with_exact_states(now):
                now = exact
                continue
            if (done := 0 <= gain < _ROUNDING_GAIN) or fresh:
                break
            curvature = None
            continue
        far, fresh = far and now.value - after.value > _NEAR, False
        if not far:
            moved, change = (after.theta - now.theta)[free], (after.gradient - now.gradient)[free]
            curvature = _updated(curvature, moved, change)
        now = after
    if curvature is None:
        curvature = _positive(now.information()[np.ix_(free, free)])
    return Fit(now.point.density.parts, now, free, curvature, bool(done), gain, steps)


def _with_exact_states(now: Laplace) -> Laplace | None:
    """Return the same parameters at their likeliest states, or None if those are no nearer."""
    if now.shortfall >= _TIGHT:
        with suppress(NoMode):
            return _at(now.point.density.parts, now.theta, now.states, _TIGHT)
    return None


def _limits(now: Laplace) -> Array:
    return floats([role.limits for role in now.point.density.parts.parameters.roles]).T


def _step(now: Laplace, free: Mask, curvature: Array) -> tuple[Array, float]:
    """Newton's step, damped until no parameter moves by more than 1, and its undamped gain."""
    (low, high), step = _limits(now), np.zeros(len(free))
    moving = free & np.where(now.gradient > 0, now.theta > low, now.theta < high)
    slope, curvature = now.gradient[moving], curvature[np.ix_(moving[free], moving[free])]
    step[moving] = -np.linalg.solve(curvature, slope)
    gain = float(-step @ now.gradient / 2)
    for damping in (0.25, 1, 4):
        if abs(step).max() > 1:
            step[moving] = -np.linalg.solve(curvature + damping * np.diag(abs(slope)), slope)
    return step / abs(step).max(initial=1), gain


def _along(now: Laplace, step: Array, gain: float) -> Laplace | None:
    """A lower point along the step."""
    parts, tolerance = now.point.density.parts, min(max(gain / 1e4, _TIGHT), _LOOSE)
    for _ in range(_MOST_TRIES):
        theta = np.clip(now.theta + step, *_limits(now), where=step != 0, out=now.theta.copy())
        with suppress(NoMode):
            tried = _at(
                parts, theta, now.states + now.state_slopes @ (theta - now.theta), tolerance
            )
            if tried.value < now.value + 1e-10:
                return tried
        step = step / 3
    return None


def _positive(matrix: Array) -> Array:
    sizes, directions = np.linalg.eigh(np.nan_to_num(matrix, posinf=0, neginf=0))
    return np.asarray((directions * np.maximum(abs(sizes), 1e-4)) @ directions.T)


def _updated(curvature: Array, moved: Array, change: Array) -> Array:
    """BFGS, damped as by Powell (1978) so that it stays positive definite."""
    expected = curvature @ moved
    if not (size := moved @ expected) > 0:
        return curvature
    if moved @ change < 0.2 * size:
        change = expected + (change - expected) * 0.8 * size / (size - moved @ change)
    return np.asarray(
        curvature
        + np.outer(change, change) / (moved @ change)
        - np.outer(expected, expected) / size
    )
