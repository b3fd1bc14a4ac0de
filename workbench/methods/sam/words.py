"""Words for the state-space model's parameters, and for the cells that share one."""

from collections.abc import Collection, Mapping

from yearclass.engine.state_space import parameters as roles
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.core.wording import spans
from yearclass.workbench.methods.sam import settings
from yearclass.workbench.methods.sam.observed import observed
from yearclass.workbench.methods.sam.sharing import STOCK, by_cell, shape, sharing
from yearclass.workbench.methods.sam.ties import Place, Ties, ages_words, members

KINDS: dict[Setting[Ties], tuple[str, str]] = {
    settings.F_STATES: ("f", "F"),
    settings.F_SD: (roles.F_SD.name, "F process SD"),
    settings.N_SD: (roles.N_SD.name, "N process SD"),
    settings.CATCHABILITY: (roles.CATCHABILITY.name, "q"),
    settings.SD: (roles.SD.name, "Obs. SD"),
    settings.GAPS: (roles.GAP.name, "Correlation"),
    settings.POWER: (roles.POWER.name, "q power"),
    settings.LINK: (roles.LINK.name, "Var. link"),
    settings.SCALING: (roles.SCALE.name, "Scaling"),
    settings.EXTRA_SD: (roles.EXTRA_SD.name, "Extra SD"),
}
"""For each setting, the name of its parameters in the engine, and their label on screen."""
OF_THE_STOCK = settings.F_STATES, settings.F_SD, settings.N_SD
BY_YEAR = settings.SCALING, settings.EXTRA_SD
_OTHERS = {
    roles.F_RHO.name: "F correlation",
    roles.F_SD.name: "F process SD, {}",
    roles.F_MEMORY.name: "F autocorrelation, {}",
    roles.F_DRIFT.name: "F drift, {}",
    roles.RECRUITS.name: "Mean recruitment {}",
}


def places_words(places: Collection[Place], *, fleets: bool = True, brief: bool = False) -> str:
    """Return words like "ibts, ages 4-5 + acoustic, age 1" or, if `brief`, like "ibts 4-5"."""
    texts = []
    for fleet in dict.fromkeys(place.fleet for place in places):
        own = [place for place in places if place.fleet == fleet]
        ages = sorted({place.age for place in own if place.age is not None})
        years = sorted({place.year for place in own if place.year is not None})
        parts = [fleet] if fleets and fleet != STOCK else []
        if ages and parts and brief:
            parts = [f"{fleet} {spans(ages)}"]
        elif ages:
            parts.append(ages_words(ages))
        texts.append(", ".join(parts + ([spans(years)] if years else [])))
    return " + ".join(texts)


def name_of(setting: Setting[Ties], label: str) -> str:
    """Return a parameter's name, as the engine and the setting `fixed` spell it."""
    return f"{KINDS[setting][0]}.{label}"


@stage
def all_sharing(analysis: Analysis) -> Mapping[Setting[Ties], Mapping[Place, str]]:
    """Return the label of each place's parameter, for the settings by age and by year."""
    fleets = observed(analysis)
    return sharing(analysis) | {
        settings.SCALING: by_cell(analysis, settings.SCALING, fleets[:1]),
        settings.EXTRA_SD: by_cell(analysis, settings.EXTRA_SD, fleets),
    }


@stage
def _shared_words(analysis: Analysis) -> dict[str, str]:
    found = {}
    for setting, labels in all_sharing(analysis).items():
        kind = "AR(1) distance" if setting is settings.GAPS else KINDS[setting][1]
        for label, places in members(labels).items():
            fleets = setting not in (*OF_THE_STOCK, settings.SCALING)
            where = places_words(places, fleets=fleets, brief=True)
            found[name_of(setting, label)] = f"{kind}, {where}"
    return found


def display_order(name: str) -> int:
    """Return a sort key that follows the Model table. Parameters that it lacks come first."""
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
