"""Waterfalls, as text and as SVG."""

from hypothesis import given, settings
from hypothesis import strategies as st
from rich.cells import cell_len

from yearclass.workbench.core.chart import Chart, Level
from yearclass.workbench.drawing.glyphs import in_ascii
from yearclass.workbench.drawing.svg import chart_svg
from yearclass.workbench.drawing.text import chart_lines


def waterfall(*levels):
    return Chart("SSB", "t", (), waterfall=(*levels, Level("New", levels[-1].value)))


def drawn(chart, width, height):
    return ["".join(text for text, _ in line) for line in chart_lines(chart, width, height)]


def test_each_bar_runs_from_the_level_before_to_the_level_after():
    chart = waterfall(Level("Old", 100), Level("Up", 200), Level("Down", 150))
    assert drawn(chart, 23, 6)[:5] == [
        "SSB",
        "Old  ┃            100 t",
        "Up   ███████████  +100%",
        "Down      ▐█████ -50.0%",
        "New       ┃       150 t",
    ]


def test_the_smallest_steps_are_summed_but_never_the_chosen_one():
    values = {"A": 101, "B": 150, "C": 152, "D": 155, "E": 120}
    steps = (Level(name, value, picked=name == "A") for name, value in values.items())
    lines = drawn(waterfall(Level("Old", 100), *steps), 40, 7)
    assert [(line.split()[0], line.split()[-1]) for line in lines[2:6]] == [
        *(("A", "+1.0%"), ("B", "+49.0%"), ("E", "-35.0%"), ("2", "+5.0%"))
    ]


@settings(max_examples=20)
@given(
    st.lists(st.floats(0, 1e12), min_size=2, max_size=30), st.integers(20, 120), st.integers(6, 30)
)
def test_any_waterfall_fits_and_its_labels_stay_text(values, width, height):
    chart = waterfall(*(Level("<b>\x1b[31m" * 4, value) for value in values))
    lines = drawn(chart, width, height)
    assert len(lines) == height and max(map(cell_len, lines)) <= width
    assert "\x1b" not in "".join(lines) and "<b>" not in chart_svg(chart)
    assert in_ascii("".join(lines).replace("\ufffd", "")).isascii()
