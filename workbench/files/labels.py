"""Ages and years as people head their rows and columns: 3, Age 3, X1963, 10+, 1979*."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from yearclass.workbench.problems import StockError
from yearclass.workbench.table import MOST_YEARS
from yearclass.workbench.wording import spans

AGE_WORDS = {"age", "ages", "agegroup", "ageclass", "alder", "alter", "edad", "âge", "年齢"}
YEAR_WORDS = {"year", "years", "yr", "år", "jahr", "año", "année", "年"}
FIRST_CALENDAR_YEAR = 1000

_LABEL = re.compile(
    r"(?P<word>age|alder|alter|edad|âge|a|year|yr|y|x)?[ _.:-]?(?P<number>[0-9]{1,4})(?:[.,]0+)?"
    r"(?P<plus> ?\+(?: ?gp)?|[ _]?plus|p|(?<=[0-9])\.)?(?: ?(?P<unit>years?|yrs?|歳|年))?"
    r"(?: ?[*†‡¹²³]+| ?\([a-z.]+\))?",
    re.IGNORECASE,
)
_EXPONENT = re.compile(r"[0-9](\.[0-9]{1,20})?[eE]\+0{1,2}[0-3]")
_TOTAL = re.compile(r"(grand |row |column )?(tot|sum|all\b|mean|average|i alt|合計|計)", re.I)


class Heading(NamedTuple):
    number: int
    plus: bool
    says_age: bool


@lru_cache(maxsize=4096)
def read_heading(text: str) -> Heading | None:
    if _EXPONENT.fullmatch(text):
        text = f"{float(text):g}"
    found = _LABEL.fullmatch(text) if len(text) < 40 and text[:1] != "-" else None
    if not found:
        return None
    word = (found["word"] or "").lower()
    # R writes the column 10+ as X10. and nothing else with a final point is a plus group.
    plus = bool(found["plus"]) and (found["plus"] != "." or word == "x")
    number = int(found["number"])
    plus = plus and number < FIRST_CALENDAR_YEAR
    return Heading(number, plus, plus or word == "a" or word in AGE_WORDS or found["unit"] == "歳")


@lru_cache(maxsize=4096)
def word_in(text: str) -> str:
    """A heading in lower case, without its unit, spaces and punctuation."""
    return re.sub(r"\(.*\)|[\W_]", "", text[:100].lower())


def names_side(text: str) -> bool:
    """Whether it is a word for age or for year."""
    return (word := word_in(text)) in AGE_WORDS or word in YEAR_WORDS


def is_multiplier(text: str) -> bool:
    """A unit written as a number, as FLR puts it in the corner of a table."""
    return text in ("1000", "1000000")


def numbers_in(texts: Sequence[str]) -> list[int]:
    return [heading.number for heading in map(read_heading, texts) if heading]


def is_run(texts: Sequence[str]) -> bool:
    """Whether these are two or more ages or years, each next to the one before."""
    numbers = numbers_in(texts)
    steps = {after - before for before, after in pairwise(numbers)}
    return len(numbers) == len(texts) and steps in ({1}, {-1})


def is_total(text: str) -> bool:
    return bool(_TOTAL.match(text))


def in_sequence(numbers: Sequence[int]) -> bool:
    """Whether these look like ages or years: at least half follow on from a neighbour."""
    steps = [high - low for low, high in pairwise(sorted(numbers))]
    return 2 * steps.count(1) >= len(steps)


def check_complete(
    numbers: Sequence[int], places: Sequence[str], noun: str, *, skipping: bool = False
) -> None:
    """Refuse a repeated age or year, or a gap. `places` says where each one stands."""
    seen: dict[int, str] = {}
    for number, place in zip(numbers, places, strict=True):
        if number in seen:
            raise StockError(f"{place}: {noun} {number} appears twice.")
        seen[number] = place
    for low, high in pairwise(sorted(seen)):
        if high > low + 1 and not (skipping and high - min(seen) < MOST_YEARS):
            raise StockError(
                f"{seen[high]}: the {noun}s jump from {low} to {high}. "
                f"Add {noun} {spans(range(low + 1, high))}, with NA for what is not known."
            )
