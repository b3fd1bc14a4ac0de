"""EqSim against three runs of the R package msy."""

import pandas as pd
import pytest
from references import PUBLIC, by_age, needs_public_data, stock_of

from yearclass.workbench import Assessment

pytestmark = needs_public_data

FILES = {
    "numbers": "given_numbers",
    "f": "given_f",
    "catch": "catch",
    "m": "m",
    "maturity": "maturity",
    "catch_weights": "weights",
    "stock_weights": "stock_weights",
    "landed_fraction": "landed_share",
    "landings_weights": "landings_weights",
}
CURVES = {
    "Ricker": "ricker",
    "Bevholt": "beverton-holt",
    "Segreg": "segmented",
    "SegregBlim": "segmented-blim",
}
ROWS = {
    "Fmsy": "Fmsy",
    "Fmsy lower": "Fmsy_lower",
    "Fmsy upper": "Fmsy_upper",
    "Fp05": "Fp05_with_rule",
    "Fp05 without the rule": "Fp05_no_rule",
    "Flim": "Flim",
}


def as_msy_ran(name):
    folder = PUBLIC / "advice" / f"eqsim-{name}"
    given = pd.read_csv(folder / "input/settings.csv", index_col=0)["value"]
    settings = {
        "method": "given",
        "oldest": "plus",
        "framework": "ices",
        **given[["number_unit", "weight_unit", "mean_f_from", "mean_f_to"]],
        "blim": given["Blim"],
        "btrigger": given["Btrigger"],
        "eqsim_curves": [CURVES[each] for each in given["recruitment_models"].split()],
        "eqsim_autocorrelation": given["recruitment_autocorrelation"] != "none",
        "eqsim_biology_years": f"{given['bio_first_year']}-{given['bio_last_year']}",
        "eqsim_fishery_years": f"{given['sel_first_year']}-{given['sel_last_year']}",
        "eqsim_resample": given["bio_constant"] == "FALSE",
        "eqsim_f_cv": given["Fcv"],
        "eqsim_f_phi": given["Fphi"],
        "eqsim_ssb_cv": given["SSBcv"],
    }
    tables = {table: by_age(folder / f"input/{file}.csv") for file, table in FILES.items()}
    theirs = pd.read_csv(folder / "results/reference_points.csv", index_col=0)["mean"]
    return stock_of(settings, **tables), theirs


@pytest.mark.parametrize("name", ["plaice", "saithe", "turbot"])
def test_msy(name):
    stock, theirs = as_msy_ran(name)
    ours = Assessment(stock).table("eqsim")
    expected = {row: theirs[its] for row, its in ROWS.items()}
    assert ours["f"].to_dict() == pytest.approx(expected, abs=0.01)
    assert ours.loc["Fmsy", "landings"] == pytest.approx(theirs["MSY_landings"], rel=0.02)
    assert ours.loc["Fmsy", "ssb"] == pytest.approx(theirs["SSB_at_Fmsy"], rel=0.04)
