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
    yield Ratio("start-up", settled(ours), "an empty Textual app", settled(empty), "ms", most=3)

    with (
        programs.visidata() as (visidata, _),
        programs.yearclass() as (gulf, _),
        programs.yearclass("goose-island-perch", "--scenario", "published") as (goose, _),
    ):
        goose.send("<ctrl+p>Table: Plan<enter><right><right><right>")
        bare, edits, futures = [], [], []
        for turn in range(25):  # They take turns, so that all meet the same load.
            bare += programs.edits(visidata, lead="e", count=1, first=1500 + 50 * turn)
            edits += programs.edits(gulf, count=1, first=1500 + 50 * turn)
            futures += programs.edits(goose, count=1, first=400 + 13 * turn)
    for name, ours in (
        ("Enter to redrawn charts", edits),
        ("the same, with 1,000 futures", futures),
    ):
        yield Ratio(name, settled(ours), "VisiData's bare edit", settled(bare), "ms", most=1.5)
