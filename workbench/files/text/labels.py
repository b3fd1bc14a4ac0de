"""Reads ages and years in row and column headings: 3, Age 3, X1963, 10+, 1979*, 2001/02."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.table import MOST_YEARS
from yearclass.workbench.core.wording import spans

AGE_WORDS = {
    *("age", "ages", "agegroup", "agegroups", "agegrp", "ageclass", "ageyears", "agewr"),
    *("wr", "ring", "rings", "ringers", "winterring", "winterrings"),
    *("alder", "aldersgruppe", "ålder", "aldur", "alter", "altersgruppe", "leeftijd", "ikä"),
    *("edad", "edades", "idade", "età", "âge", "âges", "wiek", "возраст"),
    *("年齢", "年令", "年龄", "年齡", "연령"),
}
YEAR_WORDS = {
    *("year", "years", "yr", "fishingyear", "år", "aar", "ár", "jahr", "jaar", "vuosi", "rok"),
    *("año", "años", "ano", "anno", "année", "années", "annee", "год"),
    *("年", "年度", "年份", "漁期年", "연도"),
}
# These head the years only where no word for year does.
_SEASON_WORDS = {"season", "fishingseason", "sesong", "saison", "temporada", "漁期"}
FIRST_CALENDAR_YEAR = 1000

_GAP = r"[ _.:-]?"
_AGE = "|".join(sorted(AGE_WORDS | {"a", "age group", "age class"}))
_YEAR = "|".join(sorted(YEAR_WORDS | {"y", "fy"}))
_AGE_UNIT = (
    r"w[.-]?r\.?|(?:winter[ -]?)?ring(?:s|ers?)?|gr(?:oup|uppe|p|\.)?|yo|[歳才]魚?|[岁歲龄세]"
)
_UNIT = rf"(?:{_GAP}(?:{_AGE_UNIT}|years?(?: old)?|yrs?|y|år|ans?|años?|anos?|jahre?|лет|年度?|년))"
_GROUP = rf"(?:{_GAP}(?:gp|grp?|group|gruppe|groupe|grupo)\.?)"
_PLUS = rf"(?:\+{{1,2}}|plus{{1,2}}){_GROUP}?|pgp?"
_OLDER = (
    r"over|older|above|up(?:wards?)?|more|greater|plus|\+|eldre|ældre|äldre|älter|mehr|ouder"
    r"|m[aá]s|mayores|mais|oltre|più|старше"
)
_AND_OLDER = rf"(?:and|or|&|og|och|und|u\.|en|et|ou|y|o|e|и){_GAP}(?:{_OLDER})|older|以上|이상"
_FOOTNOTE = r"(?: ?(?:[*†‡§#¹²³⁰-⁹⁽⁾ᵃ-ᵍ]+\)?|[(\[][\w. ,*]{1,15}[)\]]|\^\w)| \w\)|[a-z]\))"
_NUMBER = r"(?P<number>[0-9]{1,4})(?:[.,]0+)?"

_LABEL = re.compile(
    rf"(?:(?P<age>{_AGE})|(?P<word>{_YEAR}|x))?{_GAP}"
    rf"(?:(?P<least>>=|=>|[≥≧⩾]|(?<=x\.)\.|{_PLUS})|(?P<above>>|over|above|older than|más de))? ?"
    rf"(?(least)\(?){_NUMBER}(?(least)\)?)(?P<unit>{_UNIT})?"
    rf"(?P<plus>{_GAP}(?:{_PLUS}|{_AND_OLDER}|\((?:{_PLUS}|{_AND_OLDER})\)|[<>]=?|[≤≦≥~〜])"
    rf"|p|(?P<point>\.{_GROUP}?))?"
    rf"(?P<last_unit>{_UNIT})?{_FOOTNOTE}{{0,2}}",
    re.IGNORECASE,
)
_CALENDAR = re.compile(
    rf"(?:{_YEAR}|x|\*|(?:prov|prel)[a-z]*\.?|est\.?)?{_GAP}(?P<number>[12][0-9]{{3}})"
    r"(?:(?: ?[/_-] ?|(?<=x[0-9]{4})\.)(?P<end>[0-9]{1,4}))?(?:年度?|年?漁期)?"
    rf"(?: ?[a-z]| [1-9]|[1-9]?\)| (?:prov|prel|est)[a-z]*\.?)?{_FOOTNOTE}{{0,2}}",
    re.IGNORECASE,
)
_WHOLE_YEAR = re.compile(r"(?:the date )?([12][0-9]{3})-(?:01-01|12-31)(?: 00:00:00)?")
_BARE_PLUS = re.compile(
    rf"(?:{_AGE})?{_GAP}(?:{_PLUS}|(?:x\.|p){_GROUP}|{_GROUP} ?\+|oldest|{_AND_OLDER}){_FOOTNOTE}?",
    re.IGNORECASE,
)
_EXPLAINED = re.compile(r"(\D+) \((\d{1,3})\+?\)")
_EXPONENT = re.compile(r"[0-9](\.[0-9]{1,20})?[eE]\+0{1,2}[0-3]")
_MULTIPLIER = re.compile(r"'?000|1(?:[, ]?000){1,3}|1[eE]\+?0?[369]")
_TOTAL = re.compile(
    r"(?:0 +)?(?:grand |row |column )?"
    r"(?:tot|sum(?!mer)|all\b|mean|average|i alt|gesamt|итого|всего|合計|総計|計|合计|합계|平均"
    r"|sop|tonsland)",
    re.IGNORECASE,
)


class Heading(NamedTuple):
    number: int
    plus: bool
    says_age: bool
    above: bool = False
    """Whether it is written like >5, which is 6+ after age 5 and 5+ after age 4."""
    season: bool = False
    """Whether it runs into the next year, like 2001/02."""


@lru_cache(maxsize=4096)
def read_heading(text: str) -> Heading | None:
    if len(text) >= 40 or text[:1] in "-." or not any(map(str.isdigit, text)):
        return None
    text = text.removeprefix("'")  # It keeps a spreadsheet from taking +5 as a formula.
    if _EXPONENT.fullmatch(text):
        text = f"{float(text):g}"
    if (explained := _EXPLAINED.fullmatch(text)) and is_bare_plus(explained[1]):
        text = f"{explained[2]}+"
    if date := _WHOLE_YEAR.fullmatch(text):
        text = date[1]
    if found := _CALENDAR.fullmatch(text):
        year, end = int(found["number"]), found["end"]
        follows = not end or str(year + 1).endswith(end)
        return Heading(year, False, False, season=bool(end)) if follows else None
    return _heading(found) if (found := _LABEL.fullmatch(text)) else None


def _heading(found: re.Match[str]) -> Heading | None:
    number = int(found["number"])
    if number >= FIRST_CALENDAR_YEAR:
        return None if found["least"] or found["above"] else Heading(number, False, False)
    # R writes the columns "10+" and "Age 10+" as X10. and Age.10. A bare "10." is an ordinal.
    ordinal = found["point"] == "." and not (found["age"] or found["word"])
    above = bool(found["above"]) or found["least"] == "+"
    plus = above or bool(found["least"] or (found["plus"] and not ordinal))
    unit = (found["unit"] or found["last_unit"] or "").strip(" _.:-")
    says_age = plus or bool(found["age"] or re.fullmatch(_AGE_UNIT, unit, re.IGNORECASE))
    return Heading(number, plus, says_age, above)


def is_bare_plus(text: str) -> bool:
    """Return whether the text names the plus group but not its age, as "+gp" does."""
    return len(text) < 40 and bool(_BARE_PLUS.fullmatch(text.removeprefix("'")))


def is_label(text: str) -> bool:
    return bool(read_heading(text)) or is_bare_plus(text)


def columns_of(side: str, cells: Sequence[str]) -> list[int]:
    """Return the columns of a header whose title is a word for `side`: "age" or "year"."""
    words = [word_in(cell) for cell in cells[:100]]
    for known in ({side}, AGE_WORDS) if side == "age" else ({side}, YEAR_WORDS, _SEASON_WORDS):
        if columns := [column for column, word in enumerate(words) if word in known]:
            return columns
    return []


@lru_cache(maxsize=4096)
def word_in(text: str) -> str:
    """Return a heading in lower case, without its unit, spaces and punctuation."""
    return re.sub(r"\(.*\)|[\W_]", "", text[:100].lower())


def names_side(text: str) -> bool:
    """Return whether the text is a word for age or for year."""
    if text[:1].isdigit():
        return False
    return (word := word_in(text)) in AGE_WORDS or word in YEAR_WORDS or word in _SEASON_WORDS


def is_multiplier(text: str) -> bool:
    """Return whether the text is a unit written as a number, as FLR puts in a table's corner."""
    return bool(_MULTIPLIER.fullmatch(text))


def numbers_in(texts: Sequence[str]) -> list[int]:
    return [heading.number for heading in map(read_heading, texts) if heading]


def is_run(texts: Sequence[str]) -> bool:
    """Return whether these are two or more consecutive ages or years, rising or falling."""
    numbers = numbers_in(texts)
    steps = {after - before for before, after in pairwise(numbers)}
    return len(numbers) == len(texts) and steps in ({1}, {-1})


def is_total(text: str) -> bool:
    return bool(_TOTAL.match(text))


def in_sequence(numbers: Sequence[int]) -> bool:
    """Return whether these look like ages or years: at least half of the steps are 1."""
    steps = [high - low for low, high in pairwise(sorted(set(numbers)))]
    return 2 * steps.count(1) >= len(steps) and (bool(steps) or len(numbers) < 2)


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
