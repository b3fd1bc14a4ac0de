"""EqSim against three runs of the R package msy."""

import pytest
from msy_runs import as_msy_ran
from references import needs_public_data

from yearclass.workbench import Assessment

pytestmark = needs_public_data

ROWS = {
    "Fmsy": "Fmsy",
    "Fmsy lower": "Fmsy_lower",
    "Fmsy upper": "Fmsy_upper",
    "Fp05": "Fp05_with_rule",
    "Fp05 without the rule": "Fp05_no_rule",
    "Flim": "Flim",
}


@pytest.mark.parametrize("name", ["plaice", "saithe", "turbot"])
def test_msy(name):
    stock, theirs = as_msy_ran(name)
    ours = Assessment(stock).table("eqsim")
    expected = {row: theirs[its] for row, its in ROWS.items()}
    assert ours["f"][list(expected)].to_dict() == pytest.approx(expected, abs=0.01)
    assert ours.loc["Fmsy", "landings"] == pytest.approx(theirs["MSY_landings"], rel=0.02)
    assert ours.loc["Fmsy", "ssb"] == pytest.approx(theirs["SSB_at_Fmsy"], rel=0.04)
