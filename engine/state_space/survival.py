"""How log N moves from year to year: what last year predicts, plus independent noise."""

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.state_space import parameters as roles
from yearclass.engine.state_space.model import Model
from yearclass.engine.state_space.parameters import Parameters, gathered, padded


class SurvivalProcess:
    def __init__(self, model: Model, parameters: Parameters) -> None:
        self.sd = parameters.at(roles.N_SD, model.n_sd)
        self.levels = parameters.at(
            roles.RECRUITS, model.recruit_levels[1:] or [""] * (model.years - 1)
        )


class Survival:
    """The process at some parameters. Arrays are (year, age), for the step to the next year."""

    def __init__(self, process: SurvivalProcess, theta: Array) -> None:
        self._process, self._levels = process, padded(theta)[process.levels]
        self.sd = np.exp(theta[process.sd])
        self.precision = self.sd**-2
        self.constant = len(self._levels) * float(np.log(np.sqrt(2 * np.pi) * self.sd).sum())

    def noise(self, states: Array, predicted: Array) -> Array:
        noise = states[1:, : len(self.sd)] - predicted[:-1, : len(self.sd)]
        noise[:, 0] -= self._levels
        return noise

    def add_slopes(self, slopes: Array, noise: Array, variances: Array, shift: Array) -> None:
        """`variances` are those of the noise, and `shift` moves its predictions."""
        squares = (noise * (noise - 2 * shift) + variances).sum(axis=0)
        slopes += gathered(self._process.sd, len(noise) - squares * self.precision, len(slopes))
        by_level = (shift - noise)[:, 0] * self.precision[0]
        slopes += gathered(self._process.levels, by_level, len(slopes))

    def pull_slopes(self, noise: Array, count: int) -> Array:
        """(year, age, parameter): the slopes of -noise / sd², which pulls on each prediction."""
        years, ages = noise.shape
        found = np.zeros((years, ages, count + 1))
        found[:, np.arange(ages), self._process.sd] = 2 * noise * self.precision
        found[np.arange(years), 0, self._process.levels] = self.precision[0]
        return found[..., :-1]
