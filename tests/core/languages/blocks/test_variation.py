import making
import numpy as np
import plain_blocks as plain
import pytest

from shape_evolution.core.kernels.randomness import Purpose, streams
from shape_evolution.core.languages.protocol import Variation
from shape_evolution.core.search.problem import Problem


def family(length, variation, count=60):
    language = Problem(making.brief(length=length)).language
    parents = language.seed(streams(1, 0, Purpose.SEEDING, count), variation.published)
    breeding = streams(1, 1, Purpose.VARIATION, count)
    return parents, *language.vary(parents, parents[::-1].copy(), breeding, variation)


@pytest.mark.parametrize("published", [False, True])
@pytest.mark.parametrize("length", [1, 2, 30, 150])
@pytest.mark.parametrize("rate", [0.05, 1.0])
def test_seeds_and_children_are_always_valid(published, length, rate):
    parents, children, _ = family(length, Variation(published, rate, 1.0), count=31)
    assert children.shape == (31, length)
    assert all(plain.build(genome) for genome in [*parents, *children])
    assert (children != parents).any()


def test_thesis_seeding_favours_no_rule():
    # Only rule 22 cannot come first, so each of the other 21 should have 200 of 4,200 draws.
    parents, _, _ = family(1, Variation(True, 0, 0), count=4200)
    counts = np.bincount(parents[:, 0], minlength=23)
    assert counts[22] == 0
    assert 150 < counts[1:22].min() <= counts[1:22].max() < 250


def test_thesis_crossover_swaps_tails_or_copies_parents_that_cannot_cross():
    parents, children, mutated = family(12, Variation(True, 0.0, 1.0), count=200)
    assert mutated == 0
    for (a, b), pair in zip(
        parents.reshape(-1, 2, 12).tolist(), children.reshape(-1, 2, 12).tolist(), strict=True
    ):
        crosses = [[a[:cut] + b[cut:], b[:cut] + a[cut:]] for cut in range(1, 12)]
        assert pair in ([both for both in crosses if all(map(plain.build, both))] or [[a, b]])


def test_thesis_mutation_reports_the_genes_that_really_changed():
    parents, children, mutated = family(40, Variation(True, 0.2, 0.0))
    assert mutated == (parents != children).sum()
    assert 0 < mutated < 0.1 * parents.size


def test_default_moves_insert_and_delete_rules():
    parents, children, _ = family(30, Variation(False, 0.01, 0.0), count=400)

    def inserted(short, long):
        return any(long[:n] + long[n + 1 :] == short[:-1] for n in range(15)) and short != long

    pairs = list(zip(parents.tolist(), children.tolist(), strict=True))
    assert sum(inserted(parent, child) for parent, child in pairs) >= 2
    assert sum(inserted(child, parent) for parent, child in pairs) >= 2


def test_with_both_rates_at_zero_children_are_their_mothers():
    parents, children, mutated = family(30, Variation(False, 0.0, 0.0))
    assert (parents == children).all() and mutated == 0
