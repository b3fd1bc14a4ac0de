"""A model's parameters, their starting values, and its objective as a function of one vector."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.statistical.model import Model, ModelOutput
from yearclass.engine.statistical.observations import Lognormal
from yearclass.engine.statistical.parameters import (
    BIOLOGY,
    IDENTITY,
    LEVELS,
    NEVER,
    ParameterGroup,
    Parameters,
    Transform,
)
from yearclass.engine.statistical.tape import Node, Tape, backpropagate

_CELLS_AT_ONCE = 24_000
"""Batches are cut to about this size, which stays in the processor's cache."""
_START_SD = np.log(0.4)


@dataclass(frozen=True, eq=False)
class Objective:
    """The negative log posterior, up to a constant. x is (batch, parameter), unconstrained."""

    model: Model
    parameters: Parameters
    for_sampling: bool = False

    def evaluate(self, x: Array) -> ModelOutput:
        """Return the model's output, with the vague priors among its components."""
        with np.errstate(all="ignore"):
            values = {name: Node(x[:, part]) for name, part in self.parameters.slices.items()}
            out = self.model.run(values, for_sampling=self.for_sampling)
        out.components["vague priors"] = Node(
            (x - self.parameters.start) ** 2 @ self.parameters.vague_weights
        )
        return out

    def value(self, x: Array) -> Array:
        """Return the objective, as (batch,)."""
        with np.errstate(all="ignore"):
            return self.evaluate(x).objective.value

    def with_gradient(self, x: Array) -> tuple[Array, Array]:
        """Return the objective (batch,) and its exact gradient (batch, parameter)."""
        size = max(_CELLS_AT_ONCE // self.model.m.size, 1)
        if len(x) > size:
            parts = [self.with_gradient(x[at : at + size]) for at in range(0, len(x), size)]
            totals, gradients = zip(*parts, strict=True)
            return np.concatenate(totals), np.vstack(gradients)
        tape: Tape = []
        slices, offset = self.parameters.slices, x - self.parameters.start
        values = {name: Node(x[:, part], tape) for name, part in slices.items()}
        with np.errstate(all="ignore"):
            backpropagate(total := self.model.run(values, for_sampling=self.for_sampling).objective)
            gradient = 2 * offset * self.parameters.vague_weights
            for name, node in values.items():
                if node.gradient is not None:
                    gradient[:, slices[name]] += node.gradient
            return total.value + offset**2 @ self.parameters.vague_weights, gradient


def parameter_layout(model: Model) -> Parameters:
    """Return all the model's parameters, with placeholders for their starting values."""
    return Parameters(_groups(model, 0.0, np.zeros(len(model.years))))


def build_objective(model: Model) -> Objective:
    """Return the objective, starting from an equilibrium stock large enough to give the catches."""
    provisional = Objective(model, parameter_layout(model))
    out = provisional.evaluate(provisional.parameters.start[None])
    residuals = log_catch_residuals(provisional, provisional.parameters.start)
    level = float(np.nanmean(residuals))
    spawners = float(model.spawners(out).value.mean() * np.exp(level))
    model = replace(model, recruitment=replace(model.recruitment, typical_spawners=spawners or 1.0))
    # Half of each year's difference from the mean log catch is attributed to F.
    groups = _groups(model, level, np.nan_to_num(residuals - level).clip(-6, 2) / 2)
    provisional = Objective(model, Parameters(groups))
    out = provisional.evaluate(provisional.parameters.start[None])
    catchabilities: dict[str, Any] = {}
    if model.effort:
        catchabilities["effort.q"] = -np.nanmean(_log_residuals(model.effort, out))
    for survey in model.surveys:
        if survey.total:
            catchabilities[f"{survey.name}.q"] = np.nanmean(_log_residuals(survey.total, out))
        if survey.at_age:
            catchabilities[f"{survey.name}.q_at_age"] = np.nanmean(
                _log_residuals(survey.at_age, out), axis=1
            )
    groups = [replace(group, start=catchabilities.get(group.name, group.start)) for group in groups]
    return Objective(model, Parameters(groups))


def log_catch_residuals(objective: Objective, x: Array) -> Array:
    """Return log(reported / expected) total catch at x, as (year,). NaN where none is fitted."""
    model, out = objective.model, objective.evaluate(x[None])
    residuals = np.full(len(model.years), np.nan)
    for data in filter(None, (model.catch_numbers, model.catch_weight)):
        residuals[data.years] = _log_residuals(data, out)[0]
    return residuals


def _log_residuals(data: Lognormal, out: ModelOutput) -> Array:
    residuals: Array = np.log(data.values) - out.expected[data.name].value[0]
    return residuals


def _groups(model: Model, log_recruits: float, log_f: Array) -> list[ParameterGroup]:
    m = model.m.mean(axis=1)
    f = float(np.clip(m[-1], 0.05, 0.3))
    decline = np.cumsum(m + f / 2)[: model.initial_age_count - 1]
    groups = [
        ParameterGroup(
            "m",
            0.0,
            Transform("exp", float(m.mean())),
            BIOLOGY if model.m_sd else NEVER,
            bounds=(-4, 4),
        ),
        *model.recruitment.groups(log_recruits),
        *model.selectivity.groups(),
    ]
    if model.effort:
        groups.append(ParameterGroup("effort.q", 0.0, phase=LEVELS))
        if model.catchability_trend:
            groups.append(ParameterGroup("effort.q_trend", 0.0, IDENTITY, BIOLOGY, bounds=(-1, 1)))
    for survey in model.surveys:
        name = survey.name
        if survey.total:
            groups.append(ParameterGroup(f"{name}.q", 0.0, phase=LEVELS))
        if survey.at_age and survey.ages is not None:
            ages = [model.ages[row] for row in survey.ages]
            groups.append(ParameterGroup(f"{name}.q_at_age", 0.0, phase=LEVELS, labels=ages))
        for data, sd in ((survey.total, "sd"), (survey.at_age, "sd_at_age")):
            if data and data.sd is None:
                groups.append(
                    ParameterGroup(
                        f"{name}.{sd}", _START_SD, phase=BIOLOGY, bounds=(-3, 2), vague_sd=1
                    )
                )
        if not isinstance(survey.selectivity, str | np.ndarray):
            groups += survey.selectivity.groups()
    return [
        *groups,
        ParameterGroup("f", np.log(f) + log_f, phase=LEVELS, labels=model.years, bounds=(-20, 2)),
        ParameterGroup("recruits", log_recruits, labels=model.years, vague_sd=15),
        ParameterGroup(
            "numbers",
            log_recruits - decline,
            labels=model.ages[1 : model.initial_age_count],
            vague_sd=15,
        ),
    ]
