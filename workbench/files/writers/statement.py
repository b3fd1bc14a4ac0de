"""The advice and the method, each in a sentence, to head a report or a workbook."""

import math
from collections.abc import Mapping
from contextlib import suppress

from yearclass.workbench.advice.forecast_settings import ADVICE_YEAR
from yearclass.workbench.advice.framework import is_ices
from yearclass.workbench.advice.options import abc_and_oy
from yearclass.workbench.advice.projection import planned, years_ahead
from yearclass.workbench.advice.reference import points, reference
from yearclass.workbench.catalogue import find_setting
from yearclass.workbench.core.cell_text import column_texts
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.sheet import Sheet
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.wording import amount, capital, rounded
from yearclass.workbench.data.window import window
from yearclass.workbench.methods.method import METHOD, method_of


def uncapitalised(text: str) -> str:
    """Lower the first letter, unless the first word is an abbreviation such as SSB or F."""
    first = text.partition(" ")[0]
    return text[0].lower() + text[1:] if first[1:].islower() else text


def is_advised(analysis: Analysis, sheets: Mapping[str, Sheet]) -> bool:
    """Return whether the first catch option is advice from adopted reference points."""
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
        caveat = "This is not advice, as it does not use adopted reference points."
        return f"{_planned(analysis, sheets['projection'])}{_at_reference(analysis)} {caveat}"
    why = "the ICES MSY approach needs adopted values of both Fmsy and MSY Btrigger"
    why = why if "catch-options" in sheets else "the catch options could not be calculated"
    return f"{_planned(analysis, sheets['projection'])} This is not advice, as {why}."


def _advised(year: int, options: Sheet) -> str:
    """State the advice, with its figures rounded as in the table of catch options."""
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
        return f"The forecast has F = {rounded(f)} in {year}. Catch in tonnes needs weights at age."
    at = f"F = {rounded(f)}"
    if dict(zip(years_ahead(analysis), planned(analysis), strict=False)).get(year) == (
        "f_times",
        1,
    ):
        at += " (F status quo)"
    return f"The forecast gives a catch of {amount(catch, 't')} in {year}, at {at}."


def _at_reference(analysis: Analysis) -> str:
    with suppress(StockError):
        (name, f), (abc, oy) = reference(analysis), abc_and_oy(analysis)
        whole, reduced = amount(abc, "t"), amount(oy, "t")
        text = f" Fishing at the reference point {name} = {rounded(f)}"
        if meaning := next((each.meaning for each in points(analysis) if each.name == name), ""):
            text += f" ({uncapitalised(meaning)})"
        if reduced == whole:
            return f"{text} gives {whole}."
        return f"{text} gives {whole}, which the harvest control rule reduces to {reduced}."
    return ""


def method_sentence(analysis: Analysis) -> str:
    method = method_of(analysis.stock)
    if not method.name:
        return "No assessment: there is no catch history."
    name = find_setting(METHOD.key).kind.words(method.name)
    text = capital(method.help if name in method.help else f"{name}: {method.help}") + "."
    with suppress(StockError):
        span = window(analysis)
        oldest = f"{span.ages[-1]}+" if span.plus_group else span.ages[-1]
        text += f" Ages {span.ages[0]} to {oldest}, years {span.years[0]} to {span.years[-1]}."
    if method.estimation and analysis.stock.fleets:
        text += f" Surveys and tuning fleets: {', '.join(analysis.stock.fleets)}."
    return text
