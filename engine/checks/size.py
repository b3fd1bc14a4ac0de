"""Measures of how much of an estimated stock is never seen in the catch."""

import numpy as np

from yearclass.engine.arrays import Array, floats, ratio
from yearclass.engine.reconstruction import Reconstruction


def fishing_share_of_deaths(run: Reconstruction) -> float:
    """Return the share of deaths caused by fishing (0 to 1), at the age where it is highest.

    With deaths D = N (1 - exp(-Z)), an age's share is sum(D F / Z) / sum(D), over all years.
    """
    deaths = run.numbers * -np.expm1(-run.z)
    fished = deaths * ratio(run.f, run.z, otherwise=0)
    return float(ratio(fished.sum(axis=1), deaths.sum(axis=1), otherwise=0).max())


def cryptic_share(f: Array, biomass: Array) -> float:
    """Return the share of biomass (0 to 1) that is cryptic, owing to dome-shaped selectivity.

    f, biomass: (age,), with biomass in any unit. The share is sum(B (1 - F / max F)) over the
    ages past the peak of F, divided by the total biomass.
    """
    peak = int(f.argmax())
    unseen = floats(1 - ratio(f[peak:], f[peak], otherwise=1))
    return float(ratio(unseen @ biomass[peak:], biomass.sum(), otherwise=0))
