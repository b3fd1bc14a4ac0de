"""What people read of each table, drawn without the app."""

import re
from contextlib import suppress
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from updates import BRIDGE_TABS, edited

from yearclass.tui.commands import settings as settings_list
from yearclass.tui.lines import width_of
from yearclass.tui.panes.form import FormPane
from yearclass.tui.panes.grid import Grid, GridCursor
from yearclass.workbench import StockError, open_stock
from yearclass.workbench.catalogue import INPUTS, METHODS, SETTINGS, result_named, results_of
from yearclass.workbench.core.cell_text import column_texts, corner_text, row_text
from yearclass.workbench.core.headline import Figure
from yearclass.workbench.core.kinds import Choice
from yearclass.workbench.core.patch import Patch
from yearclass.workbench.core.sheet import Sheet
from yearclass.workbench.core.stages import Analysis, Earlier
from yearclass.workbench.core.subject import Section
from yearclass.workbench.core.table import Table
from yearclass.workbench.data.fleet_settings import fleet_settings
from yearclass.workbench.editable import editable, is_editable

pytestmark = pytest.mark.usefixtures("short_runs", "shared_fits")

MACHINE_NAME = re.compile(
    r"\w_\w|[a-z]\.[a-z]{2}|\b(ssb|index-\w|total-\w|ages-\w|lengths-\w|fishery-\w|catch-[nw])|^[fmz]$"
)
SLOW = (
    "posterior",
    "decision",
    "influence",
    "profile",
    "retrospective",
    "leave-one-out",
    "verdict",
)
"""Each of these refits many times, so the statistical model leaves them to the quick methods."""


@cache
def analysis_of(sample, method):
    """What does not depend on the method is worked out once. The bridge has an edit to follow."""
    few = {"futures": 20, "draws": 80, "peels": 1, "what_if_columns": "m x1", "forecast_years": 3}
    if (sample, method) == ("goa-perch", "sam"):
        few["last_age"] = 10  # Its verdict refits without each of six fleets.
    stock = open_stock(sample).with_settings(method=method, **few)
    first = None if method == "pope" else analysis_of(sample, "pope")
    return Analysis(stock, reuse=first, since=Earlier("the baseline", edited(stock)))


def sheets(analysis):
    stock, method = analysis.stock, analysis.stock.setting("method")
    for name in filter(is_editable, {*INPUTS, *stock.tables, *SETTINGS}):
        yield name, editable(stock, name).sheet()
    for result in results_of(stock):
        slow = result.name.startswith(SLOW) if method == "statistical" else False
        if not slow and (result.name != "influence" or method == "pope"):
            with suppress(StockError):
                if (sheet := result.sheet(analysis)).table.rows:
                    yield result.name, sheet.compact()


def drawn(sheet, row=0, column=0, **options):
    lines = Grid(sheet, GridCursor(row, column), True, **options).lines(51, 9)
    assert all(width_of(line) <= 51 for line in lines)
    return lines


def text_of(lines):
    return ["".join(text for text, _ in line) for line in lines]


@pytest.mark.parametrize("method", [method.name for method in METHODS])
@pytest.mark.parametrize("sample", ["goa-perch", "simulated"])
def test_no_table_shows_a_machine_name_or_cuts_a_number(sample, method):
    found = dict(sheets(analysis_of(sample, method)))
    assert "numbers" not in found or set(BRIDGE_TABS) <= set(found)
    for name, sheet in found.items():
        table, columns = sheet.table, column_texts(sheet)
        words = [
            corner_text(sheet),
            sheet.unit,
            *(row_text(sheet, i) for i in range(len(table.rows))),
        ]
        words += [text for each in columns for text in (each.heading.words, each.heading.help)]
        assert not [text for text in words if MACHINE_NAME.search(text)], name
        for j, column in enumerate(columns if sheet.headings and not sheet.prose else ()):
            header, *rest = text_of(drawn(replace(sheet, heads=()), 0, j))
            assert column.heading.words in header, name
            value = table.values[0, j]
            hidden = np.isnan(value) or sheet.tokens
            assert hidden or column.cell(value) in " ".join(rest), name


def test_titles_labels_and_choices_fit():
    assert not [each.title for each in results_of(None) if len(each.title) > 25]
    assert not [each.label for each in SETTINGS.values() if len(each.label) > 23]
    kinds = [each.kind for each in SETTINGS.values() if isinstance(each.kind, Choice)]
    words = [kind.words(option) for kind in kinds for option in kind.options]
    assert not [text for text in words if len(text) > 22 or MACHINE_NAME.search(text)]


def test_every_label_is_drawn_whole_with_each_of_its_choices(start, monkeypatch):
    """Each is drawn in the form and in the list of all settings, at their sizes on 80x24."""
    desk = start("simulated").desk
    size, shown = desk.form.size, []
    monkeypatch.setattr(FormPane, "section", property(lambda _: Section("Any", tuple(shown))))
    monkeypatch.setattr(settings_list, "form_sections", lambda _: {"Any": shown})
    assert size.width == 28
    for setting in (*SETTINGS.values(), *fleet_settings("autumn").all):
        choices = setting.kind.options if isinstance(setting.kind, Choice) else ()
        for variant in [replace(setting, key="any", default=c) for c in choices] or [setting]:
            shown[:] = [variant]
            settings_list.list_settings(desk)
            form = [line[1:-1].strip(" ?") for line in text_of(desk.form.draw(*size))[1:3]]
            for text in (" ".join(form), text_of(desk.dialog.draw(76, 19))[1]):
                assert setting.label.strip() in text
                assert "…" not in text
                assert not choices or setting.kind.words(variant.default) in text


@pytest.mark.parametrize(
    ("name", "header"),
    [
        ("summary", "Year SSB Mean F Recruits Catch"),
        ("catch-options", "Option F Catch SSB 1981 Risk"),
    ],
)
def test_the_answer_fits_beside_the_form(name, header):
    sheet = result_named(name).sheet(analysis_of("goa-perch", "pope")).compact()
    assert " ".join(text_of(drawn(sheet))[0].split()).startswith(header)


def test_large_results_are_scaled_only_in_what_is_shown():
    table = Table((1, 2), (2000, 2001), np.array([[387_861_400, 2e6], [5e6, 1e6]]))
    sheet = Sheet(table, "fish").compact()
    assert (sheet.unit, sheet.table) == ("millions", table)
    units, first = (line.split() for line in text_of(drawn(sheet))[1:3])
    assert (units, first) == (["millions", "millions"], ["1", "387.9", "2.0"])
    assert Figure("Recruits", 9.25e6, "fish").value_text == "9.25 million"


def test_differences_name_settings_in_words():
    stock = open_stock("goa-perch")
    stock = replace(
        stock, scenarios={"less": Patch({"target": "f_times", "forecast_f_times": 0.5})}
    )
    for name in ("scenarios", "differences"):
        sheet = result_named(name).sheet(Analysis(stock))
        assert "forecast_f_times 0.5" in " ".join(sheet.table.remarks)
        shown = " ".join(sheet.compact().table.remarks)
        assert f"{SETTINGS['forecast_f_times'].label.strip()} 0.5" in shown
        assert not MACHINE_NAME.search(shown)


def test_the_year_class_is_a_tint_or_else_braces():
    sheet = Sheet(Table((1, 2), (2000, 2001), np.array([[11, 12], [21, 22]])))
    inks = {text.strip(): ink for line in drawn(sheet) for text, ink in line}
    assert [inks[text] for text in ("11", "22", "2000", "1")] == ["cursor", "cohort", "key", "key"]
    assert not set("[]{}\\") & set("".join(text_of(drawn(sheet))))
    marked = "".join(text_of(drawn(sheet, marks=True))).replace(" ", "")
    assert "[11]" in marked
    assert "{22}" in marked


def test_a_choice_is_highlighted_as_a_whole_row():
    sheet = result_named("catch-options").sheet(analysis_of("goa-perch", "pope")).compact()
    text, ink = drawn(sheet)[2][0]
    assert (text.split()[:3], len(text), ink) == (["F", "=", "0"], 50, "cursor")
