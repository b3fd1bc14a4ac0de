"""The statistical model's influence map, which makes no new fit, against new fits."""

from dataclasses import replace

import numpy as np
import pytest
from bench_checks import in_turn
from numpy.testing import assert_allclose

from yearclass.workbench import Assessment, open_stock
from yearclass.workbench.methods.statistical import fitting

WHOLE = open_stock("simulated")
SMALL = WHOLE.with_settings(
    first_year=WHOLE.years[-10], fit_catch="numbers", full_age=4, block_years=0
)
YEARS = [WHOLE.years[at] for at in (-9, -4, -1)]
WITH_A_GAP = SMALL.with_cells("catch", {(2, YEARS[1]): np.nan}).with_cells(
    "fishery", {(YEARS[1], "numbers"): WHOLE.tables["catch"].column(YEARS[1]).sum()}
)
AGES_APART = replace(SMALL, tables={**SMALL.tables, "fishery-ages": SMALL.tables["catch"]})


@pytest.mark.parametrize(
    "stock",
    [
        SMALL,
        SMALL.with_settings(fit_catch="weight", influence_on="mean_f"),
        SMALL.with_settings(first_age=2, pooled_age=6, influence_on="ssb"),
        WITH_A_GAP,
        AGES_APART,
    ],
    ids=["total and ages", "ages alone", "pooled", "a gap", "total alone"],
)
def test_the_map_is_near_new_fits(stock):
    ages = [3, 5, 8]
    refitted = in_turn(stock, ages, YEARS)
    found = Assessment(stock).table("influence").loc[ages, YEARS]
    assert abs(refitted).max() > 0.1
    assert_allclose(found, refitted, atol=0.04 * abs(refitted).max())


def test_it_takes_one_fit_and_says_so(monkeypatch):
    fits, fit_model = [], fitting.fit_model
    monkeypatch.setattr(fitting, "fit_model", lambda *a, **k: fits.append(1) or fit_model(*a, **k))
    run = Assessment(SMALL)
    assert run.table("influence").notna().all(axis=None)
    assert len(fits) == 1
    assert "a linear approximation to the fit" in str(run.notes)
