"""Adding, editing and removing a gear by its keys."""


def test_a_gear_is_split_off_edited_and_removed(start):
    terminal = start("shelf")
    desk = terminal.desk
    before = desk.stock

    def first(name):
        return desk.stock.tables[name].values[0, 0]

    total = first("catch")
    terminal.command("Add a gear")
    terminal.type("Beam trawl", "enter", "y")
    assert desk.tables.table == "catch-beam-trawl"
    terminal.type("10", "enter", "up")
    assert (first("catch"), first("catch-other")) == (total, total - 10)
    terminal.type("30", "enter")
    assert first("catch") == total + 20
    assert "The total catch changes too" in terminal.text
    terminal.press("ctrl+z")
    terminal.command("Remove a gear")
    terminal.press("enter", "k")
    assert desk.stock == before
