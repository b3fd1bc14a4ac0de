"""The options in SAM's files that this method lacks. They stop the fit until they are cleared."""

import re
from dataclasses import dataclass

from yearclass.workbench.core.kinds import AsWritten
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.core.setting import Setting
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.wording import counted, plain
from yearclass.workbench.data.window import table_ages, window

Items = tuple[str, ...]
_AGE = re.compile(r"(minAge|maxAge) ([0-9]{1,3})")


@dataclass(frozen=True)
class ItemList(AsWritten):
    bounds: str = "none, or a list with semicolons between"

    def read(self, given: object) -> Items:
        text = ";".join(map(str, given)) if isinstance(given, list | tuple) else str(given)
        items = (plain(item).strip()[:200] for item in text.split(";")[:100])
        return tuple(item for item in items if item.lower() not in ("", "none", "default"))

    def write(self, value: Items) -> str:
        return "; ".join(value) or "none"

    def words(self, value: Items) -> str:
        return counted(len(value), "option") if value else "none"

    def nudge(self, value: Items, direction: int) -> Items:
        raise StockError("Press Del to fit without these options.")


UNSUPPORTED: Setting[Items] = Setting(
    "sam_unmet",
    "Unsupported SAM options",
    ItemList(),
    (),
    "The SAM files use these options, which this method lacks. Press Del to fit without them.",
    applies=lambda stock: "sam_unmet" in stock.settings,
)


def refusal(items: Items, ages: range) -> str:
    """Return the message that stops the fit.

    `ages` are those of the catch. If SAM's age range lies within them, the message offers it.
    """
    ends = [found for found in map(_AGE.fullmatch, items) if found and int(found[2]) in ages]
    text = f"The SAM files use options that method=sam does not support: {'; '.join(items)}."
    if len(ends) < len(items):
        return f"{text} Set {UNSUPPORTED.key}=none to fit without them. The fit will not match SAM."
    keys = {"minAge": "first_age", "maxAge": "last_age"}
    follow = " and ".join(f"{keys[end[1]]}={end[2]}" for end in ends)
    return f"{text} Set {follow} to use SAM's ages, or {UNSUPPORTED.key}=none to keep the present ages."


def check_supported(analysis: Analysis) -> None:
    ages = window(analysis).ages
    met = (f"minAge {ages[0]}", f"maxAge {ages[-1]}")
    if items := tuple(item for item in analysis[UNSUPPORTED] if item not in met):
        raise StockError(refusal(items, analysis.read(table_ages)))
