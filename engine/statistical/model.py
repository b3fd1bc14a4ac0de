"""The forward model and its objective (Archibald et al. 1983; Hamel 2009, Table 7)."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, reduce
from operator import add
from typing import Literal

import numpy as np

from yearclass.engine.arrays import Array, Mask, floats
from yearclass.engine.statistical.dynamics import numbers_at_age
from yearclass.engine.statistical.observations import Composition, Lognormal, Survey
from yearclass.engine.statistical.parameters import Values
from yearclass.engine.statistical.recruitment import Recruitment
from yearclass.engine.statistical.selectivity import Selectivity
from yearclass.engine.statistical.tape import Node

INITIAL_NUMBERS_SD = 2.0
"""The SD of the first year's log numbers about a fished equilibrium."""
TERMINAL_F_SD = 0.1
"""The SD of the prior on log terminal F."""
_TYPICAL_INDEX_SD = 0.4
F_STEP_SD = 0.5
"""The SD of the change in log F into and out of a year whose catch is not known."""


@dataclass(frozen=True)
class ModelOutput:
    """The model's predictions for a batch of parameters. The first four are (batch, age, year)."""

    numbers: Node
    f: Node
    m: Node
    catch: Node
    curve: tuple[Node, Node]
    """The stock-recruit parameters a and b, each (batch, 1)."""
    components: dict[str, Node] = field(default_factory=dict)
    """Each negative log-likelihood, penalty and prior in the objective, as (batch,)."""
    expected: dict[str, Node] = field(default_factory=dict)
    """(batch, row, year) for each data set: its expected proportions, or expected log values."""
    selectivity: dict[str, Node] = field(default_factory=dict)
    """(batch, age, block) for the fishery, and for each survey whose selectivity is estimated."""

    @property
    def objective(self) -> Node:
        """Return the sum of the components, as (batch,)."""
        return reduce(add, self.components.values())


@dataclass(frozen=True, kw_only=True, eq=False)
class Model:
    """The data and structure of a statistical catch-at-age model.

    Arrays are (age, year), and M is per year. Weights turn one unit of numbers into the unit of the
    catch.
    """

    ages: range
    years: range
    plus_group: bool
    m: Array
    m_sd: float | None = None
    """The SD of the normal prior on the log multiplier of M. None keeps M fixed."""
    catch_weights: Array
    spawning_output: Array
    """The spawning biomass or eggs of one fish that is alive at spawning time."""
    f_before_spawning: Array
    m_before_spawning: Array
    selectivity: Selectivity
    block_of_year: Array
    """(block, year): 1 where the year is in that time block of selectivity, and otherwise 0."""
    recruitment: Recruitment
    bias_adjustment: bool = False
    """Whether year classes with few data are shrunk to mean recruitment, not to the median."""
    first_year: Literal["unfished", "fished", "free"]
    initial_age_count: int
    """The number of ages that have fish in the first year."""
    fished: Mask
    """(year,): false where the catch is zero."""
    catch_numbers: Lognormal | None = None
    catch_weight: Lognormal | None = None
    effort: Lognormal | None = None
    catchability_trend: bool = False
    terminal_f_prior: tuple[float, int] | None = None
    """For a model with no index: the prior F in the last year fished, and the row of its age."""
    compositions: tuple[Composition, ...] = ()
    surveys: tuple[Survey, ...] = ()

    def run(self, values: Values, *, for_sampling: bool = False) -> ModelOutput:
        """Return the predictions and the components of the objective.

        F[a, y] = selectivity[a, y] F[y], Z = F + M, and C = N (F / Z) (1 - exp(-Z)) (Baranov).

        for_sampling: leave out the bias adjustment, and add the log Jacobians of the transformed
            stock-recruit parameters, as MCMC needs.
        """
        log_selectivity, penalties = self.selectivity.log_selectivity(values)
        selectivity = log_selectivity.exp()
        by_year = selectivity @ self.block_of_year if len(self.block_of_year) > 1 else selectivity
        f = by_year * (values["f"].exp() * floats(self.fished)).as_row()
        m_level = values["m"].exp().as_column()
        m = m_level * self.m
        z = f + m
        survival = (-z).exp()
        first_year = values["numbers"].exp() @ np.eye(
            self.initial_age_count - 1, len(self.ages) - 1
        )
        numbers = numbers_at_age(
            values["recruits"].exp(), first_year, survival, plus_group=self.plus_group
        )
        catch = numbers * (f / z) * (1 - survival)

        unfished = self._survivorship(m_level * self.m.mean(axis=1, keepdims=True))
        spawning = (m_level * -(self.m * self.m_before_spawning).mean(axis=1, keepdims=True)).exp()
        per_recruit = (unfished * spawning).sum_over_ages(
            self.spawning_output.mean(axis=1, keepdims=True)
        )
        out = ModelOutput(numbers, f, m, catch, self.recruitment.curve(values, per_recruit))
        out.selectivity["fishery"] = selectivity
        self._fit_fishery(out, values)
        for survey in self.surveys:
            self._fit_survey(survey, out, values, z, by_year)

        spawners = self.spawners(out) if self.recruitment.shape != "constant" else per_recruit
        adjustments = self._bias_adjustments * (self.bias_adjustment and not for_sampling)
        adjusted = values["recruits"] - adjustments[len(self.ages) - 1 :]
        out.components["recruitment"] = self.recruitment.penalty(adjusted, spawners, *out.curve)
        if self.first_year != "free":
            out.components["first year"] = self._first_year_penalty(
                values, unfished, z, adjustments
            )
        out.components.update({f"selectivity {name}": each for name, each in penalties.items()})
        if self.m_sd:
            out.components["M prior"] = values["m"].sum_of_squares(0.5 / self.m_sd**2)
        out.components.update(self.recruitment.priors(values, for_sampling=for_sampling))
        return out

    def spawners(self, out: ModelOutput) -> Node:
        """Return the spawning output, as (batch, year).

        It is the sum over ages of N exp(-F pF - M pM) times `spawning_output`, where pF and pM are
        the proportions of F and M before spawning.
        """
        alive = out.numbers
        if self.f_before_spawning.any() or self.m_before_spawning.any():
            alive = alive * (out.f * -self.f_before_spawning - out.m * self.m_before_spawning).exp()
        return alive.sum_over_ages(self.spawning_output)

    @cached_property
    def _bias_adjustments(self) -> Array:
        """Return half the approximate posterior variance of each log year class, oldest first.

        The variance is 1 / (1 / sigmaR^2 + information). Penalised likelihood shrinks a year class
        with no data to the median, although its expected size is the mean. Without the adjustment
        the curve would rise to make up the difference (Methot and Taylor 2011).
        """
        information = np.zeros(self.m.shape)
        for data in self.data.values():
            if isinstance(data, Composition):
                information[:, data.years] += data.information
        for survey in self.surveys:
            if survey.at_age and survey.ages is not None:
                observed = np.isfinite(survey.at_age.values)
                information[survey.ages[:, None], survey.at_age.years] += (
                    observed / _TYPICAL_INDEX_SD**2
                )
        by_cohort = floats(
            [information.trace(born) for born in range(1 - len(self.ages), len(self.years))]
        )
        return 0.5 / (1 / self.recruitment.sd**2 + by_cohort)

    def _survivorship(self, z: Node) -> Node:
        """Return the equilibrium numbers per recruit, as (batch, age, 1), under a constant Z."""
        alive = z.premultiplied(-np.tri(len(self.ages), k=-1)).exp()
        last = floats(np.arange(len(self.ages)) == len(self.ages) - 1)[:, None]
        return alive / (1 - (-z).exp() * last) if self.plus_group else alive

    def _first_year_penalty(
        self, values: Values, unfished: Node, z: Node, adjustments: Array
    ) -> Node:
        is_unfished = self.first_year == "unfished"
        log_survivorship = (unfished if is_unfished else self._survivorship(z[:, :, :1])).log()
        mean = np.full((len(self.years), 1), 1 / len(self.years))
        level = values["r0"] if is_unfished and "r0" in values else values["recruits"] @ mean
        deviations = values["numbers"] - level - log_survivorship[:, 1 : self.initial_age_count, 0]
        deviations = (
            deviations - adjustments[len(self.ages) - 2 :: -1][: self.initial_age_count - 1]
        )
        return deviations.sum_of_squares(
            0.5 / (self.recruitment.sd if is_unfished else INITIAL_NUMBERS_SD) ** 2
        )

    def _fit_fishery(self, out: ModelOutput, values: Values) -> None:
        for data, weights in ((self.catch_numbers, None), (self.catch_weight, self.catch_weights)):
            if data:
                _add_likelihood(
                    out, data, out.catch.sum_over_ages(weights)[:, data.years].log().as_row()
                )
        if data := self.effort:
            log_q = values["effort.q"]
            if self.catchability_trend:
                log_q = log_q + values["effort.q_trend"] * floats(data.years)
            _add_likelihood(out, data, (values["f"][:, data.years] - log_q).as_row())
        if self.terminal_f_prior:
            terminal_f, age = self.terminal_f_prior
            deviation = out.f[:, age, np.flatnonzero(self.fished)[-1]].log() - np.log(terminal_f)
            out.components["terminal F guess"] = deviation.sum_of_squares(0.5 / TERMINAL_F_SD**2)
        if self._unknown_steps.size:
            steps = values["f"] @ self._unknown_steps
            out.components["F in unknown years"] = steps.sum_of_squares(0.5 / F_STEP_SD**2)
        for composition in self.compositions:
            _add_likelihood(
                out, composition, composition.expected(out.catch[:, :, composition.years])
            )

    @cached_property
    def unknown_years(self) -> Mask:
        """Return (year,): true for the fished years that have neither a catch nor an effort."""
        unknown = self.fished.copy()
        for data in filter(None, (self.catch_numbers, self.catch_weight, self.effort)):
            unknown[data.years] = False
        return unknown

    @cached_property
    def _unknown_steps(self) -> Array:
        """Return the matrix (year, step) that differences log F into and out of unknown years."""
        steps = np.diff(np.eye(len(self.years))[:, self.fished])
        return steps[:, steps[self.unknown_years].any(axis=0)]

    def _fit_survey(
        self, survey: Survey, out: ModelOutput, values: Values, z: Node, fishery: Node
    ) -> None:
        present = out.numbers * (z * -survey.time).exp() if survey.time else out.numbers
        name = survey.name
        if (data := survey.at_age) and survey.ages is not None:
            logs = (present[:, survey.ages[:, None], data.years] + 1e-30).log()
            _add_likelihood(
                out,
                data,
                logs + values[f"{name}.q_at_age"].as_column(),
                values.get(f"{name}.sd_at_age"),
            )
        if isinstance(survey.selectivity, str):
            selected = present * fishery
        elif isinstance(survey.selectivity, np.ndarray):
            selected = present * survey.selectivity
        else:
            log_selectivity, penalties = survey.selectivity.log_selectivity(values)
            out.selectivity[name] = log_selectivity.exp()
            out.components.update({f"{name} {kind}": each for kind, each in penalties.items()})
            selected = present * out.selectivity[name]
        if data := survey.total:
            logs = (
                selected.sum_over_ages(survey.per_fish)[:, data.years].log() + values[f"{name}.q"]
            )
            _add_likelihood(out, data, logs.as_row(), values.get(f"{name}.sd"))
        for composition in survey.compositions:
            _add_likelihood(
                out, composition, composition.expected(selected[:, :, composition.years])
            )

    @cached_property
    def data(self) -> Mapping[str, Lognormal | Composition]:
        """Return every data set in the likelihood, by name."""
        every = [self.catch_numbers, self.catch_weight, self.effort, *self.compositions]
        for survey in self.surveys:
            every += [survey.total, survey.at_age, *survey.compositions]
        return {each.name: each for each in every if each}


def _add_likelihood(
    out: ModelOutput, data: Lognormal | Composition, expected: Node, log_sd: Node | None = None
) -> None:
    out.expected[data.name] = expected
    out.components[data.name] = (
        data.negative_log_likelihood(expected, log_sd)
        if isinstance(data, Lognormal)
        else data.negative_log_likelihood(expected)
    )
