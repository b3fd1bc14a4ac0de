import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len

from yearclass.workbench.core.chart import Band, Chart, Series
from yearclass.workbench.drawing.text import chart_lines

anything = st.lists(st.floats(), max_size=12).map(lambda values: np.array(values, dtype=float))


def text_of(chart, width, height):
    return ["".join(text for text, _ in line) for line in chart_lines(chart, width, height)]


@given(anything, anything, st.integers(1, 120), st.integers(1, 40))
def test_no_values_can_abort_plotext(x, y, width, height):
    x, y = x[: len(y)], y[: len(x)]
    series = (Series(x, y), Series(y, x, "baseline"))
    band = Band(np.arange(len(x), dtype=float), x, y)
    lines = text_of(Chart("Any", "t", series, (band,)), width, height)
    assert len(lines) == height
    assert max(map(cell_len, lines)) <= width


def test_ticks_are_round_and_years_are_whole():
    years = np.arange(1963.0, 1980)
    lines = text_of(Chart("Biomass", "t", (Series(years, np.linspace(86e4, 3e4, 17)),)), 40, 12)
    assert lines[0] == "Biomass  30 kt in 1979"
    assert lines[-1].split() == ["1965", "1970", "1975"]
    ticks = [line.split("┤")[0].strip() for line in lines if "┤" in line]
    assert ticks == ["800", "600", "400", "200", "0"]


def test_a_gap_is_not_joined():
    y = np.array([1, 1, np.nan, np.nan, np.nan, 1, 1])
    drawn = [
        line[5:].strip()
        for line in text_of(Chart("Gap", "", (Series(np.arange(7.0), y),)), 40, 8)[1:-1]
    ]
    assert " " * 15 in max(drawn, key=len)
