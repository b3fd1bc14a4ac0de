"""The verdict as a table."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from yearclass.workbench.checks.soundness import doubts
from yearclass.workbench.checks.verdict import checks, finding
from yearclass.workbench.core.heading import Heading
from yearclass.workbench.core.sheet import Described, Link, Result, Sheet, sheet_of
from yearclass.workbench.core.stages import Analysis, Postponed
from yearclass.workbench.data.titles import with_titles
from yearclass.workbench.methods.finding import Finding

MARKS = {True: "✓", False: "!", None: "·"}


def _verdict(analysis: Analysis) -> Sheet:
    found, waiting = [], ""
    with suppress(Postponed):
        doubts(analysis)
    for name in checks(analysis):
        try:
            found.append(finding(analysis, name))
        except Postponed as slow:
            found.append(Finding(None, f"{name.capitalize()}, to come", "still being worked out."))
            waiting = waiting or str(slow)
    holds = [np.nan if each.holds is None else each.holds for each in found]
    figures: Described = {
        "value": ([each.value for each in found], Heading("Value", "", "What the check measures")),
        "limit": (
            [each.limit for each in found],
            Heading("Limit", "", "The check fails beyond this"),
        ),
    }
    links = {
        row: Link("shows the evidence", table=each.evidence)
        for row, each in enumerate(found)
        if each.evidence
    }
    details = [with_titles(each.detail, analysis.stock.tables) for each in found]
    worded = replace(
        sheet_of("check", [each.says for each in found], figures, details),
        briefs=tuple(each.brief for each in found),
        row_marks=tuple(MARKS[each.holds] for each in found),
        links=links,
        mixed_units=True,
        sparse=True,
        prose=True,
        waiting=waiting,
    )
    columns = {
        "holds": (holds, Heading("Holds", "", "1 or 0, or empty where it does not apply")),
        **figures,
    }
    sheet = sheet_of("check", list(checks(analysis)), columns, [each.sentence for each in found])
    return replace(sheet, mixed_units=True, for_people=worded)


VERDICT = Result("verdict", "Verdict", "Whether the run can be trusted, check by check", _verdict)
