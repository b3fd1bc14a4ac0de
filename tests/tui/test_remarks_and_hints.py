"""Remarks are whole or brief, the hint holds its height, and red marks what is over a limit."""

from yearclass.workbench import Assessment, open_stock


def inked(pane, ink):
    lines = pane.lines_for(*pane.size)
    return [text.strip() for line in lines for text, each in line if text and each == ink]


def on(terminal, page, table):
    terminal.command(f"Page: {page}")
    terminal.desk.tables.show(table)
    return terminal.press("escape")


def test_a_narrow_verdict_has_brief_evidence(start):
    terminal = on(start("simulated"), "Checks", "verdict")
    rho = Assessment(terminal.desk.stock).table("verdict").value["retrospective"]
    row = next(line for line in terminal.lines if "Retrospective bias" in line)
    assert f"rho {rho:+.2f} (-0.15 to 0.20)" in row


def test_a_wide_verdict_wraps_and_a_click_finds_the_row(start):
    terminal = on(start(size=(160, 48)), "Checks", "verdict")
    tables = terminal.desk.tables
    y = next(y for y, line in enumerate(terminal.lines) if "Not checked" in line)
    tables.point_at(5, y - 1)
    assert tables.cell[0] == "Not checked"
    assert "or report the range in the Sensitivity table." in " ".join(inked(tables, "quiet"))


def test_programs_still_read_table_names_in_the_verdict():
    notes = Assessment(open_stock("goa-perch")).table("verdict").note
    assert "total-class-4 is left out" in notes["unused data"]


def test_the_hint_keeps_its_height_until_the_table_changes(start):
    terminal = on(start(), "Checks", "verdict")
    heights = [terminal.press("down").desk.tables.size.height for _ in range(8)]
    heights += [terminal.press("up").desk.tables.size.height for _ in range(8)]
    assert heights == sorted(heights, reverse=True)
    assert on(terminal, "Data", "catch").desk.tables.size.height > heights[-1]


def test_only_risks_over_the_accepted_level_are_red(start):
    terminal = on(start("goose-island-perch"), "Compare", "scenarios")
    risks = Assessment(terminal.desk.stock).table("scenarios").risk.iloc[1:]
    assert len(inked(terminal.desk.tables, "warning")) == (risks > 0.05).sum() > 0
