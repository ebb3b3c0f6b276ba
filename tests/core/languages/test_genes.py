import numpy as np
import pytest

from shape_evolution.core.kernels.randomness import Purpose, streams
from shape_evolution.core.languages import genes
from shape_evolution.core.languages.genes import BIT, ORDER, RARE_BIT, REAL, Genes, Segment

LAYOUT = Genes(
    [Segment("a", REAL, 4), Segment("b", BIT, 4), Segment("c", ORDER, 6), Segment("d", RARE_BIT, 9)]
)
COUNT = 4000


def drawn(seed):
    genomes = np.zeros((COUNT, LAYOUT.size), np.int16)
    genes.draw_all(genomes, LAYOUT.table, streams(seed, 0, Purpose.SEEDING, COUNT))
    return genomes


def children(mothers, fathers, *rates):
    made, breeding = mothers.copy(), streams(1, 1, Purpose.VARIATION, COUNT)
    genes.conceive_all(mothers, fathers, made, LAYOUT.table, rates, breeding)
    assert (np.sort(made[:, 8:14]) == np.arange(6)).all()
    return made


def test_cycle_crossover_gives_the_papers_figure():
    first = np.array([1, 3, 2, 6, 4, 0, 5, 7], np.int16)
    second = np.array([5, 7, 4, 1, 2, 3, 6, 0], np.int16)
    child = first.copy()
    genes.cycle_crossover(first, second, child)
    assert child.tolist() == [1, 7, 2, 6, 4, 3, 5, 0]
    genes.cycle_crossover(second, first, child)
    assert child.tolist() == [5, 3, 4, 1, 2, 0, 6, 7]


@pytest.mark.parametrize(("rate", "amount"), [(0.2, 0.35), (0.05, 0.15)])
def test_mutation_has_the_papers_rates_and_amounts(rate, amount):
    parents = drawn(1)
    made = children(parents, parents, rate, 0.0)
    changes = (made - parents)[:, :8]
    assert (changes != 0).mean(axis=0) == pytest.approx([rate] * 8, abs=0.02)
    assert np.abs(changes[:, :4]).max() / 1e4 == pytest.approx(amount, abs=0.005)
    assert made[:, :4].min() == 0 and made[:, :4].max() == 9999
    assert made[:, 14:].mean() == pytest.approx(0.1, abs=0.01)


def test_uniform_crossover_takes_each_gene_from_either_parent_alone():
    mothers, fathers = drawn(1), drawn(2)
    made = children(mothers, fathers, 0.0, 1.0)
    assert ((made == mothers) | (made == fathers)).all()
    from_mother = made[:, :4] == mothers[:, :4]
    assert from_mother.mean() == pytest.approx(0.5, abs=0.02)
    assert (from_mother[:, 0] == from_mother[:, 1]).mean() == pytest.approx(0.5, abs=0.03)


def test_text_is_exact_and_faults_are_named():
    for genome in drawn(3)[:200]:
        assert (LAYOUT.read(LAYOUT.write(genome)) == genome).all()
    assert "4 parts" in LAYOUT.read("1 2 3").reason
    assert "part 3 (c)" in LAYOUT.read("0 0 0 0 | 0110 | 0 1 2 3 4 4 | 000000000").reason
    assert "part 1 (a)" in LAYOUT.read("0 nan 0 0 | 0110 | 0 1 2 3 4 5 | 000000000").reason


def test_any_numbers_can_be_fitted_and_a_good_genome_stays():
    noise = np.random.default_rng(1).integers(-30_000, 30_000, (50, 17))
    for genome in LAYOUT.fitted(noise):
        assert (LAYOUT.read(LAYOUT.write(genome)) == genome).all()
    assert (LAYOUT.fitted(drawn(1)) == drawn(1)).all()


def test_a_decimal_comma_is_named():
    assert "decimal point" in Genes([Segment("sizes", REAL, 2)]).read("0,25 0,5").reason
