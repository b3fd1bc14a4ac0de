"""Which settings are in use, given the stock's method."""

from collections.abc import Iterable
from typing import Any

from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.subject import Section
from yearclass.workbench.data.fleet_settings import fleet_settings
from yearclass.workbench.methods.method import Method, method_of

FLEETS = Section("Fleets", ())
"""A placeholder in a list of sections. It expands to one section for each fleet."""


def with_method_settings(section: Section, *methods: Method) -> list[Setting[Any]]:
    """Return a section's settings, with those that the methods insert among them."""
    follows = [pair for method in methods for pair in method.settings_after.items()]
    found = []
    for setting in section.settings:
        found.append(setting)
        found += [each for lead, group in follows if lead.key == setting.key for each in group]
    return found


def form_sections(
    stock: Stock, sections: Iterable[Section] | None = None
) -> dict[str, list[Setting[Any]]]:
    """Return the settings that apply to this stock by heading, for these sections or for all."""
    method, found = method_of(stock), {}
    for section in _all(stock) if sections is None else sections:
        if section is not FLEETS:
            found[section.title] = with_method_settings(section, method)
        elif fitted := method.estimation:
            found |= {name: [*fitted.fleet_settings(fleet_settings(name))] for name in stock.fleets}
    kept = {title: [s for s in each if s.applies(stock)] for title, each in found.items()}
    return {title: settings for title, settings in kept.items() if settings}


def _all(stock: Stock) -> list[Section]:
    first, *rest = stock.declared.sections
    return [first, *method_of(stock).sections, *rest, FLEETS]


def applies(stock: Stock, key: str) -> bool:
    return any(each.key == key for group in form_sections(stock).values() for each in group)
