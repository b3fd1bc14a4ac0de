"""EqSim: stochastic equilibrium at each F, as in `eqsim_run` of the msy package (0.1.19).

Recruitment, biology, selectivity and advice error are random, and every F uses the same random
numbers. The state is (age, F, replicate), in single precision. That is twice as fast, and its
rounding error is far below the Monte Carlo error. For speed the year is written out here,
and a test holds it to `fish_year`.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from yearclass.engine.arrays import Array, floats
from yearclass.engine.forecast.biology import weighted_f_multiplier
from yearclass.engine.forecast.curve_bootstrap import RecruitmentFits
from yearclass.engine.forecast.recruitment import same_year_recruits
from yearclass.engine.forecast.rules import share_of_fmsy

_Single = NDArray[Any]
_BLOCK_CELLS = 120_000
"""The Fs go through in blocks that fit the processor's cache."""
_MIN_RECRUITS = 1e-12
"""A fraction of initial recruitment. It keeps a collapsed stock out of slow, denormal numbers."""
_MAX_DEVIATION = 3


@dataclass(frozen=True, kw_only=True, eq=False)
class ResamplingPool:
    """The past years that each simulated year is resampled from, as (age, year).

    Selectivity and the landed fraction share one draw (msy's sel.years), and the other arrays share
    another (bio.years). `mature_weights` is weight at spawning x maturity.
    """

    m: Array
    mature_weights: Array
    landings_weights: Array
    f_before_spawning: Array
    m_before_spawning: Array
    selectivity: Array
    landed_share: Array


@dataclass(frozen=True, kw_only=True, eq=False)
class EqsimInputs:
    """The inputs of an EqSim run.

    first_recruits: the recruitment from which the starting equilibrium is built.
    lag: the years from spawning to recruitment.
    f_cv, f_phi, ssb_cv: the advice errors, which are msy's Fcv, Fphi and SSBcv.
    years, kept: the number of years simulated, and how many of the last are summarised.
    """

    pool: ResamplingPool
    fits: RecruitmentFits
    initial_recruits: float
    blim: float
    lag: int = 1
    plus_group: bool = True
    weighted_ages: slice | None = None
    """The positions of the ages of a mean F that is weighted by numbers, as in `Biology`."""
    btrigger: float = 0.0
    """Intended F = target F x min(1, SSB / btrigger). Zero turns this advice rule off."""
    f_cv: float = 0.0
    f_phi: float = 0.0
    ssb_cv: float = 0.0
    years: int = 200
    kept: int = 50
    seed: int = 1


@dataclass(frozen=True, eq=False)
class Scan:
    """Long-term results as (F,), pooled over the summarised years of all replicates.

    Landings and SSB are medians.
    """

    f: Array
    landings: Array
    ssb: Array
    risk: Array
    """The probability that SSB is below Blim."""
    low_ssb: Array | None = None
    """The 5th percentile of SSB."""


@dataclass(frozen=True, eq=False)
class Draws:
    """Three random multipliers and two positions in the pool, each as (year, replicate)."""

    recruits: Array
    f: Array
    ssb: Array
    biology: NDArray[np.int64]
    fishery: NDArray[np.int64]


def draws(setup: EqsimInputs) -> Draws:
    """Return the random numbers of a run. Below, each z is an independent standard normal.

    recruits: exp(sd e), where e[y] = rho e[y-1] + sqrt(1 - rho^2) z, clipped at -3 and 3. There is
        no bias correction.
    f: exp(u), where u[y] = f_phi u[y-1] + f_cv z, started from its stationary distribution.
    ssb: exp(ssb_cv z).
    """
    fits, rng = setup.fits, np.random.default_rng([setup.seed, 4])
    shape = setup.years, len(fits.a)
    recruits, f, ssb = rng.standard_normal((3, *shape))
    f[0] /= np.sqrt(1 - setup.f_phi**2)
    innovation_sd = np.sqrt(1 - fits.rho**2)
    for year in range(1, setup.years):
        recruits[year] = fits.rho * recruits[year - 1] + innovation_sd * recruits[year]
        f[year] += setup.f_phi * f[year - 1]
    return Draws(
        np.exp(fits.sd * np.clip(recruits, -_MAX_DEVIATION, _MAX_DEVIATION)),
        np.exp(setup.f_cv * f),
        np.exp(setup.ssb_cv * ssb),
        rng.integers(setup.pool.m.shape[1], size=shape),
        rng.integers(setup.pool.selectivity.shape[1], size=shape),
    )


def scan(
    setup: EqsimInputs, f: Array, progress: Callable[[float], object] = lambda done: None
) -> Scan:
    """Return median landings, median SSB and the risk of SSB < Blim at each target F, (F,).

    `progress` is called often with the fraction of the work that is done.
    """
    drawn, found = draws(setup), []
    cells = len(f) * len(setup.pool.m) * len(setup.fits.a)
    blocks = np.array_split(f, min(len(f), -(-cells // _BLOCK_CELLS)))
    for done, block in enumerate(blocks):
        kept = np.empty((2, len(block), setup.kept, len(setup.fits.a)), np.float32)
        for year, result in enumerate(_simulated_years(setup, drawn, block)):
            if year % 20 == 0:
                progress((done + year / setup.years) / len(blocks))
            if result:
                kept[:, :, year - setup.years] = result
        pooled = np.sort(kept.reshape(2, len(block), -1))
        count = pooled.shape[-1]
        medians = pooled[..., [(count - 1) // 2, count // 2]].mean(axis=-1)
        found.append([*medians, (pooled[1] < setup.blim).mean(axis=-1), pooled[1, :, count // 20]])
    return Scan(f, *floats(np.concatenate(found, axis=1)))


def _single(values: Array) -> _Single:
    return values.astype(np.float32)


def _equilibrium_numbers(setup: EqsimInputs, f: Array) -> Array:
    """Return equilibrium numbers as (age, F), at the initial recruitment and mean biology."""
    pool = setup.pool
    z = pool.selectivity.mean(axis=1)[:, None] * f + pool.m.mean(axis=1)[:, None]
    numbers: Array = setup.initial_recruits * np.exp(z - z.cumsum(axis=0))
    if setup.plus_group:
        numbers[-1] /= -np.expm1(-z[-1])
    return numbers


def _in_years(values: _Single, years: NDArray[np.int64]) -> _Single:
    """Return the drawn years' values as (age, 1, replicate), or (age, 1, 1) from one year."""
    return (values if values.shape[1] == 1 else values.take(years, axis=1))[:, None]


def _total(numbers: _Single, per_fish: _Single) -> _Single:
    total: _Single = np.einsum("afr,afr->fr", numbers, per_fish)
    return total


def _simulated_years(
    setup: EqsimInputs, drawn: Draws, targets: Array
) -> Iterator[tuple[_Single, _Single] | None]:
    """Yield each year's landings and SSB as (F, replicate), or None in the burn-in years."""
    pool, fits = setup.pool, RecruitmentFits(*map(_single, vars(setup.fits).values()))
    pool = replace(
        pool, mature_weights=pool.mature_weights * np.exp(-pool.m * pool.m_before_spawning)
    )
    pool = ResamplingPool(**{name: _single(values) for name, values in vars(pool).items()})
    numbers = np.repeat(
        _single(_equilibrium_numbers(setup, targets))[..., None], len(fits.a), axis=-1
    )
    target = f = _single(targets)[:, None]
    survivors, fishes_before_spawning = np.empty_like(numbers), pool.f_before_spawning.any()
    spawned: list[_Single] = []

    def recruit(expected: _Single, year: int) -> None:
        recruits = expected * _single(drawn.recruits[year])
        numbers[0] = np.maximum(recruits, _MIN_RECRUITS * setup.initial_recruits)

    def spawn(per_fish: _Single, year: int) -> _Single:
        """Return SSB. With no lag, this year's recruits come from it, and may be part of it."""
        if not setup.lag:
            older = _total(numbers[1:], per_fish[1:])
            recruit(same_year_recruits(fits, older, per_fish[0]), year)
        return _total(numbers, per_fish)

    for year, (biology, fishery) in enumerate(zip(drawn.biology, drawn.fishery, strict=True)):
        m, mature = _in_years(pool.m, biology), _in_years(pool.mature_weights, biology)
        selectivity = _in_years(pool.selectivity, fishery)
        if year < setup.lag:
            numbers[0] = setup.initial_recruits
        elif setup.lag:
            recruit(fits(spawned[-setup.lag]), year)
        if (ages := setup.weighted_ages) is not None:
            selectivity = selectivity * weighted_f_multiplier(numbers[ages], selectivity[ages], 0)
        selectivity_before = (
            selectivity * _in_years(pool.f_before_spawning, biology)
            if fishes_before_spawning
            else None
        )
        # Where fishing comes before spawning, the rule judges SSB by last year's F.
        ssb = spawn(
            mature if selectivity_before is None else mature * np.exp(-selectivity_before * f), year
        )
        f = target * _single(drawn.f[year])
        if setup.btrigger:
            f *= share_of_fmsy(ssb, _single(setup.btrigger / drawn.ssb[year]))
        if selectivity_before is not None:
            ssb = spawn(mature * np.exp(-selectivity_before * f), year)
        spawned = [*spawned, ssb][-setup.lag - 1 :]
        np.multiply(selectivity, -f, out=survivors)
        survivors -= m
        if year < setup.years - setup.kept:
            yield None
        else:
            landed = _in_years(pool.landed_share, fishery) * selectivity
            landed = landed * _in_years(pool.landings_weights, biology)
            minus_z = np.minimum(survivors, -1e-20)
            yield f * _total(numbers * np.expm1(minus_z) / minus_z, landed), ssb
        np.exp(survivors, out=survivors)
        survivors *= numbers
        numbers[1:] = survivors[:-1]
        if setup.plus_group:
            numbers[-1] += survivors[-1]
