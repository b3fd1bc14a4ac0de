"""The population dynamics: numbers at age, and the adjoint of their recursion."""

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.statistical.tape import Node, record


def numbers_at_age(recruits: Node, first_year: Node, survival: Node, *, plus_group: bool) -> Node:
    """Return the numbers at the start of each year, as (batch, age, year).

    N[a + 1, y + 1] = N[a, y] S[a, y]. A plus group also keeps its own survivors.

    recruits: (batch, year), the numbers at the youngest age.
    first_year: (batch, age - 1), the numbers at the older ages in the first year.
    survival: (batch, age, year), S = exp(-Z).
    """
    s = survival.value
    numbers = np.empty(s.shape)
    numbers[:, 0], numbers[:, 1:, 0] = recruits.value, first_year.value
    for age in range(s.shape[1] - 1):
        np.multiply(numbers[:, age, :-1], s[:, age, :-1], out=numbers[:, age + 1, 1:])
    if plus_group:
        numbers[:, -1] = _linear_recurrence(numbers[:, -1], s[:, -1, :-1])
    adjoint = np.empty(0)
    """The derivative of the objective with respect to each N, including through later ages."""

    def survival_pullback(gradient: Array) -> Array:
        nonlocal adjoint
        adjoint, next_adjoint = gradient.copy(), np.zeros(s.shape)
        if plus_group:
            adjoint[:, -1] = _linear_recurrence(adjoint[:, -1, ::-1], s[:, -1, -2::-1])[:, ::-1]
            next_adjoint[:, -1, :-1] = adjoint[:, -1, 1:]
        for age in range(s.shape[1] - 2, -1, -1):
            adjoint[:, age, :-1] += s[:, age, :-1] * adjoint[:, age + 1, 1:]
        next_adjoint[:, :-1, :-1] = adjoint[:, 1:, 1:]
        return next_adjoint * numbers

    # The pullback of survival must come first, as it computes the adjoint that the others read.
    return record(
        numbers,
        (survival, survival_pullback),
        (recruits, lambda _: adjoint[:, 0]),
        (first_year, lambda _: adjoint[:, 1:, 0]),
    )


def _linear_recurrence(inflow: Array, retained: Array) -> Array:
    """Return x (batch, year): x[0] = inflow[0], x[y + 1] = retained[y] x[y] + inflow[y + 1]."""
    cumulative = np.ones(inflow.shape)
    np.cumprod(retained, axis=1, out=cumulative[:, 1:])
    if cumulative[:, -1].min() > 1e-200:
        return cumulative * np.cumsum(inflow / cumulative, axis=1)
    result = inflow.copy()
    for year in range(retained.shape[1]):
        result[:, year + 1] += retained[:, year] * result[:, year]
    return result
