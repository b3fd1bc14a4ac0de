"""Recruitment inside the fit: the curve, and the penalty on deviations from it."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.statistical.parameters import BIOLOGY, LEVELS, NEVER, Group, Scale, Values
from yearclass.engine.statistical.tape import Node

STEEPNESS = Scale("logistic", 0.8, 0.2)


@dataclass(frozen=True, kw_only=True, eq=False)
class Recruitment:
    shape: Literal["constant", "ricker", "beverton-holt"] = "constant"
    sd: float = 1.0
    rho: float = 0.0
    lag: int = 0
    steepness: float = 0.7
    """Its value, its starting value, or the mean of its prior."""
    estimate_steepness: bool = False
    steepness_sd: float | None = None
    """Of a normal prior. Without it the prior is uniform."""
    usual_spawners: float = 1.0
    """A rough guess, which scales the Ricker curve's b."""

    @property
    def _ricker_b(self) -> Scale:
        """Nearly linear, as log recruits are in b, but never negative."""
        return Scale("softplus", 0.2 / self.usual_spawners)

    def groups(self, log_recruits: float) -> list[Group]:
        """From a rough guess at the usual recruits."""
        if self.shape == "constant":
            return [Group("mean_recruits", log_recruits, phase=LEVELS)]
        if self.shape == "ricker":
            return [
                Group("ricker.a", log_recruits - np.log(self.usual_spawners) + 1, phase=LEVELS),
                Group("ricker.b", 5.0, self._ricker_b, bounds=(-8, 200), vague_sd=10),
            ]
        start = STEEPNESS.estimated(min(self.steepness, 1 - 1e-9))
        r0 = Group("r0", log_recruits, phase=LEVELS)
        if not self.estimate_steepness:
            return [r0, Group("steepness", start, STEEPNESS, NEVER)]
        bounds = (STEEPNESS.estimated(0.21), STEEPNESS.estimated(0.99))
        return [r0, Group("steepness", start, STEEPNESS, BIOLOGY, bounds=bounds)]

    def curve(self, values: Values, unfished_per_recruit: Node) -> tuple[Node, Node]:
        """`a` and `b` as (batch, 1), in the forms of `forecast.recruitment.Curve`."""
        if self.shape == "constant":
            return (a := values["mean_recruits"].exp()), a * 0
        if self.shape == "ricker":
            return values["ricker.a"].exp(), self._ricker_b.of(values["ricker.b"])
        h = STEEPNESS.of(values["steepness"])
        scaled = (1 - h) * unfished_per_recruit
        return h * 4 / scaled, (h * 5 - 1) / (scaled * values["r0"].exp())

    def penalty(self, log_recruits: Node, spawners: Node, a: Node, b: Node) -> Node:
        """Archibald et al. (1983), equation 1.3, or P1 of Hamel (2009).

        Recruits that were spawned before the first year are left free under a Ricker curve, as
        Archibald has them. Under the other, they are held to the first year's spawners.
        """
        years = log_recruits.value.shape[1]
        first = min(self.lag, years - 1) if self.shape == "ricker" else 0
        if self.shape == "constant":
            deviations = log_recruits - a.log()
        else:
            parents = spawners @ np.eye(years)[:, np.maximum(np.arange(first, years) - self.lag, 0)]
            crowding = parents * b if self.shape == "ricker" else (parents * b + 1).log()
            deviations = log_recruits[:, first:] - (parents * a).log() + crowding
        if self.rho:
            deviations = deviations @ _innovations(years - first, self.rho)
        return deviations.sum_of_squares(0.5 / self.sd**2)

    def priors(self, values: Values, *, for_sampling: bool) -> dict[str, Node]:
        if self.shape == "ricker" and for_sampling:  # Keeps the prior on b, and not on its scale.
            return {"ricker scale": values["ricker.b"].logistic().log().total(-1.0)}
        if self.shape != "beverton-holt" or not self.estimate_steepness:
            return {}
        share, priors = values["steepness"].logistic(), {}
        if self.steepness_sd:
            miss = share * 0.8 + (0.2 - self.steepness)
            priors["steepness prior"] = miss.sum_of_squares(0.5 / self.steepness_sd**2)
        if for_sampling:  # Keeps the prior on steepness itself, and not on its logit.
            priors["steepness scale"] = (share * (1 - share)).log().total(-1.0)
        return priors


def _innovations(count: int, rho: float) -> Array:
    """From autocorrelated deviations to independent ones of the same variance."""
    matrix: Array = (np.eye(count) - rho * np.eye(count, k=1)) / np.sqrt(1 - rho**2)
    matrix[0, 0] = 1
    return matrix
