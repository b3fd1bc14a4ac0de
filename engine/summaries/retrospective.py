"""Retrospective bias."""

from collections.abc import Sequence

import numpy as np

from yearclass.engine.arrays import Array


def mohns_rho(whole: Array, peels: Sequence[Array]) -> float:
    """Return Mohn's (1999) rho: the mean over peels of (peel - whole) / whole in its last year.

    whole: (year,), an estimate such as SSB from all the data.
    peels: the same from runs that end earlier. All the series start in the same year.
    """
    return float(np.mean([peel[-1] / whole[len(peel) - 1] - 1 for peel in peels]))
