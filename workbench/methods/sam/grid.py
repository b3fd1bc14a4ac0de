"""The Model table: which ages of which fleets share each parameter, and its estimate."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from string import ascii_lowercase

import numpy as np

from yearclass.workbench.core.heading import Heading
from yearclass.workbench.core.problems import Cell, Label, StockError
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.sheet import Result, Sheet, Token
from yearclass.workbench.core.stages import Analysis, Postponed
from yearclass.workbench.core.table import empty_table
from yearclass.workbench.core.wording import counted, rounded, spans
from yearclass.workbench.data.window import window
from yearclass.workbench.methods.sam import fitting, settings
from yearclass.workbench.methods.sam.layout import TOTAL, Row, column_of, in_effect, rows
from yearclass.workbench.methods.sam.sharing import Labels
from yearclass.workbench.methods.sam.tables import natural_values
from yearclass.workbench.methods.sam.ties import Place, Ties, members
from yearclass.workbench.methods.sam.words import BY_YEAR, OF_THE_STOCK, name_of, places_words

_WITHOUT = {
    settings.F_STATES: "none, so this age is not fished",
    settings.CATCHABILITY: "none, so the index is absolute",
    settings.POWER: "none, so the index is proportional to N",
    settings.GAPS: "independent of the next age",
    settings.LINK: "none, so the error has a constant CV",
    **dict.fromkeys(BY_YEAR, "none. To add one, press Ctrl+P in the fleet's table"),
}


@dataclass(frozen=True)
class _Group:
    """The cells that share one parameter."""

    letter: str
    shade: int | None
    places: list[Place]
    value: float
    estimate: str


def _letter(index: int) -> str:
    return (_letter(index // 26 - 1) if index >= 26 else "") + ascii_lowercase[index % 26]


def _estimates(analysis: Analysis) -> dict[str, tuple[float, str]]:
    """Return each parameter's value as the table shows it, and the words that follow it."""
    fit, year = fitting.converged_fit(analysis), window(analysis).years[-1]
    found = {
        name: (float(value), "" if free else " (fixed)")
        for name, value, free in zip(fit.names, natural_values(fit)[0], fit.free, strict=True)
    }
    shared, last_f = in_effect(analysis), fit.model.numbers_and_f(fit.best.states)[1][:, -1]
    for label, f in zip(shared[settings.F_STATES].values(), last_f, strict=True):
        found[name_of(settings.F_STATES, label)] = float(f), f" in {year}"
    for label in members(shared[settings.GAPS]):
        if (name := name_of(settings.GAPS, label)) in found:
            found[name] = 0.5 ** found[name][0], f" with the next age{found[name][1]}"
    return found


def _groups(
    shared: Mapping[Setting[Ties], Labels], estimates: Mapping[str, tuple[float, str]]
) -> Iterator[tuple[str, _Group]]:
    """Yield each parameter's group. Each kind has its own letters, and only ties are tinted."""
    for kind, (setting, labels) in enumerate(shared.items()):
        for index, (label, places) in enumerate(members(labels).items()):
            name, tied = name_of(setting, label), len(places) > 1
            value, more = estimates.get(name, (np.nan, ""))
            estimate = rounded(value) + more if name in estimates else "no estimate"
            shade = kind + index if tied else None
            yield name, _Group(_letter(index), shade, places, value, estimate)


def _cell(row: Row, place: Place, groups: list[_Group]) -> Token:
    where = ", ".join(filter(None, (row.words, places_words([place], fleets=False))))
    if row.unstructured:
        return Token("#", f"{where}: each pair of ages has its own correlation")
    if not groups:
        return Token(".", f"{where}: {_WITHOUT.get(row.setting, 'none')}")
    if row.setting in BY_YEAR:
        return Token("#", f"{where}: {'; '.join(map(_by_year, groups))}")
    (group,) = groups
    named = any(each.fleet != row.fleet for each in group.places)
    sharers = places_words(group.places, fleets=named)
    sharing = "not shared" if group.shade is None else f"shared by {sharers}"
    return Token(group.letter, f"{where}: {group.estimate} · {sharing}", group.shade)


def _by_year(group: _Group) -> str:
    return f"{group.estimate} in {spans(place.year or 0 for place in group.places)}"


def _remark(row: Row, groups: list[_Group]) -> str:
    """Return the groups of a row in words, for output that does not show the letters."""
    if row.unstructured:
        return "Unstructured correlation"
    fleets = row.setting not in OF_THE_STOCK
    return "; ".join(places_words(group.places, fleets=fleets) for group in groups)


def _values(row: Row, groups: list[_Group]) -> str:
    if row.setting in BY_YEAR and groups:
        years = spans(place.year or 0 for group in groups for place in group.places)
        return f"{counted(len(groups), 'factor')} in {years}"
    known = [group for group in groups if np.isfinite(group.value)]
    return "  ".join(f"{group.letter} {rounded(group.value, 2)}" for group in known)


def _model(analysis: Analysis) -> Sheet:
    """Return the table even without a fit, since a model that fails is corrected here."""
    shared, listed, used, waiting = in_effect(analysis), rows(analysis), window(analysis), ""
    try:
        estimates = _estimates(analysis)
    except (StockError, Postponed) as why:
        estimates, waiting = {}, str(why) if isinstance(why, Postponed) else ""
    groups = dict(_groups(shared, estimates))
    tokens: dict[Cell, Token] = {}
    values: dict[Cell, float] = {}
    remarks, worded = [], []
    for row in listed:
        at: dict[Place, dict[str, _Group]] = {place: {} for place in row.places}
        for place, label in shared[row.setting].items():
            if label and (cell := place._replace(year=None)) in at:
                at[cell][label] = groups[name_of(row.setting, label)]
        for place, own in at.items():
            tokens[row.name, column_of(place)] = _cell(row, place, list(own.values()))
            if row.setting not in BY_YEAR:
                values |= {(row.name, column_of(place)): each.value for each in own.values()}
        in_row = list({label: each for own in at.values() for label, each in own.items()}.values())
        remarks.append(_remark(row, in_row))
        worded.append(_values(row, in_row) or (remarks[-1] if row.unstructured else ""))
    headings: dict[Label, Heading] = {
        age: Heading(f"{age}+" if used.plus_group and age == used.ages[-1] else str(age))
        for age in used.ages
    }
    if any(column == TOTAL for _, column in tokens):
        headings[TOTAL] = Heading("All")
    table = empty_table([row.name for row in listed], list(headings), "name").with_cells(values)
    return Sheet(
        replace(table, remarks=tuple(remarks)),
        headings=headings,
        row_words=tuple(row.words for row in listed),
        remark_words=tuple(worded),
        column_name="age",
        mixed_units=True,
        tokens=tokens,
        waiting=waiting,
    )


MODEL = Result("model", "Model", "Which ages and fleets share each parameter", _model)
