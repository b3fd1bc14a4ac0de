"""One self-contained HTML document: the advice on its first page, then all that it rests on."""

from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from yearclass.workbench.advice.forecast_charts import FANS
from yearclass.workbench.advice.framework import framework_of
from yearclass.workbench.advice.risk.goals_table import GOAL_SEEK
from yearclass.workbench.catalogue import chart_named, result_named
from yearclass.workbench.checks.run_charts import RETRO_CHARTS
from yearclass.workbench.checks.suspects import suspect_notes
from yearclass.workbench.checks.verdict import VerdictLine, checks, finding, verdict_lines
from yearclass.workbench.checks.verdict_table import MARKS, VERDICT
from yearclass.workbench.compare.bridge import charts as bridge_charts
from yearclass.workbench.compare.bridge import tables as bridge
from yearclass.workbench.compare.methods import METHODS
from yearclass.workbench.compare.tables import SCENARIOS
from yearclass.workbench.compare.what_if.settings import WHAT_IF_FORM
from yearclass.workbench.compare.what_if.table import WHAT_IF
from yearclass.workbench.core.chart import Chart, Cursor
from yearclass.workbench.core.heading import CHANGE, SHARE
from yearclass.workbench.core.problems import NoData, Note, StockError
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.sheet import Result, Sheet
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.wording import uncapitalised
from yearclass.workbench.data.inputs import uses_table
from yearclass.workbench.data.titles import setting_title, table_title
from yearclass.workbench.drawing import svg
from yearclass.workbench.editable import editable
from yearclass.workbench.files.writers import contents, markup, statement
from yearclass.workbench.files.writers.earlier import GENERATOR
from yearclass.workbench.files.writers.markup import listed, safe, section
from yearclass.workbench.methods.data_fits import FIT, RESIDUALS
from yearclass.workbench.methods.forms import form_sections
from yearclass.workbench.pages import companions
from yearclass.workbench.pages.listing import ADVICE, BIOLOGY, CHECKS, COMPARE, STOCK
from yearclass.workbench.pages.page import Page

_OPEN = ("projection", "reference-points", "scenarios", "life-table")
_FRONT_WARNINGS = 3
_CROWDED = 1200
"""The length of the verdict's HTML past which the first page's graphs are printed smaller."""


@dataclass
class _Parts:
    """Hands out each table and chart once, so that it stands where it is first asked for."""

    analysis: Analysis
    sheets: dict[str, Sheet]
    drawn: set[str] = field(default_factory=set)

    def chart(self, name: str) -> list[Chart]:
        named = chart_named(name)
        if name in self.drawn or named.on_request or not named.applies(self.analysis.stock):
            return []
        self.drawn.add(name)
        with suppress(StockError):
            return [named.draw(self.analysis, Cursor())]
        return []

    def charts(self, names: Iterable[str]) -> str:
        return markup.panels(chart for name in names for chart in self.chart(name))

    def table(self, name: str, *, opened: bool = True) -> str:
        if name not in self.sheets:
            return ""
        return markup.table(_caption(name), self.sheets.pop(name), opened=opened)

    def grid(self, name: str) -> str:
        return markup.grid(self.sheets.pop(name)) if name in self.sheets else ""

    def rest_of(self, page: Page) -> str:
        stock = self.analysis.stock
        names = (page.tab_names if page is STOCK else page.table_names)(stock)
        tables = (self.table(name, opened=name in _OPEN) for name in names)
        return self.charts(page.chart_names(stock)) + "".join(tables)


def _caption(name: str) -> str:
    data = name.removeprefix(RESIDUALS)
    return result_named(name).help if data == name else f"Residuals: {table_title(data)}"


def _front_checks(lines: list[VerdictLine], stock: Stock) -> str:
    """Give each check that fails in full, and only the value and the limit of the others."""
    failed, passed, skipped = [], [], []
    for line in lines:
        title = f"{MARKS[line.holds]} {safe(line.title)}:"
        if line.holds:
            passed.append(f"<span>{title} {safe(line.summary)}</span>")
        elif line.holds is None:
            skipped.append(f"<p>{title} {safe(line.remark)} The section Checks says why.</p>")
        else:
            remark = line.titled_remark(stock)
            failed.append(f'<p class="warning"><b>{title}</b> {safe(remark)}</p>')
    return "".join([*failed, f'<p class="checks">{" ".join(passed)}</p>', *skipped])


def _all_checks(analysis: Analysis) -> str:
    """Give every check in full, with the reason for each that was not made."""
    rows = []
    for line in (finding(analysis, name) for name in checks(analysis)):
        remark = line.titled_remark(analysis.stock)
        rows.append(
            f'<tr><th>{MARKS[line.holds]} {safe(line.title)}<td class="text">{safe(remark)}'
        )
    return f"<table>{''.join(rows)}</table>"


def _chief_warnings(warnings: list[Note], suspects: list[Note]) -> str:
    """List the warnings about this run that are not in the verdict, as far as there is room."""
    fresh = [note for note in warnings if note.table not in (VERDICT.name, SCENARIOS.name)]
    fresh.sort(key=lambda note: note in suspects)
    text = listed(fresh[:_FRONT_WARNINGS])
    if more := len(fresh[_FRONT_WARNINGS:]):
        text += f'<p class="warning">The section Warnings has {more} more.</p>'
    return text


def _standard_graphs(parts: _Parts) -> str:
    """Draw catch, recruitment, F and SSB. A stock with no history shows its forecast of each."""
    biomass, catch, ssb, _, f, recruits = (each.name for each in FANS)
    kinds = (
        ("catch", catch),
        ("recruitment", recruits),
        ("mean-f", f),
        ("ssb", "biomass", ssb, biomass),
    )
    found = (next(filter(None, map(parts.chart, names)), []) for names in kinds)
    return markup.panels(chart for charts in found for chart in charts)


def _key_to_percentages(sheet: Sheet) -> str:
    """Say what each percentage is of, as a printed heading has no tooltip."""
    headings = (sheet.headings[name] for name in sheet.table.columns)
    return " ".join(
        f"{each.words}: {uncapitalised(each.help)}."
        for each in headings
        if each.unit in (CHANGE, SHARE) and each.help
    )


def _options(parts: _Parts) -> str:
    if (sheet := parts.sheets.get("catch-options")) is None:
        return ""
    advised = statement.is_advised(parts.analysis, parts.sheets)
    del parts.sheets["catch-options"]
    shown = sheet.for_people or sheet
    starts_with_advice = framework_of(parts.analysis.stock).options_start_with_advice
    if starts_with_advice:  # The first row's remark is in the opening sentence.
        remarks = ("", *shown.table.remarks[1:])
        shown = replace(shown, table=replace(shown.table, remarks=remarks))
    body = markup.grid(shown, scaled=not starts_with_advice, line=markup.FRONT_LINE)
    body = f'<div class="advised">{body}</div>' if advised else body
    key = markup.footnote(_key_to_percentages(shown.compact()))
    return section(f"Catch options for {sheet.unit}", body, key)


def _eqsim(analysis: Analysis) -> str:
    """A failure of EqSim does not affect the advice, which uses the adopted reference points."""
    if (proposed := framework_of(analysis.stock).proposed_points) is None:
        return ""
    try:
        body = markup.grid(proposed.sheet(analysis))
    except StockError as error:
        return f"<p>Not run. {safe(str(error))}</p>"
    caveat = "These reference points are proposals. The advice uses only those that are adopted."
    return f"<p>{caveat}</p>{body}"


def _what_changed(parts: _Parts) -> str:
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


def _comparison(parts: _Parts, result: Result) -> str:
    analysis, charts = parts.analysis, []
    try:
        sheet = result.sheet(analysis)
    except StockError as error:
        return section(result.title, f"<p>Not run. {safe(str(error))}</p>")
    for name in companions.charts(analysis.stock, result.name):
        with suppress(StockError):
            charts.append(chart_named(name).draw(analysis, Cursor()))
    heads = (f"<p>{safe(text)}.</p>" for text, _ in sheet.compact().heads)
    return section(result.title, *heads, markup.grid(sheet), markup.panels(charts))


def _evidence(parts: _Parts, biology: bool, asked: Collection[str]) -> list[str]:
    stock = parts.analysis.stock
    summary = parts.sheets.get("summary")
    fits = [name for name in CHECKS.chart_names(stock) if name.startswith((FIT, RESIDUALS))]
    residuals = [name for name in parts.sheets if name.startswith(RESIDUALS)]
    peels = [each.name for each in RETRO_CHARTS if "retrospective" in parts.sheets]
    return [
        section("What changed", _what_changed(parts) if bridge.BRIDGE.name in asked else ""),
        *(_comparison(parts, each) for each in (GOAL_SEEK, WHAT_IF, METHODS) if each.name in asked),
        section("Summary of the assessment", markup.grid(summary, brief=True) if summary else ""),
        section("Retrospective", parts.charts(peels), parts.table("retrospective")),
        section(
            "Residuals",
            parts.charts(fits),
            *(parts.table(name, opened=False) for name in residuals),
        ),
        section("Checks", _all_checks(parts.analysis), parts.rest_of(CHECKS)),
        section("Further results", parts.rest_of(STOCK)),
        section("Forecast and reference points", parts.rest_of(ADVICE)),
        section("Reference points by EqSim", _eqsim(parts.analysis)),
        section("Scenarios", parts.rest_of(COMPARE) if stock.scenarios else ""),
        section("Biology", parts.rest_of(BIOLOGY) if biology else ""),
    ]


def _inputs(stock: Stock) -> Iterable[str]:
    for name in stock.tables:
        held = editable(stock, name)
        yield markup.table(held.title, held.sheet(), scaled=False)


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


def report(
    analysis: Analysis,
    read: Iterable[Note] = (),
    *,
    biology: bool = False,
    asked: Collection[str] | None = None,
) -> tuple[str, list[Note]]:
    """Return the document and its notes. `read` has the notes from reading the stock's files.

    Comparisons are put in only if they are among the tables `asked` for, or else were set up.
    """
    stock = analysis.stock
    if asked is None:
        has_grid = any(each.is_set(stock) for each in WHAT_IF_FORM.settings)
        asked = [bridge.BRIDGE.name, WHAT_IF.name] if has_grid else [bridge.BRIDGE.name]
    sheets, notes = contents.results(analysis, () if biology else BIOLOGY.table_names(stock))
    advice = statement.advice_sentence(analysis, sheets)
    del sheets[VERDICT.name]  # The report lays out the checks itself.
    parts = _Parts(analysis, sheets)
    front = _standard_graphs(parts) + _options(parts)
    basis = [
        section("Basis of the catch options", parts.grid("advice-assumptions")),
        section("Status", parts.grid("status")),
    ]
    evidence = _evidence(parts, biology, asked)
    notes = list(dict.fromkeys([*notes, *analysis.notes]))
    every = [*notes, *read]
    warnings = [note for level in ("error", "warning") for note in every if note.level == level]
    assumed = [note for note in every if note.level in ("assumption", "left out")]
    judged = section(
        f"Verdict of the diagnostic checks ({MARKS[True]} passed, {MARKS[False]} failed)",
        _front_checks(verdict_lines(analysis), stock),
        _chief_warnings(warnings, suspect_notes(analysis)),
    )
    page = [
        f'<!doctype html><html lang="en"><meta charset="utf-8">{GENERATOR}',
        '<meta name="viewport" content="width=device-width,initial-scale=1">',
        '<meta http-equiv="Content-Security-Policy" '
        "content=\"default-src 'none';style-src 'unsafe-inline'\">",
        f"<title>{safe(stock.name)}</title><style>{markup.STYLE}{svg.STYLE}</style>",
        '<div class="front crowded">' if len(judged) > _CROWDED else '<div class="front">',
        f'<h1>{safe(stock.name)}</h1><p class="advice">{safe(advice)}</p>',
        f"<p><b>Method.</b> {safe(statement.method_sentence(analysis))}</p>",
        judged,
        f"{front}</div>",
        *basis,
        section("Warnings", listed(warnings)),
        section("Assumptions", listed(assumed)),
        '<p class="screen"><small>A folded table is printed only if you open it.</small></p>',
        *evidence,
        section("Inputs", f"<p>{safe(stock.source)}</p>", *_inputs(stock)),
        section("Settings", _settings(stock)),
        f"<p><small>yearclass {contents.version()}.",
        f"SHA-256 of the inputs: {contents.fingerprint(stock)}.</small></p>",
    ]
    return "\n".join(filter(None, page)) + "\n</html>\n", notes
