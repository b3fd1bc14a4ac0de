"""Reference values of F. Each is None where the stock has no such point up to HIGHEST_F."""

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
    """Where yield per recruit rises at this share of its first slope: 0 is Fmax, 0.1 is F0.1."""
    wanted = share * _yield_slope(np.zeros(()), biology)
    found = first_root(lambda f: _yield_slope(f, biology) - wanted, _GRID)
    return None if found is None else found + _STEP


def f_at_spawners_per_recruit(biology: Biology, spawners: float) -> float | None:
    """This gives Fmed from 1 over median recruits per spawner, and crash F from 1 over `a`."""
    return first_root(lambda f: equilibrium(f, biology).spawners - spawners, _GRID)


def f_at_spr(biology: Biology, share: float) -> float | None:
    """Where spawners per recruit are this share of their unfished level."""
    return f_at_spawners_per_recruit(biology, share * float(equilibrium(0, biology).spawners))


def f_at_depletion(biology: Biology, curve: Curve, share: float) -> float | None:
    """Where spawning biomass settles at this share of its unfished level."""
    wanted = share * equilibrium(0, biology, curve).ssb
    return first_root(lambda f: equilibrium(f, biology, curve).ssb - wanted, _GRID)


def f_msy(biology: Biology, curve: Curve) -> float | None:
    return peak(lambda f: equilibrium(f, biology, curve).catch, _GRID)
