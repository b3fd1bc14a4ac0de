"""Retrospective bias."""

from collections.abc import Sequence

import numpy as np

from yearclass.engine.arrays import Array


def mohns_rho(whole: Array, peels: Sequence[Array]) -> float:
    """The mean relative error of each shorter run's last value against the whole run (Mohn 1999).

    All the series start in the same year.
    """
    return float(np.mean([peel[-1] / whole[len(peel) - 1] - 1 for peel in peels]))
