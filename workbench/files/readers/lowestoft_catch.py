"""The catch of a Lowestoft set, summed over its fleets and discards, and its mean weights."""

from collections.abc import Mapping, Sequence

import numpy as np

from yearclass.engine.arrays import Array, ratio
from yearclass.workbench.core.problems import Note, StockError
from yearclass.workbench.core.table import Table
from yearclass.workbench.core.wording import spans
from yearclass.workbench.files.readers.found import Found
from yearclass.workbench.files.readers.lowestoft_choice import belongs, is_whole
from yearclass.workbench.files.readers.lowestoft_members import Member
from yearclass.workbench.files.readers.summing import in_one_unit

Tables = Mapping[Member, Table]


def _names(members: Sequence[Member] | Tables) -> str:
    return " + ".join(member.name for member in members)


def _in_one_unit(tables: Tables, role: str) -> tuple[Tables, str]:
    scaled, title = in_one_unit([member.title for member in tables], tables.values(), role)
    return dict(zip(tables, scaled, strict=True)), title


def _span(labels: Sequence[Sequence[object]]) -> tuple[int, ...]:
    known = [label for each in labels for label in each if isinstance(label, int)]
    return tuple(range(min(known), max(known) + 1))


def add_catch(catches: Tables, weights: Tables, found: Found) -> None:
    catches, title = _in_one_unit(catches, "catch")
    ages = _span([table.rows for table in catches.values()])
    years = _span([table.columns for table in catches.values()])
    shares = _shares(catches, ages, years, found)
    total = Table(ages, years, np.sum([*shares.values()], axis=0))
    found.add("catch", total, _names([*shares]), title)
    if any(member.is_discards for member in shares) and len(shares) == 2:
        found.assume("The catch is the landings plus the discards.")
    elif len(shares) > 1:
        found.assume(f"The catch is the sum of the fleets: {_names([*shares])}.")
    if weights:
        _add_weights(total, shares, weights, found)


def _is_half(part: Array, total: Array) -> bool:
    known = total > 0
    return bool(known.any()) and np.allclose(2 * part[known], total[known], rtol=0.005)


def _whole_among(files: Sequence[Member], parts: Mapping[Member, Array]) -> Member | None:
    """The file of all fleets together, by its name or by being the sum of the others."""
    total = np.sum([parts[member] for member in files], axis=0)
    named = [member for member in files if is_whole(member) and (member.after or len(files) > 2)]
    sums = [m for m in files if len(files) > 2 and _is_half(parts[m], total)]
    return next(iter(named + sums), None) if len(files) > 1 else None


def _shares(
    catches: Tables, ages: Sequence[int], years: Sequence[int], found: Found
) -> dict[Member, Array]:
    """What each file adds. A file of all fleets stands for them in the years that it has."""
    parts = {member: table.over(ages, years) for member, table in catches.items()}
    fleets = [member for member in catches if not member.is_discards]
    whole = _whole_among(fleets, parts)
    fleets = [member for member in fleets if member != whole]
    covered = np.isin(years, catches[whole].columns if whole else [])
    if whole:
        apart = np.sum([parts[member] for member in fleets], axis=0)
        if np.nansum(apart * (parts[whole] >= 0)) > 1.1 * np.nansum(parts[whole] * (apart >= 0)):
            text = (
                f"{whole.name} is taken as the catch of all fleets, but {_names(fleets)} is more."
            )
            found.notes.append(Note("warning", text))
    for member, table in catches.items():
        due = covered if member == whole else ~covered | member.is_discards
        if not due.any():
            found.pass_over(member.name, "the catch of all fleets is read in its place")
            del parts[member]
            continue
        if lacking := [y for y, d in zip(years, due, strict=True) if d and y not in table.columns]:
            text = f"{member.name} has no rows for {spans(lacking)}, so the catch is unknown there."
            found.notes.append(Note("warning", text))
        if others := [age for age in ages if age not in table.rows]:
            text = f"{member.name} has no age {spans(others)}, and is taken to catch none there."
            found.notes.append(Note("warning" if others[-1] == ages[-1] else "assumption", text))
        parts[member] = np.where(np.isin(ages, table.rows)[:, None] & due, parts[member], 0.0)
    return parts


def _weights_of(catch: Member, weights: Tables) -> Member | None:
    """Of several that could be its weights, those whose name is most like its own."""
    shared = {w: len({*w.after} & {*catch.after}) for w in weights if belongs(w, catch)}
    best = [member for member, count in shared.items() if count == max(shared.values())]
    if len(best) > 1:
        raise StockError(
            f"It is not clear whether {best[0].name} or {best[1].name} goes with {catch.name}. "
            "End the names of each fleet's files alike, as in cn_A.dat and cw_A.dat."
        )
    return best[0] if best else None


def _add_weights(
    total: Table, shares: Mapping[Member, Array], weights: Tables, found: Found
) -> None:
    own = {catch: _weights_of(catch, weights) for catch in shares}
    common = next((w for w in weights if w.is_total or is_whole(w) or len(weights) == 1), None)
    own = {catch: member or common for catch, member in own.items()}
    used = {member: table for member, table in weights.items() if member in own.values()}
    for member in (member for member in weights if member not in used):
        found.pass_over(member.name, "it goes with no catch that is read", needed=not used)
    if not used:
        return
    if lacking := [
        c for c, w in own.items() if not w or not (belongs(w, c) or w.is_total or is_whole(w))
    ]:
        text = f"There are no weights for {_names(lacking)}, so those of the rest are used."
        found.notes.append(Note("warning", text))
    if len(used) == 1:
        ((member, table),) = used.items()
        found.add("weights", table, member.name, member.title)
        return
    scaled, title = _in_one_unit(used, "weights")
    cells = total.rows, total.columns
    each = np.array([scaled[w].over(*cells) for w in own.values() if w])
    caught = np.nan_to_num([shares[catch] for catch, w in own.items() if w])
    # Where nothing was caught, the fleets count equally. Discards then do not count.
    evenly = np.array([not catch.is_discards for catch, w in own.items() if w])[:, None, None]
    counts = np.where((caught * (each > 0)).sum(axis=0) > 0, caught, evenly) * (each > 0)
    mean = ratio(np.nansum(counts * each, axis=0), counts.sum(axis=0))
    mean = np.where((each == 0).any(axis=0) & np.isnan(mean), 0.0, mean)
    found.add("weights", Table(*cells, mean), _names(used), title)
    found.assume(f"The weights are the mean of {_names(used)}, weighted by their catches.")


def add_landings(tables: Tables, found: Found) -> None:
    years = _span([table.rows for table in tables.values()])
    total = np.sum([table.over(years, ["landings"]) for table in tables.values()], axis=0)
    found.add_totals(Table(years, ("landings",), total, "year"), _names(tables))
