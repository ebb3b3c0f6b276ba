"""Simulated designers: one has a design in mind, and the others like a trait."""

from dataclasses import replace
from pathlib import Path

import making
import numpy as np
import plain_blocks as plain

from shape_evolution.core.languages.hooks import Hooks
from shape_evolution.core.search import steering
from shape_evolution.core.search.gallery import choose_gallery


def unlikeness(genome, other):
    a, b = set(plain.build(genome)), set(plain.build(other))
    return 1 - len(a & b) / len(a | b)


def on_show(search):
    return choose_gallery(search.run, search.problem, 12, varied=True).genomes[1:]


def breed(search, picks, learns=True):
    """With nothing passed over, there is nothing to learn."""
    texts = [search.problem.language.write(genome) for genome in picks]
    steering.breed(search, texts, 0.4, 12, *([] if learns else [[]]))


def distance_after(rounds, seed, at_random, learns=True):
    """Return the distance from the hidden design to the nearer of the last two picks."""
    hidden = making.finished(
        making.preset("city_site", seed=100 + seed, generations=30)
    ).run.champions.genomes[0]
    search = making.finished(making.preset("city_site", seed=seed, generations=0))
    random = np.random.default_rng(seed)

    def pick():
        shown = on_show(search)
        distances = [unlikeness(genome, hidden) for genome in shown]
        return shown[(random.permutation(12) if at_random else np.argsort(distances))[:2]]

    for _ in range(rounds):
        breed(search, pick(), learns)
    return min(unlikeness(genome, hidden) for genome in pick())


def tower(genes):
    """Build a user's own design. Its genes are height, width, depth, twist, taper and lean."""
    height, width, depth, twist, taper, lean = genes
    shares = np.linspace(0, 1, 13)[:, None]
    plan = (
        np.array([-1, 1, 1, -1]) * (5 + 8 * width) + np.array([-1, -1, 1, 1]) * (5 + 8 * depth) * 1j
    )
    rings = plan * (1 - 0.8 * taper * shares) * np.exp(2j * twist * shares) + 12 * lean * shares
    points = np.stack([rings.real, rings.imag, (20 + 80 * height) * shares.repeat(4, 1)], axis=2)
    walls = [
        [n, n + step, n + step + 4, n + 4] for n in range(48) for step in [-3 if n % 4 == 3 else 1]
    ]
    return points.reshape(-1, 3).tolist(), [*walls, [3, 2, 1, 0], [48, 49, 50, 51]]


def own_towers(**search):
    """Return a brief without goals, for a language that is added as a hook would add it."""
    Hooks(specs := {}, Path()).add_language("towers", tower, genes=6)
    brief = making.brief(search={"population": 24, "ideas": 0, **search})
    return replace(
        brief, language=specs["towers"], design={}, goals={}, gallery_measures=("height",)
    )


def twist_of_tower(search, genome):
    """Return degrees from foot to top."""
    return np.degrees(2 * search.problem.language.details(genome)["genes"][3])


def _width(points):
    return np.ptp(points[:, :2], axis=0).sum() / 2


def _taper(points):
    shares = (points[:, 2] - points[:, 2].min()) / np.ptp(points[:, 2])
    return 1 - _width(points[shares > 0.6]) / max(_width(points[shares < 0.4]), 1e-9)


def _points(search, genome):
    """Return points along the edges of a design's body."""
    body = search.problem.language.build(genome).body
    tails, heads = body.vertices[body.corners], body.vertices[body.corners[body.next_corners()]]
    return np.concatenate([tails + share * (heads - tails) for share in (0, 0.25, 0.5, 0.75)])


# Each is judged in a plainer way than the product's own, with the words that would name it.
TRAITS = {
    "tall": (lambda points: points[:, 2].max(), "taller"),
    "low": (lambda points: -points[:, 2].max(), "lower"),
    "spread out": (_width, "more spread out"),
    "slender": (lambda points: points[:, 2].max() / _width(points), "more slender"),
    "tapered": (_taper, "more tapered"),
}


def liking(trait):
    """Return a judge of (search, genome), for one of TRAITS."""
    return lambda search, genome: TRAITS[trait][0](_points(search, genome))


def pick_by(search, judge, rounds, learns=True, noise=0.3):
    """Breed from the two best-liked designs, and return each gallery's mean by the judge.

    The noise is in deviations of the designs on show.
    """
    random, means = np.random.default_rng(search.brief.search["seed"]), []
    for turn in range(rounds + 1):
        shown = on_show(search)
        values = np.array([judge(search, genome) for genome in shown])
        means.append(values.mean())
        felt = values + (noise * values.std() + 1e-9) * random.normal(size=len(values))
        if turn < rounds:
            breed(search, shown[np.argsort(-felt)[:2]], learns)
    return means


def words(search):
    return search.run.taste.learnt.words(search.brief.language)
