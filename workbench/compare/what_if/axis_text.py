"""An axis as it is typed: what it varies, and then its values."""

import re
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from yearclass.workbench.advice.assumptions.forecast_settings import FORECAST_CATCH, FORECAST_F
from yearclass.workbench.core.kinds import AsWritten, Kind, Number, NumberList, OrAuto, Whole
from yearclass.workbench.core.layouts import ByAge
from yearclass.workbench.core.numerals import typed_number
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.wording import exact, plain, quoted
from yearclass.workbench.core.year_range import YearRange

SCENARIOS, CATCH_TABLE = "scenarios", "catch-table"
MOST_VALUES = 20
_LONGEST, _IN_A_RANGE = 600, 5
_TARGET_SETTINGS = {"catch": FORECAST_CATCH, "f": FORECAST_F}
_A_FACTOR = Number(0, 1000)
_EXAMPLES = '"m 0.1 0.15 0.2", "weights x0.9 x1.1" or "scenarios"'


class Multiplier(NamedTuple):
    """A factor that multiplies the stock's own value."""

    factor: float


def parts(text: str) -> tuple[str, str]:
    """Split an axis into its name and the text of its values."""
    name, *rest = re.split(r"[\s=:]+", text.strip(), maxsplit=1)
    return name if "." in name else name.lower(), "".join(rest)


def varied_input(name: str) -> Setting[Any] | ByAge:
    """Return the setting of this name, or else the table. "catch" and "f" are the forecast's."""
    try:
        setting: Setting[Any] = _TARGET_SETTINGS.get(name) or Stock.declared.setting(name)
    except StockError as no_setting:
        try:
            table = Stock.declared.input("catch" if name == CATCH_TABLE else name)
        except StockError:
            raise StockError(f"{no_setting} Write an axis like {_EXAMPLES}.") from None
        if not isinstance(table, ByAge):
            raise StockError(
                f"The {table.title} table holds several quantities, so it cannot be scaled. "
                "Save its changes as scenarios, and vary those."
            ) from None
        return table
    if setting.key.startswith("what_if_"):
        raise StockError("The grid cannot vary its own settings.")
    return setting


def number_kind(kind: Kind[Any]) -> Number | Whole | None:
    """Return the kind of the numbers that a setting holds, or None if it holds none."""
    kind = kind.typed if isinstance(kind, OrAuto) else kind
    kind = kind.count if isinstance(kind, YearRange) else kind
    kind = kind.item if isinstance(kind, NumberList) else kind
    return kind if isinstance(kind, Number | Whole) else None


def values_in(text: str, of: Setting[Any] | ByAge) -> list[Any]:
    """Return the distinct values in the text. Each is a `Multiplier`, or a value of the setting."""
    words = filter(None, (word.rstrip(",") for word in re.split(r"[\s;]+", text)))
    values = [_value(each, of) for word in words for each in _expand_range(word, of)]
    distinct = list({repr(value): value for value in values}.values())
    check_count(len(distinct))
    return distinct


def check_count(count: int) -> None:
    if count > MOST_VALUES:
        raise StockError(f"An axis can have at most {MOST_VALUES} values, not {count}. Name fewer.")


def _is_multiple(word: str) -> bool:
    return bool(re.match(r"[xX*][\d.,]", word))


def _expand_range(word: str, of: Setting[Any] | ByAge) -> list[str]:
    """Expand a range, such as 0.1..0.3, into evenly spaced values."""
    low, dots, high = word.partition("..")
    if not dots:
        return [word]
    sign = "x" if _is_multiple(low) else ""
    if high.startswith(".") or (_is_multiple(high) and not sign):
        raise StockError(f"{quoted(word)} is not a range like 0.1..0.3 or x0.8..x1.2.")
    ends = (typed_number(end[1:] if _is_multiple(end) else end) for end in (low, high))
    whole = not sign and isinstance(of, Setting) and isinstance(number_kind(of.kind), Whole)
    steps = np.linspace(next(ends), next(ends), _IN_A_RANGE).tolist()
    return [sign + exact(round(each) if whole else float(f"{each:.10g}")) for each in steps]


def _value(word: str, of: Setting[Any] | ByAge) -> Any:
    if _is_multiple(word) and (isinstance(of, ByAge) or number_kind(of.kind)):
        return Multiplier(_A_FACTOR.read(word[1:]))
    if isinstance(of, ByAge):
        raise StockError(f"{of.title} is a table, so give multiples of it, like x0.9 x1 x1.1.")
    if "," in word and number_kind(of.kind):
        if word.count(",") > 1 or "." in word:
            raise StockError(f"{quoted(word)} is unclear. Put spaces between the values.")
        word = exact(typed_number(word))
    return of.read(word)


@dataclass(frozen=True)
class AxisText(AsWritten):
    """The kind of an axis setting. The analysis checks whether the axis fits a given stock."""

    bounds: str = "the name of a setting or table, or scenarios, and then any values"

    def read(self, given: object) -> str:
        text = plain(str(given)).strip()
        if not isinstance(given, str) or not 0 < len(text) <= _LONGEST:
            raise StockError(f"An axis is up to {_LONGEST} characters, like {_EXAMPLES}.")
        name, values = parts(text)
        if name != SCENARIOS:
            values_in(values, varied_input(name))
        return text

    def write(self, value: str) -> str:
        return value

    def nudge(self, value: str, direction: int) -> str:
        raise StockError("Press Enter to type an axis, or W to choose one from a list.")
