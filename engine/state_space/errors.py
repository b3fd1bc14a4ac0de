"""Each observation's error in units of its own standard deviation, as its prediction moves."""

from typing import Any, NamedTuple

import numpy as np

from yearclass.engine.arrays import Array, Mask
from yearclass.engine.state_space import parameters as roles
from yearclass.engine.state_space.model import Fleet, Model, Names
from yearclass.engine.state_space.parameters import (
    COMPLEX_STEP,
    Parameters,
    Positions,
    Role,
    padded,
)


class Scaled(NamedTuple):
    """(year, observation), with two derivatives of each in the state's prediction."""

    error: Any = 0.0
    error_slope: Any = 0.0
    error_bend: Any = 0.0
    log_sd: Any = 0.0
    log_sd_slope: Any = 0.0
    log_sd_bend: Any = 0.0


class Cells:
    """All the observations as (year, observation), and the parameters of each."""

    def __init__(self, model: Model, parameters: Parameters) -> None:
        self.seen: Mask = np.vstack([model.seen(fleet) for fleet in model.fleets]).T.copy()
        observed = np.vstack([fleet.observed for fleet in model.fleets]).T
        self.logs = np.log(np.where(self.seen, observed, 1))
        self.fixed_log_sd = np.hstack([_fixed_log_sd(fleet) for fleet in model.fleets]) * self.seen
        own = [_positions(fleet, model.seen(fleet), parameters) for fleet in model.fleets]
        self.positions = {role: np.hstack([each[role] for each in own]) for role in own[0]}
        self.gaps: Mask = ~self.seen & (self.positions[roles.LINK] >= 0)
        """Missing values whose variance follows the prediction. SAM integrates over them with the
        states, and so they move its approximation a little. We do the same."""
        self.roles = [role for role, each in self.positions.items() if (each >= 0).any()]


def _is_weighted(fleet: Fleet) -> Mask:
    return np.zeros(fleet.observed.shape, bool) if fleet.weights is None else fleet.weights > 0


def _fixed_log_sd(fleet: Fleet) -> Array:
    weights = np.where(_is_weighted(fleet), 1 if fleet.weights is None else fleet.weights, 1.0)
    return np.log(weights.T) / (2 if fleet.weights_are_variances else -2)


def _positions(fleet: Fleet, seen: Mask, parameters: Parameters) -> dict[Role, Positions]:
    """A parameter that no observation has is left out."""

    def by_row(role: Role, labels: Names, used: Mask) -> Positions:
        rows = (
            (label * any(row) for label, row in zip(labels, used.tolist(), strict=True))
            if labels
            else [""]
        )
        return np.where(used.T, parameters.at(role, rows), -1)

    def by_cell(role: Role, labels: dict[tuple[int, int], str], used: Mask) -> Positions:
        found = np.full(seen.shape, -1)
        for cell in sorted((cell for cell in labels if used[cell]), key=lambda cell: cell[::-1]):
            found[cell] = parameters.at(role, [labels[cell]])[0]
        return found.T

    weighted = _is_weighted(fleet)
    extra = by_cell(roles.EXTRA_SD, dict(fleet.extra_sd), seen & ~weighted)
    if any(fleet.link):
        covered = np.zeros(seen.shape, bool)
        covered[(np.array(fleet.link) != "") & seen.any(axis=1), fleet.years] = True
        seen = seen | (covered & ~weighted)
    return {
        roles.CATCHABILITY: by_row(roles.CATCHABILITY, fleet.q, seen),
        roles.POWER: by_row(roles.POWER, fleet.power, seen),
        roles.SCALE: by_cell(roles.SCALE, dict(fleet.scale), seen),
        roles.SD: by_row(roles.SD, fleet.sd, seen & ~(weighted & fleet.weights_are_variances)),
        roles.EXTRA_SD: extra,
        roles.LINK: by_row(roles.LINK, fleet.link, seen & ~weighted & (extra < 0).T),
    }


class Errors:
    """At some parameters, where no variance follows its prediction."""

    def __init__(self, cells: Cells, theta: Array) -> None:
        self._cells, theta = cells, padded(theta)
        self._values: dict[Role, Any] = dict.fromkeys(cells.positions, 0.0)
        self._values |= {role: theta[cells.positions[role]] for role in cells.roles}
        self._log_sd = cells.fixed_log_sd + self._values[roles.SD] + self._values[roles.EXTRA_SD]
        self._per_sd = cells.seen * np.exp(-self._log_sd)
        self._slope = -np.exp(self._values[roles.POWER]) * self._per_sd
        offset = self._values[roles.CATCHABILITY] - self._values[roles.SCALE]
        self._at_zero = (cells.logs - offset) * self._per_sd

    def expected(self, predicted: Array) -> Array:
        """The log of each observation. It has no meaning where that is missing."""
        return np.asarray(_expected(predicted, self._values))

    def at(self, predicted: Array) -> Scaled:
        return Scaled(self._at_zero + self._slope * predicted, self._slope, log_sd=self._log_sd)

    def in_prediction(self, predicted: Array) -> Scaled:
        """The slope of each of `at`."""
        return Scaled(self._slope)

    def in_parameters(self, predicted: Array, now: Scaled) -> dict[Role, Scaled]:
        """The slope of each of `at` in the cell's own parameter of each role."""
        wider = Scaled(-now.error, -self._slope, log_sd=1.0)
        return {
            roles.CATCHABILITY: Scaled(-self._per_sd),
            roles.SCALE: Scaled(self._per_sd),
            roles.POWER: Scaled(self._slope * predicted, self._slope),
            roles.SD: wider,
            roles.EXTRA_SD: wider,
        }


def _expected(predicted: Any, values: dict[Role, Any]) -> Any:
    offset = values[roles.CATCHABILITY] - values[roles.SCALE]
    return np.exp(values[roles.POWER]) * predicted + offset


class LinkedErrors(Errors):
    """Where some variances are log(1 + sd expected^(link - 1)). Slopes are by complex steps."""

    def _at(self, predicted: Any, values: dict[Role, Any]) -> Scaled:
        cells, linked = self._cells, self._cells.positions[roles.LINK] >= 0
        power, expected = np.exp(values[roles.POWER]), _expected(predicted, values)
        rate = np.exp(values[roles.LINK]) - 1
        odds = np.exp(values[roles.SD] + rate * expected)
        # log1p is not exact for complex numbers, and this form of it is.
        variance, share = 2 * np.arctanh(odds / (2 + odds)), odds / (1 + odds)
        plain = cells.fixed_log_sd + values[roles.SD] + values[roles.EXTRA_SD]
        log_sd = np.where(linked, np.log(variance) / 2, plain)
        slope = power * rate * share / (2 * variance)
        bend = slope * (power * rate * (1 - share) - 2 * slope)
        per_sd = cells.seen * np.exp(-log_sd)
        error = (cells.logs - expected) * per_sd
        error_slope = -power * per_sd - error * slope
        error_bend = (power * per_sd - error_slope) * slope - error * bend
        return Scaled(error, error_slope, error_bend, log_sd, slope, bend)

    def at(self, predicted: Array) -> Scaled:
        return self._at(predicted, self._values)

    def in_prediction(self, predicted: Array) -> Scaled:
        return _slopes(self._at(predicted + 1j * COMPLEX_STEP, self._values))

    def in_parameters(self, predicted: Array, now: Scaled) -> dict[Role, Scaled]:
        values = self._values
        return {
            role: _slopes(self._at(predicted, values | {role: values[role] + 1j * COMPLEX_STEP}))
            for role in self._cells.roles
        }


def _slopes(stepped: Scaled) -> Scaled:
    return Scaled(*(np.imag(each) / COMPLEX_STEP for each in stepped))
