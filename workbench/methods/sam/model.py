"""The engine's state-space model of a stock."""

from typing import cast

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.engine.state_space.model import NO_F, Correlation, Fleet, FleetKind, FProcess, Model
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.core.wording import spans
from yearclass.workbench.data.biology import input_values, natural_mortality
from yearclass.workbench.data.fleet_settings import fleet_settings
from yearclass.workbench.data.fleets import per_fish, timing
from yearclass.workbench.data.window import window
from yearclass.workbench.methods.sam import settings
from yearclass.workbench.methods.sam.inputs import VARIANCE, WEIGHTING
from yearclass.workbench.methods.sam.observed import CATCH, Observed, observed
from yearclass.workbench.methods.sam.sharing import Labels, by_cell, places_of, sharing, ties_of
from yearclass.workbench.methods.sam.ties import Ties, fleets_in
from yearclass.workbench.methods.sam.unsupported import check_supported

_INDEX_KINDS: dict[str, FleetKind] = {"mature": "spawners", "fishery": "fishable"}


@stage
def model(analysis: Analysis) -> Model:
    check_supported(analysis)
    used, shared, fleets = window(analysis), sharing(analysis), observed(analysis)
    states = list(shared[settings.F_STATES].values())
    order = list(dict.fromkeys(filter(None, states)))
    if unfished := [age for age, state in zip(used.ages, states, strict=True) if not state]:
        analysis.assume(f"F is zero at age {spans(unfished)}, and any catch there is left out.")
    scale = by_cell(analysis, settings.SCALING, fleets[:1])
    extra = by_cell(analysis, settings.EXTRA_SD, fleets)
    built = [_fleet(analysis, each, scale, extra) for each in fleets]
    spawning = any(each.kind == "spawners" for each in built)
    f_sd = _required(settings.F_SD, shared[settings.F_SD])
    return Model(
        fleets=built,
        m=natural_mortality(analysis),
        plus_group=used.plus_group,
        f_states=[order.index(state) if state else NO_F for state in states],
        f_sd=[f_sd[states.index(state)] for state in order],
        n_sd=_required(settings.N_SD, shared[settings.N_SD]),
        f_process=cast(FProcess, analysis[settings.F_PROCESS]),
        recruit_levels=_recruit_levels(analysis),
        f_before_spawning=input_values(analysis, "f-before-spawning") if spawning else 0.0,
        m_before_spawning=input_values(analysis, "m-before-spawning") if spawning else 0.0,
        first_year=used.years.start,
    )


def _required(setting: Setting[Ties], labels: Labels) -> list[str]:
    if not all(labels.values()):
        raise StockError(f"{setting.key}: every age needs a standard deviation. Remove none=.")
    return list(labels.values())


def _recruit_levels(analysis: Analysis) -> list[str]:
    if analysis[settings.RECRUITS] != "level":
        return []
    years = np.array(window(analysis).years)
    periods = np.searchsorted(analysis[settings.RECRUIT_BREAKS], years)
    return [f"from-{years[periods == period][0]}" for period in periods]


def _fleet(analysis: Analysis, data: Observed, scale: Labels, extra: Labels) -> Fleet:
    used, shared, places = window(analysis), sharing(analysis), places_of(data.fleet, data.ages)

    def own(setting: Setting[Ties]) -> list[str]:
        return [shared[setting].get(place, "") for place in places]

    def cells(labels: Labels) -> dict[tuple[int, int], str]:
        return {
            (0 if age is None else data.ages.index(age), used.years.index(year or 0)): label
            for (fleet, age, year), label in labels.items()
            if fleet == data.fleet
        }

    kind, contribution = _kind(analysis, data)
    weights, are_variances = _weights(analysis, data)
    gaps, start = own(settings.GAPS)[:-1], used.years.start
    return Fleet(
        name=data.fleet,
        observed=data.values,
        kind=kind,
        first_age=data.ages.start - used.ages.start if data.ages else 0,
        years=slice(max(data.years.start - start, 0), max(data.years.stop - start, 0)),
        time=sum(timing(analysis, data.fleet)) / 2 if kind in ("numbers", "total") else 0.0,
        plus_group=data.plus_group,
        per_fish=contribution,
        sd=_required(settings.SD, {place: shared[settings.SD][place] for place in places}),
        q=own(settings.CATCHABILITY),
        power=own(settings.POWER),
        link=own(settings.LINK),
        correlation=_correlation(analysis, data.fleet, gaps),
        gaps=gaps,
        scale=cells(scale),
        extra_sd=cells(extra),
        weights=weights,
        weights_are_variances=are_variances,
    )


def _kind(analysis: Analysis, data: Observed) -> tuple[FleetKind, Array | None]:
    if data.ages:
        return "catch" if data.fleet == CATCH else "numbers", None
    selectivity = analysis[fleet_settings(data.fleet).selectivity]
    if selectivity == "own":
        analysis.assume(f"{data.fleet} is assumed to select all ages equally.", data.table)
    contribution = per_fish(analysis, data.fleet)
    if years := np.array(window(analysis).years)[
        (data.values[0] > 0) & ~contribution.any(axis=0)
    ].tolist():
        raise StockError(
            f"{data.fleet} counts no fish in {spans(years)}: check weights and maturity."
        )
    return _INDEX_KINDS.get(selectivity, "total"), contribution


def _correlation(analysis: Analysis, fleet: str, gaps: list[str]) -> Correlation:
    if fleet in fleets_in(ties_of(analysis, settings.UNSTRUCTURED)):
        if any(gaps):
            raise StockError(f"{fleet} is in both sam_gaps and sam_unstructured. Keep it in one.")
        return "unstructured"
    return "ar1" if any(gaps) else "independent"


def _weights(analysis: Analysis, data: Observed) -> tuple[Array | None, bool]:
    """Return a fleet's observation weights, if it has any, and whether they are variances."""
    names = [f"{kind}-{data.fleet}" for kind in (WEIGHTING, VARIANCE)]
    weighting, variance = map(analysis.table, names)
    if weighting and variance:
        raise StockError(f"{data.fleet} has both {names[0]} and {names[1]}. Clear one of them.")
    if (table := weighting or variance) is None:
        return None, False
    return table.over(data.ages or table.rows[:1], window(analysis).years), bool(variance)
