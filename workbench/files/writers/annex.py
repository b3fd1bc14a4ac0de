"""The annex of the report: the warnings, assumptions, diagnostics, inputs and settings."""

from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from yearclass.workbench.advice.framework import framework_of
from yearclass.workbench.advice.risk.goals_table import GOAL_SEEK
from yearclass.workbench.catalogue import chart_named
from yearclass.workbench.checks.run_charts import RETRO_CHARTS
from yearclass.workbench.checks.verdict import checks, finding
from yearclass.workbench.checks.verdict_table import MARKS
from yearclass.workbench.compare.bridge import charts as bridge_charts
from yearclass.workbench.compare.bridge import tables as bridge
from yearclass.workbench.compare.methods import METHODS
from yearclass.workbench.compare.what_if.table import WHAT_IF
from yearclass.workbench.core.chart import Cursor
from yearclass.workbench.core.problems import NoData, Note, StockError
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.sheet import Result
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.data.inputs import uses_table
from yearclass.workbench.data.titles import setting_title
from yearclass.workbench.editable import editable
from yearclass.workbench.files.writers import contents, markup
from yearclass.workbench.files.writers.markup import listed, safe, section
from yearclass.workbench.files.writers.report_parts import Parts
from yearclass.workbench.methods.data_fits import FIT, RESIDUALS
from yearclass.workbench.methods.forms import form_sections
from yearclass.workbench.pages import companions
from yearclass.workbench.pages.listing import ADVICE, BIOLOGY, CHECKS, COMPARE, STOCK


def _all_checks(analysis: Analysis) -> str:
    """Give every check in full, with the reason for each that was not made."""
    rows = []
    for line in (finding(analysis, name) for name in checks(analysis)):
        remark = line.titled_remark(analysis.stock)
        rows.append(
            f'<tr><th>{MARKS[line.holds]} {safe(line.title)}<td class="text">{safe(remark)}'
        )
    return f"<table>{''.join(rows)}</table>"


def _eqsim(analysis: Analysis) -> str:
    """A failure of EqSim does not affect the advice, which uses the adopted reference points."""
    framework = framework_of(analysis.stock)
    if (proposed := framework.proposed_points) is None or not framework.points_estimated_here(
        analysis
    ):
        return ""
    try:
        body = markup.grid(proposed.sheet(analysis))
    except StockError as error:
        return f"<p>Not run. {safe(str(error))}</p>"
    caveat = "These reference points are proposals. The advice uses only those that are adopted."
    return f"<p>{caveat}</p>{body}"


def _what_changed(parts: Parts) -> str:
    try:
        sheet = bridge.BRIDGE.sheet(parts.analysis)
    except NoData:
        return ""
    except StockError as error:
        return f"<p>{safe(str(error))}</p>"
    shown = replace(sheet, remark_words=(*sheet.table.remarks[:-1], ""))
    tables = [markup.table(bridge.BRIDGE.help, shown, opened=True)]
    for result in (bridge.ADVICE_CHANGE, bridge.NUMBERS_CHANGE):
        with suppress(StockError):
            opened = result is bridge.ADVICE_CHANGE
            tables.append(markup.table(result.help, result.sheet(parts.analysis), opened=opened))
    charts = parts.charts(chart.name for chart in bridge_charts.CHARTS)
    return f"<p>{safe(sheet.table.remarks[-1])}</p>{charts}{''.join(tables)}"


def _comparison(parts: Parts, result: Result) -> str:
    analysis, charts = parts.analysis, []
    try:
        sheet = result.sheet(analysis)
    except StockError as error:
        return section(result.title, f"<p>Not run. {safe(str(error))}</p>")
    for name in companions.charts(analysis.stock, result.name):
        with suppress(StockError):
            charts.append(chart_named(name).draw(analysis, Cursor()))
    heads = (f"<p>{safe(text)}.</p>" for text, _ in sheet.compact(scaled=False).heads)
    return section(result.title, *heads, markup.grid(sheet), markup.panels(charts))


def evidence(parts: Parts, biology: bool, asked: Collection[str]) -> list[str]:
    stock = parts.analysis.stock
    fits = [name for name in CHECKS.chart_names(stock) if name.startswith((FIT, RESIDUALS))]
    residuals = [name for name in parts.sheets if name.startswith(RESIDUALS)]
    peels = [each.name for each in RETRO_CHARTS]
    if "retrospective" not in parts.sheets:  # Their titles would give Mohn's rho.
        parts.drawn.update(peels)
    return [
        section("What changed", _what_changed(parts) if bridge.BRIDGE.name in asked else ""),
        *(_comparison(parts, each) for each in (GOAL_SEEK, WHAT_IF, METHODS) if each.name in asked),
        section("Verdict of the diagnostic checks", _all_checks(parts.analysis)),
        section("Retrospective", parts.charts(peels), parts.table("retrospective")),
        section(
            "Residuals",
            parts.charts(fits),
            *(parts.table(name, opened=False) for name in residuals),
        ),
        section("Other checks", parts.rest_of(CHECKS)),
        section("Further results", parts.rest_of(STOCK)),
        section("Forecast and reference points", parts.rest_of(ADVICE)),
        section("Reference points by EqSim", _eqsim(parts.analysis)),
        section("Scenarios", parts.rest_of(COMPARE) if stock.scenarios else ""),
        section("Biology", parts.rest_of(BIOLOGY) if biology else ""),
    ]


def _inputs(stock: Stock) -> Iterable[str]:
    for name in stock.tables:
        held = editable(stock, name, spare_columns=False)
        yield markup.table(held.title, held.sheet())


def _value(setting: Setting[Any], stock: Stock) -> str:
    if uses_table(setting, stock):
        return "from its table"
    text = safe(f"{setting.kind.words(setting.of(stock))} {setting.unit}")
    return text if setting.is_set(stock) else f"{text} <small>(default)</small>"


def _settings(stock: Stock) -> str:
    rows = [
        f'<tr><th class="text">{safe(setting_title(setting.key))}'
        f'<td class="text">{_value(setting, stock)}'
        f'<td class="text">{safe(setting.help)}<td class="text"><code>{safe(setting.key)}</code>'
        for each in form_sections(stock).values()
        for setting in each
    ]
    return f'<table class="settings">{"".join(rows)}</table>'


def notes_in_full(warnings: Sequence[Note], notes: Sequence[Note]) -> list[str]:
    assumed = [note for note in notes if note.level in ("assumption", "left out")]
    return [section("Warnings", listed(warnings)), section("Assumptions", listed(assumed))]


def inputs_and_settings(stock: Stock) -> list[str]:
    return [
        section("Inputs", f"<p>{safe(stock.source)}</p>", *_inputs(stock)),
        section("Settings", _settings(stock)),
        f"<p><small>yearclass {contents.version()}.",
        f"SHA-256 of the inputs: {contents.fingerprint(stock)}.</small></p>",
    ]
