"""Ties as they are written, and what the Model table's choices make of them."""

import random

import pytest
from made_up import frames, made_up

from yearclass.workbench import Assessment
from yearclass.workbench.core.problems import StockError
from yearclass.workbench.methods.method import method_of
from yearclass.workbench.methods.sam.ties import Place, TieList, assigned, retied, ties_for

FLEETS = {"catch": range(9), "IBTS-q1": range(1, 5), "ibts": range(2, 4), "default": [None]}


def partition(labels):
    """Each place's sharers, or None."""
    return {
        place: {other for other in labels if labels[other] == label} if label else None
        for place, label in labels.items()
    }


@pytest.mark.parametrize("years", [[None], [1999, 2000, 2001]])
def test_any_sharing_is_written_and_read_back(years):
    rng, kind = random.Random(1), TieList(by_year=True)
    places = [Place(f, age, year) for f, ages in FLEETS.items() for year in years for age in ages]
    for _ in range(150):
        usual, old, wanted = (
            {place: rng.choice(["", *"abcdef"[:count]]) for place in places}
            for count in rng.choices(range(7), k=3)
        )
        for ties in (ties_for(wanted, usual), retied(ties_for(old, usual), wanted, usual)):
            assert partition(assigned(kind.read(kind.write(ties)), usual)) == partition(wanted)
        assert retied(ties_for(old, usual), usual, usual) == ()


def test_a_fleet_called_default_can_have_a_tie_of_its_own():
    usual, kind = {Place("default"): ""}, TieList()
    ties = ties_for({Place("default"): "a"}, usual)
    assert assigned(kind.read(kind.write(ties)), usual) == {Place("default"): "default"}


def two_surveys(second="acoustic", **settings):
    tables = frames() | {f"index_{second}": frames(seed=3, noise=0.2)["index_trawl"].iloc[:3] * 2}
    return made_up(tables, method="sam", **settings)


def choose(stock, start, *cells, table="model"):
    links = method_of(stock).choices(stock, table, cells)
    return next(x for x in links if x.key == start or x.does.startswith(start)).change(stock)


def names(stock, role):
    return [n for n in Assessment(stock).table("parameters").index if n.startswith(f"{role}.")]


def test_ties_of_a_fleet_that_is_switched_off_are_kept():
    stock = two_surveys(sam_q="acoustic:1-3", **{"acoustic.use": "no"})
    stock = choose(stock, "space", ("q.trawl", 1), ("q.trawl", 2))
    assert stock.setting("sam_q") == ("acoustic:1-3", "trawl:1-2")


def test_ages_that_share_an_f_share_its_process_sd():
    stock = choose(two_surveys(), "space", ("f_sd", 6))
    assert names(stock, "f_sd") == ["f_sd.catch.1-4", "f_sd.catch.5-6"]


def test_cells_that_are_far_apart_can_share():
    stock = choose(two_surveys(), "Share with Obs. SD, trawl", ("sd.catch", 1))
    assert sorted(names(stock, "sd")) == ["sd.acoustic.1-3", "sd.catch.1+", "sd.catch.2-6"]


def test_a_correlation_is_either_by_distance_or_unstructured():
    cell = "gap.acoustic", 1
    near = choose(two_surveys(), "space", cell, ("gap.acoustic", 2))
    free = choose(near, "Unstructured", cell)
    assert (len(names(near, "gap")), len(names(free, "gap"))) == (1, 0)
    assert len(names(free, "loading")) == 3
    for way in ("delete", "Back to the default, in the sel", "Back to the default, in the whole"):
        assert choose(free, way, cell) == two_surveys()


def test_what_the_model_needs_cannot_be_removed():
    with pytest.raises(StockError, match=r"Obs\. SD is needed"):
        choose(two_surveys(), "delete", ("sd.catch", 1))
    with pytest.raises(StockError, match="At least one age must have an F"):
        choose(two_surveys(), "delete", *(("f", age) for age in range(1, 7)))


def test_scaling_is_put_on_the_selected_catches_and_taken_off():
    cells = [(age, year) for age in (1, 2) for year in (2010, 2011)]
    stock = choose(two_surveys(), "Estimate a catch scaling", *cells, table="catch")
    assert stock.setting("sam_scaling") == ("catch:1-2:2010-2011",)
    assert "ages 1-2, 2010-2011" in Assessment(stock).table("model").note["scale.catch"]
    assert choose(stock, "Remove a catch scaling", *cells, table="catch") == two_surveys()
    assert choose(stock, "delete", ("scale.catch", 1), ("scale.catch", 2)) == two_surveys()


def test_a_parameter_of_a_fleet_in_capitals_is_fixed_until_it_is_tied():
    stock = two_surveys("IBTS", fixed="q.IBTS.1=0.03")
    assert Assessment(stock).table("parameters").value["q.IBTS.1"] == pytest.approx(0.03)
    assert choose(stock, "space", ("q.IBTS", 1), ("q.IBTS", 2)).setting("fixed") == ()
