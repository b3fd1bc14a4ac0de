"""The tables that say what changed."""

from dataclasses import replace
from functools import partial

import numpy as np

from yearclass.engine.arrays import Array, ratio
from yearclass.workbench.compare.bridge import words
from yearclass.workbench.compare.bridge.advice_parts import AdviceChange, advice_change
from yearclass.workbench.compare.bridge.run import (
    Bridge,
    StepResult,
    bridge,
    each_alone,
    earlier_analysis,
    shared_year,
)
from yearclass.workbench.compare.bridge.splicing import shared_ages
from yearclass.workbench.core.chart import Cursor
from yearclass.workbench.core.heading import CHANGE, Heading
from yearclass.workbench.core.headline import Figure
from yearclass.workbench.core.problems import NoData
from yearclass.workbench.core.sheet import Described, Link, Result, Sheet, sheet_of
from yearclass.workbench.core.stages import Analysis, Postponed, stage
from yearclass.workbench.core.table import Table
from yearclass.workbench.core.wording import capital, rounded, signed_percent, spans
from yearclass.workbench.data.window import fish_per_unit, window
from yearclass.workbench.methods.history import history

THIS_STOCK = "This stock"


def _changes(
    found: Bridge, results: list[StepResult], name: str, heading: Heading, last: float
) -> tuple[list[float], Heading]:
    sizes = [words.change(found, each, name) for each in results]
    return [np.nan, *(sizes or [np.nan] * len(found.results)), last], heading


def _level(found: Bridge, name: str) -> tuple[list[float], Heading]:
    title, year = words.TITLES[name], "the advice year" if name == "catch" else found.year
    heading = Heading(title, words.UNITS[name], f"{title} in {year}, after this step")
    return [run.values[name] for run in found.runs], heading


def _bridge(analysis: Analysis) -> Sheet:
    found, alone, waiting = bridge(analysis), [], ""
    try:
        alone = each_alone(analysis)
    except Postponed as slow:
        waiting = str(slow)
    lead, whole = words.size_measure(found), StepResult(found.results[0].step, found.old, found.new)
    names = tuple(dict.fromkeys(("ssb", "mean_f", "catch", lead)))
    columns = {name: _level(found, name) for name in names}
    for name in names:
        what, total = words.TITLES[name], words.change(found, whole, name)
        of = f"{what}, as a percentage of the earlier value"
        in_turn = Heading("Change", CHANGE, f"This step's change in {of}", written=signed_percent)
        by_itself = Heading(
            "Alone", CHANGE, f"With no other step, the change in {of}", written=signed_percent
        )
        columns[f"{name}_change"] = _changes(found, found.results, name, in_turn, total)
        columns[f"{name}_alone"] = _changes(found, alone, name, by_itself, np.nan)
    columns["advice_year"] = [run.advice_year for run in found.runs], Heading("Advice year")
    remarks = [words.step_remark(each) for each in found.results]
    for row, each in enumerate(alone):
        remarks[row] = f"{remarks[row]} {each.remark}".strip()
    sheet = sheet_of(
        "step",
        ("old", *(each.step.name for each in found.results), "new"),
        columns,
        (f"From {found.since}. {found.old.remark}".strip(), *remarks, words.summary(found)),
    )
    order = dict.fromkeys((lead, "catch", "mean_f"))
    return replace(
        sheet,
        unit=str(found.year or ""),
        remark_words=(*sheet.table.remarks[:-1], words.summary(found, brief=True)),
        row_words=(capital(found.since), *(each.step.title for each in found.results), THIS_STOCK),
        answer=tuple(name + kind for name in order for kind in ("", "_change", "_alone")),
        links={
            row: Link("lists the changed values", lists=partial(words.changed_values, each))
            for row, each in enumerate(found.results, start=1)
        },
        latest_first=True,
        sparse=True,
        waiting=waiting,
    )


def _figures(analysis: Analysis, cursor: Cursor) -> list[Figure]:
    """Return the headline figures, compared with the earlier stock and not with the baseline."""
    found = bridge(analysis)
    listed = (
        Figure(
            words.TITLES[name],
            found.new.values[name],
            words.UNITS[name],
            int(found.new.advice_year) if name == "catch" else found.year,
            baseline=found.old.values[name] if np.isfinite(found.old.values[name]) else None,
        )
        for name in dict.fromkeys((words.size_measure(found), "mean_f", "catch"))
        if np.isfinite(found.new.values[name])
    )
    return list(listed)


def parts_in_words(found: AdviceChange) -> dict[str, tuple[str, str]]:
    """Return the title and the explanation of each part of the change in advice."""
    old, new = found.old, found.new
    known = {
        "numbers": ("Numbers at age", "The year classes that the assessments estimate"),
        "weights": ("Weights", "Catch weights at age"),
        "selectivity": ("Selectivity", "How F is shared among the ages"),
        "recruitment": (
            "Recruitment",
            f"Numbers at age {spans(found.recruit_ages)}, which the forecasts assume",
        ),
        "target_f": (
            "Target F",
            f"F of the rule or plan: was {rounded(float(old.f))}, now {rounded(float(new.f))}",
        ),
        "m": ("M", "Natural mortality in the advice year only"),
        "futures": ("Replicates", "The replicates' result minus the deterministic forecast"),
    }
    return {name: known[name] for name in found.parts}


def _advice_change(analysis: Analysis) -> Sheet:
    found = advice_change(analysis)
    old, new, parts = found.old, found.new, parts_in_words(found)
    tonnes = np.array([np.nan, *found.parts.values(), new.catch - old.catch])
    columns: Described = {
        "catch": (
            [old.catch, *[np.nan] * len(parts), new.catch],
            Heading("Catch", "t", "The advised catch or, with no advice rule, the planned catch"),
        ),
        "change": (
            tonnes,
            Heading("Change", "t", "The effect on the catch, averaged over every order of changes"),
        ),
        "percent": (
            100 * ratio(tonnes, np.array(old.catch)),
            Heading(
                "Percent",
                CHANGE,
                "The change relative to the earlier catch",
                written=signed_percent,
            ),
        ),
    }
    titles, meanings = zip(*parts.values(), strict=True)
    remarks = ("The earlier advice", *meanings, "This stock's advice")
    sheet = sheet_of("part", ("old", *parts, "new"), columns, remarks)
    return replace(
        sheet, row_words=(f"Before, {old.year}", *titles, f"Now, {new.year}"), sparse=True
    )


def _numbers(analysis: Analysis) -> Table:
    """Return the numbers at age in fish, with the survivors at the start of the next year."""
    used, run = window(analysis), history(analysis)
    values: Array = np.column_stack([run.numbers, [np.nan, *run.survivors[1:]]])
    years = range(used.years.start, used.years.stop + 1)
    return Table(tuple(used.ages), tuple(years), values * fish_per_unit(analysis))


@stage
def numbers_change(analysis: Analysis) -> Sheet:
    analysis.progress("The change in numbers")
    before = earlier_analysis(analysis)
    if shared_year(before, analysis) is None:
        raise NoData("This table needs two stocks that both have catch data.")
    old, new = _numbers(before), _numbers(analysis)
    plus = window(analysis).plus_group
    ages = shared_ages(old, new)
    ages = ages[:-1] if old.rows[-1] == new.rows[-1] and plus != window(before).plus_group else ages
    years = [year for year in new.columns if year in old.columns]
    table = Table(tuple(ages), tuple(years), ratio(new.over(ages, years), old.over(ages, years)))
    return Sheet(
        table,
        "new / old",
        plus_group=plus and new.rows[-1] in ages,
        if_empty="The two stocks have no comparable age.",
    )


_result = partial(Result, on_request=True, figures_at=_figures)
BRIDGE = _result(
    "bridge", "Bridge", "Bridge from an earlier stock to this one, one change at a time", _bridge
)
ADVICE_CHANGE = _result(
    "advice-change", "Advice change", "The change in the advised catch, by cause", _advice_change
)
NUMBERS_CHANGE = _result(
    "numbers-change",
    "Numbers change",
    "Numbers at age divided by those of the earlier stock",
    numbers_change,
)
RESULTS = (BRIDGE, ADVICE_CHANGE, NUMBERS_CHANGE)
