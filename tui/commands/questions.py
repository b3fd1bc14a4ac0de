"""Questions that several commands ask."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from yearclass.tui.dialogs import Option, Question
from yearclass.workbench.files.options import ReadOptions
from yearclass.workbench.numerals import Ambiguous

if TYPE_CHECKING:
    from yearclass.tui.app import YearclassApp


def reading(
    app: YearclassApp, read: Callable[[ReadOptions], object], options: ReadOptions | None = None
) -> None:
    """Read something, asking about whatever it leaves ambiguous."""
    options = options or ReadOptions()
    try:
        read(options)
    except Ambiguous as doubt:
        answers = []
        initials_differ = len({value[0].lower() for value in doubt.choices}) == len(doubt.choices)
        for value, meaning in doubt.choices.items():
            again = partial(reading, app, read, options.answered(doubt.option, value))
            answers.append(
                Option(value, again, meaning, key=value[0].lower() if initials_differ else "")
            )
        app.dialog = Question("Which is it?", answers, str(doubt))
