"""Result tables that point at the cells and settings to look at first."""

from dataclasses import replace

import numpy as np

from yearclass.engine.checks.outliers import FEWEST
from yearclass.workbench.checks import influence
from yearclass.workbench.checks.suspects import suspects
from yearclass.workbench.core.heading import CHANGE, Heading
from yearclass.workbench.core.sheet import Described, Link, Result, Sheet, sheet_of
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.core.wording import capital
from yearclass.workbench.data.titles import setting_title, table_title


def no_suspects(analysis: Analysis) -> str:
    catch = analysis.table("catch")
    if catch is None or min(catch.values.shape) < FEWEST:
        return (
            "No typing error is suspected in the weights. "
            f"Catches are checked only if there are at least {FEWEST} ages and {FEWEST} years."
        )
    return "No typing error is suspected in the catches or weights."


def _suspects(analysis: Analysis) -> Sheet:
    found = suspects(analysis)
    years = [year if isinstance(year := each.cell[1], int) else np.nan for each in found]
    columns: Described = {
        "age": ([int(each.cell[0]) for each in found], Heading("Age")),
        "year": (years, Heading("Year")),
        "value": (
            [each.value for each in found],
            Heading("Value", "", "The value in the input table"),
        ),
        "expected": (
            [each.expected for each in found],
            Heading("Expected", "", "The value predicted from the rest of the table"),
        ),
        "score": (
            [round(each.score, 1) for each in found],
            Heading("Score", "", "The distance from the expected value, in standard deviations"),
        ),
    }
    sheet = sheet_of(
        "table", [each.table for each in found], columns, [e.correction or e.why for e in found]
    )
    links = {
        row: Link("goes to the cell", table=each.table, cell=each.cell)
        for row, each in enumerate(found)
    }
    sheet = replace(sheet, mixed_units=True, links=links, if_empty=no_suspects(analysis))
    worded = replace(
        sheet,
        table=replace(
            sheet.table,
            row_name="cell",
            columns=sheet.table.columns[2:4],
            values=sheet.table.values[:, 2:4],
        ),
        row_words=tuple(each.place for each in found),
        remark_words=tuple(f"{each.correction} {capital(each.why)}".strip() for each in found),
    )
    return replace(sheet, for_people=worded)


def _influence(analysis: Analysis) -> Sheet:
    table = influence.influence(analysis)
    unit = f"% of {influence.result_name(analysis)}"
    return Sheet(replace(table, values=(100 * table.values).round(10)), unit)


def _of_settings(analysis: Analysis) -> Sheet:
    changes, name = influence.influence_of_settings(analysis), influence.result_name(analysis)
    heading = Heading(capital(name), CHANGE, "The change if this input were 10% higher")
    column = [100 * each for each in changes.values()], heading
    tables = {row: f"{table_title(table)} table" for table, row in influence.TABLE_ROWS.items()}
    words = tuple(tables.get(key) or setting_title(key) for key in changes)
    sheet = sheet_of("setting", list(changes), {"change": column})
    return replace(sheet, unit="%", row_words=words, if_empty=f"No setting changes the {name}.")


SUSPECTS = Result(
    "suspects", "Suspects", "Suspected typing errors in the catches and weights", _suspects
)
INFLUENCE = Result(
    "influence",
    "Influence",
    "The change in a result when each catch at age is 10% higher",
    _influence,
    on_request=True,
)
INFLUENCE_OF_SETTINGS = Result(
    "influence-of-settings",
    "Key settings",
    "The change in a result when each setting is 10% higher",
    _of_settings,
    on_request=True,
)
RESULTS = (SUSPECTS, INFLUENCE, INFLUENCE_OF_SETTINGS)
