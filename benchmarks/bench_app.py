"""How soon the app starts, and answers an edit."""

from collections.abc import Iterator
from statistics import median

import programs
from ptyprobe import Measurement
from ratios import Ratio


def settled(measured: list[Measurement]) -> float:
    return median(each.settled_ms or 0 for each in measured)


def measure() -> Iterator[Ratio]:
    ours, empty = [], []
    for _ in range(11):
        with programs.yearclass() as (_, start):
            ours.append(start)
        with programs.empty_textual_app() as (_, start):
            empty.append(start)
    yield Ratio("start-up", settled(ours), "an empty Textual app", settled(empty), "ms", most=2)

    with programs.visidata() as (probe, _):
        bare = settled(programs.edits(probe, lead="e"))
    with programs.yearclass() as (probe, _):
        edit = settled(programs.edits(probe))
    yield Ratio("Enter to redrawn charts", edit, "VisiData's bare edit", bare, "ms", most=1.5)
    with programs.yearclass("goose-island-perch", "--scenario", "published") as (probe, _):
        probe.send("<ctrl+p>Table: Plan<enter><right><right><right>")
        edit = settled(programs.edits(probe, first=400))
    yield Ratio("the same, with 1,000 futures", edit, "VisiData's bare edit", bare, "ms", most=1.5)
