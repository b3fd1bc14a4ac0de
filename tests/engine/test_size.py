"""The measures behind the verdict, against finite differences and sums by hand."""

import numpy as np
import pytest
from made_up import WEIGHTS, M, frames

from yearclass.engine import (
    AbundanceIndex,
    PlusGroup,
    Reconstruction,
    XsaOptions,
    xsa,
)
from yearclass.engine.checks import size
from yearclass.engine.summaries.bulk import main_catch_ages
from yearclass.engine.tuning.xsa_error import terminal_log_se


@pytest.mark.parametrize(
    ("f_level", "options"),
    [(0.3, {"fse": 1.5}), (0.6, {"fse": 0.5, "tspower": 0}), (0.6, {"shk_f": False, "qage": 2})],
)
def test_xsas_error_is_that_of_moving_each_index_value_in_turn(f_level, options):
    tables = frames(f_level=f_level, noise=0.15)
    catch, values = (tables[name].loc[:, 2011:2020].to_numpy() for name in ("catch", "index_trawl"))
    values = np.vstack([values, np.full(10, np.nan)])
    options = XsaOptions(shk_ages=2, maxit=5000, tol=1e-18, min_nse=0.5, **options)

    def run(values):
        found = xsa(
            catch, m=M, indices=[AbundanceIndex(values)], oldest=PlusGroup(), options=options
        )
        return found, found.history.numbers[:, -1] * WEIGHTS

    (found, biomass), variance = run(values), 0
    for age, year in np.ndindex(5, 10):
        moved = values.copy()
        moved[age, year] *= np.exp(0.01)
        slope = np.log(run(moved)[1].sum() / biomass.sum()) / 0.01
        variance += (slope * found.fits[0].se[age]) ** 2
    error = terminal_log_se(found, [AbundanceIndex(values)], options, biomass)
    assert error == pytest.approx(variance**0.5, rel=0.05)


def test_the_share_fished_is_that_of_the_most_fished_age():
    f, ones = np.array([[0.0, 0.0], [0.1, 0.1], [0.05, 0.05]]), np.ones((3, 2))
    run = Reconstruction(numbers=100 * ones, f=f, m=0.3 * ones, catch=ones)
    assert size.fishing_share_of_deaths(run) == pytest.approx(0.25)


def test_only_fish_past_the_peak_are_behind_a_dome():
    f, biomass = np.array([0.1, 0.4, 0.2, 0.1]), np.array([10.0, 20, 30, 40])
    assert size.cryptic_share(f, biomass) == pytest.approx((30 / 2 + 40 * 3 / 4) / 100)
    assert size.cryptic_share(np.sort(f), biomass) == 0


def test_the_bulk_of_the_catch_counts_each_year_alike():
    shares = np.array([[0, 10, 60, 20, 10], [20, 20, 10, 40, 10]]).T  # Summed: 10, 25, 60, 90%.
    assert main_catch_ages(shares * np.array([1.0, 1000.0])) == slice(2, 4)
