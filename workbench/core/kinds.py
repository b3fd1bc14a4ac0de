"""The kinds of value that a setting or a cell can hold: how each is checked, shown and nudged."""

import math
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from numbers import Real
from typing import Any, Generic, Literal, Protocol, TypeVar

from yearclass.workbench.core.containers import items_of
from yearclass.workbench.core.numerals import typed_number
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.wording import exact, quoted, rounded, spans

T = TypeVar("T")
Numbers = tuple[float, ...]
_NO_LIMIT = 1e15


class Kind(Protocol[T]):
    def read(self, given: object) -> T:
        """Return the value for typed text or a stored value, or raise `StockError`."""

    def write(self, value: T) -> str:
        """Return text that `read` turns back into the value."""

    def words(self, value: T) -> str:
        """Return the value as the form shows it."""

    def nudge(self, value: T, direction: int) -> T: ...

    @property
    def bounds(self) -> str: ...


class AsWritten:
    """A base class for kinds whose values are shown just as they are typed."""

    def write(self, value: Any) -> str:
        raise NotImplementedError

    def words(self, value: Any) -> str:
        return self.write(value)


@dataclass(frozen=True)
class Number(AsWritten):
    low: float = 0.0
    high: float = _NO_LIMIT
    above_low: bool = False
    step: float | None = None
    """The change made by the + and - keys. The default is 1 in the second significant figure."""

    def allows(self, value: float) -> bool:
        return self.low <= value <= self.high and not (self.above_low and value == self.low)

    def read(self, given: object) -> float:
        value = _as_number(given)
        if value > self.high == _NO_LIMIT:
            raise StockError(f"{value:g} is too large: the maximum is 1e15.")
        if not self.allows(value):
            shown = given.strip() if isinstance(given, str) else f"{value:g}"
            raise StockError(f"{quoted(shown)} is out of range: it must be {self.bounds}.")
        return value + 0.0

    def write(self, value: float) -> str:
        return exact(value)

    def nudge(self, value: float, direction: int) -> float:
        # Going down from 100 moves to 99, so that a nudge up undoes it.
        size = abs(value) * (0.999999 if direction < 0 else 1.000001)
        step = self.step or (10 ** (math.floor(math.log10(size)) - 1) if size else 0.01)
        moved = min(max(float(f"{value + direction * step:.12g}"), self.low), self.high)
        return value if self.above_low and moved == self.low else moved

    @property
    def bounds(self) -> str:
        low = f"{self.low:g}"
        if self.high >= _NO_LIMIT:
            return f"above {low}" if self.above_low else f"{low} or more"
        high = rounded(self.high) if self.high < 1e7 else f"{self.high:.0e}".replace("+", "")
        return f"above {low}, up to {high}" if self.above_low else f"{low} to {high}"


@dataclass(frozen=True)
class Whole(AsWritten):
    low: int
    high: int
    within: Callable[[Stock], range] | None = None
    """A function that returns the part of the range that a given stock allows."""

    def read(self, given: object) -> int:
        value = _as_number(given)
        if not value.is_integer() or not self.low <= value <= self.high:
            raise StockError(f"{quoted(exact(value))} is not a whole number from {self.bounds}.")
        return int(value)

    def write(self, value: int) -> str:
        return str(value)

    def nudge(self, value: int, direction: int) -> int:
        return min(max(value + direction, self.low), self.high)

    @property
    def bounds(self) -> str:
        return f"{self.low} to {self.high}"


@dataclass(frozen=True)
class Choice:
    options: dict[str, str]
    """Each option, and a line on what it means."""
    shown: dict[str, str] = field(default_factory=dict)
    """The text to display for an option, where that differs from its stored value."""

    def read(self, given: object) -> str:
        text = str(given).strip().lower()
        if "yes" in self.options:
            text = {"true": "yes", "false": "no"}.get(text, text)
        if text not in self.options:
            raise StockError(f"{quoted(str(given))} is not one of {self.bounds}.")
        return text

    def write(self, value: str) -> str:
        return value

    def words(self, value: str) -> str:
        return self.shown.get(value, value)

    def nudge(self, value: str, direction: int) -> str:
        options = list(self.options)
        return options[(options.index(value) + direction) % len(options)]

    @property
    def bounds(self) -> str:
        return ", ".join(self.options)


@dataclass(frozen=True)
class NumberList(AsWritten):
    """One number or several. A list by age or year starts at the tables' first age or year."""

    item: Number
    by: Literal["age", "year"] | None = None
    longest: int = 1000

    def read(self, given: object) -> Numbers:
        items = _split(given) if isinstance(given, str) else items_of(given)
        if not 0 < len(items) <= self.longest:
            raise StockError(f"Give from 1 to {self.longest} numbers, separated by commas.")
        return tuple(self.item.read(item) for item in items)

    def write(self, value: Numbers) -> str:
        return ", ".join(map(exact, value))

    def nudge(self, value: Numbers, direction: int) -> Numbers:
        return tuple(self.item.nudge(item, direction) for item in value)

    @property
    def bounds(self) -> str:
        return self.item.bounds


@dataclass(frozen=True)
class OrAuto(AsWritten, Generic[T]):
    """A value that the analysis calculates, unless the analyst types one."""

    typed: Kind[T]

    def read(self, given: object) -> T | None:
        auto = isinstance(given, str) and given.strip().lower() == "auto"
        return None if auto else self.typed.read(given)

    def write(self, value: T | None) -> str:
        return "auto" if value is None else self.typed.write(value)

    def nudge(self, value: T | None, direction: int) -> T | None:
        if value is None:
            raise StockError("This value is calculated automatically. Type a number to set it.")
        return self.typed.nudge(value, direction)

    @property
    def bounds(self) -> str:
        return f"{self.typed.bounds}, or auto"


@dataclass(frozen=True)
class ChoiceOrNumber(AsWritten):
    """One of a few words, or a typed number."""

    choice: Choice
    number: Number

    def read(self, given: object) -> str | float:
        with suppress(StockError):
            return self.choice.read(given)
        try:
            _as_number(given)
        except StockError:
            raise StockError(f"{quoted(str(given))} is not {self.bounds}.") from None
        return self.number.read(given)

    def write(self, value: str | float) -> str:
        return value if isinstance(value, str) else self.number.write(value)

    def nudge(self, value: str | float, direction: int) -> str | float:
        if isinstance(value, str):
            return self.choice.nudge(value, direction)
        return self.number.nudge(value, direction)

    @property
    def bounds(self) -> str:
        return f"{self.choice.bounds}, or a number {self.number.bounds}"


@dataclass(frozen=True)
class Name(AsWritten):
    """The name of something in the stock, such as a fleet. The analysis checks that it exists."""

    bounds: str

    def read(self, given: object) -> str:
        if not re.fullmatch(r"[\w-]{1,40}", text := str(given).strip()):
            raise StockError(f"{quoted(text)} is not {self.bounds}.")
        return text

    def write(self, value: str) -> str:
        return value

    def nudge(self, value: str, direction: int) -> str:
        raise StockError(f"Type {self.bounds}.")


@dataclass(frozen=True)
class Ranges(AsWritten):
    """A set of ages or years, typed singly or as ranges."""

    bounds: str
    """An example of valid input, for messages."""

    def read(self, given: object) -> tuple[int, ...]:
        text = " ".join(map(str, items_of(given, any_order=True)))
        numbers: set[int] = set()
        for item in re.findall(r"[^\s,;]+", text.lower().replace("none", "")):
            if not (found := re.fullmatch(r"([0-9]{1,4})(?:-([0-9]{1,4}))?", item)):
                raise StockError(f"{quoted(item)} cannot be read. Type a list, like {self.bounds}.")
            first, last = sorted((int(found[1]), int(found[2] or found[1])))
            numbers.update(range(first, last + 1))
        return tuple(sorted(numbers))

    def write(self, value: tuple[int, ...]) -> str:
        return spans(value) or "none"

    def nudge(self, value: tuple[int, ...], direction: int) -> tuple[int, ...]:
        raise StockError(f"Type a list, like {self.bounds}.")


def yes_or_no(yes: str, no: str) -> Choice:
    return Choice({"yes": yes, "no": no})


def _as_number(given: object) -> float:
    if isinstance(given, str):
        return typed_number(given)
    if isinstance(given, bool) or not isinstance(given, Real):
        raise StockError(f"{quoted(str(given))} is not a number.")
    try:
        return float(given)
    except OverflowError:
        return math.inf


def _split(text: str) -> list[str]:
    text = text.strip().strip("[]").strip()
    if re.fullmatch(r"0,0*[1-9]\d*", text) and text != "0,1":
        return [text]  # A decimal comma: as a list, 0 then 15 would make no sense.
    if ";" in text:
        return text.rstrip(";").split(";")
    return re.split(r"\s*,\s*|\s+", text.rstrip(","))
