"""The long CSV file for FLR."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from made_up import frames, made_up
from numpy.testing import assert_allclose

from yearclass.workbench import Assessment, open_stock, save_stock

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
TABLES = {name: frame for name, frame in frames().items() if name != "index_trawl"}
WEIGHTS = TABLES["weights"]
DISCARDS = {
    "landed_share": WEIGHTS * 0 + 0.75,
    "landings_weights": WEIGHTS * 1.1,
    "discard_weights": WEIGHTS * 0.7,
}
AGES = {"mean_f_from": 2, "mean_f_to": 4}
STOCK = made_up(TABLES | DISCARDS, f_before_spawning=0.1, m_before_spawning=0.3, last_age=5, **AGES)


def slots_in(path):
    long = pd.read_csv(path, dtype={"age": str})
    groups = long.groupby("slot")
    values = {slot: rows.set_index(["age", "year"]).data.unstack() for slot, rows in groups}
    return values, groups.units.first().to_dict()


@pytest.mark.parametrize(
    ("units", "thousands"), [({}, 1), ({"number_unit": "millions", "weight_unit": "g"}, 1000)]
)
def test_flrs_own_sums_give_our_summary(units, thousands):
    run = Assessment(STOCK.with_settings(**units))
    with pytest.warns(UserWarning, match=r"<- c\(5, 2, 4\)"):
        run.export("x.csv")
    (x, unit), ours = slots_in("x.csv"), run.table("summary")
    assert len(x) == 17
    assert [unit[s] for s in ("stock", "stock.n", "stock.wt", "harvest")] == [
        "t",
        "1000",
        "kg",
        "f",
    ]
    alive = x["stock.n"] * np.exp(-x["harvest"] * x["harvest.spwn"] - x["m"] * x["m.spwn"])
    assert_allclose((alive * x["stock.wt"] * x["mat"]).sum(), ours.ssb)
    assert_allclose(x["harvest"].loc["2":"4"].mean(), ours.mean_f)
    assert_allclose(x["stock.n"].loc["1"], ours.recruits * thousands)
    assert_allclose(x["discards.n"].iloc[-1], TABLES["catch"].loc[5:].sum() / 4 * thousands)
    for slot, column in {"catch": "yield", "stock": "biomass", "landings": "landings"}.items():
        assert_allclose((x[f"{slot}.n"] * x[f"{slot}.wt"]).sum(), ours[column])
        assert_allclose(x[slot].loc["all"], ours[column])


def test_it_opens_again_with_the_same_results():
    (run := Assessment(STOCK)).export("x.csv")
    again = Assessment(open_stock("x.csv").with_settings(method="given", **AGES))
    columns = ["ssb", "mean_f", "recruits", "yield", "landings", "discards"]
    assert_allclose(again.table("summary")[columns], run.table("summary")[columns])


def test_parts_that_are_not_the_catch_give_no_share():
    Assessment(STOCK).export("x.csv")
    long = pd.read_csv("x.csv")
    long.loc[long.slot == "discards.n", "data"] *= 2
    long.to_csv("x.csv", index=False)
    with pytest.warns(UserWarning, match="is not the catch"):
        assert "landed-share" not in open_stock("x.csv").tables


def test_what_the_stock_lacks_is_said(cli):
    save_stock(made_up({"catch": TABLES["catch"]}), "bare")
    assert "no values for catch, catch.wt" in cli("export", "bare", "x.csv")[2]
    assert not slots_in("x.csv")[0]["discards.n"].any(axis=None)
    assert "--overwrite" in cli("export", "bare", "x.csv")[2]
    assert "table of that stock" in cli("export", "bare", "bare/catch.csv", "--overwrite")[2]
    assert "needs a history" in cli("export", "bering-cod", "cod.csv")[2]


def test_from_the_app(start):
    assert "c(NA, 11, 20)" in start().press("E", "f", "enter").text
    assert Path("gulf-of-alaska-perch-flr.csv").read_text().startswith("slot,age,year,")
