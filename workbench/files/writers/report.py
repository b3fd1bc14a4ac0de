"""One self-contained HTML document: an advice sheet, and an annex of all that it rests on."""

from collections.abc import Collection, Iterable

from yearclass.workbench.checks.run_tables import RETROSPECTIVE
from yearclass.workbench.checks.verdict_table import VERDICT
from yearclass.workbench.compare.bridge import tables as bridge
from yearclass.workbench.compare.what_if.settings import WHAT_IF_FORM
from yearclass.workbench.compare.what_if.table import WHAT_IF
from yearclass.workbench.core.problems import Note
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.drawing import svg
from yearclass.workbench.files.writers import advice_sheet, annex, contents, markup, statement
from yearclass.workbench.files.writers.earlier import GENERATOR
from yearclass.workbench.files.writers.markup import safe
from yearclass.workbench.files.writers.report_parts import Parts
from yearclass.workbench.methods.method import method_of
from yearclass.workbench.pages.listing import BIOLOGY


def _left_out(stock: Stock, *, biology: bool) -> list[str]:
    """Return the tables not to print. Mohn's rho tests only a method that estimates terminal F."""
    names = [] if biology else list(BIOLOGY.table_names(stock))
    return names if method_of(stock).estimation else [*names, RETROSPECTIVE.name]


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
    sheets, notes = contents.results(analysis, _left_out(stock, biology=biology))
    advice = statement.advice_sentence(analysis, sheets)
    del sheets[VERDICT.name]  # The report lays out the checks itself.
    parts, read = Parts(analysis, sheets), list(read)
    sheet = advice_sheet.evidence_for_advice(parts)
    evidence = annex.evidence(parts, biology, asked)
    notes = list(dict.fromkeys([*notes, *analysis.notes]))
    every = [*notes, *read]
    warnings = [note for level in ("error", "warning") for note in every if note.level == level]
    page = [
        f'<!doctype html><html lang="en"><meta charset="utf-8">{GENERATOR}',
        '<meta name="viewport" content="width=device-width,initial-scale=1">',
        '<meta http-equiv="Content-Security-Policy" '
        "content=\"default-src 'none';style-src 'unsafe-inline'\">",
        f"<title>{safe(stock.name)}</title><style>{markup.STYLE}{svg.STYLE}</style>",
        f'<div class="front"><h1>{safe(stock.name)}</h1><p class="advice">{safe(advice)}</p>',
        advice_sheet.cautions(analysis, read, warnings),
        f'{sheet}</div><h1 class="annex">Annex</h1>',
        '<p class="screen"><small>A folded table is printed only if you open it.</small></p>',
        *annex.notes_in_full(warnings, every),
        *evidence,
        *annex.inputs_and_settings(stock),
    ]
    return "\n".join(filter(None, page)) + "\n</html>\n", notes
