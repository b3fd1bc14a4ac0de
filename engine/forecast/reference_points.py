"""Equilibrium F reference points, per year. Each is None if it is not found up to HIGHEST_F."""

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.forecast.biology import Biology
from yearclass.engine.forecast.equilibrium import equilibrium
from yearclass.engine.forecast.recruitment import Curve
from yearclass.engine.roots import first_root, peak

HIGHEST_F = 10.0
_GRID = np.concatenate([[0.0], np.geomspace(1e-4, HIGHEST_F, 120)])
_STEP = 1e-6


def _yield_slope(f: Array, biology: Biology) -> Array:
    above, below = equilibrium([f + 2 * _STEP, f], biology).catch
    slope: Array = (above - below) / (2 * _STEP)
    return slope


def f_at_slope(biology: Biology, share: float) -> float | None:
    """Return the F at which the slope of yield per recruit is `share` of its slope at F = 0.

    A share of 0 gives Fmax, and 0.1 gives F0.1 (Gulland and Boerema 1973).
    """
    wanted = share * _yield_slope(np.zeros(()), biology)
    found = first_root(lambda f: _yield_slope(f, biology) - wanted, _GRID)
    return None if found is None else found + _STEP


def f_at_spawners_per_recruit(biology: Biology, spawners: float) -> float | None:
    """Return the F at which spawners per recruit equal `spawners`.

    1 / median(R / S) gives Fmed, and 1 / (the curve's slope at the origin) gives Fcrash.
    """
    return first_root(lambda f: equilibrium(f, biology).spawners - spawners, _GRID)


def f_at_spr(biology: Biology, share: float) -> float | None:
    """Return the F at which the spawning potential ratio is `share`: 0.4 gives F40%SPR."""
    return f_at_spawners_per_recruit(biology, share * float(equilibrium(0, biology).spawners))


def f_at_depletion(biology: Biology, curve: Curve, share: float) -> float | None:
    """Return the F at which equilibrium SSB is `share` of unfished SSB."""
    wanted = share * equilibrium(0, biology, curve).ssb
    return first_root(lambda f: equilibrium(f, biology, curve).ssb - wanted, _GRID)


def f_msy(biology: Biology, curve: Curve) -> float | None:
    """Return Fmsy, the F that maximises the deterministic equilibrium catch."""
    return peak(lambda f: equilibrium(f, biology, curve).catch, _GRID)
