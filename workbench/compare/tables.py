"""Result tables that set the scenarios side by side."""

from dataclasses import replace
from functools import partial

import numpy as np

from yearclass.engine.arrays import floats
from yearclass.workbench.advice import risk
from yearclass.workbench.advice.projection import before_advice, forecast
from yearclass.workbench.compare.scenarios import CURRENT, NO_SCENARIOS, cases, differences
from yearclass.workbench.core.problems import NoData, StockError
from yearclass.workbench.core.sheet import Link, Result, Sheet, sheet_of
from yearclass.workbench.core.stages import Analysis, optional
from yearclass.workbench.core.stock import Stock

_COLUMNS = {
    "catch": "In the advice year (t)",
    "last_biomass": "In the last year of the forecast (t)",
    "risk": "The chance of being below the threshold",
    "last_ssb": "In the last year of the forecast (t)",
    "total_catch": "Over the whole forecast (t)",
    "f": "In the advice year",
    "first_biomass": "In the first year of the forecast (t)",
    "rebuilt_year": "When the target depletion is reached, if within the forecast",
}


def _outcome(analysis: Analysis) -> list[float]:
    run, advice = forecast(analysis).run, len(before_advice(analysis))
    chance = optional(lambda each: float(risk.risk(each, run)), analysis)
    return [
        run.catch[:, advice].mean(),
        run.biomass[:, -1].mean(),
        np.nan if chance is None else chance,
        run.ssb[:, -1].mean(),
        run.catch.mean(axis=0).sum(),
        run.f[:, advice].mean(),
        run.biomass[:, 0].mean(),
        optional(risk.year_rebuilt, analysis) or np.nan,
    ]


def _compare(analysis: Analysis) -> Sheet:
    stock, found = analysis.stock, list(cases(analysis))
    rows = [_outcome(analysis)]
    remarks = ["The stock as it stands" if stock.scenarios else NO_SCENARIOS]
    for case in found[1:]:
        changes = [text for _, _, text in differences(stock, stock.scenarios[case.name])]
        remark = "; ".join(changes) or "The same as the stock"
        try:
            if isinstance(case.analysis, StockError):
                raise case.analysis
            rows.append(_outcome(case.analysis))
        except StockError as error:
            rows.append([np.nan] * len(_COLUMNS))
            remark = f"No result. {error}"
        else:
            own = [
                n for n in case.analysis.notes if n.level == "warning" and n not in analysis.notes
            ]
            for note in own:
                analysis.warn(f'In the scenario "{case.name}": {note.text}')
        remarks.append(remark)
    columns = dict(zip(_COLUMNS, zip(floats(rows).T, _COLUMNS.values(), strict=True), strict=True))
    links = {
        row: Link("makes its changes", partial(Stock.with_scenario, name=case.name))
        for row, case in enumerate(found)
        if case.name != CURRENT
    }
    sheet = sheet_of("scenario", [case.name for case in found], columns, remarks)
    return replace(sheet, links=links, row_marks=tuple(case.letter for case in found))


def _differences(analysis: Analysis) -> Sheet:
    stock = analysis.stock
    if not stock.scenarios:
        raise NoData(NO_SCENARIOS)
    rows = [
        (name, count, text)
        for name, patch in stock.scenarios.items()
        for _, count, text in differences(stock, patch) or [("", 0, "The same as the stock")]
    ]
    names, counts, texts = zip(*rows, strict=True)
    return sheet_of("scenario", names, {"values": (counts, "")}, texts)


RESULTS = (
    Result("scenarios", "Scenarios", "The stock and its scenarios, side by side", _compare),
    Result("differences", "Differences", "What each scenario changes", _differences),
)
