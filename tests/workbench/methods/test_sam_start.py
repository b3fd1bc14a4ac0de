"""The state-space model's cold start, where the likelihood has two optima."""

import pytest
from references import PUBLIC, needs_public_data

from yearclass.engine.state_space.fit import fit_model
from yearclass.workbench import open_stock
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.methods.sam.model import model

pytestmark = [needs_public_data, pytest.mark.filterwarnings("ignore::UserWarning")]


def test_a_cold_start_does_as_well_as_one_from_the_fit_without_a_poor_tie():
    cod = open_stock(PUBLIC / "sam" / "cod-northsea" / "input").with_settings(method="sam")
    tied = model(Analysis(cod.with_settings(sam_q=(*cod.setting("sam_q"), "ibts-q1-gam:2-3"))))
    warm = fit_model(tied, earlier=fit_model(model(Analysis(cod))))
    assert fit_model(tied).best.value < warm.best.value + 1e-6
