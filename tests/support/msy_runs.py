"""The stocks that the R package msy was run on, and its results."""

import pandas as pd
from references import PUBLIC, by_age, stock_of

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
