"""The standardised residual of each log observation, and its derivatives.

    expected = power * prediction + log q - log scale
    residual = (log observation - expected) / sd

The prediction is from `predictions`. Arrays are (year, observation). A missing value's residual
is 0.
"""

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


class Standardised(NamedTuple):
    """The standardised residuals and their log SDs, each (year, observation) or one number.

    _d1 and _d2 mark the first and second derivatives in the prediction.
    """

    residual: Any = 0.0
    residual_d1: Any = 0.0
    residual_d2: Any = 0.0
    log_sd: Any = 0.0
    log_sd_d1: Any = 0.0
    log_sd_d2: Any = 0.0


class ObservationCells:
    """All the observations as (year, observation), and the positions of their parameters."""

    def __init__(self, model: Model, parameters: Parameters) -> None:
        self.seen: Mask = np.vstack([model.seen(fleet) for fleet in model.fleets]).T.copy()
        observed = np.vstack([fleet.observed for fleet in model.fleets]).T
        self.logs = np.log(np.where(self.seen, observed, 1))
        self.fixed_log_sd = np.hstack([_fixed_log_sd(fleet) for fleet in model.fleets]) * self.seen
        own = [_positions(fleet, model.seen(fleet), parameters) for fleet in model.fleets]
        self.positions = {role: np.hstack([each[role] for each in own]) for role in own[0]}
        self.latent: Mask = ~self.seen & (self.positions[roles.LINK] >= 0)
        """Missing values whose variance depends on the prediction. As in SAM, they are
        integrated out with the states, which changes the Laplace approximation a little."""
        self.roles = [role for role, each in self.positions.items() if (each >= 0).any()]


def _is_weighted(fleet: Fleet) -> Mask:
    return np.zeros(fleet.observed.shape, bool) if fleet.weights is None else fleet.weights > 0


def _fixed_log_sd(fleet: Fleet) -> Array:
    weights = np.where(_is_weighted(fleet), 1 if fleet.weights is None else fleet.weights, 1.0)
    return np.log(weights.T) / (2 if fleet.weights_are_variances else -2)


def _positions(fleet: Fleet, seen: Mask, parameters: Parameters) -> dict[Role, Positions]:
    """Return (year, row) positions for each role. A parameter with no observations is left out."""

    def by_row(role: Role, labels: Names, used: Mask) -> Positions:
        rows = (
            (label if any(row) else "" for label, row in zip(labels, used.tolist(), strict=True))
            if labels
            else [""]
        )
        return np.where(used.T, parameters.register(role, rows), -1)

    def by_cell(role: Role, labels: dict[tuple[int, int], str], used: Mask) -> Positions:
        positions = np.full(seen.shape, -1)
        for cell in sorted((cell for cell in labels if used[cell]), key=lambda cell: cell[::-1]):
            positions[cell] = parameters.register(role, [labels[cell]])[0]
        return positions.T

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


class ObservationErrors:
    """The observation errors at one theta, where no variance depends on its prediction."""

    def __init__(self, cells: ObservationCells, theta: Array) -> None:
        self._cells, theta = cells, padded(theta)
        self._values: dict[Role, Any] = dict.fromkeys(cells.positions, 0.0)
        self._values |= {role: theta[cells.positions[role]] for role in cells.roles}
        self._log_sd = cells.fixed_log_sd + self._values[roles.SD] + self._values[roles.EXTRA_SD]
        self._inverse_sd = cells.seen * np.exp(-self._log_sd)
        self._residual_d1 = -np.exp(self._values[roles.POWER]) * self._inverse_sd
        offset = self._values[roles.CATCHABILITY] - self._values[roles.SCALE]
        self._residual_at_zero = (cells.logs - offset) * self._inverse_sd

    def expected(self, predicted: Array) -> Array:
        """Return the expected log of each observation. It has no meaning where that is missing."""
        return np.asarray(_expected(predicted, self._values))

    def standardise(self, predicted: Array) -> Standardised:
        """Return the standardised residuals at these predictions, which are (year, observation)."""
        return Standardised(
            self._residual_at_zero + self._residual_d1 * predicted,
            self._residual_d1,
            log_sd=self._log_sd,
        )

    def prediction_derivatives(self, predicted: Array) -> Standardised:
        """Return the derivative of each field of `standardise` in the cell's prediction."""
        return Standardised(self._residual_d1)

    def parameter_derivatives(
        self, predicted: Array, standardised: Standardised
    ) -> dict[Role, Standardised]:
        """Return the derivative of each field in the cell's own parameter of each role."""
        by_log_sd = Standardised(-standardised.residual, -self._residual_d1, log_sd=1.0)
        return {
            roles.CATCHABILITY: Standardised(-self._inverse_sd),
            roles.SCALE: Standardised(self._inverse_sd),
            roles.POWER: Standardised(self._residual_d1 * predicted, self._residual_d1),
            roles.SD: by_log_sd,
            roles.EXTRA_SD: by_log_sd,
        }


def _expected(predicted: Any, values: dict[Role, Any]) -> Any:
    offset = values[roles.CATCHABILITY] - values[roles.SCALE]
    return np.exp(values[roles.POWER]) * predicted + offset


class LinkedErrors(ObservationErrors):
    """The observation errors where some variances depend on the prediction (Breivik et al. 2021).

    Such a variance is log(1 + sd mu^(link - 1)), where mu = exp(expected), and the parameters sd
    and link are on their natural scale. Further derivatives are by the complex-step method.
    """

    def _standardise(self, predicted: Any, values: dict[Role, Any]) -> Standardised:
        cells, linked = self._cells, self._cells.positions[roles.LINK] >= 0
        power, expected = np.exp(values[roles.POWER]), _expected(predicted, values)
        rate = np.exp(values[roles.LINK]) - 1
        odds = np.exp(values[roles.SD] + rate * expected)
        # log1p is not exact for complex numbers, and this form of it is.
        variance, share = 2 * np.arctanh(odds / (2 + odds)), odds / (1 + odds)
        unlinked = cells.fixed_log_sd + values[roles.SD] + values[roles.EXTRA_SD]
        log_sd = np.where(linked, np.log(variance) / 2, unlinked)
        log_sd_d1 = power * rate * share / (2 * variance)
        log_sd_d2 = log_sd_d1 * (power * rate * (1 - share) - 2 * log_sd_d1)
        inverse_sd = cells.seen * np.exp(-log_sd)
        residual = (cells.logs - expected) * inverse_sd
        residual_d1 = -power * inverse_sd - residual * log_sd_d1
        residual_d2 = (power * inverse_sd - residual_d1) * log_sd_d1 - residual * log_sd_d2
        return Standardised(residual, residual_d1, residual_d2, log_sd, log_sd_d1, log_sd_d2)

    def standardise(self, predicted: Array) -> Standardised:
        return self._standardise(predicted, self._values)

    def prediction_derivatives(self, predicted: Array) -> Standardised:
        return _complex_step_derivatives(
            self._standardise(predicted + 1j * COMPLEX_STEP, self._values)
        )

    def parameter_derivatives(
        self, predicted: Array, standardised: Standardised
    ) -> dict[Role, Standardised]:
        values = self._values
        return {
            role: _complex_step_derivatives(
                self._standardise(predicted, values | {role: values[role] + 1j * COMPLEX_STEP})
            )
            for role in self._cells.roles
        }


def _complex_step_derivatives(stepped: Standardised) -> Standardised:
    return Standardised(*(np.imag(each) / COMPLEX_STEP for each in stepped))
