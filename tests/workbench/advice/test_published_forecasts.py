"""Three working groups' forecasts, from their own files, at their published F."""

import pandas as pd
import pytest
from numpy.testing import assert_allclose
from references import PUBLIC, needs_public_data

from yearclass.workbench import Assessment, open_stock

pytestmark = [needs_public_data, pytest.mark.filterwarnings("ignore")]
FOLDER = PUBLIC / "assessments"


def at_f(stock, f):
    """Return the catch option at this F, by adopting it as Fpa."""
    run = Assessment(stock.with_settings(fpa=max(f, 1e-12), recruit_sd=0))
    return run.table("catch-options").loc["Fpa" if f else "zero"]


def test_north_sea_sole():
    stock = open_stock(FOLDER / "sole-northsea-2023" / "aap.rda").with_settings(
        framework="ices",
        interim_catch=4289.238,
        rho_adjustment=0.555643,
        selectivity_years=5,
        recruit_years="all but 5",
    )
    for row in pd.read_csv(FOLDER / "sole-northsea-2023" / "published-options.csv").itertuples():
        found = at_f(stock, row.F2024)
        wanted = [row.catch2024, row.SSB2025]
        assert_allclose([found.catch, found.next_ssb], wanted, rtol=1e-5, atol=1e-6)


def test_celtic_sea_herring():
    stock = open_stock(FOLDER / "herring-celtic-2017" / "data").with_settings(
        method="given",
        framework="ices",
        interim_catch=15817,
        recruitment="constant",
        recruits=496445,
        next_year_f=0.2941,
    )
    published = pd.read_csv(FOLDER / "herring-celtic-2017" / "published-options.csv")
    for *_, f, catch, _, next_ssb in published.to_numpy():
        found = at_f(stock, f)
        assert_allclose([found.catch, found.next_ssb], [catch, next_ssb], rtol=1e-4)


def test_norwegian_herring():
    stock = open_stock(FOLDER / "herring-norwegian-2024" / "forecast_2024.Rda").with_settings(
        method="given",
        number_unit="millions",
        framework="ices",
        interim_catch=446928,
        mean_f_weighting="numbers",
        target="f",
        forecast_f=0.10696,
    )
    found = Assessment(stock).table("projection").loc[2025]
    assert_allclose([found.catch, found.ssb], [401794, 2932800], rtol=5e-3)
