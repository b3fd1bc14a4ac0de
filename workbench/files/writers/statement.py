"""The advice and the method, each in a sentence, to head a report or a workbook."""

import math
from collections.abc import Mapping
from contextlib import suppress

from yearclass.workbench.advice.forecast_settings import ADVICE_YEAR
from yearclass.workbench.advice.framework import is_ices
from yearclass.workbench.advice.options import abc_and_oy
from yearclass.workbench.advice.reference import reference
from yearclass.workbench.catalogue import find_setting
from yearclass.workbench.core.cell_text import column_texts
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.sheet import Sheet
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.wording import amount, capital, rounded
from yearclass.workbench.data.window import window
from yearclass.workbench.methods.method import METHOD, method_of


def is_advised(analysis: Analysis, sheets: Mapping[str, Sheet]) -> bool:
    """Whether the first catch option is advice from adopted points."""
    options = sheets.get("catch-options")
    if options is None or not is_ices(analysis.stock):
        return False
    return math.isfinite(options.table.column("catch")[0])


def advice_sentence(analysis: Analysis, sheets: Mapping[str, Sheet]) -> str:
    if is_advised(analysis, sheets):
        return _advised(analysis[ADVICE_YEAR], sheets["catch-options"])
    if "projection" not in sheets:
        return "There is no advice, as no forecast could be made."
    if not is_ices(analysis.stock):
        caveat = "This is not advice from adopted reference points."
        return f"{_planned(analysis, sheets['projection'])}{_at_reference(analysis)} {caveat}"
    why = "Fmsy and MSY Btrigger have not both been adopted"
    why = why if "catch-options" in sheets else "the catch options could not be worked out"
    return f"{_planned(analysis, sheets['projection'])} This is not advice, as {why}."


def _advised(year: int, options: Sheet) -> str:
    """In the very figures of the table."""
    table, reason = options.table, options.table.remarks[0]
    first = zip(table.columns, column_texts(options), table.values[0].tolist(), strict=True)
    said = {name: column.cell(value) for name, column, value in first}
    catch = f"no more than {said['catch']} t" if table.column("catch")[0] else "zero"
    return (
        f"Under the ICES MSY approach, the catch in {year} should be {catch}. {reason}. "
        f"That gives F = {said['f']}, and an SSB of {said['next_ssb']} t in {year + 1}."
    )


def _planned(analysis: Analysis, projection: Sheet) -> str:
    year = analysis[ADVICE_YEAR]
    catch, f = projection.table.over([year], ["catch", "f"])[0].tolist()
    if not math.isfinite(catch):
        return f"The plan gives F = {rounded(f)} in {year}. With no weights, it gives no tonnage."
    return f"The plan gives a catch of {amount(catch, 't')} in {year}, at F = {rounded(f)}."


def _at_reference(analysis: Analysis) -> str:
    with suppress(StockError):
        (name, f), (abc, oy) = reference(analysis), abc_and_oy(analysis)
        whole, cut = amount(abc, "t"), amount(oy, "t")
        ruled = f", which the control rule cuts to {cut}" if cut != whole else ""
        return f" The reference F ({name} = {rounded(f)}) gives {whole}{ruled}."
    return ""


def method_sentence(analysis: Analysis) -> str:
    method = method_of(analysis.stock)
    if not method.name:
        return "No assessment: there is no catch history."
    name = find_setting(METHOD.key).kind.words(method.name)
    text = capital(method.help if name in method.help else f"{name}: {method.help}") + "."
    with suppress(StockError):
        span = window(analysis)
        text += (
            f" Ages {span.ages[0]} to {span.ages[-1]}, years {span.years[0]} to {span.years[-1]}."
        )
    if method.estimation and analysis.stock.fleets:
        text += f" Fleets: {', '.join(analysis.stock.fleets)}."
    return text
