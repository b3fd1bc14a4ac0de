"""The commands for selected cells. Each changes the settings that hold the ties."""

from collections.abc import Callable, Collection, Mapping
from functools import partial

from yearclass.workbench.core.problems import Cell, StockError
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.sheet import Link
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.data.fleet_settings import fleet_of
from yearclass.workbench.data.window import window
from yearclass.workbench.methods.sam import settings
from yearclass.workbench.methods.sam.grid import MODEL
from yearclass.workbench.methods.sam.layout import Row, in_effect, rows
from yearclass.workbench.methods.sam.observed import CATCH, observed, survey_tables
from yearclass.workbench.methods.sam.sharing import Labels, defaults, places_of, shape
from yearclass.workbench.methods.sam.ties import Place, Ties, assigned, fleets_in, members, retied
from yearclass.workbench.methods.sam.words import (
    BY_YEAR,
    KINDS,
    OF_THE_STOCK,
    all_sharing,
    name_of,
    places_words,
)
from yearclass.workbench.methods.settings import FIXED

Chosen = Mapping[Setting[Ties], list[Place]]
_REQUIRED = settings.F_SD, settings.N_SD, settings.SD
_NEW = "new tie"


def _default_labels(analysis: Analysis, setting: Setting[Ties]) -> Labels:
    if setting not in BY_YEAR:
        return defaults(shape(analysis))[setting]
    fleets = shape(analysis).fleets[: 1 if setting is settings.SCALING else None]
    return {
        place._replace(year=year): ""
        for fleet in fleets
        for year in window(analysis).years
        for place in places_of(*fleet)
    }


def _relabelled(setting: Setting[Ties], changes: Labels, stock: Stock) -> Stock:
    """Return the stock with these labels. A parameter that is gone is removed from `fixed`."""
    analysis = Analysis(stock)
    usual, before = _default_labels(analysis, setting), all_sharing(analysis)[setting]
    labels = usual | dict(before) | changes
    if setting is settings.F_STATES and not any(labels.values()):
        raise StockError("At least one age must have an F.")
    if setting is settings.F_SD:
        sds = {labels[place] for place in in_effect(analysis)[setting]}
        labels = usual if len(sds) == 1 else labels
    ties = retied(setting.of(stock), labels, usual)
    gone = set(before.values()) - set(assigned(ties, usual).values())
    names = {name_of(setting, label).lower() for label in gone}
    fixed = [item for item in FIXED.of(stock) if item.partition("=")[0] not in names]
    stock = stock.with_settings(**{setting.key: ties or None, FIXED.key: fixed or None})
    if setting is settings.GAPS:
        return _with_unstructured({place.fleet for place in changes}, False, stock)
    return stock


def _with_unstructured(fleets: set[str], wanted: bool, stock: Stock) -> Stock:
    had = fleets_in(settings.UNSTRUCTURED.of(stock))
    now = had | fleets if wanted else had - fleets
    changes = {settings.UNSTRUCTURED.key: sorted(now) or None}
    return stock if now == had else stock.with_settings(**changes)


def _each(chosen: Chosen, label: Callable[[Setting[Ties], Place], str], stock: Stock) -> Stock:
    for setting, places in chosen.items():
        stock = _relabelled(setting, {place: label(setting, place) for place in places}, stock)
    return stock


def _refuse(why: str, stock: Stock) -> Stock:
    raise StockError(why)


def _words(chosen: Chosen) -> str:
    return "; ".join(
        f"{KINDS[setting][1]}, {places_words(places, fleets=setting not in OF_THE_STOCK)}"
        for setting, places in chosen.items()
    )


def _chosen(analysis: Analysis, listed: list[Row], cells: Collection[Cell]) -> Chosen:
    """Return the selected places of each setting.

    Ages that share an F also share its process SD. A row that is by year stands for every year.
    """
    shared, found = in_effect(analysis), {}
    for setting in dict.fromkeys(row.setting for row in listed):
        own = [row for row in listed if row.setting is setting]
        places = {
            at for row in own for at in (row.places if row.unstructured else row.within(cells))
        }
        if setting is settings.F_SD:
            states = shared[settings.F_STATES]
            places = {at for at in states if states[at] in {states[each] for each in places}}
        found[setting] = [at for at in shared[setting] if at._replace(year=None) in places]
    return {setting: places for setting, places in found.items() if places}


def _tie_or_free(analysis: Analysis, chosen: Chosen) -> Link:
    shared, link = in_effect(analysis), partial(Link, key="space")
    if not (chosen := {each: at for each, at in chosen.items() if each not in BY_YEAR}):
        why = "There is nothing to tie here. For scaling or extra SD, select cells in the "
        return link("Tie", partial(_refuse, why + "Catch table or a survey's, and press Ctrl+P."))
    labels = [{shared[each][place] for place in places} for each, places in chosen.items()]
    if any(len(own) > 1 or "" in own for own in labels):
        change = partial(_each, chosen, lambda setting, place: _NEW)
        return link(
            "Tie: one shared parameter", change, done=f"One parameter for {_words(chosen)}."
        )

    def own(setting: Setting[Ties], place: Place) -> str:
        unit = shared[settings.F_STATES][place] if setting is settings.F_SD else place
        return f"{_NEW} {unit}"

    return link(
        "Free: one parameter each", partial(_each, chosen, own), done=f"Freed {_words(chosen)}."
    )


def _remove(chosen: Chosen) -> Link:
    change: Callable[[Stock], Stock] = partial(_each, chosen, lambda setting, place: "")
    if needed := [KINDS[setting][1] for setting in chosen if setting in _REQUIRED]:
        change = partial(_refuse, f"{needed[0]} is needed at every age. Space ties or frees it.")
    return Link("Remove the parameter", change, done=f"Removed {_words(chosen)}.", key="delete")


def _share_links(analysis: Analysis, chosen: Chosen) -> list[Link]:
    """Return a command to join each existing parameter, for cells too far apart to select."""
    if len(chosen) != 1 or (setting := next(iter(chosen))) in BY_YEAR:
        return []
    return [
        Link(
            f"Share with {_words({setting: places})}",
            partial(_relabelled, setting, dict.fromkeys(chosen[setting], label)),
            done=f"One parameter for {_words({setting: [*places, *chosen[setting]]})}.",
        )
        for label, places in members(in_effect(analysis)[setting]).items()
        if not set(chosen[setting]) <= set(places)
    ]


def _make_unstructured(analysis: Analysis, fleets: set[str], stock: Stock) -> Stock:
    gaps = {
        place: "" for place in _default_labels(analysis, settings.GAPS) if place.fleet in fleets
    }
    return _with_unstructured(fleets, True, _relabelled(settings.GAPS, gaps, stock))


def _rows_reset(analysis: Analysis, listed: list[Row], stock: Stock) -> Stock:
    for row in listed:
        usual = _default_labels(analysis, row.setting).items()
        own = {
            place: label and f"{_NEW} {label}" for place, label in usual if place.fleet == row.fleet
        }
        stock = _relabelled(row.setting, own, stock)
    return stock


def _all_reset(stock: Stock) -> Stock:
    return stock.with_settings(**dict.fromkeys(each.key for each in settings.STRUCTURE.settings))


def _in_model(analysis: Analysis, cells: Collection[Cell]) -> list[Link]:
    names = {name for name, _ in cells}
    listed = [row for row in rows(analysis) if row.name in names]
    chosen = _chosen(analysis, [row for row in listed if row.within(cells)], cells)
    links = [_tie_or_free(analysis, chosen), _remove(chosen)]
    if fleets := {row.fleet for row in listed if row.setting is settings.GAPS}:
        done = f"Each pair of ages has its own correlation in {', '.join(sorted(fleets))}."
        change = partial(_make_unstructured, analysis, fleets)
        links.append(Link("Unstructured: a correlation for each pair of ages", change, done=done))
    return [
        *links,
        Link(
            "Back to the default, in the selected rows",
            partial(_rows_reset, analysis, listed),
            done=f"Back to the default: {'; '.join(row.words for row in listed)}.",
        ),
        Link(
            "Back to the default, in the whole model",
            _all_reset,
            done="The model now has the default configuration.",
        ),
        *_share_links(analysis, chosen),
    ]


def _in_data(analysis: Analysis, table: str, cells: Collection[Cell]) -> list[Link]:
    """Return the commands for cells of the catch or a survey. A total index has years as rows."""
    fleet, links = fleet_of(table) or CATCH, []
    by_age = any(each.fleet == fleet and each.ages for each in observed(analysis))
    picked = cells if by_age else {(None, year) for year, _ in cells}
    for setting, what in zip(BY_YEAR, ("a catch scaling", "an extra SD"), strict=True):
        places = [
            at
            for at in _default_labels(analysis, setting)
            if at.fleet == fleet and at[1:] in picked
        ]
        if not places:
            continue
        words, labels = _words({setting: places}), all_sharing(analysis)[setting]
        put = partial(_each, {setting: places}, lambda setting, place: _NEW)
        links.append(Link(f"Estimate {what} for these cells", put, done=f"One factor for {words}."))
        if any(place in labels for place in places):
            clear = partial(_each, {setting: places}, lambda setting, place: "")
            links.append(Link(f"Remove {what} from these cells", clear, done=f"Removed {words}."))
    return links


def choices(stock: Stock, table: str, cells: Collection[Cell]) -> list[Link]:
    """Return the commands for these cells, from the stock: the screen may be an edit behind."""
    if table == MODEL.name:
        return _in_model(Analysis(stock), cells)
    return (
        _in_data(Analysis(stock), table, cells) if table in (CATCH, *survey_tables(stock)) else []
    )
