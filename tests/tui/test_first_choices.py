"""Newly read files get their first choices as settings, so every route gives one answer."""

import io

import pandas as pd
import pytest
from made_up import frames
from numpy.testing import assert_allclose
from references import PUBLIC, needs_public_data

from yearclass.workbench import Assessment, open_stock, save_stock
from yearclass.workbench.files.resolve import draft

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture
def files(tmp_path):
    """The catch runs to 6+, and the survey only to age 1."""
    tables = frames()
    tables["catch"] = tables["catch"].rename(index={6: "6+"})
    tables["index_trawl"] = tables["index_trawl"].loc[:2, :2020].drop(2)
    (tmp_path / "files").mkdir()
    for name, frame in tables.items():
        frame.to_csv(tmp_path / "files" / f"{name.replace('_', '-')}.csv", index_label="age")
    return tmp_path / "files"


def ssb(stock):
    return Assessment(stock).table("summary").ssb


def test_every_route_to_xsa_gives_one_answer(files, start, cli):
    printed = cli("table", files, "summary", "--set", "method=xsa")[1].splitlines()[-1]
    by_key = start(files).press("T", "x").desk.stock
    assert by_key.setting("last_age") == 3
    save_stock(open_stock(files), "saved")
    (toml := files.parent / "work/saved/stock.toml").write_text(
        toml.read_text() + 'method = "xsa"\n'
    )
    by_form = start(files).set("method", "xsa").desk.stock
    for stock in (by_form, open_stock(files).with_settings(method="xsa"), open_stock("saved")):
        assert ssb(stock).equals(ssb(by_key))
    assert float(printed.split(",")[5]) == ssb(by_key).iloc[-1]


def test_an_untuned_run_keeps_all_its_ages(files):
    stock = open_stock(files)
    back = stock.with_settings(method="xsa").with_settings(method="pope")
    assert stock.setting("last_age") == back.setting("last_age") == 6
    assert stock.with_settings(method="xsa", last_age=5).setting("last_age") == 5


def test_mean_f_covers_the_bulk_of_the_catch_weight(tmp_path, cli):
    """By weight the ages hold 5, 15, 40, 30 and 10%. By numbers, age 1 has nearly half."""
    (tmp_path / "two").mkdir()
    for name, values in (("catch", [50, 30, 20, 10, 2]), ("weights", [0.1, 0.5, 2, 3, 5])):
        table = pd.DataFrame({2000: values, 2001: values}, range(1, 6))
        table.to_csv(tmp_path / "two" / f"{name}.csv", index_label="age")
    assert "Mean F is over ages 3-4" in cli("import", tmp_path / "two", "kept")[2]
    assert open_stock("kept").settings.items() >= {"mean_f_from": 3, "mean_f_to": 4}.items()


def test_work_recovered_from_before_first_choices_is_no_outside_change(files, start, monkeypatch):
    with monkeypatch.context() as earlier:
        earlier.setattr(draft, "with_first_choices", lambda stock: (stock, []))
        terminal = start(files).type("77", "enter")
        edited = terminal.desk.stock
        terminal.close(discard=False)
    terminal = start(files)
    assert terminal.desk.stock == edited
    assert "changed outside" not in terminal.text


def test_what_a_paste_or_a_file_leaves_out_is_said(files, start):
    text = "age,2019,2020,Share\n1,5,6,0.3\n2,7,8,0.4\n"
    assert '"Share" is left out' in start(files).paste(text).text
    (files.parent / "work" / "more.csv").write_text(text)
    terminal = start(files).command("Read a file into").type("more.csv", "enter")
    assert '"Share" is left out' in terminal.text


@needs_public_data
def test_haddock_takes_its_assessors_ages_and_a_plus_group_that_can_be_tuned():
    stock = open_stock(PUBLIC / "files" / "haddock-northsea")
    assert (stock.setting("mean_f_from"), stock.setting("mean_f_to")) == (2, 4)
    assert ssb(stock.with_settings(method="xsa")).iloc[-1] == pytest.approx(144_000, rel=0.01)


@needs_public_data
@pytest.mark.parametrize(
    ("name", "method"),
    [
        ("cod-northsea-2002", "xsa"),
        ("cod-northsea-sam", "xsa"),
        ("frasyr-ex1", "adapt"),
        ("haddock-northsea", "xsa"),
        ("herring-northsea-sam", "statistical"),
        ("winterflounder-gb", "xsa"),
        ("yellowtail-sne-asap3", "xsa"),
    ],
)
def test_a_real_stock_gets_a_verdict_and_a_forecast_by_the_method_advised(name, method, cli, start):
    source, printed = PUBLIC / "files" / name, {}
    assert f"set method={method}." in cli("table", source, "catch", "--verbose")[2]
    for table in ("verdict", "projection"):
        printed[table] = cli("table", source, table, "--set", f"method={method}")[1]
    terminal = start(source).press("T", method[0])
    for table, text in printed.items():
        shown = terminal.command(f"Table: {table.capitalize()}").desk.tables.sheet.table
        expected = pd.read_csv(io.StringIO(text), index_col=0)[list(shown.columns)]
        on_screen = pd.DataFrame(shown.values, columns=shown.columns)
        if table == "verdict":  # On screen, the checks that do not apply are folded into one row.
            on_screen, expected = (
                each.dropna(how="all").sort_values(["limit", "value"])
                for each in (on_screen, expected)
            )
        assert_allclose(on_screen, expected, rtol=1e-4, atol=1e-3)
