"""How much of a reconstruction no catch bears out."""

import numpy as np

from yearclass.engine.arrays import Array, floats, ratio
from yearclass.engine.reconstruction import Reconstruction


def share_fished(run: Reconstruction) -> float:
    """The share of all deaths that fishing caused, at the age where that is highest."""
    deaths = run.numbers * -np.expm1(-run.z)
    fished = deaths * ratio(run.f, run.z, otherwise=0)
    return float(ratio(fished.sum(axis=1), deaths.sum(axis=1), otherwise=0).max())


def share_behind_dome(f: Array, biomass: Array) -> float:
    """The share of biomass that a fall in F past its peak hides. Both are by age."""
    peak = int(f.argmax())
    unseen = floats(1 - ratio(f[peak:], f[peak], otherwise=1))
    return float(ratio(unseen @ biomass[peak:], biomass.sum(), otherwise=0))
