"""Result tables that set the scenarios side by side."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from yearclass.engine.arrays import floats
from yearclass.workbench.advice.assumptions.forecast_settings import ADVICE_YEAR
from yearclass.workbench.advice.forecast.projection import years_ahead
from yearclass.workbench.advice.risk.settings import RISK_LEVEL
from yearclass.workbench.compare.scenarios import CURRENT, NO_SCENARIOS, cases, differences
from yearclass.workbench.compare.summaries import figures, outcome, summarised
from yearclass.workbench.core.chart import Cursor
from yearclass.workbench.core.heading import SHARE, Heading
from yearclass.workbench.core.headline import Figure, of_choice
from yearclass.workbench.core.memory import OutOfMemory
from yearclass.workbench.core.patch import Patch
from yearclass.workbench.core.problems import NoData, StockError
from yearclass.workbench.core.sheet import Link, Result, Sheet, sheet_of
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.data.titles import setting_title
from yearclass.workbench.methods.forms import applies


def _headings(analysis: Analysis) -> dict[str, Heading]:
    """Return the column headings. A year is named only if every scenario shares it."""
    runs = [case.analysis for case in cases(analysis) if isinstance(case.analysis, Analysis)]
    years = []
    for run in runs:
        with suppress(StockError):
            years.append((years_ahead(run)[0], run[ADVICE_YEAR], years_ahead(run)[-1]))
    first, advice, last = (
        each[0] if len(set(each)) == 1 else words
        for each, words in zip(
            zip(*years, strict=True), ("at start", "advised", "at end"), strict=True
        )
    )
    return {
        "catch": Heading(f"Catch {advice}", "t", "Catch in the advice year"),
        "last_biomass": Heading(f"Biomass {last}", "t", "Biomass in the last year of the forecast"),
        "risk": Heading(
            "Risk",
            SHARE,
            "The probability that the stock is below the threshold, in the last or the worst year",
            limit=analysis[RISK_LEVEL],
        ),
        "last_ssb": Heading(f"SSB {last}", "t", "SSB in the last year of the forecast"),
        "total_catch": Heading("Total catch", "t", "Catch summed over the years of the forecast"),
        "f": Heading(f"F {advice}", "", "Fishing mortality in the advice year"),
        "first_biomass": Heading(
            f"Biomass {first}", "t", "Biomass in the first year of the forecast"
        ),
        "rebuilt_year": Heading(
            "Rebuilt", "", "The year in which the target depletion is reached, if it is"
        ),
    }


def _changes(stock: Stock, name: str, *, in_words: bool = False) -> list[tuple[str, int, str]]:
    found = differences(stock, stock.scenarios[name], in_words=in_words)
    return found or [("", 0, "The same as the stock")]


def _without_effect(patch: Patch, changed: Stock) -> str:
    """Return a sentence naming any settings of a scenario that later edits have left unused."""
    keys = (key for key, value in patch.settings.items() if value is not None)
    idle = [setting_title(key) for key in keys if not applies(changed, key)]
    return (
        f"With the stock's other settings, this has no effect: {', '.join(idle)}." if idle else ""
    )


def _compare(analysis: Analysis) -> Sheet:
    stock, found = analysis.stock, list(cases(analysis))
    rows = [outcome(analysis)]
    remarks = ["The current stock, with no scenario" if stock.scenarios else NO_SCENARIOS]
    worded = [*remarks]
    for case in found[1:]:
        remark, words = (
            "; ".join(text for _, _, text in _changes(stock, case.name, in_words=in_words))
            for in_words in (False, True)
        )
        try:
            if isinstance(case.analysis, StockError):
                raise case.analysis
            rows.append(outcome(summarised(case.analysis)))
        except OutOfMemory:
            raise
        except StockError as error:
            rows.append([np.nan] * len(rows[0]))
            remark = words = f"No result. {error}"
        else:
            own = [
                n for n in case.analysis.notes if n.level == "warning" and n not in analysis.notes
            ]
            for note in own:
                analysis.warn(f'In the scenario "{case.name}": {note.text}', SCENARIOS.name)
            if idle := _without_effect(stock.scenarios[case.name], case.analysis.stock):
                remark, words = (f"{text}. {idle}" for text in (remark, words))
                analysis.warn(f'In the scenario "{case.name}": {idle}', SCENARIOS.name)
        remarks.append(remark)
        worded.append(words)
    headings = _headings(analysis)
    columns = dict(zip(headings, zip(floats(rows).T, headings.values(), strict=True), strict=True))
    links = {
        row: Link("applies this scenario", partial(Stock.with_scenario, name=case.name))
        for row, case in enumerate(found)
        if case.name != CURRENT
    }
    sheet = sheet_of("scenario", [case.name for case in found], columns, remarks)
    return replace(
        sheet,
        links=links,
        row_marks=tuple(case.letter for case in found),
        remark_words=tuple(worded),
        answer=("catch", "last_ssb", "risk", "f"),
    )


def _differences(analysis: Analysis) -> Sheet:
    stock = analysis.stock
    if not stock.scenarios:
        raise NoData(NO_SCENARIOS)
    rows = [
        (name, count, text) for name in stock.scenarios for _, count, text in _changes(stock, name)
    ]
    names, counts, texts = zip(*rows, strict=True)
    words = [each[2] for name in stock.scenarios for each in _changes(stock, name, in_words=True)]
    sheet = sheet_of(
        "scenario",
        names,
        {"values": (counts, Heading("Values", "", "The number of values changed"))},
        texts,
    )
    return replace(sheet, remark_words=tuple(words), prose=True)


def _highlighted(analysis: Analysis, cursor: Cursor) -> list[Figure]:
    for case in cases(analysis):
        if case.name == cursor.name != CURRENT:
            own: list[Figure] = []
            with suppress(StockError):
                if isinstance(case.analysis, Analysis):
                    own = figures(summarised(case.analysis))
            return of_choice(case.name, own, figures(analysis))
    return []


SCENARIOS = Result(
    "scenarios",
    "Scenarios",
    "The stock and its scenarios, side by side",
    _compare,
    figures_at=_highlighted,
)
DIFFERENCES = Result(
    "differences",
    "Differences",
    "What each scenario changes",
    _differences,
    figures_at=_highlighted,
)
RESULTS = (SCENARIOS, DIFFERENCES)
