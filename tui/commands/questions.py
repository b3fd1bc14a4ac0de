"""Questions that several commands ask."""

from collections.abc import Callable
from functools import partial

from yearclass.tui.desk import Desk
from yearclass.tui.dialogs import Dialog, Option, Question
from yearclass.workbench.core.numerals import Ambiguous
from yearclass.workbench.files.text.options import ReadOptions


def read_with_questions(
    desk: Desk,
    read: Callable[[ReadOptions], object],
    options: ReadOptions | None = None,
    behind: Dialog | None = None,
) -> None:
    """Read something, asking about whatever it leaves ambiguous."""
    options = options or ReadOptions()
    try:
        read(options)
    except Ambiguous as doubt:
        labels = _labels(doubt)
        initials_differ = len({label[:1].lower() for label in labels}) == len(labels)
        answers = [
            Option(
                label,
                partial(
                    read_with_questions, desk, read, options.answered(doubt.option, value), behind
                ),
                meaning,
                key=label[:1].lower() if initials_differ else "",
            )
            for label, (value, meaning) in zip(labels, doubt.choices.items(), strict=True)
        ]
        question = Question("Which is it?", answers, str(doubt))
        question.behind, question.retries = behind, True
        desk.dialog = question


def _labels(doubt: Ambiguous) -> list[str]:
    """Return a label for each choice. For ones like "wt.csv=weights", use the side that differs."""
    if doubt.option == "catch_from" or not all("=" in value for value in doubt.choices):
        return list(doubt.choices)
    names, _, answers = zip(*(value.rpartition("=") for value in doubt.choices), strict=True)
    return list(answers if len(set(names)) == 1 else names)
