"""Fitting the model in phases, and testing the fit for convergence."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from types import MappingProxyType

import numpy as np

from yearclass.engine.arrays import Array, Mask
from yearclass.engine.forecast.recruitment import Curve
from yearclass.engine.minimise import Minimum, hessian_at, minimise, positive_definite_inverse
from yearclass.engine.reconstruction import Reconstruction
from yearclass.engine.statistical.model import Model, ModelOutput
from yearclass.engine.statistical.objective import Objective, build_objective, log_catch_residuals
from yearclass.engine.statistical.parameters import BIOLOGY, LEVELS, NEVER, SHAPES

LARGEST_GRADIENT = 1e-3
_LARGEST_SE = 20.0
_FINAL_GAIN = 1e-13
_HEAVILY_FISHED_SHIFT = {"f": 1.0, "recruits": -1.0, "numbers": -1.0}


@dataclass(frozen=True, eq=False)
class Fit:
    """The minimum of an objective, and the Hessian there."""

    objective: Objective
    estimated: Mask
    """(parameter,): false for the parameters that are fixed."""
    minimum: Minimum
    hessian: Array
    """(free, free), over the parameters that are `minimum.free`."""

    @cached_property
    def covariance_root(self) -> Array | None:
        """Return R, as (direction, parameter), where R'R is the inverse Hessian.

        There is one direction for each free parameter. Return None if the Hessian is not positive
        definite, or if a standard error on the unconstrained scale reaches `_LARGEST_SE`.
        """
        try:
            root = np.linalg.inv(np.linalg.cholesky(self.hessian))
        except np.linalg.LinAlgError:
            return None
        padded = np.zeros((len(root), len(self.estimated)))
        padded[:, self.minimum.free] = root
        return padded if (root**2).sum(axis=0).max(initial=0) < _LARGEST_SE**2 else None

    @property
    def converged(self) -> bool:
        return self.minimum.largest_gradient < LARGEST_GRADIENT and self.covariance_root is not None

    @property
    def at_bounds(self) -> list[str]:
        """Return the names of the estimated parameters that are at a bound."""
        return self._named(self.estimated & ~self.minimum.free)

    @property
    def least_determined(self) -> str:
        """Return the parameter that loads most on the Hessian's smallest eigenvalue."""
        flattest = np.linalg.eigh(self.hessian)[1][:, 0]
        return self._named(self.minimum.free)[int(np.abs(flattest).argmax())]

    def _named(self, chosen: Mask) -> list[str]:
        return [self.objective.parameters.names[index] for index in np.flatnonzero(chosen)]

    @cached_property
    def output(self) -> ModelOutput:
        """Return the model's output at the minimum, as a batch of one."""
        return self.objective.evaluate(self.minimum.x[None])

    def history_at(self, x: Array) -> tuple[Reconstruction, Curve]:
        """Return the stock's history and stock-recruit curve at x, (parameter,) or a batch."""
        model, member = self.objective.model, 0 if x.ndim == 1 else slice(None)
        out = self.objective.evaluate(np.atleast_2d(x))
        run = Reconstruction(
            numbers=out.numbers.value[member],
            f=out.f.value[member],
            m=out.m.value[member],
            catch=out.catch.value[member],
            plus_group=model.plus_group,
            converged=self.converged,
        )
        return run, Curve(model.recruitment.shape, *(each.value[member, 0] for each in out.curve))


def fit_model(
    model: Model,
    *,
    fixed: Mapping[str, float] = MappingProxyType({}),
    earlier: Fit | None = None,
    start: Array | None = None,
    progress: Callable[[str], object] = lambda text: None,
) -> Fit:
    """Return the maximum penalised likelihood fit, which may not have converged.

    The parameters are freed in three phases, from two starting points, and the better fit is kept.

    fixed: the parameters to hold, by name, with values on their natural scale.
    earlier: a fit to warm-start from. If that converges, the phases are skipped.
    start: (parameter,), starting values on the unconstrained scale, in place of the defaults.
    """
    objective = build_objective(model)
    parameters = objective.parameters
    x, phases = (parameters.start if start is None else start).copy(), parameters.phases.copy()
    phases[parameters.slices["f"]][~model.fished] = NEVER
    for name, value in fixed.items():
        index = parameters.names.index(name)
        x[index], phases[index] = parameters.transforms[index].unconstrained(value), NEVER
        if not np.isfinite(x[index]):
            raise ValueError(f"{name} cannot be fixed at {value:g}.")
    estimated = phases != NEVER
    if earlier and earlier.converged:
        known = dict(zip(earlier.objective.parameters.names, earlier.minimum.x, strict=True))
        warm = np.array(
            [known.get(name, own) for name, own in zip(parameters.names, x, strict=True)]
        )
        warm = np.where(estimated, np.clip(warm, parameters.low, parameters.high), x)
        same_parameters = [*known] == parameters.names and (earlier.estimated == estimated).all()
        refit = refine_fit(
            objective,
            warm,
            estimated,
            earlier.minimum if same_parameters else None,
            lambda: progress("Refitting"),
        )
        if refit.converged:
            return refit
    level = np.nanmean(log_catch_residuals(objective, x))
    for name in ("recruits", "numbers"):
        x[parameters.slices[name]] += level * estimated[parameters.slices[name]]
    # A large stock lightly fished can fit almost as well as a small one, so both are tried.
    heavily_fished = x.copy()
    for name, shift in _HEAVILY_FISHED_SHIFT.items():
        heavily_fished[parameters.slices[name]] += shift * estimated[parameters.slices[name]]
    candidates = []
    for count, trial in enumerate(
        (x, np.where(estimated, heavily_fished.clip(parameters.low, parameters.high), x)), start=1
    ):
        for phase, gain in ((LEVELS, 1.0), (SHAPES, 1.0), (BIOLOGY, 0.01)):
            text = f"Fitting: start {count} of 2, phase {phase} of {BIOLOGY}"
            minimum = minimise_objective(
                objective, trial, phases <= phase, gain, None, partial(progress, text)
            )
            trial = minimum.x
        candidates.append(minimum)
    best = min(candidates, key=lambda each: each.value)
    return refine_fit(objective, best.x, estimated, best, lambda: progress("Fitting: last steps"))


def minimise_objective(
    objective: Objective,
    x: Array,
    estimated: Mask,
    gain: float,
    earlier: Minimum | None,
    tick: Callable[[], object],
) -> Minimum:
    """Return the minimum over the `estimated` parameters, within their bounds, starting from x.

    The search stops when a step would lower the objective by less than `gain`. `earlier` gives the
    first estimate of the inverse Hessian, and `tick` is called at each step.
    """
    low = np.where(estimated, objective.parameters.low, -np.inf)
    high = np.where(estimated, objective.parameters.high, np.inf)
    return minimise(
        objective.with_gradient,
        x,
        estimated=estimated,
        low=low,
        high=high,
        gain=gain,
        earlier=earlier,
        tick=tick,
    )


def refine_fit(
    objective: Objective,
    x: Array,
    estimated: Mask,
    earlier: Minimum | None,
    tick: Callable[[], object],
) -> Fit:
    """Return the fit from x: minimise, compute the Hessian, and take the last steps with it."""
    minimum = minimise_objective(objective, x, estimated, 1e-6, earlier, tick)
    for _ in range(3):
        previous = minimum
        hessian = hessian_at(objective.with_gradient, minimum.x, minimum.gradient, minimum.free)
        exact = replace(minimum, inverse_hessian=positive_definite_inverse(hessian))
        minimum = minimise_objective(objective, minimum.x, estimated, _FINAL_GAIN, exact, tick)
        if (minimum.free == previous.free).all() and not previous.value - minimum.value > 1e-4:
            return Fit(
                objective,
                estimated,
                replace(minimum, inverse_hessian=exact.inverse_hessian),
                hessian,
            )
    hessian = hessian_at(objective.with_gradient, minimum.x, minimum.gradient, minimum.free)
    return Fit(objective, estimated, minimum, hessian)
