"""Numbers at age from recruits and survival, with the gradient of that whole recursion."""

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.statistical.tape import Node, made


def numbers_at_age(recruits: Node, first_year: Node, survival: Node, *, plus_group: bool) -> Node:
    """(batch, age, year), from recruits (batch, year) and the older ages in the first year."""
    s = survival.value
    numbers = np.empty(s.shape)
    numbers[:, 0], numbers[:, 1:, 0] = recruits.value, first_year.value
    for age in range(s.shape[1] - 1):
        np.multiply(numbers[:, age, :-1], s[:, age, :-1], out=numbers[:, age + 1, 1:])
    if plus_group:
        numbers[:, -1] = _accumulated(numbers[:, -1], s[:, -1, :-1])
    worth = np.empty(0)
    """What one more fish in each cell adds to the objective, over the rest of its life."""

    def to_survival(gradient: Array) -> Array:
        nonlocal worth
        worth, later = gradient.copy(), np.zeros(s.shape)
        if plus_group:
            worth[:, -1] = _accumulated(worth[:, -1, ::-1], s[:, -1, -2::-1])[:, ::-1]
            later[:, -1, :-1] = worth[:, -1, 1:]
        for age in range(s.shape[1] - 2, -1, -1):
            worth[:, age, :-1] += s[:, age, :-1] * worth[:, age + 1, 1:]
        later[:, :-1, :-1] = worth[:, 1:, 1:]
        return later * numbers

    return made(
        numbers,
        (survival, to_survival),
        (recruits, lambda _: worth[:, 0]),
        (first_year, lambda _: worth[:, 1:, 0]),
    )


def _accumulated(inflow: Array, kept: Array) -> Array:
    """x[0] = inflow[0], and x[y + 1] = kept[y] x[y] + inflow[y + 1], along the last axis."""
    left = np.ones(inflow.shape)
    np.cumprod(kept, axis=1, out=left[:, 1:])
    if left[:, -1].min() > 1e-200:
        return left * np.cumsum(inflow / left, axis=1)
    result = inflow.copy()
    for year in range(kept.shape[1]):
        result[:, year + 1] += kept[:, year] * result[:, year]
    return result
