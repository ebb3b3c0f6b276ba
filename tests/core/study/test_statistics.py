"""Against values worked out by hand."""

import math

import pytest
from pytest import approx

from shape_evolution.core.study.statistics import holm, kruskal_wallis, mann_whitney, summarise


def test_a_summary():
    summary = summarise([2, 4, 4, 4, 5, 5, 7, 9])
    reach = 2.365 * math.sqrt(32 / 7 / 8)  # Student's t for 7 degrees of freedom, from a table
    assert summary == approx((5, math.sqrt(32 / 7), 5 - reach, 5 + reach, 2, 4, 4.5, 5.5, 9), 1e-3)


def test_one_value_has_no_spread():
    assert summarise([3]) == (3, None, None, None, 3, 3, 3, 3, 3)


@pytest.mark.parametrize(
    ("first", "second", "p", "effect"),
    [
        ([6, 7, 8, 9, 10], [1, 2, 3, 4, 5], 2 / 252, 1),  # the two furthest of the 252 splits
        ([1, 2, 4], [3, 5, 6], 4 / 20, 1 / 9),
        ([1, 1, 1], [2, 2, 2], 2 / 20, 0),
        ([1, 2, 2], [2, 3, 3], 6 / 20, 1 / 9),  # any two of the three 2s go with the 1
        ([4] * 30, [4] * 30, 1, 0.5),
        ([0.1 + 0.2] * 9, [0.3] * 9, 1, 0.5),
        # U = 25 about a mean of 50, with a variance of 100 / 12 × (21 − (120 + 3360) / 380).
        ([0] * 5 + [1] * 5, [1] * 10, math.erfc(24.5 / math.sqrt(2 * 98.6842)), 0.25),
    ],
)
def test_a_pair(first, second, p, effect):
    assert mann_whitney(first, second) == approx((p, effect), 1e-4)


def test_several_samples_at_once():
    # H = 12 / 90 × (6² + 15² + 24²) / 3 − 30, and with two degrees of freedom p = exp(−H / 2).
    assert kruskal_wallis([[1, 2, 3], [4, 5, 6], [7, 8, 9]]) == approx((7.2, math.exp(-3.6)))
    assert kruskal_wallis([[4] * 5] * 3) == (0, 1)


def test_holms_correction_keeps_the_order_and_stops_at_one():
    assert holm([0.01, 0.04, 0.03, 0.005]) == approx([0.03, 0.06, 0.06, 0.02])
    assert holm([0.7, 0.6]) == [1, 1]
