import numpy as np

from shape_evolution.core.kernels.randomness import Purpose, streams
from shape_evolution.core.search.selection import select
from shape_evolution.core.search.sorting import earlier_alike


def test_a_stream_depends_on_its_individual_and_not_on_the_others():
    assert (streams(5, 9, Purpose.VARIATION, 50)[:7] == streams(5, 9, Purpose.VARIATION, 7)).all()


def test_no_two_streams_are_the_same():
    every = [streams(s, g, purpose, 20) for s in range(9) for g in range(9) for purpose in Purpose]
    assert len(np.unique(every)) == np.size(every)


def test_a_binary_tournament_picks_each_rank_as_often_as_theory_says():
    winners = np.empty(32_000, np.int64)
    select(False, 4, 2, streams(1, 1, Purpose.SELECTION, 32_000), winners)
    assert np.allclose(np.bincount(winners) / 32_000, np.array([7, 5, 3, 1]) / 16, atol=0.01)


def test_counting_earlier_equal_keys():
    keys = np.random.default_rng(0).integers(0, 40, 300).astype(np.uint64) << np.uint64(50)
    assert earlier_alike(keys).tolist() == [(keys[:n] == key).sum() for n, key in enumerate(keys)]
