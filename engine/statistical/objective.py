"""A model's parameters, their starting values, and its objective as a function of one vector."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.statistical.model import Model, Outcome
from yearclass.engine.statistical.observations import Lognormal
from yearclass.engine.statistical.parameters import (
    BIOLOGY,
    LEVELS,
    NEVER,
    PLAIN,
    Group,
    Parameters,
    Scale,
)
from yearclass.engine.statistical.tape import Node, Tape, run_back

_CELLS_AT_ONCE = 24_000
"""Batches are cut to about this size, which stays in the processor's cache."""
_START_SD = np.log(0.4)


@dataclass(frozen=True, eq=False)
class Objective:
    """Its methods take (batch, parameter)."""

    model: Model
    parameters: Parameters
    for_sampling: bool = False

    def outcome(self, x: Array) -> Outcome:
        with np.errstate(all="ignore"):
            values = {name: Node(x[:, place]) for name, place in self.parameters.places.items()}
            out = self.model.run(values, for_sampling=self.for_sampling)
        out.misfits["vague priors"] = Node(
            (x - self.parameters.start) ** 2 @ self.parameters.vague_weights
        )
        return out

    def value(self, x: Array) -> Array:
        with np.errstate(all="ignore"):
            return self.outcome(x).objective.value

    def with_gradient(self, x: Array) -> tuple[Array, Array]:
        size = max(_CELLS_AT_ONCE // self.model.m.size, 1)
        if len(x) > size:
            parts = [self.with_gradient(x[at : at + size]) for at in range(0, len(x), size)]
            totals, gradients = zip(*parts, strict=True)
            return np.concatenate(totals), np.vstack(gradients)
        tape: Tape = []
        places, away = self.parameters.places, x - self.parameters.start
        values = {name: Node(x[:, place], tape) for name, place in places.items()}
        with np.errstate(all="ignore"):
            run_back(total := self.model.run(values, for_sampling=self.for_sampling).objective)
            gradient = 2 * away * self.parameters.vague_weights
            for name, node in values.items():
                if node.gradient is not None:
                    gradient[:, places[name]] += node.gradient
            return total.value + away**2 @ self.parameters.vague_weights, gradient


def rough_parameters(model: Model) -> Parameters:
    """All of them, before their starting values are worked out."""
    return Parameters(_groups(model, 0.0, np.zeros(len(model.years))))


def objective_of(model: Model) -> Objective:
    """With starting values from a steady stock that is large enough to give the catches."""
    rough = Objective(model, rough_parameters(model))
    out = rough.outcome(rough.parameters.start[None])
    shortfall = catch_shortfall(rough, rough.parameters.start)
    level = float(np.nanmean(shortfall))
    spawners = float(model.spawners(out).value.mean() * np.exp(level))
    model = replace(model, recruitment=replace(model.recruitment, usual_spawners=spawners or 1.0))
    # Half of each year's difference from the usual catch is put down to F.
    groups = _groups(model, level, np.nan_to_num(shortfall - level).clip(-6, 2) / 2)
    rough = Objective(model, Parameters(groups))
    out = rough.outcome(rough.parameters.start[None])
    catchabilities: dict[str, Any] = {}
    if model.effort:
        catchabilities["effort.q"] = -np.nanmean(_misses(model.effort, out))
    for survey in model.surveys:
        if survey.total:
            catchabilities[f"{survey.name}.q"] = np.nanmean(_misses(survey.total, out))
        if survey.at_age:
            catchabilities[f"{survey.name}.q_at_age"] = np.nanmean(
                _misses(survey.at_age, out), axis=1
            )
    groups = [replace(group, start=catchabilities.get(group.name, group.start)) for group in groups]
    return Objective(model, Parameters(groups))


def catch_shortfall(objective: Objective, x: Array) -> Array:
    """By year: log reported catch less log expected, or NaN."""
    model, out = objective.model, objective.outcome(x[None])
    shortfall = np.full(len(model.years), np.nan)
    for data in filter(None, (model.catch_numbers, model.catch_weight)):
        shortfall[data.years] = _misses(data, out)[0]
    return shortfall


def _misses(data: Lognormal, out: Outcome) -> Array:
    misses: Array = np.log(data.values) - out.expected[data.name].value[0]
    return misses


def _groups(model: Model, log_recruits: float, log_f: Array) -> list[Group]:
    m = model.m.mean(axis=1)
    f = float(np.clip(m[-1], 0.05, 0.3))
    decline = np.cumsum(m + f / 2)[: model.first_ages - 1]
    groups = [
        Group(
            "m",
            0.0,
            Scale("exp", float(m.mean())),
            BIOLOGY if model.m_sd else NEVER,
            bounds=(-4, 4),
        ),
        *model.recruitment.groups(log_recruits),
        *model.selectivity.groups(),
    ]
    if model.effort:
        groups.append(Group("effort.q", 0.0, phase=LEVELS))
        if model.catchability_trend:
            groups.append(Group("effort.q_trend", 0.0, PLAIN, BIOLOGY, bounds=(-1, 1)))
    for survey in model.surveys:
        name = survey.name
        if survey.total:
            groups.append(Group(f"{name}.q", 0.0, phase=LEVELS))
        if survey.at_age and survey.ages is not None:
            ages = [model.ages[row] for row in survey.ages]
            groups.append(Group(f"{name}.q_at_age", 0.0, phase=LEVELS, labels=ages))
        for data, sd in ((survey.total, "sd"), (survey.at_age, "sd_at_age")):
            if data and data.sd is None:
                groups.append(
                    Group(f"{name}.{sd}", _START_SD, phase=BIOLOGY, bounds=(-3, 2), vague_sd=1)
                )
        if not isinstance(survey.selectivity, str | np.ndarray):
            groups += survey.selectivity.groups()
    return [
        *groups,
        Group("f", np.log(f) + log_f, phase=LEVELS, labels=model.years, bounds=(-20, 2)),
        Group("recruits", log_recruits, labels=model.years, vague_sd=15),
        Group(
            "numbers", log_recruits - decline, labels=model.ages[1 : model.first_ages], vague_sd=15
        ),
    ]
