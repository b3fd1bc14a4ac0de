"""The status of the fishery and of the stock in their last three years, as HTML."""

import numpy as np

from yearclass.engine.arrays import Mask
from yearclass.workbench.checks.verdict_table import MARKS
from yearclass.workbench.core.chart import Guide
from yearclass.workbench.core.wording import rounded
from yearclass.workbench.files.writers.markup import footnote, safe
from yearclass.workbench.files.writers.standard_graphs import Levels
from yearclass.workbench.files.writers.standard_series import StandardSeries, Yearly

_YEARS = 3


def _written(value: float) -> str:
    return f"{value:.3f}" if 0.1 <= value < 10 else rounded(value)


def _judged(value: float, level: Guide, good_side: int, *, with_mark: bool) -> str:
    side = "at" if value == level.value else "above" if value > level.value else "below"
    if not with_mark:
        return f"<td>{side}"
    holds = bool(good_side * (value - level.value) >= 0)
    return f'<td class="{"holds" if holds else "warning"}">{MARKS[holds]} {side}'


def _block(
    words: str,
    years: range,
    each: Yearly,
    known: Mask,
    levels: tuple[Guide, ...],
    good_side: int,
    *,
    with_marks: bool,
) -> str:
    """Return the rows of one quantity. `good_side` is 1 if it should be above its levels."""
    last = np.flatnonzero(known)[-_YEARS:].tolist()
    values = (
        f"<td><i>{text}</i>" if each.guessed[i] or each.assumed[i] else f"<td>{text}"
        for i in last
        for text in [_written(each.values[i])]
    )
    rows = [
        f'<tr class="years"><th><th>{"".join(f"<th>{years[i]}" for i in last)}',
        f"<tr><th>{words}<td>{''.join(values)}",
    ]
    for level in levels:
        cells = (_judged(each.values[i], level, good_side, with_mark=with_marks) for i in last)
        rows.append(f"<tr><th>{safe(level.label)}<td>{_written(level.value)}{''.join(cells)}")
    return f"<tbody>{''.join(rows)}" if levels else ""


def status_table(series: StandardSeries, levels: Levels) -> str:
    """Return the table, or "" if there are no reference points. An assumed F has no status."""
    f, marks = series.of["mean_f"], levels.are_chosen
    estimated = np.isfinite(f.values) & ~f.assumed
    body = _block("F", series.years, f, estimated, levels.f, -1, with_marks=marks)
    if ssb := series.of.get("ssb"):
        known = np.isfinite(ssb.values)
        body += _block("SSB (t)", series.years, ssb, known, levels.ssb, 1, with_marks=marks)
    caveat = "B40% is 40% of unfished SSB. These levels are defaults, so give no status."
    return (
        f'<table class="status">{body}</table>{"" if marks else footnote(caveat)}' if body else ""
    )
