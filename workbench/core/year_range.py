"""A choice of past years, as a count or a range. An open range moves on with each update."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from yearclass.workbench.core.kinds import Whole
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.wording import counted, quoted, spans

Years = int | str
"""A count of recent years, or a range as `YearRange.read` spells it."""

_COUNT = Whole(1, 1000)
_CLOSED = re.compile(r"([0-9]{1,4})-([0-9]{1,4})")
_OPEN = re.compile(
    r"(?:all|(?P<first>[0-9]{1,4})-|(?P<count>[1-9][0-9]{0,2})(?=but))?"
    r"(?:(?:but(?:the)?(?:last)?|-)(?P<omitted>[0-9]{1,3}))?"
)


class _Parts(NamedTuple):
    first: int | None = None
    last: int | None = None
    recent: int | None = None
    omitted: int = 0


def _parts(text: str) -> _Parts | None:
    text = re.sub(r"\s", "", re.sub(r"[:\u2013\u2212]|\.\.|to", "-", text.lower()))
    text = re.sub(r"(?<=[0-9])on", "-", text)
    if found := _CLOSED.fullmatch(text):
        return _Parts(int(found[1]), int(found[2]))
    if text and (found := _OPEN.fullmatch(text)):
        first, count, omitted = (None if each is None else int(each) for each in found.groups())
        return _Parts(first, None, count, omitted or 0)
    return None


@dataclass(frozen=True)
class YearRange:
    """The kind of a setting that chooses years. The analysis checks that the stock has them."""

    count: Whole = _COUNT
    bounds: str = "a count, 1998-2021, 1998- (from then on), all, or all but 5 (the last 5)"

    def read(self, given: object) -> Years:
        if not isinstance(given, str) or (parts := _parts(given)) is None:
            return self._one_number(given)
        first, last, count, omitted = parts
        if first is not None and last is not None:
            if last < first:
                raise StockError(
                    f"{quoted(given.strip())} ends before it starts. "
                    "Type both years in full, like 1998-2021."
                )
            return f"{first}-{last}"
        if count is not None and omitted >= count:
            raise StockError(f"{quoted(given.strip())} leaves no years.")
        start = f"{first}-" if first is not None else count or "all"
        return f"{start} but {omitted}" if omitted else start

    def _one_number(self, given: object) -> Years:
        try:
            number = Whole(self.count.low, 9999).read(given)
        except StockError:
            raise StockError(f"{quoted(str(given))} is not {self.bounds}.") from None
        return number if number <= self.count.high else f"{number}-{number}"

    def write(self, value: Years) -> str:
        return str(value)

    def words(self, value: Years) -> str:
        return re.sub(r"-(?= |$)", " on", str(value)).replace("but", "but last")

    def nudge(self, value: Years, direction: int) -> Years:
        if isinstance(value, str):
            raise StockError("A range of years cannot be nudged. Press Enter to type another.")
        return self.count.nudge(value, direction)


def years_among(value: Years, known: range, key: str) -> range:
    """Return the known years that a setting chooses. A count may be more than there are."""
    if isinstance(value, int):
        return known[-value:]
    first, last, count, omitted = _parts(value) or _Parts()
    if any(year is not None and year not in known for year in (first, last)):
        raise StockError(
            f"{key}: {value} is outside the years analysed. Choose years within {spans(known)}."
        )
    start = known[-(count or 0) :].start if first is None else first
    if not (years := range(start, known.stop - omitted if last is None else last + 1)):
        raise StockError(
            f"{key}: {quoted(value)} leaves no years, as {spans(range(start, known.stop))} is only "
            f"{counted(known.stop - start, 'year')}."
        )
    return years
