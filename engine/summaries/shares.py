"""The Shapley decomposition of a change among its causes."""

from collections.abc import Callable, Sequence
from itertools import product
from math import comb
from operator import getitem

import numpy as np

from yearclass.engine.arrays import Array, floats


def shapley_shares(
    function: Callable[..., float], old: Sequence[Array], new: Sequence[Array]
) -> Array:
    """Return (argument,): each argument's Shapley value in function(*new) - function(*old).

    That is the effect of changing the argument, averaged over every order of change. The values
    add up to the whole change (Shapley 1953).
    """
    count = len(old)
    pairs = list(zip(old, new, strict=True))
    changed = np.array(list(product((False, True), repeat=count)))
    values = floats([function(*map(getitem, pairs, row)) for row in changed.tolist()])
    others = changed.sum(axis=1)[:, None] - changed
    weights = 1 / (count * floats([comb(count - 1, size) for size in range(count)]))
    return floats(values @ np.where(changed, weights[others], -weights[others]))
