"""A model.cfg with every key that SAM reads, and parameters numbered from 0."""

from collections.abc import Iterable, Sequence

import numpy as np

from yearclass.workbench.core.problems import Note
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.data.fleet_settings import fleet_settings
from yearclass.workbench.data.window import mean_f_ages, window
from yearclass.workbench.files.formats.sam.config import F_PROCESSES, RECRUITS
from yearclass.workbench.files.formats.sam.model import filled
from yearclass.workbench.methods.sam import settings
from yearclass.workbench.methods.sam.inputs import VARIANCE
from yearclass.workbench.methods.sam.observed import CATCH, Observed, observed
from yearclass.workbench.methods.sam.sharing import Labels, by_cell, places_of, sharing
from yearclass.workbench.methods.sam.ties import Place, fleets_in

Rows = Sequence[Sequence[object]]


def _numbered(labels: Labels) -> dict[Place, int]:
    order = {label: at for at, label in enumerate(dict.fromkeys(filter(None, labels.values())))}
    return {place: order[label] for place, label in labels.items() if label}


def _matrix(labels: Labels, fleets: Sequence[Observed], ages: range) -> list[list[int]]:
    """Return a key matrix (fleet, age). An index of the whole stock is in the first column."""
    keys = _numbered(labels)
    return [
        [keys.get(Place(fleet.fleet, age), -1) for age in ages]
        if fleet.ages
        else [keys.get(Place(fleet.fleet), -1), *[-1] * (len(ages) - 1)]
        for fleet in fleets
    ]


def _without(labels: Labels, places: Iterable[Place]) -> Labels:
    return labels | {place: "" for place in places if place in labels}


def _unobserved(fleets: Sequence[Observed]) -> list[Place]:
    """Return the ages with no value in any year. SAM cannot fit a parameter that only they have."""
    return [
        place
        for fleet in fleets
        for place, values in zip(places_of(fleet.fleet, fleet.ages), fleet.values, strict=True)
        if np.isnan(values).all()
    ]


def _outer_gaps(fleets: Sequence[Observed], idle: Sequence[Place]) -> list[Place]:
    """Return the gaps, each by its younger age, that are not between two ages with data."""
    outer = []
    for fleet in fleets:
        seen = [age for age in fleet.ages if Place(fleet.fleet, age) not in idle]
        between = range(seen[0], seen[-1]) if seen else ()
        outer += [Place(fleet.fleet, age) for age in fleet.ages if age not in between]
    return outer


def _by_observed_cell(analysis: Analysis, labels: Labels) -> dict[Place, int]:
    """Number the parameters of single cells, but for those whose cells are all empty."""
    first, fleets = window(analysis).years.start, {f.fleet: f for f in observed(analysis)}
    informed = set()
    for (name, age, year), label in labels.items():
        row = 0 if age is None else age - fleets[name].ages.start
        if fleets[name].values[row, (year or 0) - first] > 0:
            informed.add(label)
    return _numbered({place: label for place, label in labels.items() if label in informed})


def config_text(analysis: Analysis, notes: list[Note]) -> str:
    """Return model.cfg for an analysis by the method sam. Add what SAM lacks to `notes`."""
    keys = _model(analysis) | _observations(analysis, notes) | _switched_off(analysis)
    # SAM reads nothing from a file with no comment.
    lines = ["# Rows are fleets, with the catch first, and columns are ages. -1 is no parameter."]
    for key, rows in keys.items():
        lines += ["", f"${key}", *(" ".join(f"{each:>2}" for each in row) for row in rows)]
    return "\n".join([*lines, ""])


def _model(analysis: Analysis) -> dict[str, Rows]:
    used, fleets, shared = window(analysis), observed(analysis), sharing(analysis)
    states, mean_f = shared[settings.F_STATES], mean_f_ages(analysis)
    youngest = {state: place for place, state in reversed(states.items())}
    f_sd = {
        p: shared[settings.F_SD][youngest[state]] if state else "" for p, state in states.items()
    }
    recruits = {name: code for code, name in RECRUITS.items()}[analysis[settings.RECRUITS]]
    plus = [
        used.plus_group and (fleet.plus_group or used.ages[-1] in fleet.ages) for fleet in fleets
    ]
    breaks = [year for year in analysis[settings.RECRUIT_BREAKS] if year in used.years[:-1]]
    return {
        "minAge": [[used.ages[0]]],
        "maxAge": [[used.ages[-1]]],
        "maxAgePlusGroup": [list(map(int, plus))],
        "keyLogFsta": _matrix(states, fleets, used.ages),
        "corFlag": [[F_PROCESSES.index(analysis[settings.F_PROCESS])]],
        "keyVarF": _matrix(f_sd, fleets, used.ages),
        "keyVarLogN": [list(_numbered(shared[settings.N_SD]).values())],
        "stockRecruitmentModelCode": [[recruits]],
        "constRecBreaks": [breaks if recruits else []],
        "fbarRange": [[mean_f[0], mean_f[-1]]],
    }


def _observations(analysis: Analysis, notes: list[Note]) -> dict[str, Rows]:
    ages, fleets, shared = window(analysis).ages, observed(analysis), sharing(analysis)
    unfished = [place for place, state in shared[settings.F_STATES].items() if not state]
    idle = [*unfished, *(unobserved := _unobserved(fleets))]
    gaps, free = shared[settings.GAPS], fleets_in(analysis[settings.UNSTRUCTURED])
    gaps = _without(gaps, outer := _outer_gaps(fleets, idle))
    linked = {place.fleet for place, gap in gaps.items() if gap}
    if empty := sorted(free & {place.fleet for place in unobserved}):
        names = ", ".join(empty)
        text = f"SAM cannot fit an unstructured correlation to {names}: an age has no values."
        notes.append(Note("warning", text))
    if parted := sorted(linked & {p.fleet for p in gaps if not gaps[p] and p not in outer}):
        text = f"SAM correlates all ages or none, so all are correlated for {', '.join(parted)}."
        notes.append(Note("warning", text))
    codes = [_biomass_code(analysis, fleet, notes) for fleet in fleets]
    powers = shared[settings.POWER]
    totals = [Place(f.fleet) for f, code in zip(fleets, codes, strict=True) if code in (5, 6)]
    if lost := [place.fleet for place in totals if powers[place]]:
        text = f"SAM has no catchability power (keyQpow) for {', '.join(lost)}, so it is left out."
        notes.append(Note("warning", text))
    scale = _by_observed_cell(analysis, by_cell(analysis, settings.SCALING, fleets[:1]))
    extra = _by_observed_cell(analysis, by_cell(analysis, settings.EXTRA_SD, fleets))
    years = sorted({place.year or 0 for place in scale})
    rows = {fleet.fleet: row for row, fleet in enumerate(fleets, 1)}
    kinds = dict.fromkeys(linked, "AR") | dict.fromkeys(free, "US")
    return {
        "keyLogFpar": _matrix(_without(shared[settings.CATCHABILITY], idle), fleets, ages),
        "keyQpow": _matrix(_without(powers, [*totals, *idle]), fleets, ages),
        "keyVarObs": _matrix(filled(_without(shared[settings.SD], idle)), fleets, ages),
        "obsCorStruct": [[f'"{kinds.get(f.fleet, "ID") if f.ages[1:] else "ID"}"' for f in fleets]],
        "keyCorObs": _matrix(filled(gaps), fleets, ages[:-1]),
        "predVarObsLink": _matrix(_without(shared[settings.LINK], idle), fleets, ages),
        "noScaledYears": [[len(years)]],
        "keyScaledYears": [years],
        "keyParScaledYA": [[scale.get(Place(CATCH, age, y), -1) for age in ages] for y in years],
        "keyXtraSd": [
            [rows[fleet], year, -1 if age is None else age, key]
            for (fleet, age, year), key in extra.items()
        ],
        "keyBiomassTreat": [codes],
        "fixVarToWeight": [[int(bool(analysis.table(f"{VARIANCE}-{f.fleet}"))) for f in fleets]],
    }


def _biomass_code(analysis: Analysis, fleet: Observed, notes: list[Note]) -> int:
    if fleet.ages:
        return -1
    own = fleet_settings(fleet.fleet)
    in_numbers = analysis[own.unit] == "numbers"
    code = {"mature": 0, "fishery": 2}.get(analysis[own.selectivity], 5 + in_numbers)
    if (in_numbers and code != 6) or any(each.endswith(":*") for each in analysis[own.off]):
        text = f"SAM has no index like {fleet.fleet}. It is written as keyBiomassTreat {code}."
        notes.append(Note("warning", text))
    return code


def _switched_off(analysis: Analysis) -> dict[str, Rows]:
    ages, fleets = len(window(analysis).ages), len(observed(analysis))
    single = ("stockWeightModel", "catchWeightModel", "matureModel", "mortalityModel", "initState")
    by_age = (
        *("keyStockWeightMean", "keyStockWeightObsVar", "keyCatchWeightMean"),
        *("keyCatchWeightObsVar", "keyMatureMean", "keyMortalityMean", "keyMortalityObsVar"),
    )
    return {
        "obsLikelihoodFlag": [['"LN"'] * fleets],
        "keyVarLogP": [],
        "fracMixF": [[0]],
        "fracMixN": [[0] * ages],
        "fracMixObs": [[0] * fleets],
        "logNMeanAssumption": [[0, 0]],
        **{key: [[0]] for key in single},
        **{key: [["NA"] * ages] for key in by_age},
    }
