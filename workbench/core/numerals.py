"""Reads numbers as people type and save them, with a decimal point or a decimal comma."""

import math
import re
from collections.abc import Iterable
from typing import Literal

from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.wording import quoted

Decimal = Literal[".", ","]

_LARGEST_WEIGHT = 1e9  # The limit on a weight. Only counts and totals go higher.
_MISSING = {"", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", ".", "-", "--"}
_PLAIN_FORMS = str.maketrans(
    {chr(0xFF01 + code): chr(0x21 + code) for code in range(94)}  # Full-width forms.
    | dict.fromkeys("\u2212\u2013\u2014", "-")
    | dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("\u200b\u200e\u200f\ufeff", "")
    | {"\u2019": "'"}
)


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{group} ']\d{{3}})+"
    digits = rf"(?:(?:{grouped}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+)"
    return re.compile(rf"[-+]?{digits}(?:[eE][-+]?\d+)?(?: ?%)?", re.ASCII)


_NUMBER = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_BARE = {".": str.maketrans("", "", ", '%"), ",": str.maketrans(",", ".", ". '%")}


class Ambiguous(StockError):
    """The input can be read in more than one way.

    `option` is the read option that decides, and `choices` describes each of its values.
    """

    def __init__(self, message: str, option: str, choices: dict[str, str]) -> None:
        super().__init__(message)
        self.option = option
        self.choices = choices


def tidy(text: str) -> str:
    """Trim text, and turn typographic digits, dashes and spaces into plain ones."""
    return (text if text.isascii() else text.translate(_PLAIN_FORMS)).strip()


def is_missing(text: str) -> bool:
    return text.lower() in _MISSING


def is_number(text: str) -> bool:
    return len(text) < 400 and any(form.fullmatch(text) for form in _NUMBER.values())


def read_number(text: str, decimal: Decimal) -> float | None:
    """Return the number in text that has been through `tidy`, or None if it is not a number."""
    if len(text) >= 400 or not _NUMBER[decimal].fullmatch(text):
        return None
    value = float(text.translate(_BARE[decimal]))
    return value / 100 if text.endswith("%") else value


def typed_number(text: str) -> float:
    """Return the value of one typed number, which may use either decimal mark."""
    text = tidy(text)
    point, comma = read_number(text, "."), read_number(text, ",")
    value = comma if point is None else point
    if value is None:
        raise StockError(f"{quoted(text)} is not a number.")
    if "," in text and None not in (point, comma):
        whole, fraction = text.replace(",", ""), text.replace(",", ".")
        raise StockError(f"{quoted(text)} is ambiguous: type {whole} or {fraction}.")
    if math.isinf(value):
        raise StockError(f"{quoted(text)} is too large a number.")
    return value


def decimal_mark(
    texts: Iterable[str], delimiter: str, where: str, largest: float = _LARGEST_WEIGHT
) -> Decimal:
    """Return the decimal mark that a table's cells use. Raise `Ambiguous` if that is unclear.

    `largest` is the largest value that a cell may hold.
    """
    marked, whole = [], []
    for text in dict.fromkeys(texts):
        if "." in text or "," in text:
            marked.append(text)
        elif text.isdigit() and text.strip("0"):
            whole.append(text)
    fits = {mark: {text for text in marked if _NUMBER[mark].fullmatch(text)} for mark in ".,"}
    if fits["."] != fits[","]:
        return "." if len(fits["."]) >= len(fits[","]) else ","
    either = [text for text in marked if text in fits["."]]
    if not either:
        return "."

    # Only cells like 1,234 or 1.234 are left. Decimals would be cut to 1,44 or added to 883.
    if largest < 1000 and len(marks := {"." if "." in text else "," for text in either}) == 1:
        return "." if "." in marks else ","
    padded = bool(whole) and any(text.endswith("0") for text in either)
    if all("." in text for text in either):
        # Weights are often all like 1.250. Counts that are may as well be in the thousands.
        doubtful = bool(whole) or (largest > _LARGEST_WEIGHT and len(either) > 1)
        clear = delimiter != ";" and not padded and (delimiter == "," or not doubtful)
    else:
        short = bool(whole) and all(len(text) <= 3 for text in whole)
        commas = all("," in text for text in either)
        clear = commas and delimiter != ";" and short and (padded or delimiter == ",")
    if clear:
        return "."
    text = either[0]
    point, comma = (f"{read_number(text, mark):g}" for mark in (".", ","))
    raise Ambiguous(
        f"{where}: {quoted(text)} could be {point} or {comma}.",
        "decimal",
        {"point": f"{text} is {point}", "comma": f"{text} is {comma}"},
    )
