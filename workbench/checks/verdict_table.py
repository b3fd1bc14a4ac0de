"""The verdict as a table: a row for each check for programs, and a shorter list for people."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from yearclass.workbench.checks.soundness import serious_failures
from yearclass.workbench.checks.verdict import VerdictLine, checks, finding, folded
from yearclass.workbench.core.heading import Heading
from yearclass.workbench.core.problems import Note
from yearclass.workbench.core.sheet import Described, Link, Result, Sheet, sheet_of
from yearclass.workbench.core.stages import Analysis, Postponed

MARKS = {True: "✓", False: "!", None: "·"}


def _figures(lines: list[VerdictLine]) -> Described:
    return {
        "value": ([each.value for each in lines], Heading("Value", "", "What the check measures")),
        "limit": (
            [each.limit for each in lines],
            Heading("Limit", "", "The check fails if the value is beyond this limit"),
        ),
    }


def _for_people(analysis: Analysis, shown: list[VerdictLine], skipped: list[VerdictLine]) -> Sheet:
    """Failed checks come first. Those that do not apply share the last row."""
    shown = sorted(shown, key=lambda each: each.holds is not False)
    links = {
        row: Link("shows the evidence", table=each.evidence)
        for row, each in enumerate(shown)
        if each.evidence
    }
    if skipped:
        reasons = [Note("left out", each.sentence) for each in skipped]
        links[len(shown)] = Link("lists the reasons", lists=lambda: reasons)
        shown = [*shown, folded(skipped)]
    remarks = [each.titled_remark(analysis.stock) for each in shown]
    return replace(
        sheet_of("check", [each.title for each in shown], _figures(shown), remarks),
        briefs=tuple(each.brief for each in shown),
        row_marks=tuple(MARKS[each.holds] for each in shown),
        links=links,
        mixed_units=True,
        sparse=True,
        prose=True,
    )


def _verdict(analysis: Analysis) -> Sheet:
    shown: list[VerdictLine] = []
    skipped: list[VerdictLine] = []
    lines, waiting = [], ""
    with suppress(Postponed):
        serious_failures(analysis)
    for name, check in checks(analysis).items():
        try:
            line = finding(analysis, name)
            (skipped if line.holds is None else shown).append(line)
        except Postponed as slow:
            line = VerdictLine(None, check.title, "still running", "still running")
            shown.append(line)
            waiting = waiting or str(slow)
        lines.append(line)
    holds = [np.nan if each.holds is None else each.holds for each in lines]
    help = "1 if the check passes, 0 if it fails, and empty if it does not apply"
    columns = {"holds": (holds, Heading("Holds", "", help)), **_figures(lines)}
    sheet = sheet_of("check", list(checks(analysis)), columns, [each.sentence for each in lines])
    worded = replace(_for_people(analysis, shown, skipped), waiting=waiting)
    return replace(sheet, mixed_units=True, for_people=worded)


VERDICT = Result(
    "verdict", "Verdict", "Diagnostic checks of the run, each with its value and limit", _verdict
)
