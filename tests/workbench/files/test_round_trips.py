"""What is written reads back the same, and what is mangled never crashes a reader."""

import zipfile
from dataclasses import replace
from html.parser import HTMLParser
from pathlib import Path
from tempfile import mkdtemp

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from other_formats import ASAP, LOWESTOFT, NOAA_VPA, write_set
from references import ROOT

from yearclass.workbench import Assessment, Stock, StockError, open_stock, save_stock
from yearclass.workbench.core.table import Table
from yearclass.workbench.editing.scenarios import with_scenario_saved
from yearclass.workbench.files.sources import SAMPLE_NAMES, open_source
from yearclass.workbench.files.text.options import ReadOptions

HOSTILE = "[bold]=1+1</script>\x1b[31m"


def read(path):
    return open_source(path, ReadOptions()).stock


@st.composite
def stocks(draw):
    first_age, first_year = draw(st.integers(0, 5)), draw(st.sampled_from([1, 1963]))
    ages = tuple(range(first_age, first_age + draw(st.integers(2, 4))))
    years = tuple(range(first_year, first_year + draw(st.integers(1, 4))))

    def table(most, plus=False):
        cell = st.one_of(st.floats(0, most), st.sampled_from([np.nan, 0.125, 1.0]))
        values = [0.5] + [draw(cell) for _ in range(len(ages) * len(years) - 1)]
        return Table(ages, years, np.array(values), plus=plus)

    tables = {"catch": table(1e12, plus=True), "m": table(5), "maturity": table(1)}
    tables |= {name: table(1e3) for name in ("weights", "stock-weights", "index-acoustic")}
    name = draw(st.one_of(st.just(HOSTILE), st.text(st.characters(codec="utf-8"), max_size=12)))
    stock = Stock(name=name, tables=tables).with_settings(**{"acoustic.start": 0.5})
    changed = stock.with_settings(terminal_f=0.2).with_cells("catch", {(ages[0], years[0]): 3})
    return with_scenario_saved(stock, changed, HOSTILE)


@given(stocks())
def test_a_stock_folder_reads_back(stock):
    save_stock(stock, folder := mkdtemp(dir="."))
    assert read(folder) == stock


@settings(max_examples=12)
@given(stocks(), st.sampled_from(["out.xlsx", "out"]))
def test_a_workbook_or_csv_export_reads_back(stock, name):
    Assessment(stock).export(out := Path(mkdtemp(dir="."), name))
    assert read(out) == stock


@given(stocks())
def test_a_lowestoft_set_reads_back(stock):
    Assessment(stock).export(out := mkdtemp(dir="."), format="lowestoft")
    again = read(out)
    assert {name: again.tables[name] for name in stock.tables} == stock.tables
    assert again.setting("acoustic.start") == 0.5


def test_a_lowestoft_export_keeps_biomass(cli):
    cli("export", "goa-perch", "set/index.txt", "--set", "last_age=25")
    ours = open_stock("goa-perch").with_settings(last_age=25)
    theirs = read("set").with_settings(mean_f_from=None, mean_f_to=None)
    theirs = theirs.with_settings(
        **{k: v for k, v in ours.settings.items() if k != "m" and "." not in k}
    )
    np.testing.assert_allclose(*(Assessment(each).table("summary") for each in (ours, theirs)))


def mangled(data, rng):
    data = bytearray(data)
    for _ in range(rng.integers(1, 4)):
        at = int(rng.integers(len(data) + 1))
        junk = [
            b"",
            b"\n",
            b" ",
            b",",
            b"-",
            b"9999",
            b"e9",
            b'"',
            b"#",
            b"*",
            b"\xff",
            b"\0",
            b".",
        ]
        data[at : at + int(rng.choice([0, 1, 1, 8, 999]))] = junk[rng.integers(len(junk))]
    return bytes(data)


def opens_or_explains(path):
    try:
        stock = read(path)
        assert len(stock.ages) >= 2
        Assessment(stock).table("projection")
    except StockError as error:
        assert len(str(error)) > 10


@pytest.mark.parametrize("seed", range(6))
def test_mangled_files_give_a_message_or_a_stock(seed):
    rng = np.random.default_rng(seed)
    write_set()
    save_stock(open_stock("bering-cod"), "cod")
    for name, text in (("asap.dat", ASAP), ("vpa.dat", NOAA_VPA)):
        Path(name).write_text(text)
    Path("catch.csv").write_text("Title\nage,2001,2002\n1,10,20.5\n2,30,\n3+,5,6\nTotal,45,26.5\n")
    files = [
        *Path().glob("*.*"),
        *Path("cod").iterdir(),
        *(Path("set", name) for name in LOWESTOFT),
    ]
    for path in files * 12:
        clean = path.read_bytes()
        path.write_bytes(mangled(clean, rng))
        opens_or_explains(path if path.parent == Path() else path.parent)
        path.write_bytes(clean)


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_mangled_workbooks_give_a_message_or_a_stock(kind):
    rng, clean = (
        np.random.default_rng(1),
        (ROOT / f"tests/fixtures/workbooks/stock.{kind}").read_bytes(),
    )
    for _ in range(10):
        Path(f"book.{kind}").write_bytes(mangled(clean, rng))
        opens_or_explains(f"book.{kind}")


def hostile_stock():
    stock = replace(open_stock("goa-perch"), name=HOSTILE, source="=cmd()")
    return with_scenario_saved(stock, stock.with_settings(m=0.2), "=1+1<b>")


@pytest.mark.usefixtures("short_runs", "shared_fits")
def test_text_never_becomes_a_formula():
    Assessment(hostile_stock()).export("out.xlsx")
    with zipfile.ZipFile("out.xlsx") as archive:
        xml = b"".join(archive.read(name) for name in archive.namelist())
    assert b"<f>" not in xml
    assert b"\x1b" not in xml
    assert b"[bold]=1+1&lt;/script&gt;" in xml
    Assessment(hostile_stock()).export("out")
    assert "\n'=1+1<b>," in Path("out/scenarios.csv").read_text()


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.text = set(), set(), ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes |= {name for name, _ in attributes}

    def handle_data(self, data):
        self.text += data


@pytest.mark.usefixtures("short_runs", "shared_fits")
def test_the_report_is_self_contained_and_keeps_text_as_text():
    Assessment(hostile_stock()).report("out.html")
    page = Page(html := Path("out.html").read_text())
    assert not {"script", "link", "img"} & page.tags
    assert not {"src", "href"} & page.attributes
    assert "\x1b" not in html
    for words in ("[bold]=1+1</script>", "=1+1<b>", "SHA-256", "Maturity is assumed", "terminal_f"):
        assert words in page.text
    assert html.count("<svg") > 20


@pytest.mark.usefixtures("short_runs", "shared_fits")
@pytest.mark.parametrize("sample", SAMPLE_NAMES)
def test_each_samples_report_is_small(cli, sample):
    assert cli("report", sample, "out.html")[0] == 0
    assert Path("out.html").stat().st_size < 300_000


@pytest.mark.usefixtures("short_runs", "shared_fits")
def test_the_hash_follows_the_inputs(cli):
    def stated(*more):
        cli("report", "bering-cod", "out.html", *more)
        return Path("out.html").read_text().partition("SHA-256")[2][:80]

    assert stated() == stated() != stated("--set", "m=0.6")


@pytest.mark.usefixtures("short_runs", "shared_fits")
@pytest.mark.parametrize(("command", "name"), [("export", "mine.xlsx"), ("report", "mine.html")])
def test_the_users_files_are_not_replaced_unasked(cli, command, name):
    Path(name).write_text("mine")
    assert "--overwrite" in cli(command, "bering-cod", name)[2]
    assert Path(name).read_text() == "mine"
    assert cli(command, "bering-cod", name, "--overwrite")[0] == 0
