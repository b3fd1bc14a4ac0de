"""Settings of the table of catch options: its extra rows, and the year that it judges."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from yearclass.workbench.advice.ices.points import is_chosen
from yearclass.workbench.core.containers import items_of
from yearclass.workbench.core.kinds import AsWritten, Choice, Number
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.wording import exact, quoted

_MOST_ROWS = 100
_ITEM = re.compile(r"(?P<sign>[+±-]?)(?P<number>[0-9.][0-9.e+-]*)(?P<unit>[%tx]?)")
_SIZES = {
    "": Number(0, 10, above_low=True),
    "%": Number(0, 1000, above_low=True),
    "t": Number(above_low=True),
    "x": Number(0, 100, above_low=True),
}


class Extra(NamedTuple):
    """One typed item. `unit` is % for a change in TAC, t for a catch, x for a multiple of F status
    quo, and empty for an F. A change in TAC with no sign goes both ways."""

    sign: str
    size: float
    unit: str


def extra_of(text: str) -> Extra:
    found = _ITEM.fullmatch(text)
    if not found or (found["sign"] and found["unit"] != "%"):
        raise StockError(f"{quoted(text)} cannot be read. Type {Extras().bounds}.")
    sign, unit = found["sign"].replace("±", ""), found["unit"]
    size = _SIZES[unit].read(found["number"])
    if unit == "%" and sign != "+" and size > 100:
        raise StockError(f"A TAC cannot fall by {exact(size)}%. For a rise, type +{exact(size)}%.")
    return Extra(sign, size, unit)


@dataclass(frozen=True)
class Extras(AsWritten):
    """A list of items that `extra_of` reads."""

    bounds: str = "a list such as 0.18 15% +30% 5000t 0.5x"
    reads_percentages = True

    def read(self, given: object) -> tuple[str, ...]:
        text = " ".join(map(str, items_of(given))).lower()
        text = re.sub(r"\s+(?=[%tx](\W|$))", "", text)
        words = [word for word in re.findall(r"""[^\s,;\[\]"']+""", text) if word != "none"]
        if len(words) > _MOST_ROWS:
            raise StockError(f"Give at most {_MOST_ROWS} options.")
        items = (f"{sign}{exact(size)}{unit}" for sign, size, unit in map(extra_of, words))
        return tuple(dict.fromkeys(items))

    def write(self, value: tuple[str, ...]) -> str:
        return " ".join(value) or "none"

    def nudge(self, value: tuple[str, ...], direction: int) -> tuple[str, ...]:
        raise StockError(f"Type {self.bounds}.")


EXTRA_OPTIONS: Setting[tuple[str, ...]] = Setting(
    "extra_options",
    "Extra options",
    Extras(),
    (),
    "More catch options: an F, a change in TAC (both ways if it has no sign), a catch, or a "
    "multiple of F status quo.",
    applies=is_chosen,
)
JUDGED_SSB_YEAR: Setting[str] = Setting(
    "judged_ssb_year",
    "Options' SSB year",
    Choice(
        {
            "auto": "the advice year if half or more of F comes before spawning, else the next",
            "next": "the year after the advice year, as for spring spawners",
            "advice": "the advice year, as for autumn spawners",
        }
    ),
    "auto",
    "The year whose SSB each catch option is judged by: its risk, its SSB change, and the options "
    "that aim at an SSB.",
    applies=is_chosen,
)
