"""SAM's stochastic forecast (Nielsen and Berg 2014), in which targets apply to medians.

Each year, one multiplier scales the F of every replicate, so F still differs between them. Only an
exact catch gives each replicate a multiplier of its own.

The replicates may form several groups of equal size, each with its own medians. Arrays of
(replicate,) then hold one group after another, and medians are (group,).
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from yearclass.engine.arrays import Array, Mask, floats, ratio
from yearclass.engine.forecast.biology import Biology
from yearclass.engine.forecast.dynamics import Yields, fish_year
from yearclass.engine.forecast.fishery import Fishery
from yearclass.engine.forecast.mortality import sum_over_ages
from yearclass.engine.forecast.projection import Projection
from yearclass.engine.forecast.recruitment import Curve, same_year_recruits
from yearclass.engine.forecast.rules import LastYear
from yearclass.engine.forecast.targets import Target, f_for_catch
from yearclass.engine.roots import root_between

_TOLERANCE = 1e-10
_SUBSAMPLES, _SUBSAMPLE_SIZE, _FEWEST_RUNS = 40, 200, 4


@dataclass(frozen=True, kw_only=True, eq=False)
class StochasticModel:
    """The draws of a forecast. Years are counted from the base year, which is zero."""

    numbers: Array
    """(replicate, age), at the start of the base year, with its recruits."""
    f: Array
    """(year, replicate): the multiple of the selectivity, before any target scales it."""
    biology: Sequence[Biology]
    """By year. Any of its arrays may be (replicate, age)."""
    survival_noise: Array
    """(year, replicate, age): multipliers of the survivors that start each year but the first."""
    curve: Curve
    recruit_noise: Array
    """(year, replicate): multipliers of the curve's recruits, in each year but the first."""
    known_recruits: Mapping[int, float] = field(default_factory=dict)
    lag: int = 1
    """The years from spawning to recruitment."""
    earlier_spawners: Sequence[float] = ()
    """The spawners of the lag - 1 years before the base year, the latest last."""
    from_next_year: tuple[str, ...] = ()
    """The fields of the biology that a year's survivors take from the next year, as SAM's do."""
    exact_catch: bool = False
    """Whether each replicate takes a target catch. If not, the median catch is the target."""
    first_forecast_year: int = 0
    """The year that a harvest rule counts as zero."""
    groups: int = 1

    def base_year(self, f_cap: float) -> "StochasticYear":
        """Return the first year. No target takes the median F above `f_cap`."""
        numbers = self.numbers.T.copy()
        numbers[0] = self.known_recruits.get(0, numbers[0])
        spawners = tuple(map(floats, self.earlier_spawners))
        return StochasticYear(self, 0, numbers, np.ones(len(self.numbers)), spawners, f_cap)

    def subsamples(self, replicates: NDArray[np.intp], years: int) -> "StochasticModel":
        """Return the first years of the replicates given as (group, member), in those groups."""
        kept = replicates.ravel()

        def of_kept(biology: Biology) -> Biology:
            own = {name: each[kept] for name, each in vars(biology).items() if np.ndim(each) > 1}
            return replace(biology, **own)

        return replace(
            self,
            numbers=self.numbers[kept],
            f=self.f[:years, kept],
            biology=[of_kept(each) for each in self.biology[:years]],
            survival_noise=self.survival_noise[:years, kept],
            recruit_noise=self.recruit_noise[:years, kept],
            groups=len(replicates),
        )

    def fishery(self, biology: Biology) -> Fishery:
        return Fishery(biology, np.inf, (len(self.numbers),))

    def median(self, values: Array) -> Array:
        """Return the median of each group as (group,), from (replicate,)."""
        ordered = np.sort(values.reshape(self.groups, -1))
        size = ordered.shape[1]
        return floats((ordered[:, (size - 1) // 2] + ordered[:, size // 2]) / 2)

    def for_each(self, values: Array | float) -> Array:
        """Return one value, or one for each group, as (replicate,)."""
        return np.repeat(values * np.ones(self.groups), len(self.numbers) // self.groups)


@dataclass(frozen=True, eq=False)
class StochasticYear:
    """The replicates at the start of a year. As an `AdviceYear`, it gives a rule their medians.

    Wherever a method takes `f`, that is the median F of each group.
    """

    model: StochasticModel
    index: int
    numbers: Array
    """(age, replicate)."""
    last_scale: Array
    """(replicate,): last year's F divided by the model's."""
    spawners: tuple[Array, ...]
    """Those of the earlier years, the latest last."""
    f_cap: float
    known_fishery: Fishery | None = None
    """This year's, if it is already laid out."""
    last: LastYear = field(default_factory=LastYear)
    """Last year's median SSB and catch, for a rule."""

    @property
    def biology(self) -> Biology:
        return self.model.biology[self.index]

    @cached_property
    def _fishery(self) -> Fishery:
        return self.known_fishery or self.model.fishery(self.biology)

    @cached_property
    def _next_fishery(self) -> Fishery:
        return self.model.fishery(self.model.biology[self.index + 1])

    @cached_property
    def _survivors_fishery(self) -> Fishery:
        following = vars(self.model.biology[self.index + 1])
        taken = {name: following[name] for name in self.model.from_next_year}
        return self.model.fishery(replace(self.biology, **taken))

    @cached_property
    def _f_per_scale(self) -> Array:
        """The F that is reported, which may be weighted by numbers, at a scale of 1."""
        return floats(self.model.f[self.index] / self._fishery.f_multiplier(self.numbers))

    @cached_property
    def _scale_per_f(self) -> Array:
        """The scale at which the median F is 1. Replicates keep their differences in scale."""
        model = self.model
        fished = model.for_each(model.median(self.last_scale)) > 0
        relative = np.where(fished, self.last_scale, 1.0)
        median_f = model.median(relative * self._f_per_scale)
        return ratio(relative, model.for_each(median_f), otherwise=0.0)

    def scale_at(self, f: Array | float) -> Array:
        return self.model.for_each(f) * self._scale_per_f

    # The replicates, for a scale of shape (replicate,)

    def _yields(self, scale: Array) -> Yields:
        return fish_year(self.numbers, (scale * self.model.f[self.index])[None], self._fishery)[1]

    def _spawning(self, scale: Array) -> Array:
        """Return SSB and spawners, as (2, replicate)."""
        alive = self._fishery.at_spawning(self.numbers, scale * self.model.f[self.index])
        return sum_over_ages(alive, self._fishery.spawning)

    def following(self, scale: Array) -> "StochasticYear":
        """Return the next year, after fishing at this scale."""
        model, year, fishery = self.model, self.index + 1, self._next_fishery
        f = scale * model.f[self.index]
        numbers = fish_year(self.numbers, f[None], self._survivors_fishery)[0]
        numbers *= model.survival_noise[year].T
        spawners = (*self.spawners, self._spawning(scale)[1])[-max(model.lag, 1) :]
        if year in model.known_recruits:
            numbers[0] = model.known_recruits[year]
        elif model.lag:
            numbers[0] = model.curve(spawners[0]) * model.recruit_noise[year]
        else:  # This year's F stands in for the fishing before spawning.
            per_fish = fishery.at_spawning(fishery.spawners, f)
            expected = same_year_recruits(
                model.curve, (numbers * per_fish).sum(axis=0), per_fish[0]
            )
            numbers[0] = expected * model.recruit_noise[year]
        return StochasticYear(model, year, numbers, scale, spawners, self.f_cap, fishery)

    # Medians

    @property
    def fishes_before_spawning(self) -> bool:
        return bool(np.any(self.biology.f_before_spawning))

    def ssb(self, f: Array | float) -> Array:
        return self.model.median(self._spawning(self.scale_at(f))[0])

    def ssb_after(self, f: Array | float, next_f: Array | float | None = None) -> Array:
        """Return the next year's SSB. That year has the same F, unless `next_f` is given."""
        return self.following(self.scale_at(f)).ssb(f if next_f is None else next_f)

    def next_ssb(self, stocks: Mask) -> Callable[[Array], Array]:
        def of_those(f: Array) -> Array:
            every = np.zeros(self.model.groups)
            every[stocks] = f
            return floats(self.ssb_after(every)[stocks])

        return of_those

    def catch(self, f: Array | float) -> Array:
        return self.model.median(self._yields(self.scale_at(f)).catch[0])

    def landings(self, f: Array | float) -> Array:
        return self.model.median(self._yields(self.scale_at(f)).landings[0])

    def f_for(self, catch: Array) -> Array:
        return self._f_to_take(catch, self.catch)

    def f_where(self, surplus: Callable[[Array], Array]) -> Array:
        """Return the F at which a relative surplus falls to zero, or else 0 or the cap."""
        none = np.zeros(self.model.groups)
        return root_between(surplus, none, none + self.f_cap, _TOLERANCE)

    def _f_to_take(self, wanted: Array, taken: Callable[[Array], Array]) -> Array:
        return self.f_where(lambda f: 1 - ratio(taken(f), wanted, otherwise=2.0))

    # Targets

    def _median_f_for(self, target: Target) -> tuple[Array, Array]:
        """Return the median F that meets a target, and whether the cap keeps it from that."""
        value = target.value * np.ones(self.model.groups)
        if rule := target.rule:
            year = self.index - self.model.first_forecast_year
            f = np.fmax(rule.in_year(year, self.last).f(self), 0)
        elif target.kind == "next_ssb":
            f = self.f_where(lambda f: ratio(self.ssb_after(f), value, otherwise=2.0) - 1)
            return f, floats(f >= self.f_cap)
        elif target.kind in ("catch", "rate", "landings"):
            taken = self.landings if target.kind == "landings" else self.catch
            f = self._f_to_take(self.model.median(self._wanted(target)), taken)
            return f, floats(f >= self.f_cap)
        else:
            f = value
        return np.minimum(f, self.f_cap), floats(f > self.f_cap)

    def _wanted(self, target: Target) -> Array:
        """Return the weight that a catch, landings or harvest rate asks for, as (replicate,)."""
        value = self.model.for_each(target.value)
        if target.kind == "rate":
            return floats(value * sum_over_ages(self.numbers, self._fishery.sizes[2]))
        return value

    def scale_for(self, target: Target) -> tuple[Array, Array]:
        """Return the scale that meets a target, and 1 where F is capped, each (replicate,)."""
        model = self.model
        if model.exact_catch and target.kind in ("catch", "rate", "landings"):
            biology = self.biology
            if target.kind == "landings":
                biology = replace(biology, catch_weights=biology.landed)
            f, capped = f_for_catch(self._wanted(target), self.numbers.T, biology, self.f_cap)
            return ratio(f, model.f[self.index], otherwise=0.0), capped
        if target.kind in ("f_times", "last_f"):
            scale = model.for_each(target.value)
            if target.kind == "last_f":
                scale = scale * self.last_scale
            excess = model.for_each(model.median(scale * self._f_per_scale)) / self.f_cap
            return scale / np.maximum(excess, 1), floats(excess > 1)
        f, capped = self._median_f_for(target)
        return self.scale_at(f), model.for_each(capped)

    def after(self, targets: Sequence[Target]) -> "StochasticYear":
        """Return the year that follows these targets, the first of which is this year's."""
        year = self
        for target in targets:
            year = year._fished(target)[1]()
        return year

    def _fished(self, target: Target) -> tuple[dict[str, Array], Callable[[], "StochasticYear"]]:
        """Return each replicate's totals by name, and a function that gives the next year."""
        scale, capped = self.scale_for(target)
        numbers, biomass, fished_biomass = sum_over_ages(self.numbers, self._fishery.sizes)
        wanted = without_rule = np.full(len(scale), np.nan)
        if target.kind in ("catch", "rate"):
            wanted = self._wanted(target)
        if target.rule:
            unreduced = self.scale_at(np.minimum(target.rule.target, self.f_cap))
            without_rule = self._yields(unreduced).catch[0]
        totals = {
            **{name: each[0] for name, each in self._yields(scale)._asdict().items()},
            "numbers": numbers,
            "recruits": self.numbers[0],
            "biomass": biomass,
            "fished_biomass": fished_biomass,
            "ssb": self._spawning(scale)[0],
            "f": scale * self._f_per_scale,
            "capped": capped,
            "catch_wanted": wanted,
            "catch_without_rule": without_rule,
        }

        def next_year() -> StochasticYear:
            last = LastYear(self.model.median(totals["ssb"]), self.model.median(totals["catch"]))
            return replace(self.following(scale), last=last)

        return totals, next_year

    def project_with(self, targets: Sequence[Target]) -> Projection:
        """Return the replicates from this year on, with arrays of (replicate, year)."""
        first, next_year = self._fished(targets[0])
        totals = [first]
        for target in targets[1:]:
            later, next_year = next_year()._fished(target)
            totals.append(later)
        return _projection(totals)

    def with_year_after(self, target: Target, then: Callable[[Array], Target]) -> Projection:
        """Return this year and the next, whose target is a function of this year's median F."""
        first, next_year = self._fished(target)
        return _projection([first, next_year()._fished(then(self.model.median(first["f"])))[0]])


def _projection(totals: list[dict[str, Array]]) -> Projection:
    names = [each.name for each in fields(Projection)]
    return Projection(**{name: floats([each[name] for each in totals]).T for name in names})


def monte_carlo_error(
    result: Callable[[StochasticModel], Array],
    model: StochasticModel,
    *,
    years: int,
    together: int,
    seed: int,
) -> float:
    """Return the standard error that a result has from the number of replicates, or else NaN.

    The result is calculated again in subsamples, each of m of the n replicates. The error is their
    SD times sqrt(m / (n - m)) (Shao and Wu 1989).

    result: gives one value for each group of a model, using at most the first `years`.
    together: the length of the runs of replicates that are not independent, and so are kept whole.
    """
    runs = len(model.numbers) // together
    if runs < _FEWEST_RUNS:
        return np.nan
    kept = min(runs // 2, max(_SUBSAMPLE_SIZE // together, 1))
    chosen = np.random.default_rng([seed, 5]).random((_SUBSAMPLES, runs)).argsort()[:, :kept]
    replicates = (chosen[..., None] * together + np.arange(together)).reshape(_SUBSAMPLES, -1)
    values = result(model.subsamples(replicates, years))
    return float(values.std(ddof=1) * np.sqrt(kept / (runs - kept)))
