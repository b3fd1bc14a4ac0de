"""The process model of log N (Nielsen and Berg 2014).

    log N[a, y + 1] = prediction from year y + e,  with e independent and Normal(0, sd[a]^2)

`predictions` gives the survivors. Recruits are a random walk, or vary around a mean in each period.
"""

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.state_space import parameters as roles
from yearclass.engine.state_space.model import Model
from yearclass.engine.state_space.parameters import Parameters, padded, sum_by_parameter


class SurvivalProcess:
    """The positions in theta of each age's log `sd`, and of the mean log recruitment by year."""

    def __init__(self, model: Model, parameters: Parameters) -> None:
        self.sd = parameters.register(roles.N_SD, model.n_sd)
        self.levels = parameters.register(
            roles.RECRUITS, model.recruit_levels[1:] or [""] * (model.years - 1)
        )


class SurvivalDensity:
    """The process at one theta. Its negative log density is sum(e^2 / (2 sd^2)) + `constant`.

    Arrays are (year - 1, age), with a row for the step from each year to the next.
    """

    def __init__(self, process: SurvivalProcess, theta: Array) -> None:
        self._process, self._levels = process, padded(theta)[process.levels]
        self.sd = np.exp(theta[process.sd])
        self.precision = self.sd**-2
        self.constant = len(self._levels) * float(np.log(np.sqrt(2 * np.pi) * self.sd).sum())

    def errors(self, states: Array, predicted: Array) -> Array:
        """Return the process errors e, from (year, state) and (year, prediction)."""
        errors = states[1:, : len(self.sd)] - predicted[:-1, : len(self.sd)]
        errors[:, 0] -= self._levels
        return errors

    def add_parameter_gradient(
        self, gradient: Array, errors: Array, variances: Array, shift: Array
    ) -> None:
        """Add this process's part of dL/dtheta to `gradient` (parameter,).

        That is the derivative of sum(log sd + (e^2 + Var(e) - 2 e d) / (2 sd^2)). `variances` is
        Var(e), the diagonal of C in `laplace`, and `shift` is d.
        """
        process, count = self._process, len(gradient)
        squares = (errors * (errors - 2 * shift) + variances).sum(axis=0)
        gradient += sum_by_parameter(process.sd, len(errors) - squares * self.precision, count)
        by_level = (shift - errors)[:, 0] * self.precision[0]
        gradient += sum_by_parameter(process.levels, by_level, count)

    def score_jacobian(self, errors: Array, count: int) -> Array:
        """Return ds/dtheta for s = -e / sd^2, as (year - 1, age, parameter)."""
        years, ages = errors.shape
        jacobian = np.zeros((years, ages, count + 1))  # Position -1, no parameter, is dropped.
        jacobian[:, np.arange(ages), self._process.sd] = 2 * errors * self.precision
        jacobian[np.arange(years), 0, self._process.levels] = self.precision[0]
        return jacobian[..., :-1]
