"""Formats numbers, cell references and users' text for messages."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable

from yearclass.workbench.core.problems import Cell, Label

EVERY_YEAR = "all"

# Control characters, lone surrogates and the marks that reverse the direction of text.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_SCALES = {
    "t": ((1e7, 1e6, "Mt"), (1e4, 1e3, "kt")),
    "fish": ((1e10, 1e9, "billion"), (1e6, 1e6, "million"), (1e4, 1e3, "thousand")),
}


def plain(text: str) -> str:
    """Return the text without control characters, so that it cannot act on a terminal."""
    return _UNPRINTABLE.sub(lambda found: " " if found[0].isspace() else "\ufffd", text)


def quoted(text: str) -> str:
    """Return a user's text in quotation marks, shortened if it is long."""
    return f'"{text if len(text) <= 30 else text[:27] + "..."}"'


def exact(value: Label) -> str:
    """Return the shortest text that reads back as the same number. NaN gives empty text."""
    if isinstance(value, str):
        return value
    return "" if math.isnan(value) else repr(float(value) + 0.0).removesuffix(".0")


def rounded(value: float, figures: int = 3) -> str:
    """Return a number to so many significant figures, but with all digits before the point."""
    if not math.isfinite(value):
        return "--"
    if value and not 1e-4 <= abs(value) < 1e12:
        return f"{value:.{min(figures, 3) - 1}e}"
    decimals = max(0, figures - 1 - math.floor(math.log10(abs(value)))) if value else 0
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def scale_for(largest: float, unit: str) -> tuple[float, str]:
    """Return the divisor and unit that keep tonnes or fish short: 25,000 t reads as 25 kt."""
    for threshold, divisor, name in _SCALES.get(unit, ()):
        if largest >= threshold:
            return divisor, name
    return 1.0, unit


def short_amount(value: float, unit: str) -> str:
    """Return a value for where room is short, such as "25 kt"."""
    divisor, unit = scale_for(abs(value), unit)
    return f"{rounded(value / divisor)} {unit}".strip()


def amount(value: float, unit: str) -> str:
    """Return a value for a sentence. Tonnes stay tonnes, as advice is given in them."""
    return f"{rounded(value)} t" if unit == "t" else short_amount(value, unit)


def percent(share: float) -> str:
    return f"{rounded(100 * share, 2)}%"


def signed_percent(change: float) -> str:
    if abs(change) >= 1e5:
        return f"{change:+.0e}%"
    return f"{change:+z.{1 if abs(change) < 100 else 0}f}%"


def capital(text: str) -> str:
    """Return the text with its first letter in upper case, and the rest unchanged."""
    return text[:1].upper() + text[1:]


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def spans(labels: Iterable[Label]) -> str:
    """Return whole numbers as ranges, such as "5-7, 9"."""
    runs: list[list[int]] = []
    for number in sorted({int(label) for label in labels}):
        if runs and runs[-1][1] == number - 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    return ", ".join(str(low) if low == high else f"{low}-{high}" for low, high in runs)


def name_cells(cells: Iterable[Cell], most: int = 6) -> str:
    """Return the cells by age and year, such as "age 5 in 1977; ages 21-25 in 1978-1979"."""
    ages_in: dict[Label, list[Label]] = defaultdict(list)
    for age, year in cells:
        ages_in[year].append(age)
    years_of: dict[str, list[Label]] = defaultdict(list)
    for year, ages in sorted(ages_in.items(), key=lambda item: str(item[0]).zfill(5)):
        years_of[f"age{'s' if len(ages) > 1 else ''} {spans(ages)}"].append(year)
    parts = [
        ages if isinstance(years[0], str) else f"{ages} in {spans(years)}"
        for ages, years in years_of.items()
    ]
    rest = sum(len(ages_in[year]) for years in list(years_of.values())[most:] for year in years)
    return "; ".join(parts[:most]) + (f"; and {counted(rest, 'more cell')}" if rest else "")


def uncapitalised(text: str) -> str:
    """Lower the first letter, unless the first word is an abbreviation such as SSB or F."""
    first = text.partition(" ")[0]
    return text[0].lower() + text[1:] if first[1:].islower() else text
