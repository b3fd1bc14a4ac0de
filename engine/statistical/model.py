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

LOOSE_SD = 2.0
"""Of the first year's log numbers about a fished equilibrium."""
GUESS_SD = 0.1
_USUAL_INDEX_SD = 0.4
F_STEP_SD = 0.5
"""Of the change in log F into and out of a year whose catch is not known."""


@dataclass(frozen=True)
class Outcome:
    """What the model makes of a batch of parameters."""

    numbers: Node
    f: Node
    m: Node
    catch: Node
    curve: tuple[Node, Node]
    misfits: dict[str, Node] = field(default_factory=dict)
    expected: dict[str, Node] = field(default_factory=dict)
    """For each set of data: its shares, or the logs of its values."""
    selectivity: dict[str, Node] = field(default_factory=dict)

    @property
    def objective(self) -> Node:
        return reduce(add, self.misfits.values())


@dataclass(frozen=True, kw_only=True, eq=False)
class Model:
    """Tables are (age, year). Weights turn one unit of numbers into the unit of the catch."""

    ages: range
    years: range
    plus_group: bool
    m: Array
    m_sd: float | None = None
    """Of the lognormal prior on the level of M. None keeps M fixed."""
    catch_weights: Array
    spawning_output: Array
    """Of one fish that lives to spawn."""
    f_before_spawning: Array
    m_before_spawning: Array
    selectivity: Selectivity
    block_of_year: Array
    """(block, year) of ones and zeros."""
    recruitment: Recruitment
    lift_unseen: bool = False
    """Whether year classes with few data are held towards mean recruitment, and not median."""
    first_year: Literal["unfished", "fished", "free"]
    first_ages: int
    """How many ages have fish in the first year."""
    fished: Mask
    """By year: false where the catch is zero."""
    catch_numbers: Lognormal | None = None
    catch_weight: Lognormal | None = None
    effort: Lognormal | None = None
    catchability_trend: bool = False
    last_f: tuple[float, int] | None = None
    """A guess at F in the last year fished, and the position of its age, for want of an index."""
    compositions: tuple[Composition, ...] = ()
    surveys: tuple[Survey, ...] = ()

    def run(self, values: Values, *, for_sampling: bool = False) -> Outcome:
        log_selectivity, penalties = self.selectivity.logs(values)
        selectivity = log_selectivity.exp()
        by_year = selectivity @ self.block_of_year if len(self.block_of_year) > 1 else selectivity
        f = by_year * (values["f"].exp() * floats(self.fished)).as_row()
        m_level = values["m"].exp().as_column()
        m = m_level * self.m
        z = f + m
        survival = (-z).exp()
        first_year = values["numbers"].exp() @ np.eye(self.first_ages - 1, len(self.ages) - 1)
        numbers = numbers_at_age(
            values["recruits"].exp(), first_year, survival, plus_group=self.plus_group
        )
        catch = numbers * (f / z) * (1 - survival)

        unfished = self._lifetime(m_level * self.m.mean(axis=1, keepdims=True))
        spawning = (m_level * -(self.m * self.m_before_spawning).mean(axis=1, keepdims=True)).exp()
        per_recruit = (unfished * spawning).over_ages(
            self.spawning_output.mean(axis=1, keepdims=True)
        )
        out = Outcome(numbers, f, m, catch, self.recruitment.curve(values, per_recruit))
        out.selectivity["fishery"] = selectivity
        self._fit_fishery(out, values)
        for survey in self.surveys:
            self._fit_survey(survey, out, values, z, by_year)

        spawners = self.spawners(out) if self.recruitment.shape != "constant" else per_recruit
        lifts = self._lifts * (self.lift_unseen and not for_sampling)
        lowered = values["recruits"] - lifts[len(self.ages) - 1 :]
        out.misfits["recruitment"] = self.recruitment.penalty(lowered, spawners, *out.curve)
        if self.first_year != "free":
            out.misfits["first year"] = self._first_year_penalty(values, unfished, z, lifts)
        out.misfits.update({f"selectivity {name}": each for name, each in penalties.items()})
        if self.m_sd:
            out.misfits["M prior"] = values["m"].sum_of_squares(0.5 / self.m_sd**2)
        out.misfits.update(self.recruitment.priors(values, for_sampling=for_sampling))
        return out

    def spawners(self, out: Outcome) -> Node:
        alive = out.numbers
        if self.f_before_spawning.any() or self.m_before_spawning.any():
            alive = alive * (out.f * -self.f_before_spawning - out.m * self.m_before_spawning).exp()
        return alive.over_ages(self.spawning_output)

    @cached_property
    def _lifts(self) -> Array:
        """Half the variance that the data leave in each year class's log, the oldest first.

        A best fit shrinks an unseen year class to the median, where its expected size is the
        mean. The curve would then rise to make up the difference (Methot and Taylor 2011).
        """
        evidence = np.zeros(self.m.shape)
        for data in self.data.values():
            if isinstance(data, Composition):
                evidence[:, data.years] += data.evidence
        for survey in self.surveys:
            if survey.at_age and survey.ages is not None:
                seen = np.isfinite(survey.at_age.values)
                evidence[survey.ages[:, None], survey.at_age.years] += seen / _USUAL_INDEX_SD**2
        by_class = floats(
            [evidence.trace(born) for born in range(1 - len(self.ages), len(self.years))]
        )
        return 0.5 / (1 / self.recruitment.sd**2 + by_class)

    def _lifetime(self, z: Node) -> Node:
        """The numbers (batch, age, 1) that one recruit a year leaves under constant mortality."""
        alive = z.mapped(-np.tri(len(self.ages), k=-1)).exp()
        last = floats(np.arange(len(self.ages)) == len(self.ages) - 1)[:, None]
        return alive / (1 - (-z).exp() * last) if self.plus_group else alive

    def _first_year_penalty(self, values: Values, unfished: Node, z: Node, lifts: Array) -> Node:
        is_unfished = self.first_year == "unfished"
        shape = (unfished if is_unfished else self._lifetime(z[:, :, :1])).log()
        mean = np.full((len(self.years), 1), 1 / len(self.years))
        level = values["r0"] if is_unfished and "r0" in values else values["recruits"] @ mean
        deviations = values["numbers"] - level - shape[:, 1 : self.first_ages, 0]
        deviations = deviations - lifts[len(self.ages) - 2 :: -1][: self.first_ages - 1]
        return deviations.sum_of_squares(
            0.5 / (self.recruitment.sd if is_unfished else LOOSE_SD) ** 2
        )

    def _fit_fishery(self, out: Outcome, values: Values) -> None:
        for data, weights in ((self.catch_numbers, None), (self.catch_weight, self.catch_weights)):
            if data:
                _add(out, data, out.catch.over_ages(weights)[:, data.years].log().as_row())
        if data := self.effort:
            log_q = values["effort.q"]
            if self.catchability_trend:
                log_q = log_q + values["effort.q_trend"] * floats(data.years)
            _add(out, data, (values["f"][:, data.years] - log_q).as_row())
        if self.last_f:
            guess, age = self.last_f
            miss = out.f[:, age, np.flatnonzero(self.fished)[-1]].log() - np.log(guess)
            out.misfits["terminal F guess"] = miss.sum_of_squares(0.5 / GUESS_SD**2)
        if self._unknown_steps.size:
            steps = values["f"] @ self._unknown_steps
            out.misfits["F in unknown years"] = steps.sum_of_squares(0.5 / F_STEP_SD**2)
        for composition in self.compositions:
            _add(out, composition, composition.expected(out.catch[:, :, composition.years]))

    @cached_property
    def unknown_years(self) -> Mask:
        """Fished years with neither a catch nor an effort."""
        unknown = self.fished.copy()
        for data in filter(None, (self.catch_numbers, self.catch_weight, self.effort)):
            unknown[data.years] = False
        return unknown

    @cached_property
    def _unknown_steps(self) -> Array:
        steps = np.diff(np.eye(len(self.years))[:, self.fished])
        return steps[:, steps[self.unknown_years].any(axis=0)]

    def _fit_survey(
        self, survey: Survey, out: Outcome, values: Values, z: Node, fishery: Node
    ) -> None:
        present = out.numbers * (z * -survey.time).exp() if survey.time else out.numbers
        name = survey.name
        if (data := survey.at_age) and survey.ages is not None:
            logs = (present[:, survey.ages[:, None], data.years] + 1e-30).log()
            _add(
                out,
                data,
                logs + values[f"{name}.q_at_age"].as_column(),
                values.get(f"{name}.sd_at_age"),
            )
        if isinstance(survey.selectivity, str):
            seen = present * fishery
        elif isinstance(survey.selectivity, np.ndarray):
            seen = present * survey.selectivity
        else:
            log_selectivity, penalties = survey.selectivity.logs(values)
            out.selectivity[name] = log_selectivity.exp()
            out.misfits.update({f"{name} {kind}": each for kind, each in penalties.items()})
            seen = present * out.selectivity[name]
        if data := survey.total:
            logs = seen.over_ages(survey.per_fish)[:, data.years].log() + values[f"{name}.q"]
            _add(out, data, logs.as_row(), values.get(f"{name}.sd"))
        for composition in survey.compositions:
            _add(out, composition, composition.expected(seen[:, :, composition.years]))

    @cached_property
    def data(self) -> Mapping[str, Lognormal | Composition]:
        every = [self.catch_numbers, self.catch_weight, self.effort, *self.compositions]
        for survey in self.surveys:
            every += [survey.total, survey.at_age, *survey.compositions]
        return {each.name: each for each in every if each}


def _add(
    out: Outcome, data: Lognormal | Composition, expected: Node, log_sd: Node | None = None
) -> None:
    out.expected[data.name] = expected
    out.misfits[data.name] = (
        data.misfit(expected, log_sd) if isinstance(data, Lognormal) else data.misfit(expected)
    )
