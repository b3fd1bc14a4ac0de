"""The catches and weights that look like typing errors, and what may have been meant."""

import math
from dataclasses import dataclass

import numpy as np

from yearclass.engine.checks.outliers import ALARM, Outlier, find_outliers, find_weight_losses
from yearclass.workbench.core.problems import Cell, Note
from yearclass.workbench.core.stages import Analysis, Stage, stage
from yearclass.workbench.core.table import Table
from yearclass.workbench.core.wording import EVERY_YEAR, counted, exact, rounded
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
    """The distance from the expected value, in standard deviations of logs."""
    why: str
    correction: str
    """The likely typing error and the value that may have been meant, if there is one."""
    whole: bool
    """Whether the cell stands for its whole year or age."""

    @property
    def place(self) -> str:
        age, year = self.cell
        return f"{table_title(self.table)}, age {age}{'' if year == EVERY_YEAR else f', {year}'}"

    @property
    def text(self) -> str:
        (age, year), why = self.cell, f"{self.why} {self.correction}".strip()
        return f"{self.table}, age {age}{'' if year == EVERY_YEAR else f' in {year}'}: {why}"


def _corrections(value: float) -> dict[float, tuple[str, bool]]:
    """Map each value that may have been meant to its error, and whether the digits suggest that."""
    text, found = exact(value), {}
    digits = [at for at, character in enumerate(text) if character.isdigit() and "e" not in text]
    for at in digits:
        if len(digits) > 1 and text[at] == text[at - 1 : at]:
            found[float(text[:at] + text[at + 1 :])] = "a doubled digit", True
            found[float(text[:at] + text[at] + text[at:])] = "a dropped digit", True
    point = "a misplaced decimal point"
    for factor, error in (
        (10, "a dropped digit" if value.is_integer() else point),
        (0.1, "an extra digit" if value.is_integer() else point),
        *((factor, "a factor of 1,000") for factor in (1e3, 1e-3)),
        *((factor, point) for factor in (100, 0.01)),
    ):
        found.setdefault(float(f"{value * factor:.12g}"), (error, False))
    return {meant: error for meant, error in found.items() if meant}


def _likely_correction(value: float, expected: float) -> str:
    if not value:
        return "Should it be missing, and not zero?"
    corrections = _corrections(value)
    distances = {meant: abs(math.log(meant) - math.log(expected)) for meant in corrections}
    best = min(distances, key=lambda meant: distances[meant] - 0.3 * corrections[meant][1])
    if distances[best] > _NEAR_ENOUGH:
        return ""
    return f"Perhaps {corrections[best][0]}: {rounded(best, 6)}?"


def _why(name: str, outlier: Outlier, value: float) -> str:
    if outlier.kind == "year shifted":
        way = "older" if outlier.size > 0 else "younger"
        unless = "" if name == "catch" else ", unless growth changed"
        return f"the whole year looks shifted one age {way}{unless}."
    if outlier.kind == "age shifted":
        return f"the whole age looks shifted one year {'late' if outlier.size > 0 else 'early'}."
    if outlier.kind == "year scaled":
        size = (
            f"{rounded(outlier.size, 2)} times"
            if outlier.size > 1
            else f"1/{1 / outlier.size:,.0f} of"
        )
        return f"the whole year is about {size} the years beside it. Is it in another unit?"
    if outlier.kind == "shrinks":
        fall = f"its cohort loses weight, from {rounded(outlier.expected)} to {rounded(value)}."
        others = counted(int(outlier.size) - 1, "other cohort")
        return f"{fall} The same is true of {others} that year." if outlier.size > 1 else fall
    return f"{rounded(value, 6)}, where about {rounded(outlier.expected, 2)} is expected."


def _suspects_in(name: str, table: Table, plus_group: bool) -> list[Suspect]:
    # A zero weight usually just stands for no fish. The analysis warns where some were caught.
    values = table.values if name == "catch" else np.where(table.values > 0, table.values, np.nan)
    outliers = find_outliers(values, plus_group=plus_group, least_sd=_LEAST_SD[name])
    if name != "catch":
        named = {
            (outlier.age + step, outlier.year + step) for outlier in outliers for step in (0, 1)
        }
        true = table.values[:-1] if plus_group else table.values
        outliers += [
            each for each in find_weight_losses(true) if (each.age, each.year) not in named
        ]
    found = []
    for outlier in outliers:
        value = float(table.values[outlier.age, outlier.year])
        score = min(outlier.score, ALARM) if outlier.kind == "shrinks" else outlier.score
        cell = table.rows[outlier.age], table.columns[outlier.year]
        likely = _likely_correction(value, outlier.expected) if outlier.kind == "cell" else ""
        why = _why(name, outlier, value)
        whole = outlier.kind not in ("cell", "shrinks")
        found.append(Suspect(name, cell, value, outlier.expected, score, why, likely, whole))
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
    """Return the suspect cells of all tables, the highest score first."""
    found = [each for table in _BY_TABLE for each in table(analysis)]
    return sorted(found, key=lambda each: -each.score)[:MOST_SUSPECTS]


def suspect_notes(analysis: Analysis) -> list[Note]:
    """Return a warning for each table with outliers. Loss of weight is common, and gives none."""
    alarming, notes = [each for each in suspects(analysis) if each.score > ALARM], []
    for name in _LEAST_SD:
        if found := [each for each in alarming if each.table == name]:
            more = f" The Suspects table lists {len(found) - 1} more." if len(found) > 1 else ""
            cells = tuple(each.cell for each in found)
            notes.append(
                Note("warning", f"Suspected typing error in {found[0].text}{more}", name, cells)
            )
    return notes
