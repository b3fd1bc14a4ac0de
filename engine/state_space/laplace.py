"""The Laplace approximation to the marginal negative log-likelihood, and its exact gradient.

The m states u, which are log N and log F in all years, are random effects. theta holds the
parameters. j(u, theta) is their joint negative log density with the data, which the papers call f.
At the mode u_hat(theta), where dj/du = 0, let H = d2j/du2 and S = H^-1. Then

    L(theta) = j + 1/2 log det H - m/2 log(2 pi)                                            (1)

    dL/dtheta = dj/dtheta + 1/2 tr(S dH/dtheta) + v' d2j/(du dtheta)                        (2)

    v = -S g,  where g[k] = d(1/2 log det H)/du[k] = 1/2 tr(S dH/du[k])                     (3)

Derivatives on the right are partial. The last term of (2) is g' du_hat/dtheta, the change in the
log-determinant as the mode moves, since by the implicit function theorem

    du_hat/dtheta = -S d2j/(du dtheta)                                                         (4)

See Skaug and Fournier (2006), and Kristensen et al. (2016). They differentiate automatically. Here
the derivatives are written out, from the form that j has in the model of Nielsen and Berg (2014):

    j = phi(eta(u), theta) + j_F(u, theta)

j_F is the negative log density of log F, which is quadratic in u. eta holds the predictions: first,
each predicted log N less the state that it predicts, and then the log of the catch or abundance
behind each observation. eta depends on the states alone. Catchability, its power, catch scaling
and mean recruitment are applied inside phi, which is the negative log of the normal density of the
process errors in log N and of the observations. With

    J = d eta/du,    K[p] = d2 eta[p]/du2,    s = d phi/d eta,    W = d2 phi/d eta2,

    H = J' W J + sum_p s[p] K[p] + d2j_F/du2                                                (5)

    1/2 tr(S H) = 1/2 tr(W C) + s' b + 1/2 tr(S d2j_F/du2)                                  (6)

where C = J S J' is the covariance of the predictions, and b[p] = 1/2 tr(S K[p]) is their bias.
Every derivative of 1/2 log det H is that of (6) with S held constant. H is block tridiagonal by
year, so only those blocks of S are needed.

One option adds to (1). Where an observation is missing and its variance depends on its prediction,
SAM makes it a random effect. Its log SD is then part of j, and integrating over it adds c = -log SD
to L. The sum of these is differentiated with the log-determinant, in both (2) and (3).
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.state_space.joint import JointDensity, JointEvaluation
from yearclass.engine.state_space.observations import ObservationCorrection
from yearclass.engine.state_space.tridiagonal import BlockTridiagonal, Factorisation, transpose

_MAX_STEPS, _MAX_HALVINGS, _LONGEST_STEP = 60, 20, 3.0
_ROUNDING = 1e-9


class ModeNotFound(Exception):
    """The inner optimisation over the states failed, as when the parameters are extreme."""


class _LogDetTerms(NamedTuple):
    """The quantities from which the derivatives of 1/2 log det H are built."""

    state_gradient: Array
    """g of (3), as (year, state)."""
    prediction_bias: Array
    """b of (6), as (year, prediction)."""
    process_variances: Array
    """The diagonal of C for the process errors in log N, as (year - 1, age)."""
    observations: ObservationCorrection
    """The observations' part of (6), and c."""


class Laplace:
    """The approximation at one theta. Equation numbers and symbols are those of this module.

    point: j and its derivatives, at states that are within a small Newton step of the mode.
    factorisation: the factorisation of H at those states.
    """

    def __init__(self, point: JointEvaluation, factorisation: Factorisation) -> None:
        self.point, self.factorisation, self.theta = point, factorisation, point.density.theta

    @cached_property
    def newton_step(self) -> Array:
        """Return -S dj/du, the step that remains to the mode, as (year, state)."""
        return -self.factorisation.solve_vector(self.point.gradient)

    @property
    def newton_gain(self) -> float:
        """Return 1/2 (dj/du)' S dj/du, the fall in j that is expected from the Newton step."""
        return float(-np.vdot(self.newton_step, self.point.gradient) / 2)

    @property
    def states(self) -> Array:
        """Return the mode u^ as (year, state): log N by age, and then log F."""
        return self.point.states + self.newton_step

    @cached_property
    def covariance(self) -> BlockTridiagonal:
        """Return the tridiagonal blocks of S, the covariance of the states given theta."""
        return self.factorisation.inverse_subset()

    @property
    def value(self) -> float:
        """Return L of (1), the marginal negative log-likelihood.

        The terms are evaluated one Newton step short of the mode, and then extrapolated to it:
        j changes by (dj/du)' step / 2, and 1/2 log det H by g' step = (dj/du)' v. The error that
        remains is of the second order in the step.
        """
        point = self.point
        log_det = self.factorisation.log_determinant - point.states.size * np.log(2 * np.pi)
        missing = point.observation_likelihood.missing_correction
        to_mode = np.vdot(point.gradient, self.newton_step / 2 + self._adjoint)
        return float(point.value + missing + log_det / 2 + to_mode)

    @cached_property
    def _log_det(self) -> _LogDetTerms:
        """Differentiate (6) in the states. Each of J, K, s and W in it gives one term of g:

            Jacobian term           sum_p K[p] (W J S)[p]'
            third-derivative term   sum_p s[p] db[p]/du
            score term              J' W b
            weight term             J' t,  where t[p] = 1/2 tr(C dW/d eta[p]) + dc/d eta[p]

        The weight term is zero unless a variance depends on its prediction. j_F adds nothing.
        """
        point, ages, covariance = self.point, self.point.ages, self.covariance
        likelihood, precision = point.observation_likelihood, point.density.survival.precision
        # This is J within a year. A row for log N also has -1 at that age in the next year.
        jacobian = point.predictions.jacobian
        js = jacobian @ covariance.diagonal
        next_n_covariance = transpose(covariance.upper[..., :ages])

        # Var(prediction - next log N) = Var(prediction) - 2 Cov + Var(next log N)
        process_variances = np.einsum(
            "yai,yai->ya", js[:, :ages] - 2 * next_n_covariance, jacobian[:, :ages]
        )[:-1]
        process_variances += np.einsum("yii->yi", covariance.diagonal)[1:, :ages]
        observations = ObservationCorrection(likelihood, jacobian[:, ages:], js[:, ages:])

        # The Jacobian and third-derivative terms. K[p] needs only its own year's part of W J S.
        wjs = np.empty(js.shape)
        wjs[:, :ages] = (js[:, :ages] - next_n_covariance) * precision[:, None]
        wjs[-1, :ages] = 0  # The last year predicts no log N.
        wjs[:, ages:] = likelihood.hessian_times(js[:, ages:], exact=True)
        bias, jacobian_and_third_derivative_terms = point.predictions.trace_terms(
            covariance.diagonal, point.scores, wjs
        )

        # The score and weight terms, J' (W b + t).
        wb_plus_t = np.zeros(bias.shape)
        wb_plus_t[:-1, :ages] = bias[:-1, :ages] * precision
        wb_plus_t[:, ages:] = observations.prediction_gradient(bias[:, ages:])
        gradient = jacobian_and_third_derivative_terms + (wb_plus_t[:, None] @ jacobian)[:, 0]
        gradient[1:, :ages] -= wb_plus_t[:-1, :ages]  # From the -1 in the next year.
        return _LogDetTerms(gradient, bias, process_variances, observations)

    @cached_property
    def _adjoint(self) -> Array:
        """Return v of (3), as (year, state). One solve then serves for all the parameters."""
        return -self.factorisation.solve_vector(self._log_det.state_gradient)

    @property
    def _prediction_shift(self) -> tuple[Array, Array]:
        """Return d = b + J v, as (year - 1, age) for log N and (year, observation) for the data."""
        ages, adjoint = self.point.ages, self._adjoint
        along_adjoint = (self.point.predictions.jacobian @ adjoint[..., None])[..., 0]
        shift = self._log_det.prediction_bias + along_adjoint
        return shift[:-1, :ages] - adjoint[1:, :ages], shift[:, ages:]

    @cached_property
    def gradient(self) -> Array:
        """Return dL/dtheta of (2), as (parameter,).

        That is the derivative of j + 1/2 tr(S H) + v' dj/du, with u, S and v held constant. eta
        has no parameters, so by (6) it is the derivative of the sum of

            phi + 1/2 tr(W C) + s' d,  where d = b + J v       (the observations, and log N)
            j_F + 1/2 tr(S d2j_F/du2) + v' dj_F/du             (log F)
        """
        point, terms, density = self.point, self._log_det, self.point.density
        process_shift, observation_shift = self._prediction_shift
        gradient = np.zeros(len(self.theta))
        terms.observations.add_parameter_gradient(gradient, observation_shift)
        density.fishing.add_parameter_gradient(
            gradient, point.states, self.covariance, self._adjoint
        )
        density.survival.add_parameter_gradient(
            gradient, point.process_errors, terms.process_variances, process_shift
        )
        return gradient

    def prediction_gradient(self) -> Array:
        """Return s + W d, the derivative of L in a constant added to each observation's prediction.

        The shape is (year, observation). It holds where no variance depends on the prediction.
        """
        likelihood, (_, shift) = self.point.observation_likelihood, self._prediction_shift
        change = likelihood.hessian_times(shift[..., None], exact=True)[..., 0]
        return np.asarray(likelihood.scores + change)

    @cached_property
    def _mixed_derivatives(self) -> tuple[Array, Array]:
        """Return d2j/(du dtheta), and the information about theta if the states were known.

        The first is J' ds/dtheta, as (year, state, parameter). The second is
        (ds/dtheta)' W^-1 ds/dtheta, as (parameter, parameter). j_F adds a term to each.
        """
        point, ages, count = self.point, self.point.ages, len(self.theta)
        likelihood, survival = point.observation_likelihood, point.density.survival
        transposed = transpose(point.predictions.jacobian)
        of_observations = likelihood.score_jacobian(count)
        of_process = survival.score_jacobian(point.process_errors, count)
        mixed = transposed[..., ages:] @ of_observations
        mixed[:-1] += transposed[:-1, :, :ages] @ of_process
        mixed[1:, :ages] -= of_process
        scaled = (of_process * survival.sd[:, None]).reshape(-1, count)
        information = likelihood.information(of_observations) + scaled.T @ scaled
        point.density.fishing.add_mixed_derivatives(mixed, information, point.states)
        return mixed, information

    @cached_property
    def state_jacobian(self) -> Array:
        """Return du_hat/dtheta of (4), the Jacobian of the mode, as (year, state, parameter)."""
        mixed, _ = self._mixed_derivatives
        return -self.factorisation.solve(mixed)

    def average_information(self) -> Array:
        """Return a cheap approximation to the Hessian of L, as (parameter, parameter).

        This is the average information of Gilmour et al. (1995): the information if the states
        were known, less M' S M, where M = d2j/(du dtheta). It is halved among the parameters of
        variances, and is zero between those and the parameters of means. Only the optimiser and
        the test for a flat likelihood use it: the standard errors come from the Hessian itself.
        """
        mixed, given_states = self._mixed_derivatives
        marginal = given_states + np.tensordot(mixed, self.state_jacobian, ([0, 1], [0, 1]))
        roles = self.point.density.structure.parameters.roles
        is_variance = np.array([role.is_variance for role in roles])
        return np.where(is_variance[:, None] == is_variance, marginal / (1 + is_variance), 0)


def laplace_approximation(density: JointDensity, states: Array, tolerance: float) -> Laplace:
    """Return the approximation at the mode of the states: the inner optimisation.

    Newton's method starts from `states` (year, state), and stops when a step would lower j by less
    than `tolerance`. It raises `ModeNotFound` unless it ends where H is positive definite.
    """
    point = JointEvaluation(density, states)
    for _ in range(_MAX_STEPS):
        if not np.isfinite(point.value):
            break
        laplace, exact = _factorise(point)
        if exact and laplace.newton_gain < tolerance:
            return laplace
        point, full_step = _backtrack(point, laplace.newton_step)
        if full_step and exact:  # A second step with the same Hessian costs little.
            step = laplace.factorisation.solve_vector(point.gradient)
            second = JointEvaluation(density, point.states - step)
            point = second if second.value < point.value + _ROUNDING else point
    raise ModeNotFound


def _factorise(point: JointEvaluation) -> tuple[Laplace, bool]:
    """Factorise H or, if it is indefinite, the Gauss-Newton matrix. The flag is True for H."""
    for exact in (True, False):
        try:
            return Laplace(point, Factorisation(point.hessian(exact=exact))), exact
        except np.linalg.LinAlgError:
            continue
    raise ModeNotFound


def _backtrack(point: JointEvaluation, step: Array) -> tuple[JointEvaluation, bool]:
    """Cap the step, and halve it until j falls. Return the point, and whether the step was full."""
    fraction = min(1.0, _LONGEST_STEP / abs(step).max(initial=_ROUNDING))
    for _ in range(_MAX_HALVINGS):
        trial = JointEvaluation(point.density, point.states + fraction * step)
        if trial.value < point.value + _ROUNDING:
            return trial, fraction == 1
        fraction /= 2
    raise ModeNotFound
