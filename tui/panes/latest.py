"""Keeps what a pane works out from the stock, for as long as that is on screen."""

from collections.abc import Callable
from operator import is_not
from typing import Generic, TypeVar

T = TypeVar("T")


class Latest(Generic[T]):
    """A function's last result. Arguments go by identity, because stocks are slow to compare."""

    def __init__(self, function: Callable[..., T]) -> None:
        self._function = function
        self._known: tuple[tuple[object, ...], T] | None = None

    def __call__(self, *arguments: object) -> T:
        if self._known is None or any(map(is_not, arguments, self._known[0])):
            self._known = arguments, self._function(*arguments)
        return self._known[1]
