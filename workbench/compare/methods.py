"""The stock assessed by every method that its data allow."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from string import ascii_uppercase

import numpy as np

from yearclass.engine.arrays import Array, floats
from yearclass.workbench.checks.soundness import serious_failures
from yearclass.workbench.core.chart import Chart, Cursor, NamedChart, Role, Series
from yearclass.workbench.core.heading import CHANGE, Heading
from yearclass.workbench.core.headline import Figure, of_choice
from yearclass.workbench.core.problems import NoData, StockError
from yearclass.workbench.core.sheet import Link, Result, Sheet, sheet_of
from yearclass.workbench.core.stages import Analysis, Postponed, optional
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.wording import capital
from yearclass.workbench.data.settings import has_history, has_maturity, has_weights
from yearclass.workbench.data.window import NO_CATCH, fish_per_unit, window
from yearclass.workbench.history.measures import MEASURES
from yearclass.workbench.history.tables_by_year import figures
from yearclass.workbench.methods.history import history
from yearclass.workbench.methods.method import METHOD, Method, method_of, methods, tuned_methods

_SHOWN = ("mean_f", "recruits")
_RECENT_YEARS = 30


@dataclass(frozen=True)
class MethodRun:
    """One method's run. If it has no analysis, the remark says why."""

    method: Method
    title: str
    letter: str
    """The letter that marks the method in charts."""
    analysis: Analysis | None = None
    remark: str = ""
    waiting: str = ""


def _run_method(analysis: Analysis, method: Method) -> MethodRun:
    stock = analysis.stock
    title = capital(stock.declared.setting(METHOD.key).kind.words(method.name))
    named = partial(MethodRun, method, title, ascii_uppercase[methods(stock).index(method)])
    run = analysis
    if method is not method_of(stock):
        run = analysis.independent_run(
            f"\0method {method.name}", stock.with_settings(method=method.name)
        )
    try:
        history(run)
        warnings = [each.outcome for each in serious_failures(run)]
    except Postponed as slow:
        return named(remark="Still running", waiting=f"{title}: {slow}")
    except NoData:
        raise
    except StockError as error:
        return named(remark=f"No result. {error}")
    return named(run, "; ".join(["In use", *warnings] if run is analysis else warnings))


def each_method(analysis: Analysis) -> list[MethodRun]:
    stock, found = analysis.stock, []
    if not has_history(stock):
        raise NoData(NO_CATCH)
    for method in methods(stock):
        if method.needs(stock) and (not method.estimation or method in tuned_methods(stock)):
            with suppress(NoData):
                found.append(_run_method(analysis, method))
    return found


def _size_measure(stock: Stock) -> str:
    return "numbers" if not has_weights(stock) else "ssb" if has_maturity(stock) else "biomass"


def _series(run: Analysis, name: str) -> Array:
    values = optional(MEASURES[name].values, run)
    return np.full(len(window(run).years), np.nan) if values is None else values


def _methods(analysis: Analysis) -> Sheet:
    found, names = each_method(analysis), (_size_measure(analysis.stock), *_SHOWN)
    runs = [each.analysis for each in found]
    year = min((window(run).years[-1] for run in runs if run), default=analysis.stock.years[-1])

    def in_year(name: str) -> Array:
        return floats(
            [_series(run, name)[window(run).years.index(year)] if run else np.nan for run in runs]
        )

    def guessed(run: Analysis | None, name: str) -> bool:
        try:
            return bool(
                run and MEASURES[name].depends_on_terminal_f(run)[window(run).years.index(year)]
            )
        except NoData:
            return False

    columns: dict[str, tuple[Array, Heading]] = {}
    for name in names:
        heading = MEASURES[name].heading(analysis)
        columns[name] = in_year(name), replace(heading, help=f"{heading.help}, in {year}")
    sizes, heading = columns[names[0]]
    own = sizes[runs.index(analysis)] if analysis in runs else np.nan
    columns["change"] = (
        100 * (sizes / own - 1),
        Heading("Change", CHANGE, f"Difference in {heading.words} from the method in use"),
    )
    sheet = sheet_of(
        "method", [each.method.name for each in found], columns, [each.remark for each in found]
    )
    return replace(
        sheet,
        unit=str(year),
        guessed=np.array([[*(guessed(run, name) for name in names), False] for run in runs]),
        answer=(names[0], "change", *_SHOWN),
        row_words=tuple(each.title for each in found),
        row_marks=tuple(each.letter for each in found),
        links={
            row: Link("uses this method", partial(Stock.with_settings, method=each.method.name))
            for row, each in enumerate(found)
            if each.analysis not in (None, analysis)
        },
        waiting=next((each.waiting for each in found if each.waiting), ""),
    )


def _highlighted(analysis: Analysis, cursor: Cursor) -> list[Figure]:
    own = figures(analysis)
    for each in each_method(analysis):
        if each.method.name == cursor.name and each.analysis is not analysis:
            return of_choice(each.title, figures(each.analysis) if each.analysis else [], own)
    return own


def _overlaid(name: str, analysis: Analysis, cursor: Cursor) -> Chart:
    measure, lines = MEASURES[name or _size_measure(analysis.stock)], []
    scale = fish_per_unit(analysis) if measure.unit == "fish" else 1.0
    for shade, each in enumerate(each_method(analysis)):
        if run := each.analysis:
            other: Role = "picked" if each.method.name == cursor.name else "scenario"
            role: Role = "now" if run is analysis else other
            years, values = floats(window(run).years), measure.values(run) * scale
            recent = years > analysis.stock.years[-1] - _RECENT_YEARS
            lines.append(
                Series(years[recent], values[recent], role, each.title, each.letter, shade=shade)
            )
    if not lines:
        raise NoData("No method has given a result yet.")
    lines.sort(key=lambda line: ("scenario", "now", "picked").index(line.role))
    # One method that runs away must not flatten the rest.
    most = 3 * float(np.median([line.y.max(initial=0) for line in lines])) or np.inf
    unit = "/yr" if measure.is_f else measure.unit
    return Chart(measure.words, unit, tuple(lines), detail="by method", most=(np.inf, most))


METHODS = Result(
    "methods",
    "Methods",
    "The stock assessed by every method that its data allow",
    _methods,
    on_request=True,
    figures_at=_highlighted,
)
CHARTS = tuple(
    NamedChart(
        f"methods-{name.replace('_', '-') or 'size'}",
        f"{words} by each method",
        partial(_overlaid, name),
        follows_cursor=True,
        shows_baseline=False,
        on_request=True,
    )
    for name, words in (("", "Stock size"), ("mean_f", "Mean F"), ("recruits", "Recruits"))
)
