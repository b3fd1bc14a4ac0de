"""The first pages of the report: the advice, its graphs, status, basis, options and summary."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from yearclass.engine.arrays import Array
from yearclass.workbench.advice.assumptions.rho import rho
from yearclass.workbench.advice.forecast_charts import FANS
from yearclass.workbench.advice.framework import framework_of
from yearclass.workbench.checks.verdict import checks, finding
from yearclass.workbench.checks.verdict_table import MARKS, VERDICT
from yearclass.workbench.core.cell_text import row_words
from yearclass.workbench.core.chart import Chart
from yearclass.workbench.core.heading import CHANGE, SHARE, Heading
from yearclass.workbench.core.problems import Note, StockError
from yearclass.workbench.core.sheet import Sheet, sheet_of
from yearclass.workbench.core.stages import Analysis, stage
from yearclass.workbench.core.wording import EVERY_YEAR, counted, rounded, uncapitalised
from yearclass.workbench.files.writers import markup, statement
from yearclass.workbench.files.writers.markup import safe, section
from yearclass.workbench.files.writers.report_parts import Parts
from yearclass.workbench.files.writers.standard_graphs import reference_levels, standard_graphs
from yearclass.workbench.files.writers.standard_series import StandardSeries, standard_series
from yearclass.workbench.files.writers.status_table import status_table
from yearclass.workbench.history import charts as history_charts

_RECENT_YEARS = 5
_STANDARD_CHARTS = (
    *(history_charts.CATCH_CHART, history_charts.RECRUITS_CHART),
    *(history_charts.MEAN_F_CHART, history_charts.SSB_CHART),
)


@stage
def _notes_of_advice(analysis: Analysis) -> list[Note]:
    """Return what was said in working out the advice and its options, and nothing else."""
    framework = analysis.read(framework_of)
    for step in (framework.advice, framework.options):
        with suppress(StockError):
            step(analysis)
    return analysis.said_so_far


def _is_recent(note: Note, last_year: int) -> bool:
    """Return whether a note is about the whole run, or about cells of its last years."""
    years = [label for cell in note.cells for label in cell]
    return not years or any(
        each == EVERY_YEAR or (isinstance(each, int) and each > last_year - _RECENT_YEARS)
        for each in years
    )


def cautions(analysis: Analysis, read: Sequence[Note], warnings: Sequence[Note]) -> str:
    """Return the failed checks and the warnings that bear on the advice, and count the others."""
    stock = analysis.stock
    lines = [finding(analysis, name) for name in checks(analysis)]
    failed = [
        f'<p class="warning"><b>{MARKS[False]} {safe(line.title)}:</b> '
        f"{safe(line.titled_remark(stock))}</p>"
        for line in lines
        if line.holds is False
    ]
    others = [note for note in warnings if note.table != VERDICT.name]
    of_advice = {*_notes_of_advice(analysis), *read}
    bearing = [
        note
        for note in others
        if note.level == "error" or (note in of_advice and _is_recent(note, stock.years[-1]))
    ]
    passed, skipped = (sum(line.holds is each for line in lines) for each in (True, None))
    counts = f"Diagnostic checks: {passed} passed, {len(failed)} failed and {skipped} not made."
    more = len(others) - len(bearing)
    rest = f", and {counted(more, 'other warning')}" if more else ""
    pointer = markup.footnote(f"{counts} The annex has the details{rest}.")
    return "".join([*failed, markup.listed(bearing), pointer])


def _with_forecast_named(chart: Chart) -> Chart:
    named = (replace(s, label="forecast") if s.role == "forecast" else s for s in chart.series)
    return replace(chart, series=tuple(named))


def _forecast_graphs(parts: Parts) -> str:
    """Draw the forecast's catch, recruitment, F and size, for a stock with no history."""
    biomass, catch, ssb, _, f, recruits = (each.name for each in FANS)
    size = parts.chart(ssb) or parts.chart(biomass)
    charts = *parts.chart(catch), *parts.chart(recruits), *parts.chart(f), *size
    return markup.panels(map(_with_forecast_named, charts))


def _basis(parts: Parts) -> str:
    """Give the framework's own table, or else the forecast up to the advice year."""
    analysis, table = parts.analysis, parts.grid("advice-assumptions")
    if not table and (sheet := parts.sheets.get("projection")):
        year = framework_of(analysis.stock).advice(analysis).year
        years = [each for each in sheet.table.rows if year - 2 < int(each) <= year]
        shown = sheet.table.laid_out(years, ("ssb", "recruits", "f", "catch"))
        table = markup.grid(replace(sheet, table=shown, answer=()))
        table += markup.footnote("The forecast under the plan, as means over the replicates.")
    return table


def _key_to_percentages(sheet: Sheet) -> str:
    """Say what each percentage is of, as a printed heading has no tooltip."""
    headings = (sheet.headings[name] for name in sheet.table.columns)
    return " ".join(
        f"{each.words}: {uncapitalised(each.help)}."
        for each in headings
        if each.unit in (CHANGE, SHARE) and each.help
    )


def _options(parts: Parts) -> str:
    if (sheet := parts.sheets.get("catch-options")) is None:
        return ""
    advised = statement.is_advised(parts.analysis, parts.sheets)
    del parts.sheets["catch-options"]
    shown = sheet.compact(scaled=False)
    remarks = [
        f"{row_words(shown, row)}: {remark}."
        for row, remark in enumerate(shown.table.remarks)
        if remark and not (advised and row == 0)  # That of the advice is in the opening sentence.
    ]
    bare = replace(shown, table=replace(shown.table, remarks=()), remark_words=())
    body = markup.grid(bare, line=markup.FRONT_LINE)
    body = f'<div class="advised">{body}</div>' if advised else body
    key = markup.footnote(" ".join(remarks)) + markup.footnote(_key_to_percentages(shown))
    return f'<div class="short">{section(f"Catch options for {sheet.unit}", body, key)}</div>'


def _summary_sheet(series: StandardSeries) -> Sheet:
    parts = [series.of[name] for name in ("landings", "discards") if name in series.of]
    columns: dict[str, tuple[Array, Heading]] = {}
    guessed, assumed = [], []
    quantities = series.of["recruits"], series.size, series.catch, *parts, series.of["mean_f"]
    for each in quantities:
        own = {each.heading.words: (each.values, each.heading)}
        if each.has_interval:
            for words, values in (("Low", each.low), ("High", each.high)):
                own[f"{each.heading.words} {words}"] = values, Heading(words, covers="95%")
        columns |= own
        guessed += [each.guessed] * len(own)
        assumed += [each.assumed] * len(own)
    sheet = sheet_of("year", series.years, columns)
    return replace(sheet, guessed=np.column_stack(guessed), assumed=np.column_stack(assumed))


def _summary(series: StandardSeries) -> str:
    notes = ["Low and High bound the 95% confidence interval."]
    if not series.size.has_interval:
        notes = ["This assessment gives no confidence intervals."]
    if series.forecast_year:
        notes.append(f"The values for {series.forecast_year} are from the forecast.")
    table = markup.grid(_summary_sheet(series), line=markup.FRONT_LINE)
    body = section("Summary of the assessment", markup.footnote(" ".join(notes)), table)
    return f'<div class="short summary">{body}</div>'


def _adjustment(analysis: Analysis) -> str:
    """Explain the step that a rho adjustment leaves between the assessment and the forecast."""
    with suppress(StockError):
        if bias := rho(analysis):
            return (
                f"The forecast is adjusted for a Mohn's rho of {rounded(bias)}, "
                "but the assessment's own estimates are not."
            )
    return ""


def _side_by_side(sections: Iterable[str]) -> str:
    return f'<div class="pair">{"".join(f"<div>{each}</div>" for each in sections if each)}</div>'


def evidence_for_advice(parts: Parts) -> str:
    """Return all of the sheet that follows the advice and its cautions."""
    analysis = parts.analysis
    try:
        series = standard_series(analysis)
    except StockError:
        graphs, status = _forecast_graphs(parts), parts.grid("status")
        summary = section("Summary of the stock", parts.grid("summary"))
    else:
        levels = reference_levels(analysis)
        graphs = markup.panels(standard_graphs(analysis, series, levels))
        status, summary = status_table(series, levels), _summary(series)
        parts.drawn |= {each.name for each in _STANDARD_CHARTS}
        parts.sheets.pop("intervals", None)
    said = f"{statement.method_sentence(analysis)} {_adjustment(analysis)}".strip()
    method = f"<p><b>Assessment.</b> {safe(said)}</p>"
    pair = _side_by_side([section("Status", status), section("Basis", _basis(parts))])
    return "".join([graphs, pair, method, _options(parts), summary])
