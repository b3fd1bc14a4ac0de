"""The catches and weights that look like slips, and what each slip may have been."""

import math
from dataclasses import dataclass

import numpy as np

from yearclass.engine.checks.slips import ALARM, Slip, find_shrinking, find_slips
from yearclass.workbench.core.problems import Cell, Note
from yearclass.workbench.core.stages import Analysis, Stage, stage
from yearclass.workbench.core.table import Table
from yearclass.workbench.core.wording import EVERY_YEAR, exact, rounded
from yearclass.workbench.data.settings import has_plus_group
from yearclass.workbench.data.titles import table_title

MOST_SUSPECTS = 50
_LEAST_SD = {"catch": 0.2, "weights": 0.12, "stock-weights": 0.12}
_NEAR_ENOUGH = math.log(2.2)


@dataclass(frozen=True)
class Suspect:
    table: str
    cell: Cell
    value: float
    expected: float
    score: float
    why: str
    slip: str
    """What may have happened, if anything suggests itself."""
    whole: bool
    """Whether the cell stands for its whole year or age."""

    @property
    def place(self) -> str:
        age, year = self.cell
        return f"{table_title(self.table)}, age {age}{'' if year == EVERY_YEAR else f', {year}'}"

    @property
    def text(self) -> str:
        (age, year), why = self.cell, f"{self.why} {self.slip}".strip()
        return f"{self.table}, age {age}{'' if year == EVERY_YEAR else f' in {year}'}: {why}"


def _mendings(value: float) -> dict[float, tuple[str, bool]]:
    """What else may have been meant: the slip, and whether the digits themselves suggest it."""
    text, found = exact(value), {}
    digits = [at for at, character in enumerate(text) if character.isdigit() and "e" not in text]
    for at in digits:
        if len(digits) > 1 and text[at] == text[at - 1 : at]:
            found[float(text[:at] + text[at + 1 :])] = "a doubled digit", True
            found[float(text[:at] + text[at] + text[at:])] = "a dropped digit", True
    for factor, slip in (
        (10, "a dropped digit" if value.is_integer() else "a misplaced point"),
        (0.1, "an extra digit" if value.is_integer() else "a misplaced point"),
        *((factor, "a factor of 1,000") for factor in (1e3, 1e-3)),
        *((factor, "a misplaced point") for factor in (100, 0.01)),
    ):
        found.setdefault(float(f"{value * factor:.12g}"), (slip, False))
    return {meant: slip for meant, slip in found.items() if meant}


def _likely_slip(value: float, expected: float) -> str:
    if not value:
        return "Is it missing, and not zero?"
    mendings = _mendings(value)
    misses = {meant: abs(math.log(meant) - math.log(expected)) for meant in mendings}
    best = min(misses, key=lambda meant: misses[meant] - 0.3 * mendings[meant][1])
    if misses[best] > _NEAR_ENOUGH:
        return ""
    return f"Perhaps {mendings[best][0]}: {rounded(best, 6)}?"


def _why(name: str, slip: Slip, value: float) -> str:
    if slip.kind == "year shifted":
        way = "older" if slip.size > 0 else "younger"
        unless = "" if name == "catch" else ", unless growth changed"
        return f"the whole year looks shifted one age {way}{unless}."
    if slip.kind == "age shifted":
        return f"the whole age looks shifted one year {'late' if slip.size > 0 else 'early'}."
    if slip.kind == "year scaled":
        size = f"{rounded(slip.size, 2)} times" if slip.size > 1 else f"1/{1 / slip.size:,.0f} of"
        return f"the whole year is about {size} its neighbours. Is it in another unit?"
    if slip.kind == "shrinks":
        others = f" So do {slip.size - 1:.0f} more that year." if slip.size > 1 else ""
        return f"its cohort shrinks, from {rounded(slip.expected)} to {rounded(value)}.{others}"
    return f"{rounded(value, 6)}, where about {rounded(slip.expected, 2)} is expected."


def _suspects_in(name: str, table: Table, plus_group: bool) -> list[Suspect]:
    # A zero weight usually just stands for no fish. The analysis warns where some were caught.
    values = table.values if name == "catch" else np.where(table.values > 0, table.values, np.nan)
    slips = find_slips(values, plus_group=plus_group, least_sd=_LEAST_SD[name])
    if name != "catch":
        named = {(slip.age + step, slip.year + step) for slip in slips for step in (0, 1)}
        true = table.values[:-1] if plus_group else table.values
        slips += [each for each in find_shrinking(true) if (each.age, each.year) not in named]
    found = []
    for slip in slips:
        value = float(table.values[slip.age, slip.year])
        score = min(slip.score, ALARM) if slip.kind == "shrinks" else slip.score
        cell = table.rows[slip.age], table.columns[slip.year]
        likely = _likely_slip(value, slip.expected) if slip.kind == "cell" else ""
        why = _why(name, slip, value)
        whole = slip.kind not in ("cell", "shrinks")
        found.append(Suspect(name, cell, value, slip.expected, score, why, likely, whole))
    return found


def _stage_for(name: str) -> Stage[list[Suspect]]:
    @stage
    def found(analysis: Analysis) -> list[Suspect]:
        table = analysis.table(name)
        if table is None or (name == "stock-weights" and table == analysis.table("weights")):
            return []
        analysis.progress("Checking the tables")
        return _suspects_in(name, table, table.plus or analysis.read(has_plus_group))

    return found


_BY_TABLE = [_stage_for(name) for name in _LEAST_SD]


def suspects(analysis: Analysis) -> list[Suspect]:
    """The most suspect first."""
    found = [each for table in _BY_TABLE for each in table(analysis)]
    return sorted(found, key=lambda each: -each.score)[:MOST_SUSPECTS]


def suspect_notes(analysis: Analysis) -> list[Note]:
    """One for each table. Weights that only shrink are common, so they raise no warning."""
    alarming, notes = [each for each in suspects(analysis) if each.score > ALARM], []
    for name in _LEAST_SD:
        if found := [each for each in alarming if each.table == name]:
            more = f" The table Suspects has {len(found) - 1} more." * (len(found) > 1)
            cells = tuple(each.cell for each in found)
            notes.append(Note("warning", f"Suspect: {found[0].text}{more}", name, cells))
    return notes
