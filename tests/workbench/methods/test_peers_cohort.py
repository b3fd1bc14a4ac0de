"""Cohort analyses against FLAssess and frasyr."""

import pytest
from numpy.testing import assert_allclose
from references import PUBLIC, by_age, needs_public_data, stock_of

from yearclass.workbench import Assessment

pytestmark = needs_public_data


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("vpa-plaice", {"terminal_f": 1, "plus_group": "survivors"}),
        ("vpa-herring", {"terminal_f": 0.3, "plus_group": "catch"}),
    ],
)
def test_flassess(name, settings):
    folder = PUBLIC / "results" / name
    catch, m = (by_age(folder / "input" / file) for file in ("catch.n.csv", "m.csv"))
    run = Assessment(
        stock_of({"method": "gulland", "oldest": "plus", **settings}, catch=catch, m=m)
    )
    caught = catch > 0
    # A zero that starts a cohort gives FLAssess no fish at all. We lift it, and say so.
    started = by_age(folder / "N.csv") > 0
    assert started.to_numpy().mean() > 0.99
    assert_allclose(run.table("numbers")[started], by_age(folder / "N.csv")[started], rtol=1e-6)
    kept = caught & started
    assert_allclose(run.table("f")[kept], by_age(folder / "F.csv")[kept], rtol=1e-6)


def test_frasyr():
    settings = {
        "m": 0.5,
        "oldest": "plus",
        "plus_group": "survivors",
        "last_year_rule": "recent",
        "terminal_equation": "pope",
    }
    run = Assessment(stock_of(settings, catch=by_age(PUBLIC / "files/frasyr-pma/caa_pma.csv")))
    for table, file in (("numbers", "N.csv"), ("f", "F.csv")):
        ours, theirs = run.table(table), by_age(PUBLIC / "results/pope-frasyr" / file)
        theirs.loc[0, 2011] = ours.loc[0, 2011]  # frasyr's test overwrites this cell.
        assert_allclose(ours, theirs, rtol=1e-6)
