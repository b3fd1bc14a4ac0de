"""The statistical model that the settings describe."""

from typing import Literal, cast

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.engine.statistical.model import Model
from yearclass.engine.statistical.observations import Composition, Survey
from yearclass.engine.statistical.recruitment import Recruitment
from yearclass.engine.statistical.selectivity import ArchibaldCurve, AtAge, Logistic, Selectivity
from yearclass.workbench.core.problems import NoData, StockError
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.data import biology, fleets
from yearclass.workbench.data.biology_settings import SPAWNERS
from yearclass.workbench.data.fleet_settings import fleet_settings
from yearclass.workbench.data.settings import FULL_AGE
from yearclass.workbench.data.window import window
from yearclass.workbench.methods.settings import RECRUIT_LAG, TERMINAL_F
from yearclass.workbench.methods.statistical import data, settings
from yearclass.workbench.methods.statistical.weighting import (
    AGE_SAMPLES,
    LENGTH_SAMPLES,
    POOLED_AGE,
    SURVEY_AGE_SAMPLES,
    SURVEY_LENGTH_SAMPLES,
)
from yearclass.workbench.methods.unused import report_unused

MOST_CELLS = 12_000
_LEAST_M = 1e-6


def block_starts(analysis: Analysis) -> list[int]:
    """Return the first year of each selectivity block. A short last block joins the one before."""
    years = window(analysis).years
    length = (
        analysis[settings.BLOCK_YEARS] if analysis[settings.SELECTIVITY_FORM] == "at-age" else 0
    )
    return list(years[: max(len(years) - length // 2, 1) : length or len(years)])


def _start_a50(analysis: Analysis) -> float:
    first = window(analysis).ages.start
    return first + 0.6 * (analysis[FULL_AGE] - first)


def _fishery_selectivity(analysis: Analysis) -> Selectivity:
    ages, form = window(analysis).ages, analysis[settings.SELECTIVITY_FORM]
    if form == "logistic":
        return Logistic("fishery", ages, _start_a50(analysis))
    flat_from = ages.index(analysis[settings.FLAT_FROM])
    if form == "curve":
        if flat_from < 3:
            raise StockError(
                "The selectivity curve needs three ages below flat_from. Set selectivity_form to "
                "at-age or logistic."
            )
        return ArchibaldCurve("fishery", ages, flat_from)
    return AtAge(
        name="fishery",
        ages=ages,
        flat_from=flat_from,
        start_a50=_start_a50(analysis),
        blocks=tuple(block_starts(analysis)),
        curvature=analysis[settings.CURVATURE_PENALTY],
        dome=analysis[settings.DOME_PENALTY],
        change=analysis[settings.CHANGE_PENALTY] / max(analysis[settings.BLOCK_YEARS], 1),
    )


def _survey_selectivity(
    analysis: Analysis, fleet: str, *, has_compositions: bool
) -> Selectivity | Literal["fishery"] | Array:
    ages, choice = window(analysis).ages, analysis[fleet_settings(fleet).selectivity]
    if choice == "fishery":
        return "fishery"
    if choice == "own" and not has_compositions:
        analysis.assume(
            f"{fleet} has no ages or lengths in these years, so its selectivity is 1 at all ages."
        )
    if choice != "own" or not has_compositions:
        return np.ones((len(ages), 1))
    if analysis[settings.SURVEY_FORM] == "logistic":
        return Logistic(fleet, ages, _start_a50(analysis))
    return AtAge(
        name=fleet,
        ages=ages,
        flat_from=ages.index(analysis[settings.SURVEY_FLAT_FROM]),
        start_a50=_start_a50(analysis),
        curvature=analysis[settings.CURVATURE_PENALTY],
    )


def _survey(analysis: Analysis, fleet: str) -> Survey | None:
    used, totals = window(analysis), f"total-{fleet}"
    by_age = data.age_composition(
        analysis, f"ages-{fleet}", totals, analysis[SURVEY_AGE_SAMPLES], used.ages[-1]
    )
    by_length = data.length_composition(
        analysis, f"lengths-{fleet}", totals, analysis[SURVEY_LENGTH_SAMPLES]
    )
    compositions = tuple(filter(None, (by_age, by_length)))
    total = fleets.total_index(analysis, fleet, used.years)
    index = fleets.index_at_age(analysis, f"index-{fleet}", used.years, plus_group=True)
    if not (total or index or compositions):
        return None
    rows = None
    if index:
        seen = np.isfinite(index.values).any(axis=1)
        rows = np.array(index.ages)[seen] - used.ages.start
        index = fleets.Index(index.table, index.ages, index.values[seen])
    return Survey(
        name=fleet,
        time=sum(fleets.timing(analysis, fleet)) / 2,
        selectivity=_survey_selectivity(analysis, fleet, has_compositions=bool(compositions)),
        total=data.lognormal_index(analysis, fleet, total) if total else None,
        per_fish=fleets.per_fish(analysis, fleet) if total else None,
        at_age=data.lognormal_index(analysis, fleet, index) if index else None,
        ages=rows,
        compositions=compositions,
    )


def _recruitment(analysis: Analysis) -> Recruitment:
    choice = analysis[settings.MODEL_RECRUITMENT]
    return Recruitment(
        shape=cast(
            Literal["constant", "ricker", "beverton-holt"], choice.replace("mean", "constant")
        ),
        sd=analysis[settings.MODEL_RECRUIT_SD],
        rho=analysis[settings.MODEL_RECRUIT_RHO],
        lag=analysis[RECRUIT_LAG],
        steepness=analysis[settings.MODEL_STEEPNESS],
        estimate_steepness=analysis[settings.ESTIMATE_STEEPNESS] == "yes",
        steepness_sd=analysis[settings.STEEPNESS_PRIOR_SD],
    )


def _spawning_output(analysis: Analysis) -> Array:
    try:
        return biology.spawning_output(analysis, in_eggs=analysis[SPAWNERS] == "fecundity")
    except NoData as error:
        raise StockError(f"A stock-recruit curve needs the spawning stock. {error}") from None


def _fishery_compositions(analysis: Analysis) -> tuple[Composition, ...]:
    source = "fishery-ages" if analysis.table("fishery-ages") else "catch"
    if source != "catch" and analysis.table("catch"):
        analysis.assume(
            "The Fishery ages table gives the ages of the catch, and the Catch table its total."
        )
    samples, pooled_from = analysis[AGE_SAMPLES], analysis[POOLED_AGE]
    found = (
        data.age_composition(analysis, source, "fishery", samples, pooled_from),
        data.length_composition(analysis, "fishery-lengths", "fishery", analysis[LENGTH_SAMPLES]),
    )
    if not any(found):
        raise NoData(
            "The statistical model needs the ages or lengths of the catch in some years. "
            "Fill in the Catch, Fishery ages or Fishery lengths table."
        )
    return tuple(filter(None, found))


@stage
def model(analysis: Analysis) -> Model:
    used, m = window(analysis), biology.natural_mortality(analysis)
    analysis[settings.PRESET]  # Reading it reports a default preset as an assumption.
    if m.size > MOST_CELLS:
        raise StockError(
            f"The statistical model takes at most {MOST_CELLS:,} cells (ages times years). Analyse "
            "fewer ages or years."
        )
    numbers, tonnes, fished = data.total_catch(analysis)
    compositions, effort = _fishery_compositions(analysis), data.effort(analysis, fished)
    surveys = tuple(
        filter(None, (_survey(analysis, name) for name in analysis.read(fleets.fleets_used)))
    )
    report_unused(analysis)
    terminal_f_prior = None
    if not effort and not any(survey.total or survey.at_age for survey in surveys):
        terminal_f_prior = analysis[TERMINAL_F], used.ages.index(analysis[FULL_AGE])
        analysis.warn(
            "There is no index or effort, so a prior holds the last year's F at age "
            f"{analysis[FULL_AGE]} near terminal_f ({terminal_f_prior[0]:g}). Add a survey, or "
            "effort in the "
            "Fishery table."
        )
    recruitment, first = _recruitment(analysis), analysis[settings.FIRST_NUMBERS]
    blocks = np.searchsorted(block_starts(analysis), used.years, side="right") - 1
    oldest_seen = max(analysis[POOLED_AGE], used.ages[1]) if first == "free" else used.ages[-1]
    return Model(
        ages=used.ages,
        years=used.years,
        plus_group=used.plus_group,
        m=np.maximum(m, _LEAST_M),
        m_sd=analysis[settings.M_PRIOR_SD] if analysis[settings.ESTIMATE_M] == "yes" else None,
        catch_weights=biology.weights(analysis).mid_year if tonnes else np.ones(m.shape),
        spawning_output=np.ones(m.shape)
        if recruitment.shape == "constant"
        else _spawning_output(analysis),
        f_before_spawning=biology.input_values(analysis, "f-before-spawning"),
        m_before_spawning=biology.input_values(analysis, "m-before-spawning"),
        selectivity=_fishery_selectivity(analysis),
        block_of_year=floats(np.arange(blocks.max() + 1)[:, None] == blocks),
        recruitment=recruitment,
        bias_adjustment=analysis[settings.BIAS_ADJUSTMENT] == "yes",
        first_year=cast(Literal["unfished", "fished", "free"], first),
        initial_age_count=used.ages.index(oldest_seen) + 1,
        fished=fished,
        catch_numbers=numbers,
        catch_weight=tonnes,
        effort=effort,
        terminal_f_prior=terminal_f_prior,
        catchability_trend=analysis[settings.CATCHABILITY] == "trend",
        compositions=compositions,
        surveys=surveys,
    )
