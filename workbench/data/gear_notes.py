"""What an edit of a gear or of a total did to the other tables, in words."""

from collections.abc import Collection, Iterable, Mapping

from yearclass.workbench.core.problems import Cell, Note
from yearclass.workbench.core.stock import Stock
from yearclass.workbench.core.table import Table, cells_where, differing
from yearclass.workbench.core.wording import name_cells
from yearclass.workbench.data.gears import OTHER, gear_of, gears_in, total_of

_MOST_NAMED = 2


def changed_cells(
    before: Mapping[str, Table], after: Mapping[str, Table], names: Iterable[str]
) -> tuple[Cell, ...]:
    """Return the cells of the catch at which any of these tables differs, if both have it."""
    grid, cells = (after["catch"].rows, after["catch"].columns), dict[Cell, None]()
    for name in names:
        if name in before and name in after and before[name] is not after[name]:
            changed = differing(before[name].over(*grid), after[name].over(*grid))
            cells |= dict.fromkeys(cells_where(changed, *grid))
    return tuple(cells)


def side_effects(before: Stock, after: Stock, edited: Collection[str]) -> list[Note]:
    """Return notes on the gears and totals that changed, other than the `edited` tables."""
    old, new = before.tables, after.tables
    if not any(map(gear_of, (*old, *new))):
        return []
    others = [name for name in {**old, **new} if total_of(name) and name not in edited]
    notes, rest = [], f"catch-{OTHER}"

    def say(text: str) -> None:
        notes.append(Note("assumption", text))

    for total, words in (("catch", "catch"), ("weights", "mean weight")) if "catch" in new else ():
        gears = [name for name in others if gear_of(name) and total_of(name) == total]
        if total in others and (cells := changed_cells(old, new, [total])):
            text = f"The total {words} changes too, at {name_cells(cells, _MOST_NAMED)}."
            is_plain = gears_in(old) == gears_in(new)
            notes.append(Note("read" if is_plain else "warning", text))
        elif total in others and total not in old:
            say("The weights are the gears' catch-weighted mean.")
        if not changed_cells(old, new, gears):
            continue
        if total in edited:
            say(f"The change in the {words} is shared among the gears, in proportion.")
        elif total == "catch":
            say(f'The gear "{OTHER}" holds the rest of the total.')
        else:
            say("The gears' weights are changed to keep their mean.")
    if rest in others and rest not in old:
        say(f'The rest of the total catch is kept as the gear "{OTHER}".')
    if copied := [name for name in others if name.startswith("weights-") and name not in old]:
        source = f'the gear "{OTHER}"' if f"weights-{OTHER}" in old else "the total"
        say(f"The weights of {' and '.join(map(gear_of, copied))} start as those of {source}.")
    if gone := [name for name in others if name not in new and gear_of(name)]:
        say(f"No longer needed, and removed: {', '.join(gone)}.")
    return notes


def side_effects_in_words(before: Stock, after: Stock, edited: str) -> str:
    return " ".join(note.text for note in side_effects(before, after, [edited]))
