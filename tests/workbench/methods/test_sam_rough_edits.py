"""An edit that is far out gives a result or a message."""

import pytest
from rough_edits import outcome, rough_edit

from yearclass.workbench import open_stock
from yearclass.workbench.core.stages import Analysis
from yearclass.workbench.methods.history import delta_method_runs

STOCK = open_stock("simulated").with_settings(method="sam", first_year=2010, last_age=6)
BEFORE = Analysis(STOCK)


@pytest.mark.parametrize("seed", range(8))
def test_from_cold_and_from_the_last_fit(seed):
    delta_method_runs(BEFORE)
    edited = rough_edit(STOCK, seed)[1]
    assert edited != STOCK
    for found in outcome(edited), outcome(edited, BEFORE):
        assert found.converged or found.messages
        assert all(text.endswith(".") and "nan" not in text.split() for text in found.messages)
