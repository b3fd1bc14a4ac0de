"""Stores an imported file's read options beside its journal, so that recovery reads it alike."""

import json
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

from yearclass.workbench.editing.recovery.journal import Journal
from yearclass.workbench.files.saving import replace_file
from yearclass.workbench.files.sources import Opened, open_source
from yearclass.workbench.files.text.options import ReadOptions


def remember(opened: Opened, options: ReadOptions) -> None:
    path = Journal(opened.source).path.with_suffix(".answers")
    with suppress(OSError):
        if opened.imported and options != ReadOptions():
            replace_file(path, json.dumps(asdict(options)).encode())
        else:
            path.unlink(missing_ok=True)


def recalled(source: str, options: ReadOptions) -> ReadOptions:
    """Return the options stored with the file's journal, unless some are given now."""
    with suppress(OSError, RuntimeError, ValueError, TypeError, AttributeError):
        journal = Journal(str(Path(source).expanduser().resolve())).path
        if options == ReadOptions() and journal.exists():
            kept = ReadOptions(**json.loads(journal.with_suffix(".answers").read_bytes()))
            open_source(source, kept)  # The files may have changed since.
            return kept
    return options
