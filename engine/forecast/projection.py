"""A forecast at a constant F and constant recruitment."""

from dataclasses import dataclass

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.catch_equation import catch_in_numbers
from yearclass.engine.reconstruction import grow_older


@dataclass(frozen=True, kw_only=True, eq=False)
class Projection:
    """Numbers at the start of each year, and the catch in numbers. Both are (age, year)."""

    numbers: Array
    catch: Array


def project(
    survivors: Array, *, f: Array, m: Array, recruits: float, years: int, plus_group: bool
) -> Projection:
    """Carry survivors (age,) forward under F and M at age."""
    numbers = np.empty((len(survivors), years))
    for year in range(years):
        numbers[:, year] = survivors
        numbers[0, year] = recruits
        survivors = grow_older(numbers[:, year] * np.exp(-f - m), plus_group=plus_group)
    return Projection(numbers=numbers, catch=catch_in_numbers(numbers, f[:, None], m[:, None]))
