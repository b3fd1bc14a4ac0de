"""The warnings, assumptions and notes that a command prints to standard error."""

import sys
from collections import Counter
from collections.abc import Iterable

from yearclass.workbench.core.problems import Note
from yearclass.workbench.core.wording import counted, plain

_URGENT = ("error", "warning")
_COUNTED = {
    "assumption": "{}",
    "left out": "{} on what was left out",
    "read": "{} on how files were read",
}


def print_notes(notes: Iterable[Note], *, verbose: bool) -> None:
    """Print the warnings, and then the other notes: in full if `verbose`, or else as a count."""
    every = list(dict.fromkeys(notes))
    urgent = [note for note in every if note.level in _URGENT]
    rest = [note for note in every if note.level not in _URGENT]
    for note in urgent + rest if verbose else urgent:
        print(f"{note.level}: {plain(note.text)}", file=sys.stderr)
    if rest and not verbose:
        counts = Counter[str](note.level for note in rest)
        parts = [
            words.format(counted(counts[level], level if level == "assumption" else "note"))
            for level, words in _COUNTED.items()
            if level in counts
        ]
        print(f"{', '.join(parts)}: see --verbose.", file=sys.stderr)
