"""The sample shelf, against the truth that it was drawn from."""

import numpy as np
from numpy.testing import assert_allclose
from references import ROOT, by_age

from yearclass.sample_data.shelf_simulator import simulate
from yearclass.workbench import Assessment, open_stock


def test_it_is_what_its_script_makes():
    (made, truth), kept = simulate(), open_stock("shelf")
    assert (made.tables, made.settings) == (kept.tables, kept.settings)
    assert_allclose(by_age(ROOT / "sample_data/shelf/truth/f.csv"), truth.f, atol=1e-6)


def test_its_fit_passes_the_verdict_and_is_near_the_truth():
    fitted = Assessment(open_stock("shelf"))
    assert fitted.table("verdict").holds.dropna().all()
    errors = np.log(fitted.table("summary").ssb / simulate()[1].ssb)
    assert np.median(abs(errors)) < 0.05
