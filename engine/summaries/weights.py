"""Weights at the start and end of the year, from mid-year weights (Ito 1982, Appendix I)."""

import numpy as np

from yearclass.engine.arrays import Array, ratio


def start_of_year_weights(weights: Array, *, plus_group: bool = False) -> Array:
    """Return Rivard's (1980) weights on 1 January. Both arrays are (..., age, year).

    Each is the geometric mean of the cohort's mid-year weights on either side. The youngest
    age and the first year are extrapolated back. Where a cohort has only one weight, its
    neighbour in the same year stands in. A plus group, or a cell beside a zero or a gap, keeps
    its mid-year weight.
    """
    start = np.empty(weights.shape)
    start[..., 1:, 1:] = np.sqrt(weights[..., 1:, 1:] * weights[..., :-1, :-1])
    following = np.concatenate([weights[..., 1:, 1:], weights[..., 1:, -1:]], axis=-1)
    earlier = weights[..., :-1, :]
    extrapolated = ratio(earlier**2, np.sqrt(earlier * following))
    start[..., 0, :] = extrapolated[..., 0, :]
    start[..., :-1, 0] = extrapolated[..., 0]
    start[..., -1, 0] = np.sqrt(weights[..., -1, 0] * weights[..., -2, 0])
    if plus_group:
        start[..., -1, :] = weights[..., -1, :]
    return np.where(start > 0, start, weights)


def end_of_year_weights(weights: Array, start: Array, *, plus_group: bool = False) -> Array:
    """Return each cohort's weight on the next 1 January. All arrays are (..., age, year).

    Where the cohort leaves the table, it is extrapolated as mid-year weight^2 / start weight.
    """
    end = ratio(weights**2, start, otherwise=0.0)
    end[..., :-1, :-1] = start[..., 1:, 1:]
    if plus_group:
        end[..., -1, :-1] = start[..., -1, 1:]
    return end
