"""The report leads with the advice, and the workbook with the same few sheets."""

import re
import zipfile
from pathlib import Path
from statistics import NormalDist

import numpy as np
import pytest

from yearclass.workbench import Assessment, open_stock
from yearclass.workbench.advice.ices import proposal
from yearclass.workbench.core.chart import Chart, Guide, Series
from yearclass.workbench.core.sheet import Sheet
from yearclass.workbench.core.table import Table
from yearclass.workbench.files.writers import markup

pytestmark = pytest.mark.usefixtures("short_runs")

ICES = {"framework": "ices", "forecast_years": 3}


def written(**settings):
    run = Assessment(open_stock("goa-perch").with_settings(**settings))
    run.report("out.html")
    page = Path("out.html").read_text()
    return run, page, re.search('<p class="advice">(.*?)</p>', page)[1]


def test_the_advice_is_the_first_option_and_the_inputs_come_last():
    run, page, sentence = written(**ICES, fmsy=0.1, btrigger=9000, blim=6000)
    catch = run.table("catch-options").catch["advice"]
    assert f"the catch in 1981 should be no more than {catch:,.0f} t." in sentence
    assert page.partition("<h2>Basis")[0].count("<svg") == 4
    order = ("Status", "Basis", "Catch options", "Summary", "Assumptions", "Verdict", "Inputs")
    places = [page.index(f"<h2>{title}") for title in (*order, "Settings")]
    assert places == sorted(places)
    assert page.index("SHA-256") > places[-1]
    assert places[3] < page.index(">Annex</h1>") < places[4]


def test_zero_catch_is_said_in_words():
    assert "should be zero" in written(**ICES, fmsy=0.1, btrigger=9e5, blim=6e5)[2]


@pytest.mark.parametrize("settings", [{}, ICES])
def test_without_adopted_points_the_sentence_is_not_advice(settings):
    run, _, sentence = written(**settings)
    year = 1981 if settings else 1980  # ICES has an intermediate year.
    assert f"a catch of {run.table('projection').catch[year]:,.0f} t in {year}" in sentence
    assert "This is not advice" in sentence


def rows_under(title, page):
    """Return the texts of each row of the first table in a section."""
    table = page.partition(f"<h2>{title}")[2].partition("</table>")[0]
    rows = [re.split("<t[dh](?: [^>]*)?>", row)[1:] for row in re.split("<tr[^>]*>", table)[1:]]
    return [[re.sub("<.*?>", "", cell) for cell in row] for row in rows]


def test_eqsim_runs_only_if_the_points_were_estimated_here(monkeypatch):
    proposed = (
        Assessment(open_stock("goa-perch").with_settings(**ICES)).table("find-points").proposed
    )
    adopted = {"fmsy": 0.1, "blim": proposed["Blim"], "bpa": proposed["Bpa"]}
    assert "by EqSim" in written(**ICES, **adopted)[1]
    monkeypatch.setattr(proposal, "eqsim_result", None)
    page = written(**ICES, fmsy=0.1, btrigger=9000, blim=6000)[1]
    assert "EqSim" not in page.partition("<h2>Settings")[0]


@pytest.mark.parametrize("settings", [{}, {**ICES, "fmsy": 0.1, "btrigger": 9e4, "tac": 5e7}])
def test_tonnes_are_tonnes_and_an_untuned_run_has_no_mohns_rho(settings):
    page = written(**settings)[1].partition("<h2>Settings")[0]
    assert not re.search(r"\b[kM]t\b", re.sub("<.*?>", " ", page))
    assert not re.search("Mohn&#x27;s rho( [-+]|<)", page)


def test_status_is_for_the_last_three_years_of_f_and_of_ssb():
    run = Assessment(open_stock("goa-perch").with_settings(**ICES))
    f = run.table("summary").mean_f.loc[1977:].to_numpy()
    ssb = np.r_[run.table("summary").ssb.loc[1978:], run.table("projection").ssb[1980]]
    fmsy, trigger = np.sort(f)[:2].mean(), np.sort(ssb)[:2].mean()
    rows = rows_under("Status", written(**ICES, fmsy=fmsy, btrigger=trigger)[1])
    assert [row[2:] for row in rows] == [
        ["1977", "1978", "1979"],
        [f"{each:.3f}" for each in f],
        ["! above" if each > fmsy else "✓ below" for each in f],
        ["1978", "1979", "1980"],
        [f"{each:,.0f}" for each in ssb],
        ["✓ above" if each > trigger else "! below" for each in ssb],
    ]


def test_a_management_plan_has_its_own_lines():
    plan = {"rule": "management-plan", "fmgt": 0.08, "rule_trigger": 12000}
    rows = rows_under("Status", written(**ICES, **plan, fmsy=0.1, btrigger=9000)[1])
    levels = {row[0]: row[1] for row in rows}
    assert (levels["Fmgt"], levels["SSBmgt"]) == ("0.08", "12,000")


def test_default_levels_give_no_status():
    marks = [
        {cell[0] for row in rows_under("Status", written(**settings)[1]) for cell in row if cell}
        for settings in ({}, {"limit_depletion": 0.2})
    ]
    assert [bool(each & {"✓", "!"}) for each in marks] == [False, True]


@pytest.mark.usefixtures("shared_fits")
def test_the_summary_has_95_percent_intervals():
    run = Assessment(open_stock("shelf").with_settings(futures=20, peels=1))
    run.report("out.html")
    page = Path("out.html").read_text()
    year, *cells = rows_under("Summary", page)[3]
    ninety = run.table("intervals").loc[int(year)]
    wider = NormalDist().inv_cdf(0.975) / NormalDist().inv_cdf(0.95)
    ends = [ninety.ssb * (end / ninety.ssb) ** wider for end in (ninety.ssb_5, ninety.ssb_95)]
    assert cells[3:6] == [f"{each:,.0f}" for each in (ninety.ssb, *ends)]
    assert page.partition("<h2>")[0].count("95% CI") == 3
    assert "<h2>Retrospective" in page


def test_a_warning_about_the_advice_stays_beside_it():
    page = written(**ICES, fmsy=0.3, fpa=0.2, btrigger=9000)[1]
    assert page.index("Fmsy is above Fpa") < page.index("<svg")


def test_biology_is_there_only_on_request(cli):
    for flags in ([], ["--biology"]):
        assert cli("report", "goa-perch", "out.html", *flags)[0] == 0
        assert ("<h2>Biology" in Path("out.html").read_text()) == bool(flags)


def test_a_stock_with_no_history_leads_with_graphs_of_its_forecast():
    Assessment(open_stock("bering-cod")).report("out.html")
    assert Path("out.html").read_text().partition("<h2>Catch options")[0].count("<svg") == 4


def test_a_wide_table_goes_on_in_blocks_and_loses_no_cell():
    values = 1001.0 + np.arange(60)
    html = markup.grid(Sheet(Table((1,), tuple(range(1960, 2020)), values[None])))
    assert re.findall("<td>([^<]*)", html) == [f"{each:,.0f}" for each in values]
    assert max(block.count("<td>") for block in html.split("<table")) <= 15


def test_values_that_are_assumed_or_depend_on_terminal_f_are_in_italics_with_a_footnote():
    table, last = Table((1,), (2000, 2001), np.array([[1.0, 2.0]])), np.array([[False, True]])
    for flag, reason in (
        ("guessed", "depend on the assumed terminal F"),
        ("assumed", "are assumed"),
    ):
        html = markup.grid(Sheet(table, **{flag: last}))
        assert "<td>1<td><i>2</i>" in html
        assert f'<p class="footnote">Values in italics {reason}' in html
    assert "italics" not in markup.grid(Sheet(table, guessed=np.zeros_like(last)))


def test_the_sheet_names_the_failed_checks_and_explains_the_percentages():
    _, page, sentence = written()
    front, _, annex = page.partition(">Annex</h1>")
    assert "(F status quo)" in sentence
    assert "! Terminal F:</b> 100% assumed (limit 50%)." in front
    assert "Catch change: the catch in 1980 relative to 1979." in front
    assert "Cryptic biomass<td" in annex
    assert not re.search("<td>[~?]", page)


def test_the_labels_of_equal_points_do_not_overlap():
    guides = Guide("y", 1, "Btrigger"), Guide("y", 1, "Bpa")
    html = markup.panels([Chart("SSB", "", (Series(*[np.arange(3.0)] * 2),), guides=guides)])
    first, second = map(int, re.findall(r'y="(\d+)">B', html))
    assert first - second >= 12


def test_a_chart_of_nothing_has_no_panel():
    assert not markup.panels([Chart("Empty", "", (Series(np.arange(3.0), np.full(3, np.nan)),))])


def test_the_workbook_leads_with_the_answer_and_keeps_every_result_by_name():
    run = Assessment(stock := open_stock("bering-cod"))
    run.export("out.xlsx")
    run.export("out")
    with zipfile.ZipFile("out.xlsx") as book:
        sheets = re.findall('<sheet name="(.*?)"(.*?)>', book.read("xl/workbook.xml").decode())
    shown = [name for name, rest in sheets if "hidden" not in rest]
    assert shown[:2] == ["about", "catch-options"]
    assert set(stock.tables) < set(shown)
    assert "projection" not in shown
    assert {path.stem for path in Path("out").glob("*.csv")} <= set(dict(sheets))
    assert open_stock("out.xlsx") == stock
