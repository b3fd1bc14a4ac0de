"""Waterfalls of the bridge and of the advice, and a map of the change in numbers."""

import math
from dataclasses import replace
from functools import partial

from yearclass.workbench.compare.bridge import tables, words
from yearclass.workbench.compare.bridge.advice_parts import advice_change
from yearclass.workbench.compare.bridge.run import bridge
from yearclass.workbench.core.chart import Chart, Cursor, Level, NamedChart, heatmap
from yearclass.workbench.core.problems import NoData
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.wording import capital

_RECENT_YEARS = 20


def _bridge(name: str, analysis: Analysis, cursor: Cursor) -> Chart:
    found = bridge(analysis)
    name = name or words.size_measure(found)
    old, new = found.old.values[name], found.new.values[name]
    if not math.isfinite(old + new):
        raise NoData(f"{words.TITLES[name]} is not known for both stocks.")
    levels, waiting = [Level(capital(found.since), old)], ""
    for each in found.results:  # A step with no forecast is drawn with the next.
        label, waiting = waiting + each.step.title, ""
        if math.isfinite(value := each.after.values[name]):
            levels.append(Level(label, value, each.step.name == cursor.name))
        else:
            waiting = f"{label} + "
    years = dict.fromkeys(str(end.advice_year) for end in (found.old, found.new))
    when = f"for {', then '.join(years)}" if name == "catch" else f"in {found.year}"
    levels.append(Level(tables.THIS_STOCK, new))
    return Chart(f"{words.TITLES[name]} {when}", words.UNITS[name], (), waterfall=tuple(levels))


def _advice(analysis: Analysis, cursor: Cursor) -> Chart:
    found = advice_change(analysis)
    levels = [Level(f"Before, {found.old.year}", found.old.catch)]
    for name, (title, _) in tables.parts_in_words(found).items():
        levels.append(Level(title, levels[-1].value + found.parts[name], name == cursor.name))
    levels.append(Level(f"Now, {found.new.year}", found.new.catch))
    return Chart("Catch, by cause", "t", (), waterfall=tuple(levels))


def _numbers(analysis: Analysis, cursor: Cursor) -> Chart:
    if not (sheet := tables.numbers_change(analysis)).table.rows:
        raise NoData(sheet.if_empty)
    recent = sheet.table.laid_out(sheet.table.rows, sheet.table.columns[-_RECENT_YEARS:])
    percent = replace(recent, values=100 * (recent.values - 1))
    return heatmap("Numbers, % change", percent, signed=True)


_named = partial(NamedChart, follows_cursor=True, shows_baseline=False)
SIZE = _named("bridge-size", "Bridge: stock size", partial(_bridge, ""))
CATCH = _named("bridge-catch", "Bridge: advised catch", partial(_bridge, "catch"))
MEAN_F = _named("bridge-f", "Bridge: mean F", partial(_bridge, "mean_f"))
ADVICE = _named("advice-change", "The change in advice, by cause", _advice)
NUMBERS = NamedChart(
    "numbers-change", "The change in numbers at age", _numbers, shows_baseline=False
)
CHARTS = (SIZE, CATCH, MEAN_F, ADVICE, NUMBERS)
