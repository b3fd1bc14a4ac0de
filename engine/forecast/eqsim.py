"""EqSim: where a stock settles at each F, under noise in recruits, biology and advice.

Every F meets the same random numbers. The state is (age, F, run), in single precision: that is
twice as fast, and its rounding is far below the noise of the runs.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from yearclass.engine.arrays import Array, floats
from yearclass.engine.forecast.curve_bootstrap import Fits
from yearclass.engine.forecast.recruitment import same_year_recruits

_Single = NDArray[Any]
_BLOCK_CELLS = 120_000
"""The Fs go through in blocks that fit the processor's cache."""
_FEWEST_RECRUITS = 1e-12
"""As a share of the first. A stock that has crashed stays clear of the slow, denormal numbers."""
_MOST_SDS = 3


@dataclass(frozen=True, kw_only=True, eq=False)
class Pool:
    """The past years that each future year is drawn from, as (age, year).

    Selectivity and the landed share take one draw, and all the rest another.
    """

    m: Array
    mature_weights: Array
    landings_weights: Array
    f_before_spawning: Array
    m_before_spawning: Array
    selectivity: Array
    landed_share: Array


@dataclass(frozen=True, kw_only=True, eq=False)
class Setup:
    pool: Pool
    fits: Fits
    first_recruits: float
    blim: float
    lag: int = 1
    plus_group: bool = True
    btrigger: float = 0.0
    """Zero is no rule."""
    f_cv: float = 0.0
    f_phi: float = 0.0
    ssb_cv: float = 0.0
    years: int = 200
    kept: int = 50
    seed: int = 1


@dataclass(frozen=True, eq=False)
class Scan:
    """By F, over the kept years of all the runs. Landings and SSB are medians."""

    f: Array
    landings: Array
    ssb: Array
    risk: Array
    """The chance that SSB is below Blim."""


@dataclass(frozen=True, eq=False)
class Draws:
    """Each is (year, run): three multipliers, and two positions in the pool."""

    recruits: Array
    f: Array
    ssb: Array
    biology: NDArray[np.int64]
    fishery: NDArray[np.int64]


def draws(setup: Setup) -> Draws:
    fits, rng = setup.fits, np.random.default_rng([setup.seed, 4])
    shape = setup.years, len(fits.a)
    recruits, f, ssb = rng.standard_normal((3, *shape))
    f[0] /= np.sqrt(1 - setup.f_phi**2)
    fresh = np.sqrt(1 - fits.rho**2)
    for year in range(1, setup.years):
        recruits[year] = fits.rho * recruits[year - 1] + fresh * recruits[year]
        f[year] += setup.f_phi * f[year - 1]
    return Draws(
        np.exp(fits.sd * np.clip(recruits, -_MOST_SDS, _MOST_SDS)),
        np.exp(setup.f_cv * f),
        np.exp(setup.ssb_cv * ssb),
        rng.integers(setup.pool.m.shape[1], size=shape),
        rng.integers(setup.pool.selectivity.shape[1], size=shape),
    )


def scan(setup: Setup, f: Array, progress: Callable[[float], object] = lambda done: None) -> Scan:
    """`progress` is told, often, what share of the work is done."""
    drawn, found = draws(setup), []
    cells = len(f) * len(setup.pool.m) * len(setup.fits.a)
    blocks = np.array_split(f, min(len(f), -(-cells // _BLOCK_CELLS)))
    for done, block in enumerate(blocks):
        kept = np.empty((2, len(block), setup.kept, len(setup.fits.a)), np.float32)
        for year, result in enumerate(_years(setup, drawn, block)):
            if year % 20 == 0:
                progress((done + year / setup.years) / len(blocks))
            if result:
                kept[:, :, year - setup.years] = result
        pooled = np.sort(kept.reshape(2, len(block), -1))
        count = pooled.shape[-1]
        medians = pooled[..., [(count - 1) // 2, count // 2]].mean(axis=-1)
        found.append([*medians, (pooled[1] < setup.blim).mean(axis=-1)])
    return Scan(f, *floats(np.concatenate(found, axis=1)))


def _single(values: Array) -> _Single:
    return values.astype(np.float32)


def _steady(setup: Setup, f: Array) -> Array:
    """(age, F): the numbers that the first recruits would leave, at the mean biology."""
    pool = setup.pool
    z = pool.selectivity.mean(axis=1)[:, None] * f + pool.m.mean(axis=1)[:, None]
    numbers: Array = setup.first_recruits * np.exp(z - z.cumsum(axis=0))
    if setup.plus_group:
        numbers[-1] /= -np.expm1(-z[-1])
    return numbers


def _in_years(values: _Single, years: NDArray[np.int64]) -> _Single:
    """(age, 1, run), or (age, 1, 1) from a pool of one year."""
    return (values if values.shape[1] == 1 else values.take(years, axis=1))[:, None]


def _total(numbers: _Single, per_fish: _Single) -> _Single:
    total: _Single = np.einsum("afr,afr->fr", numbers, per_fish)
    return total


def _years(setup: Setup, drawn: Draws, targets: Array) -> Iterator[tuple[_Single, _Single] | None]:
    """Each year's landings and SSB, as (F, run), or None before the years that are kept."""
    pool, fits = setup.pool, Fits(*map(_single, vars(setup.fits).values()))
    pool = replace(
        pool, mature_weights=pool.mature_weights * np.exp(-pool.m * pool.m_before_spawning)
    )
    pool = Pool(**{name: _single(values) for name, values in vars(pool).items()})
    numbers = np.repeat(_single(_steady(setup, targets))[..., None], len(fits.a), axis=-1)
    target = f = _single(targets)[:, None]
    survivors, fished_first = np.empty_like(numbers), pool.f_before_spawning.any()
    spawned: list[_Single] = []

    def recruit(expected: _Single, year: int) -> None:
        recruits = expected * _single(drawn.recruits[year])
        numbers[0] = np.maximum(recruits, _FEWEST_RECRUITS * setup.first_recruits)

    def spawn(per_fish: _Single, year: int) -> _Single:
        """Return SSB. With no lag, this year's recruits come from it, and may be part of it."""
        if not setup.lag:
            older = _total(numbers[1:], per_fish[1:])
            recruit(same_year_recruits(fits, older, per_fish[0]), year)
        return _total(numbers, per_fish)

    for year, (biology, fishery) in enumerate(zip(drawn.biology, drawn.fishery, strict=True)):
        m, mature = _in_years(pool.m, biology), _in_years(pool.mature_weights, biology)
        selectivity = _in_years(pool.selectivity, fishery)
        early = selectivity * _in_years(pool.f_before_spawning, biology) if fished_first else None
        if year < setup.lag:
            numbers[0] = setup.first_recruits
        elif setup.lag:
            recruit(fits(spawned[-setup.lag]), year)
        # Where fishing comes before spawning, the rule judges SSB by last year's F.
        ssb = spawn(mature if early is None else mature * np.exp(-early * f), year)
        f = target * _single(drawn.f[year])
        if setup.btrigger:
            f *= np.minimum(ssb * _single(drawn.ssb[year] / setup.btrigger), 1)
        if early is not None:
            ssb = spawn(mature * np.exp(-early * f), year)
        spawned = [*spawned, ssb][-setup.lag - 1 :]
        np.multiply(selectivity, -f, out=survivors)
        survivors -= m
        if year < setup.years - setup.kept:
            yield None
        else:
            landed = _in_years(pool.landed_share, fishery) * selectivity
            landed = landed * _in_years(pool.landings_weights, biology)
            less_z = np.minimum(survivors, -1e-20)
            yield f * _total(numbers * np.expm1(less_z) / less_z, landed), ssb
        np.exp(survivors, out=survivors)
        survivors *= numbers
        numbers[1:] = survivors[:-1]
        if setup.plus_group:
            numbers[-1] += survivors[-1]
