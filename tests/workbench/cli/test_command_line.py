import io
import math
from contextlib import suppress
from pathlib import Path

import pandas as pd
import pytest
from numpy.testing import assert_allclose
from references import PAPERS

from yearclass.workbench import Assessment, StockError, open_stock, save_stock
from yearclass.workbench.cli import commands
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.files.sources import SAMPLE_NAMES, open_source
from yearclass.workbench.files.text.options import ReadOptions

pytestmark = pytest.mark.usefixtures("short_runs", "shared_fits")

BARE = PAPERS / "ito" / "aleutian-catch.csv"


def read(text):
    return pd.read_csv(io.StringIO(text), index_col=0)


def test_samples_are_listed(cli):
    assert [line.split()[0] for line in cli("samples")[1].splitlines()] == list(SAMPLE_NAMES)


@pytest.mark.parametrize("sample", SAMPLE_NAMES)
def test_run_prints_a_summary_and_charts(cli, sample):
    code, out, _ = cli("run", sample)
    assert code == 0
    assert "Biomass" in out
    assert "┤" in out
    assert "nan" not in out.split()


SLOW_TO_FIT = ("west-coast-perch", "simulated", "shelf")


@pytest.mark.parametrize("sample", SLOW_TO_FIT[:2])
def test_every_table_of_one_fit_is_finite_or_says_what_it_needs(sample):
    stock = open_stock(sample).with_settings(futures=50, peels=2)
    if sample == "west-coast-perch":  # The other samples profile the usual values.
        stock = stock.with_settings(profile_values=[0.05, 0.06])
    assessment, given = Assessment(stock), set()
    for name in assessment.table_names:
        if not name.startswith(("posterior", "decision", "influence")):  # Goose Island runs these.
            with suppress(StockError):
                table = assessment.table(name)
                assert len(table) or name == "suspects", name
                assert not table.isin([math.inf, -math.inf]).any(axis=None), name
                given.add(name)
    assert given >= {"summary", "intervals", "profile", "catch-options", "reference-points"}


@pytest.fixture
def shared_work(sample, monkeypatch):
    """Each command takes over the sample and the fits of the one before."""
    opened, analyses = open_source(sample, ReadOptions()), [None]

    def analysis(stock, **options):
        analyses.append(Analysis(stock, reuse=analyses.pop(), **options))
        return analyses[-1]

    monkeypatch.setattr(commands, "open_source", lambda *_: opened)
    monkeypatch.setattr(commands, "Analysis", analysis)


@pytest.mark.usefixtures("shared_work")
@pytest.mark.parametrize("sample", [name for name in SAMPLE_NAMES if name not in SLOW_TO_FIT])
def test_every_listed_table_prints_or_says_what_it_needs(cli, sample):
    for line in cli("table", sample)[1].splitlines():
        code, out, errors = cli(
            "table", sample, line.split()[0], "--set", "draws=80", "--set", "futures=50"
        )
        assert (
            out.count("\n") > ("suspects" not in line) if code == 0 else "yearclass: " in errors
        ), line
        assert "inf" not in out.replace("\n", ",").split(",")


def test_tables_keep_the_contracted_headers_and_full_precision(cli):
    summary = cli("table", "goa-perch", "summary")[1]
    assert summary.startswith("year,numbers,recruits,biomass,mean_biomass,ssb,yield,mean_f")
    assert cli("table", "goa-perch", "f")[1].startswith("age,1963,1964")
    assert cli("table", "goa-perch", "projection")[1].startswith("year,biomass,ssb,catch,f")
    assert_allclose(read(summary), Assessment(open_stock("goa-perch")).table("summary"), rtol=1e-14)


def test_set_changes_the_result(cli):
    out = cli("table", "goa-perch", "f", "--set", "terminal_f=0.5", "--set", "selectivity=0.5,1")[1]
    assert read(out)["1979"].tolist()[:3] == [0.25, 0.5, 0.5]


def test_a_bare_csv_states_its_assumptions_and_leaves_biomass_empty(cli):
    code, out, errors = cli("table", BARE, "summary", "--verbose")
    assert code == 0
    assert read(out).biomass.isna().all()
    assert read(out).numbers.notna().all()
    for key in ("m", "terminal_f", "selectivity", "oldest"):
        assert f"assumption: {key} is not given" in errors
    assert cli("run", BARE)[0] == 0


def test_a_stock_folder_gives_what_its_sample_does(cli):
    save_stock(open_stock("goa-perch"), "mine")
    assert cli("table", "mine", "summary") == cli("table", "goa-perch", "summary")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["run", "goa-perc"], 'Did you mean "goa-perch"'),
        (["table", "goa-perch", "numbrs"], 'Did you mean "numbers"'),
        (["run", "goa-perch", "--set", "terminalf=1"], 'Did you mean "terminal_f"'),
        (["run", "goa-perch", "--set", "m=abc"], "not a number"),
        (["run", "goa-perch", "--set", "m=-1"], "out of range"),
        (["run", "goa-perch", "--set", "m=0.1,0.2"], "one for each age"),
        (["run", "goa-perch", "--set", "last_age=99"], "does not fit this stock"),
        (["run", "goa-perch", "--set", "m"], "needs a value"),
        (["goa-perch"], "needs a terminal"),
    ],
)
def test_refusals_name_the_cause(cli, arguments, cause):
    code, out, errors = cli(*arguments)
    assert (code, out) == (1, "")
    assert cause in errors


def test_an_ambiguous_file_names_the_option_that_settles_it(cli):
    Path("catch.csv").write_text("age;2000;2001\n1;1,234;2,345\n2;3,456;4,567\n")
    code, _, errors = cli("table", "catch.csv", "catch")
    assert code == 1
    assert "--decimal comma" in errors
    assert "1,1.234,2.345" in cli("table", "catch.csv", "catch", "--decimal", "comma")[1]
