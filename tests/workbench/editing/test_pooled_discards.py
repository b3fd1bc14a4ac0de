"""A plus group's landings and discards weigh what those of its ages did."""

import numpy as np
from numpy.testing import assert_allclose

from yearclass.workbench import open_stock
from yearclass.workbench.editing.plus_group import without_ages_above


def totals(stock):
    names = "catch", "landed-share", "landings-weights", "discard-weights"
    catch, share, landed, discarded = (stock.tables[name].values for name in names)
    parts = catch * share, catch * share * landed, catch * (1 - share) * discarded
    return np.nansum(parts, axis=1)[:, :45]


def test_pooling_keeps_the_totals():
    stock = open_stock("shelf")
    assert_allclose(totals(without_ages_above(stock, 2)[0]), totals(stock))
