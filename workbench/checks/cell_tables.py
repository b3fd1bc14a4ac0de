"""Result tables that point at the cells and settings to look at first."""

from dataclasses import replace

import numpy as np

from yearclass.engine.checks.slips import FEWEST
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
        return f"No weight looks like a slip. Catches are checked from {FEWEST} ages and years."
    return "No catch or weight looks like a slip."


def _suspects(analysis: Analysis) -> Sheet:
    found = suspects(analysis)
    years = [year if isinstance(year := each.cell[1], int) else np.nan for each in found]
    columns: Described = {
        "age": ([int(each.cell[0]) for each in found], Heading("Age")),
        "year": (years, Heading("Year")),
        "value": ([each.value for each in found], Heading("Value", "", "What the table holds")),
        "expected": (
            [each.expected for each in found],
            Heading("Expected", "", "What the rest of the table suggests"),
        ),
        "score": (
            [round(each.score, 1) for each in found],
            Heading("Score", "", "The miss, in standard deviations"),
        ),
    }
    sheet = sheet_of(
        "table", [each.table for each in found], columns, [e.slip or e.why for e in found]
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
        remark_words=tuple(f"{each.slip} {capital(each.why)}".strip() for each in found),
    )
    return replace(sheet, for_people=worded)


def _influence(analysis: Analysis) -> Sheet:
    table = influence.influence(analysis)
    unit = f"% of {influence.result_name(analysis)}"
    return Sheet(replace(table, values=(100 * table.values).round(10)), unit)


def _of_settings(analysis: Analysis) -> Sheet:
    changes, name = influence.influence_of_settings(analysis), influence.result_name(analysis)
    heading = Heading(capital(name), CHANGE, "If this were 10% higher")
    column = [100 * each for each in changes.values()], heading
    words = tuple(
        f"{table_title(key.split()[0])} table" if key.endswith(" table") else setting_title(key)
        for key in changes
    )
    sheet = sheet_of("setting", list(changes), {"change": column})
    return replace(sheet, unit="%", row_words=words, if_empty=f"No setting moves the {name}.")


SUSPECTS = Result("suspects", "Suspects", "Catches and weights that look like slips", _suspects)
INFLUENCE = Result(
    "influence",
    "Influence",
    "How far 10% more in each catch moves a result",
    _influence,
    on_request=True,
)
INFLUENCE_OF_SETTINGS = Result(
    "influence-of-settings",
    "Key settings",
    "How far 10% more in each setting moves that result",
    _of_settings,
    on_request=True,
)
RESULTS = (SUSPECTS, INFLUENCE, INFLUENCE_OF_SETTINGS)
