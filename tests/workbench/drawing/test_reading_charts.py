"""What a chart says in its title, and what its tints, bars and marks show."""

from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len

from yearclass.engine.arrays import floats
from yearclass.workbench import Assessment, open_stock
from yearclass.workbench.core.chart import Band, Chart, Guide, Heat, Series
from yearclass.workbench.drawing.glyphs import in_ascii
from yearclass.workbench.drawing.inks import BASIC, DARK, LIGHT
from yearclass.workbench.drawing.svg import chart_svg
from yearclass.workbench.drawing.text import Drawing

YEARS = np.arange(2001.0, 2005)
TONNES = floats([70e3, 10e3, 40e3, 22e3])
BEFORE = Series(YEARS, floats([35e3, 10e3, 50e3, 20e3]), "baseline", "baseline")
CATCH = Chart("Catch", "t", (BEFORE, Series(YEARS, TONNES)))
BANDED = replace(CATCH, bands=(Band(YEARS, TONNES / 2, TONNES + 2e4, "90%"),))
KOBE = Chart(
    "Kobe",
    "",
    (Series(floats([2, 1.5, 0.4]), floats([0, 0.5, 2]), mark="●", tag="2003", years=YEARS[:3]),),
    x_name="SSB/Bmsy",
    guides=(Guide("x", 1), Guide("y", 1)),
    quadrants=True,
)


def drawn(chart, cursor=None, *, marks=False, size=(39, 10)):
    return Drawing(chart, *size, marks).lines(cursor)


def text(lines):
    return ["".join(part for part, _ in line) for line in lines]


def cells(line):
    return [(letter, ink) for part, ink in line for letter in part]


def residuals(values):
    ages, years = np.arange(1.0, len(values) + 1), 2001.0 + np.arange(len(values[0]))
    return Chart("Survey", "", (), heat=Heat(ages, years, floats(values), signed=True))


@pytest.mark.parametrize(
    ("cursor", "says"),
    [
        (None, "22 kt in 2004 +10%"),
        (2001, "70 kt in 2001 +100%"),
        (2003, "40 kt in 2003 -20%"),
        (1990, "70 kt in 2001"),
    ],
)
def test_the_title_reads_off_a_year_and_its_change(cursor, says):
    assert text(drawn(CATCH, cursor))[0].startswith(f"Catch  {says}")


def test_the_cursor_reads_an_interval_that_runs_off_the_chart():
    title = text(drawn(replace(BANDED, most=(np.inf, 5e4)), 2001, size=(70, 10)))[0]
    assert "(35 to 90)" in title


def test_a_long_title_keeps_its_reading_whole():
    lines = text(drawn(replace(CATCH, title="Catch of the northern inshore fleet")))
    assert lines[0] == "Catch of the northern inshore fleet"
    assert lines[1].strip() == "22 kt in 2004 +10%"


def test_a_guessed_year_is_marked_without_colour():
    lines = text(drawn(replace(CATCH, guessed=(2004,)), marks=True))
    assert "~22 kt" in lines[0]
    assert "░" in lines[1][-8:]
    assert "░" not in lines[1][:-8]
    assert lines[-1].split() == ["2001", "2002", "2003", "2004"]
    assert "░ depends on terminal F" in "".join(lines)
    plain = in_ascii("\n".join(lines)).splitlines()
    assert plain[1].endswith(":::") and ": depends on terminal F" in "".join(plain)


def test_a_guessed_year_is_tinted_in_colour():
    lines = drawn(replace(CATCH, guessed=(2004,)))
    for line in lines[1:-1]:
        assert ["guessed-tint" in cells(line)[at][1] for at in (20, -1)] == [False, True]
    assert "~" not in text(lines)[-1]


@pytest.mark.parametrize("marks", [False, True])
@pytest.mark.parametrize("size", [(38, 10), (38, 6), (100, 20)])
@pytest.mark.parametrize("bars", [False, True])
def test_the_legend_explains_the_shading_however_full_the_plot_is(bars, size, marks):
    zigzag = Series(2001.0 + np.arange(30), np.tile([9e4, 1e3], 15))
    chart = Chart("Spawning biomass", "t", (zigzag,), guessed=(2029, 2030), bars=bars)
    for word, shown in (
        ("depends on terminal F", chart),
        ("assumed", replace(chart, guessed=(), assumed=chart.guessed)),
    ):
        lines = text(drawn(shown, marks=marks, size=size))
        assert f"░ {word}" in "".join(lines)
        assert len(lines) == size[1]
        assert any(line.split()[-1:] == ["2030"] for line in lines[-2:])


def test_the_report_shades_guessed_years_and_says_why():
    svg = ElementTree.fromstring(chart_svg(replace(CATCH, guessed=(2003, 2004))))
    assert svg.find("path[@class='shaded']").get("d").count("z") == 2
    assert {"depends on terminal F", "2003", "2004"} <= set(svg.itertext())


def test_a_band_is_a_tint_that_leaves_its_line_whole():
    line = replace(BANDED, series=BANDED.series[1:], bands=(replace(BANDED.bands[0], label=""),))
    bare = replace(line, bands=(Band(YEARS[:1], floats([9e4]), floats([9e4])),))
    assert text(drawn(line)) == text(drawn(bare))
    assert any(ink == "band-tint now" for row in drawn(line) for _, ink in row)
    assert "░" in "".join(text(drawn(line, marks=True)))


def test_bars_are_as_tall_as_their_values_whatever_the_baseline():
    rows = text(drawn(replace(CATCH, bars=True), marks=True))[1:-1]
    assert rows[1].startswith("  60┤")  # So each row is 10 kt, and zero is half a row up.
    eighths = [
        sum(max(" ▁▂▃▄▅▆▇█".find(row.ljust(39)[column]), 0) for row in rows)
        for column in (6, 14, 22, 30)
    ]
    assert eighths == [60, 12, 36, 22]
    assert any("⠀" < letter <= "⣿" for letter in "".join(rows))


@pytest.mark.parametrize("marks", [False, True])
def test_an_assumed_bar_is_pale_with_colour_and_without(marks):
    chart = Chart("Catch", "t", (Series(YEARS, TONNES),), bars=True, assumed=(2003, 2004))
    title, *_, foot, _ = text(drawn(chart, marks=marks))
    assert "22 kt? in 2004" in title
    assert [foot[column] == "░" for column in (6, 14, 22, 30)] == [False, False, True, True]
    svg = ElementTree.fromstring(chart_svg(replace(chart, assumed=(2004,))))
    bars = (svg.find(f"path[@class='{style}']") for style in ("bars", "assumed-bars"))
    assert [each.get("d").count("z") for each in bars] == [3, 1]


def test_only_a_limit_is_red():
    guides = Guide("y", 3e4, "limit", limit=True), Guide("y", 6e4, "target")
    spans = [span for line in drawn(replace(CATCH, guides=guides)) for span in line]
    assert [ink for part, ink in spans if "limit" in part] == ["guide"]
    assert [ink for part, ink in spans if "target" in part] == ["quiet"]


def test_the_kobe_plot_colours_its_quadrants_and_names_its_last_year():
    lines = drawn(KOBE, size=(39, 14))
    corners = [cells(lines[row])[column][1].split()[0] for row in (3, -3) for column in (6, -1)]
    assert corners == ["bad-tint", "doubt-tint", "doubt-tint", "good-tint"]
    assert [part for line in lines for part, ink in line if "cursor" in ink] == ["2003", "●"]
    assert "0.5 in 2002" in text(drawn(KOBE, 2002))[0]


def test_a_residual_map_has_one_row_an_age_and_signs():
    chart = residuals([[-2, 0], [0, 0], [0, 0], [0, 0], [0, 2]])
    for marks in (False, True):
        rows = text(drawn(chart, marks=marks))[1:6]
        assert [row.split()[0] for row in rows] == ["5", "4", "3", "2", "1"]
        assert ["+" in row for row in rows] == [True, False, False, False, False]
        assert ["-" in row for row in rows] == [False, False, False, False, True]
    assert "+2 age 5, 2002" in text(drawn(chart, 2002))[0]


def test_pooled_ages_are_labelled_as_ranges():
    values = np.zeros((11, 2))
    values[3, 0] = 1
    rows = text(drawn(residuals(values)))[1:7]
    assert [row.split()[0] for row in rows] == ["11", "9-10", "7-8", "5-6", "3-4", "1-2"]
    assert [row.split()[0] for row in rows if "+" in row] == ["3-4"]


def test_scenarios_differ_in_colour_and_in_marks():
    lines = [Series(YEARS, np.full(4, n + 1.0), "scenario", mark="AB"[n], shade=n) for n in (0, 1)]
    chart = Chart("Catch", "t", tuple(lines))
    inks = {ink for line in drawn(chart)[1:] for _, ink in line}
    assert {"scenario-0", "scenario-1"} <= inks
    assert all("".join(text(drawn(chart, marks=True))).count(mark) > 1 for mark in "AB")


@pytest.mark.parametrize("chart", [BANDED, replace(BANDED, bars=True), KOBE, residuals([[1, -1]])])
def test_every_glyph_has_a_stand_in_and_every_ink_a_style(chart):
    assert in_ascii("".join(text(drawn(chart, 2002, marks=True)))).isascii()
    for palette in (DARK, LIGHT, BASIC):
        for line in drawn(chart, 2002, marks=not palette.tints):
            assert all(palette.style(ink) is not None for _, ink in line)


@given(
    st.lists(st.floats(), min_size=1, max_size=60).map(floats),
    st.tuples(st.integers(1, 90), st.integers(1, 30)),
    st.sampled_from([None, 2003, np.inf]),
    st.booleans(),
)
def test_any_bars_or_map_fit_their_space(values, size, cursor, marks):
    line = Series(2001.0 + np.arange(len(values)), values, label="鱈の調査")
    tame = np.where(np.abs(values) < 1e100, values, np.nan)
    for chart in (
        Chart("鱈", "t", (line,), bars=True),
        residuals([tame]),
        residuals(tame[:, None]),
    ):
        lines = text(drawn(chart, cursor, marks=marks, size=size))
        assert len(lines) == size[1]
        assert max(map(cell_len, lines)) <= size[0]


def test_the_report_draws_bars_quadrants_and_labels():
    bars = ElementTree.fromstring(chart_svg(replace(CATCH, bars=True)))
    assert bars.get("aria-label") == "Catch: 22,000 t in 2004"
    assert bars.find("path[@class='bars']").get("d").count("z") == 4
    kobe = ElementTree.fromstring(chart_svg(KOBE))
    assert [len(kobe.findall(f"path[@class='{c}']")) for c in ("good", "doubt", "bad")] == [1, 2, 1]
    assert {"2003", "SSB/Bmsy"} <= set(kobe.itertext())


def test_the_report_puts_a_value_that_depends_on_terminal_f_in_italics(tmp_path):
    run = Assessment(open_stock("goa-perch"))
    run.report(tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text()
    biomass = run.table("summary").biomass[1979]
    assert f'<tspan font-style="italic">{biomass:,.0f} t</tspan> in 1979' in page
    assert "~" not in page
