"""Granfeldt's (1979) equilibrium population, from the stock's weights and age composition."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.engine.biology import life_table as engine
from yearclass.workbench.biology import settings
from yearclass.workbench.biology.composition import composition, mean_shares
from yearclass.workbench.core.problems import NoData, StockError
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.stages import Analysis, optional, refusals, stage
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.wording import percent, spans
from yearclass.workbench.data.biology import maturity, weights, with_m
from yearclass.workbench.data.biology_settings import AN_M
from yearclass.workbench.data.settings import FIRST_AGE, FULL_AGE, true_ages
from yearclass.workbench.data.window import window
from yearclass.workbench.history.abundance import catch_weight
from yearclass.workbench.methods.method import method_of

_MATURE = 0.8


@stage
def mature_age(analysis: Analysis) -> float:
    if (typed := analysis[settings.MATURE_AGE]) is not None:
        return typed
    known = optional(maturity, analysis)
    if known is None or not (mature := known.mean(axis=1) > _MATURE - 1e-9).any():
        age = analysis[FULL_AGE]
        analysis.assume(
            f"No age is known to be 80% mature, so mature_age is taken as {age}, the age of full "
            "recruitment."
        )
        return age
    return window(analysis).ages[int(mature.argmax())]


def spawnings(analysis: Analysis, ages: range) -> Array:
    """Return the years since 80% maturity at each age."""
    return np.maximum(floats(ages) - mature_age(analysis), 0)


@stage
def mean_weights(analysis: Analysis) -> Array:
    """Return the mean weights below the plus group, in tonnes for one unit of numbers."""
    ages, each = analysis.read(true_ages), weights(analysis).mid_year
    means = np.array([row[row > 0].mean() if row.any() else 0.0 for row in each[: len(ages)]])
    if zero := [age for age, weight in zip(ages, means, strict=True) if not weight]:
        raise StockError(
            f"The weight is zero at age {spans(zero)}. Type the weight, or leave that age out.",
            table="weights",
            cells=[(age, window(analysis).years[-1]) for age in zero],
        )
    if len(ages) < 2:
        raise NoData("Growth needs two or more ages below the plus group.")
    return means


@dataclass(frozen=True)
class Mortality:
    """The mean age composition of the fully recruited ages, and the line fitted to it."""

    ages: range
    shares: Array
    spawnings: Array
    line: engine.MortalityLine

    @property
    def dying(self) -> Array:
        """Return the annual mortality from each age to the next: 1 - N[a + 1] / N[a]."""
        return np.append(1 - self.shares[1:] / self.shares[:-1], np.nan)


@stage
def mortality(analysis: Analysis) -> Mortality:
    recruited = composition(analysis).from_age(full := analysis[FULL_AGE])
    if len(recruited.ages) < 3:
        raise NoData(
            f"Mortality needs three or more ages from full recruitment at {full}, not counting a "
            "plus group. Lower full_age."
        )
    shares = mean_shares(analysis, recruited)
    count = int(np.append(shares, 0).argmin()) if not shares.all() else len(shares)
    ages, shares = recruited.ages[:count], shares[:count] / shares[:count].sum()
    fixed = analysis[settings.ESTIMATE_STRESS] == "no"
    step, years = analysis[settings.STRESS_STEP] if fixed else None, spawnings(analysis, ages)
    try:
        line = engine.fit_mortality_line(shares, years, step=step)
    except ValueError as error:
        raise StockError(f"{error} Change full_age, which is {full}, or the ages used.") from None
    found = Mortality(ages, shares, years, line)
    if rising := [age + 1 for age, share in zip(ages, found.dying, strict=True) if share < 0]:
        analysis.warn(
            f"Mean numbers rise at age {spans(rising)}, which no mortality can cause. The fitted "
            "line smooths over the rise. Check whether full_age is too young.",
            "mortality",
        )
    if not line.basic:
        advice = "Set estimate_stress=yes, or raise mature_age." if fixed else "Raise mature_age."
        analysis.warn(
            f"Spawning stress of {percent(line.step)} a year accounts for all the deaths, and "
            f"leaves none for fishing. {advice}",
            "mortality",
        )
    return found


def _life_table(analysis: Analysis, setting: Setting[float]) -> engine.LifeTable:
    ages, line = analysis.read(true_ages), mortality(analysis).line
    years, juveniles = spawnings(analysis, ages), analysis[FULL_AGE] - ages.start
    if capped := np.array(ages)[line.share_dying(years) >= engine.MOST_DYING].tolist():
        analysis.warn(f"The fitted annual mortality reaches its cap of 99% at age {spans(capped)}.")
    if not juveniles:
        analysis.warn(
            "No age is below full recruitment, so no turnover can be met. Raise full_age."
        )
    at_turnover = partial(
        engine.life_table,
        mean_weights(analysis),
        years,
        line=line,
        juvenile_ages=juveniles,
        predation_power=analysis[settings.PREDATION_POWER],
        other_m=analysis[settings.OTHER_M],
    )
    with refusals():
        without_predation = at_turnover(turnover=None)
    try:
        return at_turnover(turnover=analysis[setting]) if juveniles else without_predation
    except ValueError as error:
        if setting is not settings.TURNOVER or analysis.read(setting.is_set):
            raise StockError(str(error)) from None
        analysis.warn(f"{error} The life table has no predation until you set turnover.")
        return without_predation


def _without_m(analysis: Analysis, table: engine.LifeTable) -> list[int]:
    return [age for age, m in zip(analysis.read(true_ages), table.m, strict=True) if m < 1e-9]


def ages_without_m(analysis: Analysis) -> list[int]:
    return _without_m(analysis, life_table(analysis))


@stage
def life_table(analysis: Analysis) -> engine.LifeTable:
    table = _life_table(analysis, settings.TURNOVER)
    if none := _without_m(analysis, table):
        analysis.warn(
            f"The life table attributes every death at age {spans(none)} to fishing, so M is zero "
            "there. Set other_m to allow for disease and large predators."
        )
    return table


@stage
def second_life_table(analysis: Analysis) -> engine.LifeTable | None:
    life_table(analysis)
    try:
        return _life_table(analysis, settings.SECOND_TURNOVER)
    except StockError as error:
        analysis.warn(f"second_turnover is left out. {error}")
        return None


@stage
def mean_landings(analysis: Analysis) -> float:
    fishery, years = analysis.table("fishery"), window(analysis).years
    if fishery and np.isfinite(landings := fishery.over(years, ["landings"])).any():
        return float(np.nanmean(landings))
    if analysis.table("catch") is None and not analysis.read(method_of).allows_gaps:
        raise NoData("This needs landings. Type them into the Fishery table.")
    return float(catch_weight(analysis).sum(axis=0).mean())


@stage
def stock_size(analysis: Analysis) -> float:
    """Return the mean biomass of the fully recruited ages, in tonnes (Granfeldt's section 6)."""
    if not (f := mortality(analysis).line.basic_rate - analysis[settings.OTHER_M]) > 0:
        raise NoData("With no fishing mortality, the landings give no stock size.")
    return float(mean_landings(analysis) / f)


def with_life_table_m(stock: Stock) -> Stock:
    """Return the stock with the life table's M. Ages outside that table take the nearest M."""
    m = [min(float(f"{each:.4g}"), AN_M.high) for each in life_table(Analysis(stock)).m]
    m = m[:1] * (FIRST_AGE.of(stock) - stock.ages.start) + m
    return with_m(m + m[-1:] * (len(stock.ages) - len(m)), stock)
