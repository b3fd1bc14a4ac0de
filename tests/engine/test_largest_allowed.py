import math
from itertools import product

import pytest

from yearclass.engine.roots import largest_allowed

SHAPES = {
    "straight": lambda gap: gap,
    "flat at the edge": lambda gap: gap**3,
    "steep at the edge": lambda gap: math.copysign(abs(gap) ** 0.2, gap),
    "in steps": lambda gap: math.floor(gap * 7),
    "yes or no": lambda gap: math.copysign(math.inf, gap),
    "cut off early": lambda gap: gap + 0.5 if gap >= 0 else -math.inf,
}


@pytest.mark.parametrize("shape", SHAPES)
def test_the_edge_is_found_to_four_figures_whatever_the_margin_s_shape(shape):
    cases = product((1000, 1001, 4567, 9999), (-6, -3, 2), (0, 1e-100, 0.01, 0.9, 1, 3, 1e9))
    for digits, power, guess in cases:
        edge, tried = (digits + 0.5) * 10.0**power, []

        def margin(x, edge=edge, tried=tried):
            tried.append(x)
            return SHAPES[shape](1 - x / edge)

        assert largest_allowed(margin, 2e6, guess * edge) == float(f"{digits}e{power}")
        assert len(tried) < 60


def test_a_smooth_margin_needs_few_tries():
    tried = []

    def margin(x):
        tried.append(x)
        return math.exp(-x) - 0.5

    assert largest_allowed(margin, 10, 0.4) == 0.6931
    assert len(tried) <= 7


def test_the_ends_of_the_range():
    assert largest_allowed(lambda x: -1 - x, 2, 1) is None
    assert largest_allowed(lambda x: -x, 2, 1) == 0
    assert largest_allowed(lambda x: 5 - x, 1.23456, 1) == 1.23456
    assert largest_allowed(lambda x: 1.2345 - x, 1.23456, 9) == 1.234
