"""Fits a model in phases, and says whether the fit can be trusted."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from types import MappingProxyType

import numpy as np

from yearclass.engine.arrays import Array, Mask
from yearclass.engine.forecast.recruitment import Curve
from yearclass.engine.minimise import Minimum, downhill_inverse, hessian_at, minimise
from yearclass.engine.reconstruction import Reconstruction
from yearclass.engine.statistical.model import Model, Outcome
from yearclass.engine.statistical.objective import Objective, catch_shortfall, objective_of
from yearclass.engine.statistical.parameters import BIOLOGY, LEVELS, NEVER, SHAPES

LARGEST_GRADIENT = 1e-3
_LOOSEST_SD = 20.0
_FINAL_GAIN = 1e-13
_HEAVIER = {"f": 1.0, "recruits": -1.0, "numbers": -1.0}


@dataclass(frozen=True, eq=False)
class Fit:
    objective: Objective
    estimated: Mask
    minimum: Minimum
    hessian: Array
    """Of the parameters that are `minimum.free`."""

    @cached_property
    def spread(self) -> Array | None:
        """(direction, parameter), whose square is the covariance. None if that is not positive."""
        try:
            root = np.linalg.inv(np.linalg.cholesky(self.hessian))
        except np.linalg.LinAlgError:
            return None
        spread = np.zeros((len(root), len(self.estimated)))
        spread[:, self.minimum.free] = root
        return spread if (root**2).sum(axis=0).max(initial=0) < _LOOSEST_SD**2 else None

    @property
    def converged(self) -> bool:
        return self.minimum.largest_gradient < LARGEST_GRADIENT and self.spread is not None

    @property
    def at_bounds(self) -> list[str]:
        return self._named(self.estimated & ~self.minimum.free)

    @property
    def least_determined(self) -> str:
        """The parameter that moves most in the Hessian's flattest direction."""
        flattest = np.linalg.eigh(self.hessian)[1][:, 0]
        return self._named(self.minimum.free)[int(np.abs(flattest).argmax())]

    def _named(self, chosen: Mask) -> list[str]:
        return [self.objective.parameters.names[index] for index in np.flatnonzero(chosen)]

    @cached_property
    def outcome(self) -> Outcome:
        return self.objective.outcome(self.minimum.x[None])

    def at(self, x: Array) -> tuple[Reconstruction, Curve]:
        """The stock's history and recruitment curve, for one vector of parameters or a batch."""
        model, member = self.objective.model, 0 if x.ndim == 1 else slice(None)
        out = self.objective.outcome(np.atleast_2d(x))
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
    """Fit from an `earlier` fit if that converges, and else in phases from `start` or a guess.

    `fixed` holds parameters, by name, at values on their natural scale.
    """
    objective = objective_of(model)
    parameters = objective.parameters
    x, phases = (parameters.start if start is None else start).copy(), parameters.phases.copy()
    phases[parameters.places["f"]][~model.fished] = NEVER
    for name, value in fixed.items():
        index = parameters.names.index(name)
        x[index], phases[index] = parameters.scales[index].estimated(value), NEVER
        if not np.isfinite(x[index]):
            raise ValueError(f"{name} cannot be fixed at {value:g}.")
    estimated = phases != NEVER
    if earlier and earlier.converged:
        known = dict(zip(earlier.objective.parameters.names, earlier.minimum.x, strict=True))
        warm = np.array(
            [known.get(name, own) for name, own in zip(parameters.names, x, strict=True)]
        )
        warm = np.where(estimated, np.clip(warm, parameters.low, parameters.high), x)
        alike = [*known] == parameters.names and (earlier.estimated == estimated).all()
        found = finish(
            objective,
            warm,
            estimated,
            earlier.minimum if alike else None,
            lambda: progress("Refitting"),
        )
        if found.converged:
            return found
    level = np.nanmean(catch_shortfall(objective, x))
    for name in ("recruits", "numbers"):
        x[parameters.places[name]] += level * estimated[parameters.places[name]]
    # A large stock lightly fished can fit almost as well as a small one, so both are tried.
    heavier = x.copy()
    for name, shift in _HEAVIER.items():
        heavier[parameters.places[name]] += shift * estimated[parameters.places[name]]
    rough = []
    for count, trial in enumerate(
        (x, np.where(estimated, heavier.clip(parameters.low, parameters.high), x)), start=1
    ):
        for phase, gain in ((LEVELS, 1.0), (SHAPES, 1.0), (BIOLOGY, 0.01)):
            text = f"Fitting: start {count} of 2, phase {phase} of {BIOLOGY}"
            ended = search(objective, trial, phases <= phase, gain, None, partial(progress, text))
            trial = ended.x
        rough.append(ended)
    best = min(rough, key=lambda each: each.value)
    return finish(objective, best.x, estimated, best, lambda: progress("Fitting: last steps"))


def search(
    objective: Objective,
    x: Array,
    estimated: Mask,
    gain: float,
    earlier: Minimum | None,
    tick: Callable[[], object],
) -> Minimum:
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


def finish(
    objective: Objective,
    x: Array,
    estimated: Mask,
    earlier: Minimum | None,
    tick: Callable[[], object],
) -> Fit:
    """Search to the minimum, measure the Hessian there, and take the last steps with it."""
    found = search(objective, x, estimated, 1e-6, earlier, tick)
    for _ in range(3):
        measured = found
        hessian = hessian_at(objective.with_gradient, found.x, found.gradient, found.free)
        exact = replace(found, inverse=downhill_inverse(hessian))
        found = search(objective, found.x, estimated, _FINAL_GAIN, exact, tick)
        if (found.free == measured.free).all() and not measured.value - found.value > 1e-4:
            return Fit(objective, estimated, replace(found, inverse=exact.inverse), hessian)
    hessian = hessian_at(objective.with_gradient, found.x, found.gradient, found.free)
    return Fit(objective, estimated, found, hessian)
