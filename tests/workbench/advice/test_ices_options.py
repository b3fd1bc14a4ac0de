"""The ICES short-term forecast, against working groups' tables and by hand."""

import numpy as np
import pandas as pd
import pytest
from made_up import frames, made_up
from references import PUBLIC, needs_public_data, stock_of

from yearclass.workbench import Assessment, StockError, open_stock
from yearclass.workbench.advice.ices.rounding import rounded_as_ices

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
ADVICE = PUBLIC / "advice"
POINTS = ("Fmsy", "Fmsy_lower", "Fmsy_upper", "Fpa", "Flim", "Blim", "Bpa", "Btrigger", "tac")
ROWS = {"MSY approach": "advice", "F = 0": "zero", "F = F(2018)": "status quo F"}
ROWS |= {"TAC rollover": "last catch"}
COLUMNS = {"ssb_next": "next_ssb", "ssb_change_pct": "ssb_change"}
COLUMNS |= {"tac_change_pct": "catch_change", "advice_change_pct": "advice_change"}


def case(name):
    """A stock of start numbers alone, and its settings as given."""
    given = pd.read_csv(ADVICE / name / "input" / "settings.csv", index_col=0).value
    ages = pd.read_csv(ADVICE / name / "input" / "at_age.csv", index_col=0)
    names = {
        "start_numbers": "numbers",
        "weights": "catch_weight",
        "maturity": "maturity",
        "m": "m",
    }
    names |= {"stock_weights": "stock_weight", "landed_share": "landed_fraction"}
    names |= {"landings_weights": "landings_weight", "discard_weights": "discards_weight"}
    tables = {
        table: ages[column].to_frame(int(given.numbers_year))
        for table, column in names.items()
        if column in ages
    }
    keys = ("mean_f_from", "mean_f_to", "recruits", "advice_year", *POINTS)
    settings = {key.lower(): given[key] for key in keys if key in given}
    stock = stock_of({"oldest": "plus", "framework": "ices", "recruitment": "constant"}, **tables)
    cells = {(age, "selectivity"): value for age, value in ages.selectivity.items()}
    return stock.with_cells("future-biology", cells).with_settings(**settings), given


def plaice_from_its_history():
    read = {"landed_fraction.csv": "landed-share", "landings_weights.csv": "landings-weights"}
    read["discards_weights.csv"] = "discard-weights"
    stock, given = (
        open_stock(ADVICE / "eqsim-plaice" / "input", read=read),
        case("forecast-plaice")[1],
    )
    points = {key.lower(): given[key] for key in (*POINTS, "mean_f_from", "mean_f_to")}
    # The script averaged two landings weights of zero at age 1. We leave such zeros out.
    as_averaged = {(1, year): 0.212 / 3 for year in (2015, 2016, 2017)}
    stock = stock.with_cells("landings-weights", as_averaged)
    return stock.with_settings(method="given", oldest="plus", framework="ices", **points)


@needs_public_data
@pytest.mark.parametrize("from_history", [False, True])
@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("fsq", {}),
        ("tac", {"interim_catch": 125_000}),
        ("below_trigger", {"btrigger": 1.2e6, "bpa": 1.2e6}),
        ("below_blim", {"btrigger": 1.5e6, "bpa": 1.5e6, "blim": 1.1e6}),
        ("zero", {"btrigger": 1.5e6, "bpa": 1.5e6, "blim": 1.3e6}),
    ],
)
def test_plaice(name, changes, from_history):
    stock = case("forecast-plaice")[0].with_settings(recent_f=0.198709)
    stock = plaice_from_its_history() if from_history else stock
    ours = Assessment(stock.with_settings(previous_advice=140_000, **changes)).table(
        "catch-options"
    )
    theirs = pd.read_csv(ADVICE / "forecast-plaice/results" / f"scenarios_{name}.csv", index_col=0)
    theirs = theirs.drop(theirs.index[1]).rename(index=ROWS, columns=COLUMNS)
    theirs.index = theirs.index.str.replace("(2020)", "")
    assert ours.index[0] == "advice"
    np.testing.assert_allclose(ours.loc[theirs.index, theirs.columns], theirs, rtol=1e-4, atol=1e-3)


def row_for(stock, target, value):
    if target == "ssb":
        changes = {"blim": value, "bpa": None, "btrigger": 1e9}
        return Assessment(stock.with_settings(**changes)).table("catch-options").loc["SSB = Blim"]
    changes = {"target": target, f"forecast_{target}": value}
    return Assessment(stock.with_settings(**changes)).table("catch-options").loc["plan"]


@needs_public_data
def test_turbot():
    stock = case("forecast-turbot")[0].with_settings(recent_f=0.32)
    for _, row in pd.read_csv(ADVICE / "forecast-turbot/results/scenarios.csv").iterrows():
        ours = row_for(stock, row.target, row.target_value)[["f", "catch", "next_ssb"]]
        np.testing.assert_allclose(ours.astype(float), [row.f, row.catch, row.ssb_next], 1e-4, 1e-9)


@needs_public_data
def test_blue_whiting_and_its_rounding():
    stock = case("forecast-blue-whiting")[0].with_settings(tac=1751013.013)
    theirs = pd.read_csv(ADVICE / "forecast-blue-whiting/results/scenarios.csv", dtype=str)
    for _, row in theirs.iterrows():
        ours = row_for(stock, row.target, float(row.target_value))
        assert ours.catch == pytest.approx(float(row.catch), rel=1e-4, abs=1)
        assert ours.next_ssb == pytest.approx(float(row.ssb_next), rel=1e-4)
        # Their change starts from an SSB that is 0.6% under the one that their inputs give.
        ours["ssb_change"] = 100 * (float(row.ssb_next) / 3_645_041 - 1)
        for column in ("f", "ssb_change", "catch_change"):
            # At 0, 20 and 100 the figure shows on which side their solver stopped.
            if min(abs(abs(ours[column]) - edge) for edge in (0, 20, 100)) > 0.01:
                assert rounded_as_ices(ours[column]) == row[f"rounded_{column}"]


@pytest.mark.parametrize(
    ("value", "text"),
    [(0.35776, "0.36"), (0.12665, "0.127"), (0.1, "0.100"), (0.2, "0.20"), (-19.98, "-20.0")],
)
def test_rounding(value, text):
    assert rounded_as_ices(value) == text


def by_hand(f_before=0.0, interim=None, **points):
    """The run, and a function from the advice year's F to its catch, SSB, and the next SSB."""
    stock = made_up(framework="ices", f_before_spawning=f_before, mean_f_from=3, mean_f_to=5)
    run = Assessment(stock.with_settings(interim_catch=interim, **points))
    n, f = (run.table(name).to_numpy() for name in ("numbers", "f"))
    weights, mature = (frames()[name].to_numpy()[:, 0] for name in ("weights", "maturity"))
    pattern, recruits = f[:, -3:].mean(axis=1), np.exp(np.log(n[0, -10:]).mean())
    pattern /= pattern[2:5].mean()

    def year(n, f):
        alive = n * np.exp(-f - 0.2)
        catch = (n - alive) * f / (f + 0.2) @ weights
        ssb = n * np.exp(-f_before * f) @ (weights * mature)
        return catch, ssb, np.array([recruits, *alive[:-2], alive[-2:].sum()])

    def outcome(level, interim_f=f[2:5, -1].mean()):  # noqa: B008
        start = year(year(n[:, -1], f[:, -1])[2], interim_f * pattern)
        catch, ssb, after = year(start[2], level * pattern)
        return catch, ssb, year(after, level * pattern)[1], start[0]

    return run, outcome


@pytest.mark.parametrize("f_before", [0, 0.5])
def test_each_case_of_the_rule(f_before):
    outcome = by_hand(f_before)[1]
    ssb, rebuilt = outcome(0.3)[1], outcome(0)[2]
    blim = (outcome(0)[1] + rebuilt) / 2
    found = {}
    for name, points in {
        "above": {"btrigger": 0.9 * ssb},
        "cut": {"btrigger": 2 * ssb, "blim": ssb / 2},
        "recover": {"btrigger": 1.01 * blim, "blim": blim},
        "zero": {"btrigger": 2 * rebuilt, "blim": 1.01 * rebuilt},
    }.items():
        run = by_hand(f_before, fmsy=0.3, **points)[0]
        found[name] = row = run.table("catch-options").iloc[0]
        assert (row.catch, row.next_ssb) == pytest.approx(outcome(row.f)[::2])
        assert run.table("projection").catch[2022] == pytest.approx(row.catch, rel=1e-4)
    assert (found["above"].f, found["zero"].f) == (0.3, 0)
    assert found["cut"].f == pytest.approx(0.3 * outcome(found["cut"].f)[1] / (2 * ssb))
    assert found["recover"].next_ssb == pytest.approx(blim)


def test_an_intermediate_catch_sets_that_years_f():
    run, outcome = by_hand(interim=2000, fmsy=0.3, btrigger=1)
    given, advice = run.table("advice-assumptions").value, run.table("catch-options").iloc[0]
    catch, ssb, _, taken = outcome(0.3, given["f"])
    assert (taken, given["catch"], given["ssb"], advice.catch) == pytest.approx(
        (2000, 2000, ssb, catch)
    )


def test_an_assessment_that_runs_into_the_intermediate_year_takes_its_catch_there():
    stock = open_stock("shelf").with_settings(framework="ices", fmsy=0.3, btrigger=1, futures=50)
    usual = Assessment(stock).table("advice-assumptions").value
    assert usual["catch"] == pytest.approx(Assessment(stock).table("summary")["yield"].iloc[-1])
    assert Assessment(stock).table("projection").index[0] == stock.years[-1] + 2
    same, more = (
        Assessment(stock.with_settings(interim_catch=times * usual["catch"]))
        .table("advice-assumptions")
        .value
        for times in (1, 1.5)
    )
    assert same.tolist() == pytest.approx(usual.tolist(), rel=1e-5)
    assert more["f"] > 1.5 * usual["f"]
    assert more["ssb"] < usual["ssb"]


def test_the_chance_of_being_below_blim_is_near_a_half_where_ssb_lands_on_it():
    ssb = by_hand()[1](0.5)[2]
    options = by_hand(fmsy=0.1, blim=ssb, btrigger=ssb)[0].table("catch-options")
    assert 0.35 < options.risk["SSB = Blim"] < 0.6
    assert options.risk["zero"] < 0.05


def test_without_adopted_points_there_is_no_advice_and_no_status():
    run = by_hand()[0]
    assert np.isnan(run.table("catch-options").catch["advice"])
    for name in ("status", "risk"):
        with pytest.raises(StockError, match="Adopt reference points first"):
            run.table(name)
    notes = by_hand(fmsy=0.01, blim=1)[0].table("status").note
    assert (notes["fmsy"], notes["blim"]) == ("F is above it", "SSB is above it")


@pytest.mark.parametrize(
    ("points", "message"),
    [
        ({"blim": 900, "btrigger": 800}, r"Blim \(900\) is above MSY Btrigger \(800\)"),
        ({"interim": 1e7}, "cannot be taken, even at the maximum F"),
    ],
)
def test_impossible_input_is_refused(points, message):
    with pytest.raises(StockError, match=message):
        by_hand(**points)[0].table("catch-options")


@needs_public_data
def test_yield_in_reference_points_is_landings():
    stock = plaice_from_its_history()
    fmax = [
        Assessment(stock.with_settings(framework=each)).table("reference-points").f["Fmax"]
        for each in ("depletion", "ices")
    ]
    assert fmax == pytest.approx([0.280, 0.208], abs=0.002)


def test_fmsy_above_fpa_is_warned_of():
    run = by_hand(fmsy=0.3, fpa=0.2, btrigger=1)[0]
    run.table("catch-options")
    assert any("Fmsy is above Fpa" in note.text for note in run.notes if note.level == "warning")


def test_the_report_says_that_m_is_from_its_table(tmp_path):
    Assessment(open_stock("shelf").with_settings(futures=20, peels=1)).report(tmp_path / "r.html")
    assert '>M<td class="text">from its table<' in (tmp_path / "r.html").read_text()


def test_a_tac_that_the_stock_cannot_give_says_so():
    points = {"fmsy": 0.25, "btrigger": 35_000, "futures": 20}
    found = Assessment(open_stock("simulated").with_settings(framework="ices", tac=9e6, **points))
    assert (
        found.table("catch-options").note["last catch"].startswith("9,000,000 t cannot be caught")
    )
    assert any("Check that tac is in tonnes" in note.text for note in found.notes)


def test_the_assumptions_say_what_was_typed_in_the_plan():
    points = {"fmsy": 0.1, "btrigger": 30_000, "futures": 20}
    stock = open_stock("goa-perch").with_settings(framework="ices", **points)

    def notes(cells):
        return Assessment(stock.with_cells("plan", cells)).table("advice-assumptions").note

    typed = notes({(1980, "catch"): 5000, (1981, "recruits"): 777})
    assert (typed["f"], typed["catch"]) == ("From the catch", "As typed")
    assert typed["recruits 1980"].endswith("geometric mean of 1970-1979")
    assert typed["recruits 1981"].endswith("as typed")
    assert notes({(1980, "f"): 0.2})["f"] == "From the plan"
    assert notes({(1980, "f_times"): 1})["f"] == "F status quo"
