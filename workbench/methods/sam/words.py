"""Words for the state-space model's parameters, and for the cells that share one."""

import re
from collections.abc import Collection, Mapping

from yearclass.engine.state_space import parameters as roles
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.core.wording import spans
from yearclass.workbench.methods.sam import settings
from yearclass.workbench.methods.sam.observed import observed
from yearclass.workbench.methods.sam.sharing import STOCK, by_cell, shape, sharing
from yearclass.workbench.methods.sam.ties import Place, Ties, members

KINDS: dict[Setting[Ties], tuple[str, str]] = {
    settings.F_STATES: ("f", "F"),
    settings.F_SD: (roles.F_SD.name, "Steps in F"),
    settings.N_SD: (roles.N_SD.name, "Noise in N"),
    settings.CATCHABILITY: (roles.CATCHABILITY.name, "q"),
    settings.SD: (roles.SD.name, "Error sd"),
    settings.GAPS: (roles.GAP.name, "Correlation"),
    settings.POWER: (roles.POWER.name, "Power of N"),
    settings.LINK: (roles.LINK.name, "Var. link"),
    settings.SCALING: (roles.SCALE.name, "Scaling"),
    settings.EXTRA_SD: (roles.EXTRA_SD.name, "Extra error"),
}
"""What each setting's parameters are called by the engine, and by people."""
OF_THE_STOCK = settings.F_STATES, settings.F_SD, settings.N_SD
BY_YEAR = settings.SCALING, settings.EXTRA_SD
_OTHERS = {
    roles.F_RHO.name: "Correlation of F steps",
    roles.F_SD.name: "Steps in F's {}",
    roles.F_MEMORY.name: "Memory of F's {}",
    roles.F_DRIFT.name: "Drift of F, {}",
    roles.RECRUITS.name: "Mean recruits {}",
}


def places_words(places: Collection[Place], *, fleets: bool = True) -> str:
    """Like "ibts, ages 4-5 + acoustic, age 1"."""
    texts = []
    for fleet in dict.fromkeys(place.fleet for place in places):
        own = [place for place in places if place.fleet == fleet]
        ages = sorted({place.age for place in own if place.age is not None})
        years = sorted({place.year for place in own if place.year is not None})
        parts = [fleet] * (fleets and fleet != STOCK)
        parts += [f"age{'s' * (len(ages) > 1)} {spans(ages)}"] if ages else []
        texts.append(", ".join(parts + ([spans(years)] if years else [])))
    return " + ".join(texts)


def name_of(setting: Setting[Ties], label: str) -> str:
    """As the engine and `fixed` know it."""
    return f"{KINDS[setting][0]}.{label}"


@stage
def all_sharing(analysis: Analysis) -> Mapping[Setting[Ties], Mapping[Place, str]]:
    fleets = observed(analysis)
    return sharing(analysis) | {
        settings.SCALING: by_cell(analysis, settings.SCALING, fleets[:1]),
        settings.EXTRA_SD: by_cell(analysis, settings.EXTRA_SD, fleets),
    }


@stage
def _shared_words(analysis: Analysis) -> dict[str, str]:
    found = {}
    for setting, labels in all_sharing(analysis).items():
        kind = "Age gap" if setting is settings.GAPS else KINDS[setting][1]
        for label, places in members(labels).items():
            where = places_words(places, fleets=setting not in (*OF_THE_STOCK, settings.SCALING))
            found[name_of(setting, label)] = f"{kind}, {re.sub(', ages? ', ' ', where)}"
    return found


def rank(name: str) -> int:
    """Puts parameters in the order of the Model table, after those that it does not show."""
    order = [role for role, _ in KINDS.values()]
    role = name.partition(".")[0].replace(roles.LOADING.name, roles.GAP.name)
    return order.index(role) if role in order else 0


def parameter_words(analysis: Analysis, name: str) -> str:
    role, _, label = name.partition(".")
    if role == roles.LOADING.name:
        fleet, *rows = label.rsplit(".", 2)
        older, younger = (dict(shape(analysis).fleets)[fleet][int(row) - 1] for row in rows)
        return f"Correlation term, {fleet}, ages {younger} and {older}"
    other = _OTHERS.get(role, name).format(label.replace("-", " "))
    return _shared_words(analysis).get(name, other)
