"""The ICES tables for a model that runs a year past the catch, worked out from its other tables."""

import numpy as np
import pytest
from made_up import frames, made_up
from numpy.testing import assert_allclose
from scipy.optimize import brentq

from yearclass.workbench import Assessment
from yearclass.workbench.advice.assumptions import assessment_draws
from yearclass.workbench.advice.forecast.projection import operating_model
from yearclass.workbench.advice.ices import mse_inputs
from yearclass.workbench.core.stages import Analysis

pytestmark = pytest.mark.usefixtures("shared_fits")

POINTS = {"framework": "ices", "blim": 5000, "btrigger": 9000, "fmsy": 0.3}
TABLES = frames()
TABLES["m"] = TABLES["weights"] * 0 + np.linspace(0.15, 0.25, 16)
STOCK = made_up(TABLES, method="sam", futures=200, **POINTS).with_settings(m=None)


def test_the_status_gives_f_in_the_last_year_with_a_catch():
    run = Assessment(STOCK.with_settings(**{"trawl.start": 0.8, "trawl.end": 0.9}))
    status, summary = run.table("status").value, run.table("summary")
    assert summary.mean_f[2020] != pytest.approx(summary.mean_f[2021], rel=1e-4)
    assert_allclose([status.f, status.ssb], [summary.mean_f[2020], summary.ssb[2021]])


def test_the_intermediate_catch_is_taken_with_that_years_m():
    run = Assessment(STOCK.with_settings(interim_catch=3000))
    numbers, pattern, m = run.table("numbers")[2021], run.table("f")[2021], 0.25

    def catch(times):
        f = times * pattern
        return sum(numbers * f / (f + m) * (1 - np.exp(-f - m)) * TABLES["weights"][2020])

    left = numbers * np.exp(-brentq(lambda times: catch(times) - 3000, 0, 9) * pattern - m)
    first = run.table("projection").loc[2022]
    assert first.numbers - first.recruits == pytest.approx(left.sum())


def test_the_change_in_catch_is_from_the_tac_if_there_is_one():
    advice = Assessment(STOCK.with_settings(interim_catch=3000, tac=4000)).table("catch-options")
    assert_allclose(advice.catch_change, 100 * (advice.catch / 4000 - 1))


def test_each_replicate_has_its_own_last_f_and_geometric_mean():
    analysis = Analysis(STOCK.with_settings(mean_f_from=3, mean_f_to=4))
    runs, starts = (
        assessment_draws.drawn_histories(analysis).runs,
        assessment_draws.drawn_starts(analysis),
    )
    assert_allclose(starts.recent_f, runs.f[:, 2:4, -1].mean(axis=1))
    assert_allclose(starts.curve.a, runs.numbers[:, 0, -10:].prod(axis=1) ** 0.1)
    assert_allclose(starts.biology.m, TABLES["m"].iloc[0, -3:].mean())


def test_the_mse_has_the_forecasts_process_error():
    analysis = Analysis(STOCK)
    ahead = operating_model(analysis).survival_noise
    assert_allclose(mse_inputs.mse_model(analysis).survival_noise[: len(ahead)], ahead)
