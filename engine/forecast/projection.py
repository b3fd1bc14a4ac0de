"""Projects numbers at age forward, a year at a time (Archibald et al. 1983, equations 1.5-1.8)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from types import MappingProxyType

import numpy as np
from numpy.typing import ArrayLike

from yearclass.engine.arrays import Array, floats
from yearclass.engine.forecast.biology import Biology, total
from yearclass.engine.forecast.dynamics import AtFixedF, AtReplicateF
from yearclass.engine.forecast.recruitment import Curve, same_year_recruits
from yearclass.engine.forecast.rules import LastYear
from yearclass.engine.forecast.targets import SAME_F, Fishing, Target, fishing_for

_DETAILS = frozenset({"numbers", "recruits", "fished_biomass", "catch_numbers", "landings"})


@dataclass(frozen=True, kw_only=True, eq=False)
class Projection:
    """The results by year, each (..., year).

    Numbers and biomass are totals at the start of the year, and SSB is at spawning time.
    `fished_biomass` is the exploitable biomass. `catch` and `landings` are in weight.
    """

    numbers: Array
    recruits: Array
    biomass: Array
    fished_biomass: Array
    ssb: Array
    f: Array
    catch: Array
    catch_numbers: Array
    landings: Array
    capped: Array
    """1 where F stopped at its cap, short of the target."""
    catch_wanted: Array
    """The target catch. NaN unless the target was a catch or a harvest rate."""
    catch_without_rule: Array
    """The catch at the unreduced F. NaN unless the target had a harvest control rule."""


def project(
    numbers: ArrayLike,
    *,
    biology: Biology,
    biology_by_year: Mapping[int, Biology] = MappingProxyType({}),
    targets: Sequence[Target],
    curve: Curve,
    noise: ArrayLike = 1.0,
    known_recruits: Mapping[int, Array | float] = MappingProxyType({}),
    earlier_spawners: ArrayLike = (),
    survival_noise: Array | None = None,
    f_cap: float = 10.0,
    brief: bool = False,
) -> Projection:
    """Return the projection over as many years as there are targets.

    N[a+1, y+1] = N[a, y] exp(-Z[a, y]), with Z = F x selectivity + M, and Baranov's catch.

    numbers: (..., age) at the start of the first year. The youngest age is not used.
    biology_by_year: the biology that replaces the usual one, by year counted from zero.
    noise: (..., year) multipliers of the curve's recruits.
    known_recruits: recruits that replace the curve's, by year counted from zero.
    earlier_spawners: (..., lag) spawners in the years just before, the latest last. Its length
        is the lag from spawning to recruitment. With none, recruits come from the same year.
    survival_noise: (year, ..., age) multipliers of the survivors that start each year, the first
        included. The youngest age is not used.
    f_cap: the maximum F, per year.
    brief: whether to leave as NaN the results that goal seek does not need.

    Leading axes of all the arrays broadcast, and each member of that batch is one replicate.
    """
    alive, earlier = floats(numbers), floats(earlier_spawners)
    noise = floats(noise) * np.ones(len(targets))
    lag = earlier.shape[-1]
    spawners = [earlier[..., year] for year in range(lag)]
    years: list[dict[str, Array | float]] = []
    f: Array | float = 0.0
    skipped = _DETAILS if brief else frozenset()
    biologies = [biology_by_year.get(year, biology) for year in range(len(targets) + 1)]
    for year, target in enumerate(targets):
        now = biologies[year]
        if survival_noise is not None:
            alive = alive * survival_noise[year]
        if year in known_recruits:
            recruits = floats(known_recruits[year])
        elif lag:
            recruits = curve(spawners[year]) * noise[..., year]
        else:
            # Last year's F stands in for the fishing before spawning.
            per_fish = now.spawning_per_fish(f)[1]
            older = total(_with_recruits(alive, 0.0), per_fish)
            recruits = same_year_recruits(curve, older, per_fish[..., 0]) * noise[..., year]
        alive = _with_recruits(alive, recruits, in_place=year > 0)
        now = now.for_numbers(alive)
        as_last_year = year and target is targets[year - 1] and now is biologies[year - 1]
        if target is SAME_F:
            f, capped, wanted, without_rule = Fishing(floats(f), floats(0.0))
            if now is not biologies[year - 1]:
                fished: AtFixedF | AtReplicateF = AtReplicateF(now, f, f_cap)
        elif not (as_last_year and target.is_fixed_f):
            following = biologies[year + 1]
            if target.rule:
                last = LastYear(years[-1]["ssb"], years[-1]["catch"]) if years else LastYear()
                target = replace(target, rule=target.rule.in_year(year, last))
            if target.kind == "last_f":
                target = Target("f", target.value * f)
            f, capped, wanted, without_rule = fishing_for(target, alive, now, f_cap, following)
            fished = AtFixedF(now, f, skipped) if target.is_fixed_f else AtReplicateF(now, f, f_cap)
        totals, alive = fished.year(alive)
        spawners.append(totals["spawners"])
        years.append(
            {
                **totals,
                "recruits": recruits,
                "f": f,
                "capped": capped,
                "catch_wanted": wanted,
                "catch_without_rule": without_rule,
            }
        )
    batch = np.broadcast_shapes(alive.shape[:-1], noise.shape[:-1])
    kept = [each.name for each in fields(Projection) if each.name not in skipped]
    return Projection(
        **{name: _by_year([each[name] for each in years], batch) for name in kept},
        **dict.fromkeys(skipped, np.broadcast_to(np.nan, (*batch, len(years)))),
    )


def _with_recruits(alive: Array, recruits: Array | float, *, in_place: bool = False) -> Array:
    if not (in_place and np.shape(recruits) == alive.shape[:-1]):
        shape = np.broadcast_shapes(alive.shape, (*np.shape(recruits), 1))
        alive = np.broadcast_to(alive, shape).copy(order="F")
    alive[..., 0] = recruits
    return alive


def _by_year(values: list[Array | float], batch: tuple[int, ...]) -> Array:
    """Return the values as (..., year). A value that all replicates share is stored once."""
    shapes = {getattr(each, "shape", ()) for each in values}
    table = np.empty((len(values), *np.broadcast_shapes(*shapes)))
    for year, value in enumerate(values):
        table[year] = value
    return np.broadcast_to(table.transpose(*range(1, table.ndim), 0), (*batch, len(values)))
