"""The one list of subjects, methods and frameworks, and everything in them by name."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from yearclass.workbench.advice.assumed_year import chart_with_assumed_year, table_with_assumed_year
from yearclass.workbench.advice.depletion.framework import DEPLETION
from yearclass.workbench.advice.framework import FRAMEWORK, framework_of
from yearclass.workbench.advice.ices.framework import ICES
from yearclass.workbench.advice.subject import ADVICE
from yearclass.workbench.biology.subject import BIOLOGY
from yearclass.workbench.checks.run_charts import chart_of_data
from yearclass.workbench.checks.run_tables import residuals_of
from yearclass.workbench.checks.subject import CHECKS
from yearclass.workbench.compare.subject import COMPARE
from yearclass.workbench.core.chart import NamedChart
from yearclass.workbench.core.kinds import Choice
from yearclass.workbench.core.layouts import Input
from yearclass.workbench.core.problems import unknown
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.sheet import Result
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.stock import Declared, Stock
from yearclass.workbench.core.subject import Section, Subject
from yearclass.workbench.data.biology_settings import M
from yearclass.workbench.data.fleet_inputs import fleet_input
from yearclass.workbench.data.fleet_settings import FLEET_NAME, fleet_of, fleet_settings
from yearclass.workbench.data.gears import gear_input
from yearclass.workbench.data.inputs import main_table_of, years_table_of
from yearclass.workbench.data.settings import FIRST_AGE, FIRST_YEAR, LAST_AGE, LAST_YEAR, OLDEST
from yearclass.workbench.data.subject import DATA
from yearclass.workbench.history.subject import HISTORY
from yearclass.workbench.methods.adapt.method import ADAPT
from yearclass.workbench.methods.cohort.method import GULLAND, MURPHY, POPE
from yearclass.workbench.methods.data_fits import FIT, RESIDUALS, fitted_data
from yearclass.workbench.methods.forms import with_method_settings
from yearclass.workbench.methods.given.method import GIVEN
from yearclass.workbench.methods.method import METHOD, method_of, not_offered_error
from yearclass.workbench.methods.sam.method import SAM
from yearclass.workbench.methods.statistical.method import STATISTICAL
from yearclass.workbench.methods.xsa.method import XSA

METHODS = (
    POPE,
    GULLAND,
    MURPHY,
    XSA,
    ADAPT,
    STATISTICAL,
    SAM,
    GIVEN,
)
FRAMEWORKS = (DEPLETION, ICES)
SUBJECTS = (DATA, HISTORY, ADVICE, *FRAMEWORKS, COMPARE, CHECKS, BIOLOGY)

_PROPER_NAMES = {
    "pope": "Pope",
    "gulland": "Gulland",
    "murphy": "Murphy",
    "xsa": "XSA",
    "sam": "SAM",
    "adapt": "ADAPT",
}
_METHOD = replace(
    METHOD, kind=Choice({method.name: method.help for method in METHODS}, _PROPER_NAMES)
)
ANALYSIS = Section("Analysis", (_METHOD, M, FIRST_AGE, LAST_AGE, OLDEST, FIRST_YEAR, LAST_YEAR))
_FRAMEWORK = replace(
    FRAMEWORK,
    kind=Choice(
        {each.name: each.help for each in FRAMEWORKS},
        {each.name: each.title for each in FRAMEWORKS},
    ),
)
_IN_FORMS = (CHECKS, BIOLOGY, ADVICE, *FRAMEWORKS, HISTORY, DATA, COMPARE)
"""The order of the settings in stock.toml, and so in the report's hash of the inputs."""
_SHARED = tuple(
    Section(section.title, tuple(_FRAMEWORK if s is FRAMEWORK else s for s in section.settings))
    for subject in _IN_FORMS
    for section in subject.sections
)


def _by_title() -> dict[str, dict[str, Setting[Any]]]:
    found: dict[str, dict[str, Setting[Any]]] = {}
    for section in (ANALYSIS, *(each for m in METHODS for each in m.sections), *_SHARED):
        for setting in with_method_settings(section, *METHODS):
            found.setdefault(section.title, {}).setdefault(setting.key, setting)
    return found


SECTIONS = _by_title()
"""Every setting of every method and subject, by the title of its section and by its key."""
SETTINGS = {key: setting for section in SECTIONS.values() for key, setting in section.items()}
_ALIASES = {setting.alias: setting for setting in SETTINGS.values() if setting.alias}


INPUTS = {table.name: table for subject in (*SUBJECTS, *METHODS) for table in subject.inputs}


def input_named(name: str) -> Input | None:
    of_methods = filter(None, (method.more_inputs(name) for method in METHODS))
    return INPUTS.get(name) or fleet_input(name) or gear_input(name) or next(of_methods, None)


def find_input(name: str) -> Input:
    if declared := input_named(name):
        return declared
    raise unknown("input table", name, INPUTS)


def find_setting(key: str) -> Setting[Any]:
    fleet, point, _ = key.rpartition(".")
    known = SETTINGS
    if point and FLEET_NAME.fullmatch(fleet):
        known = {setting.key: setting for setting in fleet_settings(fleet).all}
    if setting := _ALIASES.get(key) or known.get(key):
        return setting
    raise unknown("setting", key, known)


T = TypeVar("T", Result, NamedChart)


def _by_name(offered: Callable[[Subject], tuple[T, ...]]) -> dict[str, T]:
    """Index results or charts by name. A name that methods share goes to the stock's own method."""

    def compute(name: str, analysis: Analysis, *more: Any) -> Any:
        having = {m: each for m in METHODS for each in offered(m) if each.name == name}
        if (own := having.get(analysis.read(method_of))) is None:
            raise not_offered_error(analysis, having.get)
        return own.compute(analysis, *more)

    shared = {each.name: each for subject in SUBJECTS for each in offered(subject)}
    return shared | {
        each.name: replace(each, compute=partial(compute, each.name))
        for method in METHODS
        for each in offered(method)
    }


_RESULTS = _by_name(lambda subject: tuple(map(table_with_assumed_year, subject.tables)))
_CHARTS = _by_name(lambda subject: tuple(map(chart_with_assumed_year, subject.charts)))
_CHARTS |= {
    name: _CHARTS[name].with_guides(guides)
    for subject in SUBJECTS
    for name, guides in subject.guides.items()
}


def result_named(name: str) -> Result:
    return _RESULTS.get(name) or residuals_of(name.removeprefix(RESIDUALS))


def results_of(stock: Stock | None) -> list[Result]:
    """Return the results that every stock has, and the residuals of each data set of this one."""
    return [*_RESULTS.values(), *map(residuals_of, fitted_data(stock) if stock else ())]


def table_help(stock: Stock | None = None) -> dict[str, str]:
    """Return one line of help for each table, by the table's name."""
    inputs = {name: find_input(name).help for name in (*INPUTS, *(stock.tables if stock else ()))}
    return inputs | {result.name: result.help for result in results_of(stock)}


def chart_named(name: str) -> NamedChart:
    return _CHARTS.get(name) or chart_of_data(name)


def chart_names(stock: Stock) -> list[str]:
    return [*_CHARTS, *(kind + data for data in fitted_data(stock) for kind in (FIT, RESIDUALS))]


Stock.declared = Declared(
    setting=find_setting,
    input=find_input,
    main_table=main_table_of,
    years_table=years_table_of,
    fleet_of=fleet_of,
    sections=(ANALYSIS, *_SHARED),
    methods=METHODS,
    frameworks=FRAMEWORKS,
    defaults=lambda stock: {**method_of(stock).defaults, **framework_of(stock).defaults},
)
