"""The options in SAM's files that this method lacks. They stop the fit until they are cleared."""

import re
import shlex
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
    "The SAM files use these options, which this method lacks. Waive each, or press Del for all.",
    applies=lambda stock: "sam_unmet" in stock.settings,
)
WAIVED: Setting[Items] = Setting(
    "sam_waived",
    "Waived SAM options",
    ItemList(),
    (),
    "The unsupported SAM options to fit without, each by its first word, such as matureModel.",
    applies=UNSUPPORTED.applies,
)


def short_name(item: str, items: Items) -> str:
    """Return the first word of an option, or as many words as tell it from the others."""
    words, others = item.split(), [each for each in items if each != item]
    names = (
        " ".join(words[:count]) for count in range(1, len(words)) if not words[count - 1].isdigit()
    )
    own = (name for name in names if name != "the" and not any(_is(o, name) for o in others))
    return next(own, item)


def _is(item: str, name: str) -> bool:
    return f"{item.lower()} ".startswith(f"{name.lower()} ")


def not_waived(items: Items, waived: Items) -> Items:
    return tuple(item for item in items if not any(_is(item, name) for name in waived))


def refusal(items: Items, ages: range, *, has_given: bool = False, waived: Items = ()) -> str:
    """Return the message that stops the fit.

    `ages` are those of the catch. If SAM's age range lies within them, the message offers it.
    """
    ends = [found for found in map(_AGE.fullmatch, items) if found and int(found[2]) in ages]
    text = f"The SAM files use options that method=sam does not support: {'; '.join(items)}."
    if has_given:
        text += " To use the saved N and F as they are, set method=given."
    if len(ends) < len(items):
        one = shlex.quote(";".join([*waived, short_name(items[0], items)]))
        return (
            f"{text} Set {UNSUPPORTED.key}=none to fit without them all, or {WAIVED.key}={one} to "
            "waive only that one. The fit may then differ from SAM's."
        )
    keys = {"minAge": "first_age", "maxAge": "last_age"}
    follow = " and ".join(f"{keys[end[1]]}={end[2]}" for end in ends)
    keep = f"{UNSUPPORTED.key}=none to keep the present ages"
    return f"{text} Set {follow} to use SAM's ages, or {keep}."


def check_supported(analysis: Analysis) -> None:
    ages, waived = window(analysis).ages, analysis[WAIVED]
    met = (f"minAge {ages[0]}", f"maxAge {ages[-1]}")
    asked = tuple(item for item in analysis[UNSUPPORTED] if item not in met)
    if items := not_waived(asked, waived):
        has_given = analysis.table("given-numbers") is not None
        raise StockError(
            refusal(items, analysis.read(table_ages), has_given=has_given, waived=waived)
        )
    if asked:
        analysis.warn(f"The model is fitted without these SAM options: {'; '.join(asked)}.")
