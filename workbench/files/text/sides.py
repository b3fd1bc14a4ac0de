"""Reads the ages or years along one side of a table, using their neighbours to resolve doubts."""

import re
from collections.abc import Sequence
from itertools import groupby

from yearclass.workbench.core.numerals import is_missing, is_number
from yearclass.workbench.core.problems import Note, StockError
from yearclass.workbench.core.wording import quoted, spans
from yearclass.workbench.data.settings import OLDEST_AGE
from yearclass.workbench.files.text import labels
from yearclass.workbench.files.text.labels import Heading, read_heading
from yearclass.workbench.files.text.rows import Row, Rows, is_uncalculated, uncalculated

_CALENDAR = range(1500, 2300)
_REMARKS = re.compile("note|remark|comment|status|source|flag|quality")
_R_PLUS = re.compile(r"X\.\d+")  # What R makes of ">5" and "+5".


def read_ages(texts: Sequence[str], places: Sequence[str], notes: list[Note]) -> list[Heading]:
    """Return the age in each of `texts`, which are all labels. `places` says where each is."""
    found = [read_heading(text) for text in texts]
    if len(found) > 1 and all(text.endswith(".") for text in texts):
        found = [age and age._replace(plus=False) for age in found]
    if len(marked := list(filter(_R_PLUS.fullmatch, texts))) == 1 and marked[0] == texts[-1]:
        found[-1] = found[-1] and found[-1]._replace(plus=True, above=True)
    oldest = max((age.number for age in found if age and not age.plus), default=-1)
    ages = []
    for text, place, age in zip(texts, places, found, strict=True):
        if age and age.number in _CALENDAR and age.season:
            raise not_a_label(place, text)
        if age is None or (age.above and age.number in (oldest, oldest + 1)):
            age = Heading(oldest + 1, True, True)
            if text != f"+{age.number}":
                notes.append(Note("assumption", f"{place}: {quoted(text)} is age {age.number}+."))
        ages.append(age)
    return ages


def read_years(texts: Sequence[str], places: Sequence[str], notes: list[Note]) -> list[int]:
    years, seasons = [], []
    for text, place in zip(texts, places, strict=True):
        if (year := read_heading(text)) is None or year.plus:
            raise StockError(f"{place}: {quoted(text)} is a plus group, but is among the years.")
        years.append(year.number)
        if year.season:
            seasons.append(
                f"{place}: a season is read as its first year, so {text} is {year.number}."
            )
    notes += [Note("assumption", text) for text in seasons[:1]]
    if years and 1 < min(years) < labels.FIRST_CALENDAR_YEAR:
        text = f"{places[0]}: {spans(years)} are taken as years, but do not look like them."
        notes.append(Note("warning", f"{text} Write calendar years in full."))
    return years


def check_ages(ages: Sequence[Heading], places: Sequence[str]) -> None:
    oldest = max(age.number for age in ages)
    for age, place in zip(ages, places, strict=True):
        if age.number > OLDEST_AGE:
            raise StockError(f"{place}: {age.number} is too old for an age.")
        if age.plus and age.number < oldest:
            raise StockError(
                f"{place}: {age.number}+ is a plus group, but older ages follow. "
                "Remove it if it is their sum, or remove the + if it is a single age."
            )
    labels.check_complete([age.number for age in ages], places, "age")


def check_one_series(source: Rows, titles: list[str], rows: list[Row], notes: list[Note]) -> None:
    """Warn if a column of words divides the rows into groups, which may be separate series."""
    for column, title in enumerate(titles[:100]):
        word = labels.word_in(title)
        if not word or _REMARKS.match(word) or labels.names_side(title) or labels.is_label(title):
            continue
        cells = [row.cell(column) for row in rows]
        runs = [cell for cell, _ in groupby(cell for cell in cells if not is_missing(cell))]
        if cells[0] and 1 < len(runs) <= len(rows) / 2 and not any(map(is_number, runs)):
            text = (
                f"{source.name}: column {quoted(title)} has {quoted(runs[0])} and "
                f"{quoted(runs[1])}, whose rows are read as one series. If they are separate, "
                "give each a file or sheet of its own."
            )
            notes.append(Note("warning", text))


def not_a_label(place: str, text: str) -> StockError:
    if is_uncalculated(text):
        return uncalculated(place, text)
    advice = ""
    if span := re.fullmatch(r"(\d{1,2}) ?- ?\d{1,3}\+?", text):
        advice = f" If it is the plus group, write {span[1]}+."
    elif re.fullmatch(r"\d\d/\d\d", text):
        advice = " Write a season's first year in full, as in 2001/02."
    elif footnoted := re.fullmatch(r"((?:19|20)\d\d)\d", text):
        advice = f" If its last digit marks a footnote, write {footnoted[1]}."
    elif text.startswith("the date"):
        advice = " The spreadsheet has turned it into a date: type the year alone."
    return StockError(f"{place}: {quoted(text)} is not an age or a year.{advice}")
