"""The advice and the method, each in a sentence, to head a report or a workbook."""

from collections.abc import Mapping
from contextlib import suppress

from yearclass.workbench.advice.framework import framework_of
from yearclass.workbench.catalogue import find_setting
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.sheet import Sheet
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.wording import capital
from yearclass.workbench.data.window import window
from yearclass.workbench.methods.method import METHOD, method_of


def is_advised(analysis: Analysis, sheets: Mapping[str, Sheet]) -> bool:
    """Return whether the first catch option is advice from adopted reference points."""
    framework = analysis.read(framework_of)
    if "catch-options" not in sheets or not framework.options_start_with_advice:
        return False
    return framework.advice(analysis).by_rule


def advice_sentence(analysis: Analysis, sheets: Mapping[str, Sheet]) -> str:
    if "projection" not in sheets and not is_advised(analysis, sheets):
        return "There is no advice, as no forecast could be made."
    return analysis.read(framework_of).statement(analysis)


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
