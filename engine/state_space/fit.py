"""Maximum likelihood estimation: the outer optimisation, over the parameters."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from yearclass.engine.arrays import Array, Mask, floats
from yearclass.engine.state_space.joint import JointDensity, ModelStructure
from yearclass.engine.state_space.laplace import Laplace, ModeNotFound, laplace_approximation
from yearclass.engine.state_space.model import Model
from yearclass.engine.state_space.start import HIGH_F, LOW_F, initial_parameters, initial_states

MAX_CELLS = 6_000_000
"""Years times states times the greater of states and parameters. Memory follows it."""
MAX_PARAMETERS = 400
GAIN_TOLERANCE = 1e-9
"""The fit has converged when the next step would gain less than this in log-likelihood."""
_ROUNDING_GAIN = 1e-5
"""The looser tolerance if rounding stops the line search, as when an SD tends to zero."""
_STEEP = 1.0
"""With a gradient above this, a small gain is believed only from a fresh Hessian."""
_MAX_STEPS, _MAX_WARM_STEPS, _MAX_TRIES = 200, 40, 8
_NEAR = 0.5
"""BFGS takes over once a step gains less than this in log-likelihood."""
_LOOSE, _TIGHT = 1e-3, 1e-13
"""The tolerance of the inner optimisation, in log density, at the start and at the end."""
Progress = Callable[[str], object]


@dataclass(frozen=True, eq=False)
class Fit:
    """The result of the optimisation. Check `converged` before using it."""

    structure: ModelStructure
    best: Laplace
    """The Laplace approximation at the estimates."""
    free: Mask
    """The parameters that were estimated, and not fixed."""
    approximate_hessian: Array
    """The optimiser's approximation to the Hessian in the free parameters."""
    converged: bool
    gain: float
    """The gain in log-likelihood that is expected from one more step."""
    steps: int

    @property
    def model(self) -> Model:
        return self.structure.model

    @property
    def names(self) -> list[str]:
        """Return the parameters' names, such as "q.ibts.1", in the order of theta."""
        return list(self.structure.parameters.positions)

    @property
    def aic(self) -> float:
        """Return 2 (negative log-likelihood + number of estimated parameters)."""
        return 2 * (self.best.value + int(self.free.sum()))


def fit_model(
    model: Model,
    *,
    fixed: Mapping[str, float] | None = None,
    earlier: Fit | None = None,
    progress: Progress = lambda text: None,
) -> Fit:
    """Return the fit that minimises the Laplace approximation to the negative log-likelihood.

    fixed: the parameters that are not estimated, by name, on their natural scale.
    earlier: a fit to start from. If that fails, the default starting values are used.
    progress: called at each step. It may raise to stop the fit.
    """
    structure = build_structure(model)
    theta = _fixed_theta(structure, fixed or {})
    with np.errstate(all="ignore"):
        if earlier and earlier.converged and earlier.model.ages == model.ages:
            with suppress(ModeNotFound):
                if (fit := _warm_start(structure, theta, earlier, progress)).converged:
                    return fit
        return _cold_start(structure, theta, progress)


def _cold_start(structure: ModelStructure, fixed: Array, progress: Progress) -> Fit:
    """Return the fit that starts from a high F or, if that does not converge, from a low F."""
    failed = None
    for f in (HIGH_F, LOW_F):
        states = initial_states(structure.model, f)
        with suppress(ModeNotFound):
            first = _evaluate(
                structure, initial_parameters(structure, states, fixed), states, _LOOSE
            )
            if (fit := _optimise(first, np.isnan(fixed), None, _MAX_STEPS, progress)).converged:
                return fit
            failed = failed or fit
    if failed is None:
        raise ValueError(
            "The model found no N and F that could give these data. Look for an outlier. "
            "If few fish are caught at the oldest ages, lower the last age. "
            "If the first year lacks a catch at some ages, start in a later year."
        )
    return failed


def build_structure(model: Model) -> ModelStructure:
    """Return a model's structure. Raise `ValueError` if it has too few data, or is too large."""
    if model.years < 3 or model.ages < 2:
        raise ValueError("The state-space model needs three years and two ages, or more.")
    if not model.fished.any() or not model.seen(model.fleets[0]).any():
        raise ValueError("The state-space model needs a catch above zero at an age that has an F.")
    rows = model.size + sum(len(fleet.observed) for fleet in model.fleets)
    if model.years * rows * model.size <= MAX_CELLS:
        structure = ModelStructure(model)
        count = len(structure.parameters)
        if count <= MAX_PARAMETERS and model.years * rows * count <= MAX_CELLS:
            return structure
    raise ValueError("This stock is too large for the state-space model. Use fewer ages or years.")


def _fixed_theta(structure: ModelStructure, fixed: Mapping[str, float]) -> Array:
    """Return theta with NaN for the free parameters. Names that the model lacks are ignored."""
    theta = np.full(len(structure.parameters), np.nan)
    for name, value in fixed.items():
        if (at := structure.parameters.positions.get(name)) is not None:
            with np.errstate(all="ignore"):
                theta[at] = structure.parameters.roles[at].to_estimation_scale(value)
            if not np.isfinite(theta[at]):
                raise ValueError(f"{name} cannot be {value:g}.")
    return theta


def _evaluate(structure: ModelStructure, theta: Array, states: Array, tolerance: float) -> Laplace:
    try:
        laplace = laplace_approximation(JointDensity(structure, theta), states, tolerance)
    except np.linalg.LinAlgError:
        raise ModeNotFound from None
    if not (np.isfinite(laplace.value) and np.isfinite(laplace.gradient).all()):
        raise ModeNotFound
    return laplace


def _warm_start(structure: ModelStructure, fixed: Array, earlier: Fit, progress: Progress) -> Fit:
    """Return the fit that starts from an earlier fit's parameters, states and Hessian."""
    model, earlier_model, free = structure.model, earlier.model, np.isnan(fixed)
    years = np.clip(
        np.arange(model.years) + model.first_year - earlier_model.first_year,
        0,
        earlier_model.years - 1,
    )
    before, ages = earlier.best.states[years], model.ages
    an_age = [list(model.f_states).index(state) for state in range(model.size - ages)]
    states = before[
        :, [*range(ages), *(ages + max(earlier_model.f_states[age], 0) for age in an_age)]
    ]
    places = np.array(
        [earlier.structure.parameters.positions.get(n, -1) for n in structure.parameters.positions]
    )
    theta = np.where(free, np.append(earlier.best.theta, np.nan)[places], fixed)
    hessian = None
    if (places[free] >= 0).all() and earlier.free[places[free]].all():
        among_free = (np.cumsum(earlier.free) - 1)[places[free]]
        hessian = earlier.approximate_hessian[np.ix_(among_free, among_free)]
    if np.isnan(theta).any():
        theta = initial_parameters(structure, states, theta)
    return _optimise(
        _evaluate(structure, theta, states, _LOOSE / 100), free, hessian, _MAX_WARM_STEPS, progress
    )


def _optimise(
    current: Laplace, free: Mask, hessian: Array | None, max_steps: int, progress: Progress
) -> Fit:
    """Take average-information steps while far from the optimum, and then BFGS steps."""
    far, fresh, gain, steps, done = hessian is None, False, np.inf, 0, False
    while steps < max_steps:
        progress("Fitting")
        if far or hessian is None:
            hessian = _positive_definite(current.average_information()[np.ix_(free, free)])
            fresh = True
        step, gain = _newton_step(current, free, hessian)
        steep = abs(current.gradient[step != 0]).max(initial=0) > _STEEP
        if not fresh and (gain < 0 or (steep and gain < _ROUNDING_GAIN)):
            hessian = None  # Rounding has spoilt the BFGS updates, so the gain means nothing.
            continue
        if done := 0 <= gain < GAIN_TOLERANCE and current.newton_gain < GAIN_TOLERANCE:
            break
        steps += 1
        if (after := _line_search(current, step, gain)) is None:
            # The gradient at an inexact mode can point uphill, above all when a variance is small.
            if exact := _with_exact_mode(current):
                current = exact
                continue
            if (done := 0 <= gain < _ROUNDING_GAIN) or fresh:
                break
            hessian = None
            continue
        far, fresh = far and current.value - after.value > _NEAR, False
        if not far:
            step_taken = (after.theta - current.theta)[free]
            change = (after.gradient - current.gradient)[free]
            hessian = _bfgs_update(hessian, step_taken, change)
        current = after
    if hessian is None:
        hessian = _positive_definite(current.average_information()[np.ix_(free, free)])
    return Fit(current.point.density.structure, current, free, hessian, bool(done), gain, steps)


def _with_exact_mode(current: Laplace) -> Laplace | None:
    """Return the approximation with a tighter inner optimisation, or None if that cannot help."""
    if current.newton_gain >= _TIGHT:
        with suppress(ModeNotFound):
            return _evaluate(current.point.density.structure, current.theta, current.states, _TIGHT)
    return None


def _limits(current: Laplace) -> Array:
    return floats([role.limits for role in current.point.density.structure.parameters.roles]).T


def _newton_step(current: Laplace, free: Mask, hessian: Array) -> tuple[Array, float]:
    """Return a step, damped until no parameter moves by more than 1, and its undamped gain."""
    (low, high), step = _limits(current), np.zeros(len(free))
    moving = free & np.where(current.gradient > 0, current.theta > low, current.theta < high)
    gradient, hessian = current.gradient[moving], hessian[np.ix_(moving[free], moving[free])]
    step[moving] = -np.linalg.solve(hessian, gradient)
    gain = float(-step @ current.gradient / 2)
    for damping in (0.25, 1, 4):
        if abs(step).max() > 1:
            step[moving] = -np.linalg.solve(hessian + damping * np.diag(abs(gradient)), gradient)
    return step / abs(step).max(initial=1), gain


def _line_search(current: Laplace, step: Array, gain: float) -> Laplace | None:
    """Return a point along the step with a lower negative log-likelihood, or None."""
    structure, tolerance = current.point.density.structure, min(max(gain / 1e4, _TIGHT), _LOOSE)
    for _ in range(_MAX_TRIES):
        theta = np.clip(
            current.theta + step, *_limits(current), where=step != 0, out=current.theta.copy()
        )
        with suppress(ModeNotFound):
            trial = _evaluate(
                structure,
                theta,
                current.states + current.state_jacobian @ (theta - current.theta),
                tolerance,
            )
            if trial.value < current.value + 1e-10:
                return trial
        step = step / 3
    return None


def _positive_definite(matrix: Array) -> Array:
    eigenvalues, eigenvectors = np.linalg.eigh(np.nan_to_num(matrix, posinf=0, neginf=0))
    return np.asarray((eigenvectors * np.maximum(abs(eigenvalues), 1e-4)) @ eigenvectors.T)


def _bfgs_update(hessian: Array, step_taken: Array, gradient_change: Array) -> Array:
    """Return the BFGS update, damped as by Powell (1978) so that it stays positive definite."""
    expected = hessian @ step_taken
    if not (curvature := step_taken @ expected) > 0:
        return hessian
    if step_taken @ gradient_change < 0.2 * curvature:
        gradient_change = expected + (gradient_change - expected) * 0.8 * curvature / (
            curvature - step_taken @ gradient_change
        )
    return np.asarray(
        hessian
        + np.outer(gradient_change, gradient_change) / (step_taken @ gradient_change)
        - np.outer(expected, expected) / curvature
    )
