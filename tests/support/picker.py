"""A simulated designer, who has one design in mind."""

import making
import numpy as np
import plain_blocks as plain

from shape_evolution.core.search import steering
from shape_evolution.core.search.gallery import choose_gallery


def unlikeness(genome, other):
    a, b = set(plain.build(genome)), set(plain.build(other))
    return 1 - len(a & b) / len(a | b)


def distance_after(rounds, seed, at_random):
    """Return the distance from the hidden design to the nearer of the last two picks."""
    hidden = making.finished(
        making.preset("city_site", seed=100 + seed, generations=30)
    ).run.champions.genomes[0]
    search = making.finished(making.preset("city_site", seed=seed, generations=0))
    language, random = search.problem.language, np.random.default_rng(seed)

    def pick():
        shown = choose_gallery(search.run, search.problem, 12, varied=True).genomes[1:]
        distances = [unlikeness(genome, hidden) for genome in shown]
        return shown[(random.permutation(12) if at_random else np.argsort(distances))[:2]]

    for _ in range(rounds):
        steering.breed(search, [language.write(genome) for genome in pick()], 0.4, 12)
    return min(unlikeness(genome, hidden) for genome in pick())
