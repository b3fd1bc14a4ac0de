"""Saves edits as a scenario, and describes what a scenario changes."""

from dataclasses import replace

import numpy as np

from yearclass.workbench.advice.assumptions.forecast_settings import TARGET, TARGET_VALUES
from yearclass.workbench.advice.framework import FRAMEWORK_FORM, INTERIM_FORM
from yearclass.workbench.catalogue import find_input
from yearclass.workbench.compare.scenarios import CURRENT, FORECAST_TABLES, differences
from yearclass.workbench.compare.what_if.settings import WHAT_IF_FORM
from yearclass.workbench.core.layouts import ByColumn
from yearclass.workbench.core.patch import Patch
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.stock import Stock, difference
from yearclass.workbench.core.wording import spans
from yearclass.workbench.data.inputs import OVERRIDDEN_TABLE
from yearclass.workbench.editing.reshape import with_extent

LONGEST_NAME = 40
_ADOPTED = (each.key for form in (FRAMEWORK_FORM, INTERIM_FORM) for each in form.settings)
_GRID = tuple(each.key for each in WHAT_IF_FORM.settings)
_DATA_SETTINGS = ("number_unit", "weight_unit", "filled_years", *_ADOPTED, *_GRID)
_FLEET_DATA_SETTINGS = ("start", "end", "unit")


def scenario_between(base: Stock, changed: Stock) -> Patch:
    """Return the settings and cells that differ. A table of named columns is stored whole.

    The cells of such a table, for example a plan, make sense only together.
    """
    patch = difference(base, changed)
    whole = [name for name in patch.cells if isinstance(find_input(name), ByColumn)]
    # A scenario's catch or F must still apply if the stock's harvest target later changes.
    sets_target = TARGET_VALUES[target := TARGET.of(changed)].key in patch.settings
    return Patch(
        settings={**({TARGET.key: target} if sets_target else {}), **patch.settings},
        cells={name: cells for name, cells in patch.cells.items() if name not in whole},
        tables={**patch.tables, **{name: changed.tables[name] for name in whole}},
    )


def _scaled(base: Stock, changed: Stock, name: str) -> bool:
    """Return whether the whole table was multiplied by one number, as its setting might be."""
    old, new = base.tables.get(name), changed.tables.get(name)
    if not (old and new and old.same_layout(new) and (total := np.nansum(old.values))):
        return False
    scaled = old.values * np.nansum(new.values) / total
    return np.allclose(new.values, scaled, rtol=1e-9, atol=0, equal_nan=True)


def with_corrections(base: Stock, changed: Stock) -> Stock:
    """Return the base with only the changes to data, their description and reference points."""
    what_ifs = (
        *FORECAST_TABLES,
        *(name for name in OVERRIDDEN_TABLE.values() if _scaled(base, changed, name)),
    )
    tables = {name: table for name, table in changed.tables.items() if name not in what_ifs}
    tables |= {name: table for name, table in base.tables.items() if name in what_ifs}
    reshaped = (base.ages, base.years) != (changed.ages, changed.years) and changed.years
    moved = with_extent(base, ages=changed.ages, years=changed.years) if reshaped else base

    def describes_data(key: str) -> bool:
        fleet, _, field = key.rpartition(".")
        return field in _FLEET_DATA_SETTINGS if fleet else key in _DATA_SETTINGS

    settings = {key: value for key, value in moved.settings.items() if not describes_data(key)}
    settings |= {key: value for key, value in changed.settings.items() if describes_data(key)}
    return replace(base, tables=tables, settings=settings)


def described(before: Stock, after: Stock) -> str:
    found = differences(before, scenario_between(before, after), in_words=True)
    return "; ".join(text for _, _, text in found)


def check_name(name: str) -> None:
    if not name.strip() or len(name) > LONGEST_NAME or name == CURRENT:
        raise StockError(
            f'A scenario needs a name of 1 to {LONGEST_NAME} characters, other than "{CURRENT}".'
        )


def with_scenario_saved(base: Stock, changed: Stock, name: str) -> Stock:
    """Return the base stock, with the changes stored as a scenario. The what-if grid is kept."""
    check_name(name)
    base = base.with_settings(**{key: changed.settings.get(key) for key in _GRID})
    scenarios = {**changed.scenarios, name: scenario_between(base, changed)}
    return replace(changed, settings=base.settings, tables=base.tables, scenarios=scenarios)


def without_scenario(stock: Stock, name: str) -> Stock:
    return replace(
        stock, scenarios={key: kept for key, kept in stock.scenarios.items() if key != name}
    )


def changes_in_full(before: Stock, after: Stock) -> list[str]:
    """Return a phrase for every change. Added or removed ages and years are listed separately."""
    phrases = [
        f"{noun} {spans(labels)} {verb}"
        for noun, old, new in (
            ("age", before.ages, after.ages),
            ("year", before.years, after.years),
        )
        for verb, labels in (("added", {*new} - {*old}), ("removed", {*old} - {*new}))
        if labels
    ]
    alike = {
        name: replace(old.laid_out(new.rows, new.columns), plus=new.plus)
        for name, old in before.tables.items()
        if (new := after.tables.get(name))
        and new.row_name == "age"
        and new.same_every_year == old.same_every_year
    }
    phrases += filter(None, [described(replace(before, tables={**before.tables, **alike}), after)])
    phrases += [
        f'the scenario "{name}"'
        for name in {**before.scenarios, **after.scenarios}
        if before.scenarios.get(name) != after.scenarios.get(name)
    ]
    return phrases + [
        f"the {f}" for f in ("name", "source") if getattr(before, f) != getattr(after, f)
    ]
