"""Recruitment in the fit: the stock-recruit curve, and the penalty on deviations from it."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.statistical.parameters import (
    BIOLOGY,
    LEVELS,
    NEVER,
    ParameterGroup,
    Transform,
    Values,
)
from yearclass.engine.statistical.tape import Node

STEEPNESS = Transform("logistic", 0.8, 0.2)


@dataclass(frozen=True, kw_only=True, eq=False)
class Recruitment:
    """The stock-recruit model.

    `sd` is sigmaR, the SD of the log deviations, and `rho` is their AR(1) coefficient. `lag` is the
    number of years from spawning to recruitment.
    """

    shape: Literal["constant", "ricker", "beverton-holt"] = "constant"
    sd: float = 1.0
    rho: float = 0.0
    lag: int = 0
    steepness: float = 0.7
    """The fixed value of steepness, or its starting value and the mean of its prior."""
    estimate_steepness: bool = False
    steepness_sd: float | None = None
    """The SD of a normal prior on steepness. With None the prior is uniform."""
    typical_spawners: float = 1.0
    """The rough size of the spawning stock, which scales the Ricker curve's b."""

    @property
    def _ricker_b(self) -> Transform:
        """Return a transform that is nearly linear, as log R is in b, but keeps b positive."""
        return Transform("softplus", 0.2 / self.typical_spawners)

    def groups(self, log_recruits: float) -> list[ParameterGroup]:
        """Return the curve's parameters, with starting values from a typical log recruitment."""
        if self.shape == "constant":
            return [ParameterGroup("mean_recruits", log_recruits, phase=LEVELS)]
        if self.shape == "ricker":
            return [
                ParameterGroup(
                    "ricker.a", log_recruits - np.log(self.typical_spawners) + 1, phase=LEVELS
                ),
                ParameterGroup("ricker.b", 5.0, self._ricker_b, bounds=(-8, 200), vague_sd=10),
            ]
        start = STEEPNESS.unconstrained(min(self.steepness, 1 - 1e-9))
        r0 = ParameterGroup("r0", log_recruits, phase=LEVELS)
        if not self.estimate_steepness:
            return [r0, ParameterGroup("steepness", start, STEEPNESS, NEVER)]
        bounds = (STEEPNESS.unconstrained(0.21), STEEPNESS.unconstrained(0.99))
        return [r0, ParameterGroup("steepness", start, STEEPNESS, BIOLOGY, bounds=bounds)]

    def curve(self, values: Values, unfished_per_recruit: Node) -> tuple[Node, Node]:
        """Return a and b, each (batch, 1), in the forms of the forecast's stock-recruit curves.

        Constant: R = a. Ricker: R = a S exp(-b S). Beverton-Holt: R = a S / (1 + b S), with a = 4 h
            / ((1 - h) phi) and b = (5 h - 1) / ((1 - h) phi R0), where h is steepness and phi is
            the unfished spawning output per recruit.
        """
        if self.shape == "constant":
            return (a := values["mean_recruits"].exp()), a * 0
        if self.shape == "ricker":
            return values["ricker.a"].exp(), self._ricker_b.of(values["ricker.b"])
        h = STEEPNESS.of(values["steepness"])
        scaled = (1 - h) * unfished_per_recruit
        return h * 4 / scaled, (h * 5 - 1) / (scaled * values["r0"].exp())

    def penalty(self, log_recruits: Node, spawners: Node, a: Node, b: Node) -> Node:
        """Return the negative log-likelihood of the recruitment deviations, as (batch,).

        It is the sum of e^2 / (2 sd^2), where e are the AR(1) innovations of log R about the curve
        (Archibald et al. 1983, equation 1.3; P1 of Hamel 2009). `log_recruits` and `spawners` are
        (batch, year).

        Recruits that were spawned before the first year have no penalty under a Ricker curve, as in
        Archibald et al. Under a Beverton-Holt curve, the first year's spawners predict them.
        """
        years = log_recruits.value.shape[1]
        first = min(self.lag, years - 1) if self.shape == "ricker" else 0
        if self.shape == "constant":
            deviations = log_recruits - a.log()
        else:
            parents = spawners @ np.eye(years)[:, np.maximum(np.arange(first, years) - self.lag, 0)]
            density_dependence = parents * b if self.shape == "ricker" else (parents * b + 1).log()
            deviations = log_recruits[:, first:] - (parents * a).log() + density_dependence
        if self.rho:
            deviations = deviations @ _innovations(years - first, self.rho)
        return deviations.sum_of_squares(0.5 / self.sd**2)

    def priors(self, values: Values, *, for_sampling: bool) -> dict[str, Node]:
        """Return the negative log priors on the curve by name, each as (batch,).

        For sampling, they include the log Jacobians of the transforms.
        """
        if self.shape == "ricker" and for_sampling:  # The Jacobian keeps the prior on b itself.
            return {"ricker scale": values["ricker.b"].logistic().log().total(-1.0)}
        if self.shape != "beverton-holt" or not self.estimate_steepness:
            return {}
        scaled_steepness, priors = values["steepness"].logistic(), {}
        if self.steepness_sd:
            deviation = scaled_steepness * 0.8 + (0.2 - self.steepness)
            priors["steepness prior"] = deviation.sum_of_squares(0.5 / self.steepness_sd**2)
        if for_sampling:  # The Jacobian keeps the prior on steepness, and not on its logit.
            priors["steepness scale"] = (
                (scaled_steepness * (1 - scaled_steepness)).log().total(-1.0)
            )
        return priors


def _innovations(count: int, rho: float) -> Array:
    """Return the matrix that turns AR(1) deviations into independent ones of the same variance."""
    matrix: Array = (np.eye(count) - rho * np.eye(count, k=1)) / np.sqrt(1 - rho**2)
    matrix[0, 0] = 1
    return matrix
