def on_charts(start):
    terminal = start().press("shift+tab")
    assert terminal.desk.charts.active
    return terminal


def titles(terminal):
    return terminal.charts.splitlines()[0]


def test_the_arrows_read_off_the_same_year_in_each_chart(start):
    terminal = on_charts(start)
    for keys, year in (((), 1979), (("left", "left"), 1977), (("home", "right"), 1964)):
        assert titles(terminal.press(*keys)).count(str(year)) == 2
    assert titles(terminal.press("tab")).count("1979") == 2
    assert titles(terminal.press("shift+tab", "end", "right")).count("1979") == 2


def test_space_selects_the_chart_that_up_and_down_change(start):
    terminal = on_charts(start)
    charts = terminal.desk.charts
    first, second = charts.visible_charts
    terminal.press("space", "down")
    assert charts.visible_charts[0] == first
    assert charts.visible_charts[1] != second
    terminal.press("shift+left", "z")
    assert charts.visible_charts == (first,)
    terminal.press("space")
    assert charts.visible_charts != (first,)


def test_charts_grow_before_they_multiply(start):
    terminal = start()
    for size, rows, count in (((80, 24), 8, 2), ((160, 48), 22, 3)):
        lines = terminal.resize(*size).charts.splitlines()
        assert [line.count("│") + line.count("┤") for line in lines[1:-1]] == [count] * rows
