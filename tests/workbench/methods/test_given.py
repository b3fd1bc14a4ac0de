"""N and F from another program."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from yearclass.workbench import Assessment, StockError, open_stock

AGES, YEARS, M = [1, 2, 3, 4], [2001, 2002, 2003, 2004, 2005], 0.2
F = np.outer([0.1, 0.3, 0.5, 0.4], [1.0, 1.2, 0.8, 0.9, 1.1])
WEIGHTS = np.array([0.5, 1.0, 2.0, 3.0])


def numbers():
    n = np.zeros(F.shape)
    n[:, 0], n[0] = [1000, 600, 300, 200], [1000, 1500, 800, 1200, 900]
    for year in range(4):
        alive = n[:, year] * np.exp(-F[:, year] - M)
        n[1:, year + 1] = alive[0], alive[1], alive[2] + alive[3]
    return n


N = numbers()
CATCH = N * F / (F + M) * (1 - np.exp(-F - M))


def write(changes=None):
    tables = {"catch": CATCH, "given-numbers": N, "given-f": F} | (changes or {})
    tables |= dict.fromkeys(("weights", "stock-weights"), np.outer(WEIGHTS, np.ones(5)))
    tables["maturity"] = np.ones(F.shape)
    Path("stock").mkdir(exist_ok=True)
    for name, values in tables.items():
        if values is not None:
            frame = pd.DataFrame(values, pd.Index([1, 2, 3, "4+"], name="age"), YEARS)
            frame.to_csv(f"stock/{name}.csv")
    return open_stock("stock")


def given(changes=None, **settings):
    return Assessment(write(changes).with_settings(method="given", m=M, **settings))


def said(run):
    return " ".join(note.text for note in run.notes)


def test_the_history_is_as_given_whatever_the_catch():
    for run in (given(), given({"catch": CATCH * 1.1})):
        np.testing.assert_allclose(run.table("numbers"), N)
        np.testing.assert_allclose(run.table("summary")["ssb"], WEIGHTS @ N)
        assert "edits to the catch, or to M, do not change them" in said(run)
        assert not [note for note in run.notes if note.level == "warning"]


def test_the_forecast_starts_from_the_survivors():
    alive = N[:, -1] * np.exp(-F[:, -1] - M)
    start = [N[0].mean(), alive[0], alive[1], alive[2] + alive[3]]
    ahead = given(recruit_sd=0).table("projection")
    assert ahead["ssb"].iloc[0] == pytest.approx(WEIGHTS @ start)


def test_a_younger_plus_group_keeps_the_numbers_and_their_survivors():
    run = given(last_age=3)
    n, f = (run.table(name).to_numpy()[-1] for name in ("numbers", "f"))
    np.testing.assert_allclose(n, N[2:].sum(axis=0))
    np.testing.assert_allclose(n * np.exp(-f), (N * np.exp(-F))[2:].sum(axis=0))


def test_numbers_in_another_unit_do_not_match_the_catch():
    assert given().table("verdict").loc["given catch", "value"] == pytest.approx(0, abs=1e-9)
    run = given({"given-numbers": N * 1000})
    assert run.table("verdict").loc["given catch", "holds"] == 0
    assert "1,000 times the catch" in said(run)


def test_another_m_shows_in_the_cohorts():
    assert given().table("verdict").loc["given cohorts", "value"] == pytest.approx(0, abs=1e-9)
    run = Assessment(write().with_settings(method="given", m=M + 0.2))
    assert run.table("verdict").loc["given cohorts", "value"] == pytest.approx(np.expm1(0.2))
    assert "N does not follow from F and M" in said(run)


def test_the_way_past_missing_years_works():
    short = {"given-f": np.where(np.array(YEARS) < 2003, np.nan, F)}
    with pytest.raises(StockError, match=r"given-f is missing .* or set first_year=2003\."):
        given(short).table("summary")
    np.testing.assert_allclose(given(short, first_year=2003).table("f"), F[:, 2:])


def test_a_missing_table_is_named():
    with pytest.raises(StockError, match="needs the table given-f"):
        given({"given-f": None}).table("summary")


def test_every_table_gives_a_result_or_a_message():
    run, worked = given(futures=20), set()
    for name in run.table_names:
        try:
            run.table(name)
            worked.add(name)
        except StockError as error:
            assert str(error).endswith(".")
    assert {"catch-options", "reference-points", "risk"} <= worked
    assert not {"retrospective", "influence"} & worked


@pytest.mark.parametrize("times", [1, 50])
def test_results_beside_plain_tables_are_read_if_they_give_the_catch(times):
    stock = write({"given-numbers": None, "given-f": None, "numbers": N * times, "f": F})
    assert ("given-f" in stock.tables) == ("given-numbers" in stock.tables) == (times == 1)
    assert stock.setting("method") == "pope"


@pytest.mark.parametrize("blanks", [6, 5], ids=["in their places", "a place early"])
def test_the_f_and_n_files_of_a_lowestoft_set_are_read(blanks):
    (data := Path("herring/data")).mkdir(parents=True)
    (data / "control.txt").write_text("Not a table\n")
    files = {"canum": (2, CATCH), "f": (11, F), "n": (12, N)}
    for name, (code, values) in files.items():
        rows = "\n".join(" ".join(map(repr, row)) for row in values.T.tolist())
        (data / f"{name}.txt").write_text(f"Title\n1 {code}\n2001 2005\n1 4\n1\n{rows}\n")
    listed = "****\ncanum.txt\n" + "****\n" * blanks + "f.txt\nn.txt\ncontrol.txt\n"
    (data / "index.txt").write_text(f"Title\n1\n{listed}")
    run = Assessment(open_stock("herring").with_settings(method="given"))
    np.testing.assert_allclose(run.table("numbers"), N)
    np.testing.assert_allclose(run.table("f"), F)


@pytest.mark.parametrize("is_plus", [True, False])
def test_an_unmarked_plus_group_is_seen_in_the_given_numbers(is_plus):
    n = N.copy()
    if not is_plus:
        n[3, 1:] = (N * np.exp(-F - M))[2, :-1]
    write({"given-numbers": n, "catch": CATCH * n / N})
    for path in Path("stock").iterdir():
        path.write_text(path.read_text().replace("4+", "4"))
    assert open_stock("stock").setting("oldest") == ("plus" if is_plus else "incomplete")
