"""Every tab of every page can be read: words, whole numbers, and labels that fit."""

import re

import pytest
from references import PUBLIC, needs_public_data
from updates import BRIDGE_TABS, edited

from yearclass.workbench.pages.listing import COMPARE, PAGES

pytestmark = pytest.mark.usefixtures("short_runs", "shared_fits")

COD = PUBLIC / "files" / "cod-northsea-sam"
MACHINE_NAME = re.compile(r"\w*[A-Za-z0-9]_\w+|\b(index|total|ages|lengths|residuals|fit)-[a-z]\S*")
SLOW = ("influence", "posterior", "profile")


def faults(terminal):
    screen, found = terminal.screen, []
    found += [f"machine name {each[0]}" for each in MACHINE_NAME.finditer(screen)]
    found += [f"cut short: {each}" for each in re.findall(r".{0,20}…", screen)]
    found += re.findall(r"Internal error.*|\bnan\b|\binf\b", screen)
    desk = terminal.desk
    for pane in (desk.tables, desk.form, desk.charts):
        lines = pane.lines_for(*pane.size)
        if len(lines) > pane.size.height:
            found.append(f"the {pane.role} are too tall")
    if not desk.tables.shown.value and desk.tables.table not in ("scenarios", "suspects"):
        found.append("the tab holds no data")
    if len(desk.form.settings) > 9:
        found.append("the form is long")
    if terminal.tab != desk.tables.title_of(desk.tables.table):
        found.append("the tab's title is not whole")
    return found


@pytest.mark.parametrize(
    ("source", "method"),
    [
        ("goa-perch", "pope"),
        ("simulated", "xsa"),
        pytest.param(COD, "xsa", marks=needs_public_data),
    ],
)
def test_every_tab_of_every_page_can_be_read(start, source, method):
    terminal, found = start(source), {}
    desk = terminal.desk

    def read(tabs):
        for size in ((80, 24), (160, 48)):
            terminal.resize(*size)
            for page, name in tabs:
                desk.turn_to(page)
                desk.tables.show(name)
                if wrong := faults(terminal.press("escape")):
                    found[size, page.title, name] = wrong
                assert terminal.page == page.title

    desk.document.edit("set up", desk.stock.with_settings(method=method, futures=50, peels=2))
    terminal.press("b")
    read([(p, name) for p in PAGES for name in p.tab_names(desk.stock) if name not in SLOW])
    desk.document.edit("weights", edited(desk.stock))
    read([(COMPARE, name) for name in BRIDGE_TABS])
    assert found == {}
