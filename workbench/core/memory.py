"""Turns a lack of memory into a message that names the likely setting."""

import traceback
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.setting import Setting

_COUNTS = ("futures", "draws", "forecast_years", "peels")
"""The keys of the settings that multiply the memory needed."""
_NO_ROOM_TO_LOAD = "failed to map segment"
"""What the system's loader says if a library does not fit."""
_guarded = ContextVar("guarded", default=False)


class OutOfMemory(StockError):
    """Memory ran out. This says nothing about the stock, so it must never be cached as a result."""


class _ExplainedMemoryError(MemoryError):
    """A MemoryError that already has its message for the user.

    It is not a StockError, so the work that it interrupts cannot catch it and continue with a part
    missing.
    """


@contextmanager
def enough_memory(used: Callable[[], Iterable[tuple[Setting[Any], Any]]] = tuple) -> Iterator[None]:
    """Raise `OutOfMemory` from the outermost of these blocks if memory runs out in any of them.

    `used` gives the settings read so far, with their values. The message names those of the
    innermost block.
    """
    outermost = not _guarded.get()
    _guarded.set(True)
    try:
        yield
    except (MemoryError, ImportError) as error:
        if isinstance(error, ImportError) and _NO_ROOM_TO_LOAD not in str(error):
            raise
        traceback.clear_frames(error.__traceback__)  # Frees the abandoned arrays.
        message = str(error) if isinstance(error, _ExplainedMemoryError) else _message(used())
        raise (OutOfMemory if outermost else _ExplainedMemoryError)(message) from None
    finally:
        _guarded.set(not outermost)


def _message(used: Iterable[tuple[Setting[Any], Any]]) -> str:
    counts = [(setting, value) for setting, value in used if setting.key in _COUNTS]
    raised = [(setting, value) for setting, value in counts if value > setting.default]
    named = {f"{setting.key} (now {value:,})" for setting, value in raised or counts}
    advice = f"Lower {' or '.join(sorted(named))}" if named else "Use fewer ages or years"
    return f"There is not enough memory. {advice}, or make more memory available."
