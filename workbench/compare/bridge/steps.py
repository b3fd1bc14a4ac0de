"""The changes that turn an earlier stock into this one, in the order that they are taken."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from yearclass.workbench.compare.bridge import splicing
from yearclass.workbench.compare.bridge.splicing import changed_cells
from yearclass.workbench.compare.scenarios import FORECAST_TABLES
from yearclass.workbench.compare.what_if.settings import WHAT_IF_FORM
from yearclass.workbench.core.kinds import NumberList
from yearclass.workbench.core.layouts import ByAge
from yearclass.workbench.core.patch import Patch
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.stock import Stock, patched, with_tables
from yearclass.workbench.core.table import Table
from yearclass.workbench.core.wording import spans
from yearclass.workbench.data import settings as window
from yearclass.workbench.data.gears import is_gear_catch, total_of
from yearclass.workbench.data.inputs import follows_stock, uses_table
from yearclass.workbench.data.titles import setting_title, table_title
from yearclass.workbench.data.units import SIZES, in_unit
from yearclass.workbench.data.yearly import is_yearly, years_of
from yearclass.workbench.methods.forms import form_sections
from yearclass.workbench.methods.method import METHOD, is_untuned, method_of

CATCH = "catch"
_RESCALED = 1.25
"""A survey whose median revision exceeds this factor is taken to have been rescaled."""
_NO_STEP = (METHOD.key, *(each.key for each in WHAT_IF_FORM.settings))
_LIMITS = {
    "age": (window.FIRST_AGE, window.LAST_AGE, window.OLDEST),
    "year": (window.FIRST_YEAR, window.LAST_YEAR),
}
Change = Callable[[Stock], Stock]


@dataclass(frozen=True)
class Step:
    name: str
    title: str
    changes: tuple[Change, ...]
    why_not_alone: str = ""
    """The reason, if the step has no meaning without the steps before it."""
    in_every_run: bool = False
    """Whether the step is also applied before each change that is tried alone."""

    def apply(self, stock: Stock) -> Stock:
        for change in self.changes:
            stock = change(stock)
        return stock


def joined(first: Step, second: Step) -> Step:
    return Step(
        f"{first.name} + {second.name}",
        f"{first.title} + {second.title}",
        first.changes + second.changes,
        first.why_not_alone or second.why_not_alone,
    )


def steps(old: Stock, new: Stock) -> list[Step]:
    """Return the steps in order: revisions to the data, then new years, then settings."""
    _check_overlap(old, new)
    found = list(_units(old, new))
    if is_untuned(old) and not is_untuned(new):  # Or else no survey would count.
        found += [replace(each, in_every_run=True) for each in _method(old, new)]
    for step in found:
        old = step.apply(old)
    parts = [_revisions(old, new), _other_extent(old, new), _new_years(old, new)]
    if new.years.stop < old.years.stop:
        parts.insert(0, parts.pop())
    for step in (each for part in parts for each in part):
        found.append(step)
        old = step.apply(old)
    for part in (_method, _settings):
        for step in part(old, new):
            found.append(step)
            old = step.apply(old)
    return found


def _check_overlap(old: Stock, new: Stock) -> None:
    for noun, before, now in (("age", old.ages, new.ages), ("year", old.years, new.years)):
        if not {*before} & {*now}:
            raise StockError(
                f"The two stocks have no {noun} in common, so they cannot be compared: "
                f"the earlier has {spans(before)}, and this one {spans(now)}."
            )


def _setting_as_in(new: Stock, keys: Iterable[str]) -> Change:
    return partial(patched, patch=Patch(settings={key: new.settings.get(key) for key in keys}))


def _table(name: str, table: Table | None) -> Change:
    return partial(with_tables, changes={name: table})


def _units(old: Stock, new: Stock) -> Iterator[Step]:
    """Yield a step for each changed unit: a conversion, or a relabelling if the values match."""
    for unit in SIZES:
        if unit.of(old) == unit.of(new):
            continue
        relabel = _setting_as_in(new, [unit.key])
        convert = partial(in_unit, unit, unit.of(new))
        if _count_differing_cells(old, new) < _count_differing_cells(convert(old), new):
            yield Step(f"setting {unit.key}", setting_title(unit.key), (relabel,), "", True)
        else:
            title = f"{unit.of(old).capitalize()} to {unit.of(new)}"
            yield Step(f"converted {unit.key}", title, (convert,), "", True)
        old = relabel(old)


def _count_differing_cells(old: Stock, new: Stock) -> int:
    both = old.tables.keys() & new.tables.keys()
    return sum(len(changed_cells(old.tables[name], new.tables[name])[0]) for name in both)


def _sources(old: Stock, new: Stock) -> dict[str, list[str]]:
    """Group the tables by data source: the catch, each fleet, and each other table by itself.

    A gear's tables go with their totals.
    """
    fleets = dict.fromkeys((*new.fleets, *old.fleets))
    found: dict[str, list[str]] = {source: [] for source in (CATCH, *fleets)}
    for name in {**new.tables, **old.tables}:
        kind, _, of = name.partition("-")
        own = isinstance(declared := new.declared.input(name), ByAge) and declared.own_extent
        of_fleet = new.declared.fleet_of(name) or (own and of in found)
        source = CATCH if kind in (CATCH, "fishery") else of if of_fleet else total_of(name) or name
        found.setdefault(source, []).append(name)
    return found


def _is_by_year(stock: Stock, name: str) -> bool:
    return name in stock.tables and is_yearly(stock.declared.input(name), stock.tables[name])


def _last_year(stock: Stock, name: str) -> int:
    name = CATCH if is_gear_catch(name) else name
    table = stock.tables[name]
    return years_of(table if name == stock.years_table else table.trimmed())[-1]


def _earlier_years(old: Stock, new: Stock, name: str) -> Table | None:
    """Return the new table, without the years that the old one did not reach."""
    if not (_is_by_year(old, name) and _is_by_year(new, name)):
        return new.tables.get(name)
    end = min(_last_year(old, name), _last_year(new, name))
    return splicing.spliced(new.tables[name], old.tables[name], end)


def _same_extent(old: Stock, new: Stock) -> bool:
    return (old.ages, old.years.start) == (new.ages, new.years.start)


def _revised(old: Stock, new: Stock, name: str) -> Table | None:
    before, now = old.tables.get(name), new.tables.get(name)
    if _same_extent(old, new) or not follows_stock(name):
        return _earlier_years(old, new, name)
    if not (before and now) or before.same_every_year != now.same_every_year:
        return before
    return splicing.with_shared_cells(
        before, now, _last_year(old, name) if _is_by_year(old, name) else 0
    )


def _table_changes(old: Stock, tables: Mapping[str, Table | None]) -> list[Change]:
    return [
        _table(name, table)
        for name, table in tables.items()
        if table is not old.tables.get(name) and changed_cells(old.tables.get(name), table)[0]
    ]


def _revisions(old: Stock, new: Stock) -> list[Step]:
    found = []
    for source, names in _sources(old, new).items():
        tables = {name: _revised(old, new, name) for name in names if name not in FORECAST_TABLES}
        if not (changes := _table_changes(old, tables)):
            continue
        is_fleet = source in (*old.fleets, *new.fleets)
        had, has = (any(name in each.tables for name in names) for each in (old, new))
        verb = "revised" if had and has else "added" if has else "removed"
        if is_fleet and verb != "revised":
            keys = (key for key in {**old.settings, **new.settings} if key.startswith(f"{source}."))
            changes.append(_setting_as_in(new, keys))
        title = source if is_fleet else table_title(source)
        found.append(Step(f"{verb} {source}", f"{title} {verb}", tuple(changes)))
    return found


def _extent_settings(old: Stock, new: Stock, axis: str) -> list[str]:
    """Return the keys of the lists by age or year, and of limits set at the edge of the tables."""
    edges = (*old.ages[:1], old.ages[-1]) if axis == "age" else (old.years[0], old.years[-1])
    lists = (
        key
        for key in {**old.settings, **new.settings}
        if isinstance(kind := new.declared.setting(key).kind, NumberList) and kind.by == axis
        if max(len(each.settings.get(key, ())) for each in (old, new)) > 1
    )
    at_edge = (s.key for s in _LIMITS[axis] if s is window.OLDEST or s.of(old) in edges)
    return [*lists, *at_edge]


def _other_extent(old: Stock, new: Stock) -> list[Step]:
    if _same_extent(old, new):
        return []
    names = (name for name in {**old.tables, **new.tables} if follows_stock(name))
    changes = [_table(name, _earlier_years(old, new, name)) for name in names]
    labels, titles = [], []
    if old.ages != new.ages:
        labels.append(f"ages {spans(new.ages)}")
        titles.append(f"Ages {spans(new.ages)}")
        changes.append(_setting_as_in(new, _extent_settings(old, new, "age")))
    if old.years.start != new.years.start:
        labels.append(f"from {new.years.start}")
        titles.append(f"From {new.years.start}")
        changes.append(_setting_as_in(new, [window.FIRST_YEAR.key]))
    reason = "it includes the revised values"
    return [Step(", ".join(labels), ", ".join(titles), tuple(changes), reason)]


def _extended(name: str, new: Table, end: int, stock: Stock) -> Stock:
    return with_tables(stock, {name: splicing.spliced(stock.tables[name], new, end)})


def _new_years(old: Stock, new: Stock) -> list[Step]:
    """Return a step for each source's new years. Biology goes with the catch, which uses it."""
    sources = _sources(old, new)
    fleets = [fleet for fleet in new.fleets if fleet in old.fleets]
    others = [name for source, names in sources.items() if source not in fleets for name in names]
    found = []
    for source, names in {CATCH: others, **{fleet: sources[fleet] for fleet in fleets}}.items():
        ends = {
            name: sorted((_last_year(old, name), _last_year(new, name)))
            for name in names
            if _is_by_year(old, name) and _is_by_year(new, name)
        }
        if not (ends := {name: pair for name, pair in ends.items() if pair[0] != pair[1]}):
            continue
        changes = [partial(_extended, name, new.tables[name], ends[name][0]) for name in ends]
        lead, title = next(iter(ends)), source
        more: list[Change] = []
        if source == CATCH and new.years_table in ends:
            lead, title = new.years_table, table_title(new.years_table)
            more = [_setting_as_in(new, _extent_settings(old, new, "year"))]
        elif source == CATCH:
            source, title = "biology", "Biology"
        years = spans(range(ends[lead][0] + 1, ends[lead][1] + 1))
        added = _last_year(new, lead) > _last_year(old, lead)
        found.append(
            Step(
                f"{'new' if added else 'dropped'} {source}",
                f"{title} {years}" if added else f"No {title} {years}",
                (*changes, *more),
                _why_not_alone(old, new, lead, is_fleet=source in fleets) if added else "",
            )
        )
    return found


def _why_not_alone(old: Stock, new: Stock, name: str, *, is_fleet: bool) -> str:
    before = old.tables[name]
    if not is_fleet:
        return "" if old.ages == new.ages else "its ages are not the earlier stock's"
    ratios = new.tables[name].over(before.rows, before.columns) / before.values
    known = ratios[np.isfinite(ratios) & (ratios > 0)]
    rescaled = known.size and not 1 / _RESCALED < np.median(known) < _RESCALED
    return "its earlier years were on another scale" if rescaled else ""


def _keys_in_use(stock: Stock) -> list[str]:
    return [each.key for group in form_sections(stock).values() for each in group]


def _method(old: Stock, new: Stock) -> Iterator[Step]:
    """Yield the change of method, with the settings that only one of the two methods has."""
    if method_of(old) is not method_of(new):
        own = method_of(old).settings.keys() ^ method_of(new).settings.keys()
        keys = [METHOD.key, *own]
        yield Step(f"setting {METHOD.key}", setting_title(METHOD.key), (_setting_as_in(new, keys),))


def _differs(setting: Setting[Any], old: Stock, new: Stock) -> bool:
    """Return whether its value differs now, or would once later steps have changed its default."""

    def in_force(stock: Stock) -> tuple[Any, bool]:
        return setting.of(stock), uses_table(setting, stock)

    left_as_it_was = _setting_as_in(old, [setting.key])
    return in_force(old) != in_force(new) or in_force(left_as_it_was(new)) != in_force(new)


def _settings(old: Stock, new: Stock) -> Iterator[Step]:
    """Yield a step for each setting in use that differs, and then for the forecast's tables."""
    for key in dict.fromkeys((*_keys_in_use(new), *_keys_in_use(old))):
        setting = new.declared.setting(key)
        if key in _NO_STEP or old.settings.get(key) == new.settings.get(key):
            continue
        if _differs(setting, old, new):
            change = _setting_as_in(new, [key])
            yield Step(f"setting {key}", setting_title(key), (change,))
            old = change(old)
    for name in FORECAST_TABLES:
        if changes := _table_changes(old, {name: new.tables.get(name)}):
            yield Step(f"revised {name}", table_title(name), tuple(changes))
