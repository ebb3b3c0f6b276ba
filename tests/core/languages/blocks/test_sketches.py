import making
import numpy as np
import plain_blocks as plain
import pytest

from shape_evolution.core.kernels.randomness import Purpose, streams
from shape_evolution.core.languages.blocks.language import Blocks
from shape_evolution.core.search.problem import Problem

STANDS = {"overhang": {"max": 5}}


def seeds(language, count=60, published=False):
    return language.seed(streams(3, 0, Purpose.SEEDING, count), published)


def stands(genome):
    """Say whether every cell above the columns has another under it."""
    cells = set(plain.build(genome))
    return all(z < 2 or (x, y, z - 1) in cells for x, y, z in cells)


def test_many_first_designs_stand_up_if_that_is_a_goal():
    sketched, random = (
        np.mean([stands(genome) for genome in seeds(Problem(making.brief(goals=goals)).language)])
        for goals in (STANDS, {"flats": {"min": 20}})
    )
    assert sketched > 0.4 and random < 0.1


@pytest.mark.parametrize("name", ["tower", "low_rise", "views_balconies", "multi_criteria"])
def test_a_published_study_starts_from_no_sketch(name):
    brief = making.preset(name)
    without_goals = Blocks(brief.design, brief.local_site)
    assert np.array_equal(seeds(Problem(brief).language), seeds(without_goals))


def test_a_sketch_reaches_a_high_attractor_and_stands_under_it():
    places = [[16, 12, 30], [-20, 4, 6]]
    site = {"attractors": [{"at": at} for at in places]}
    brief = making.brief(length=48, goals=STANDS, site=site)

    def reaches(genome):
        centres = np.array([plain.centre(cell) for cell in plain.build(genome)])
        return all(np.linalg.norm(centres - at, axis=1).min() < 4.1 for at in places)

    assert any(stands(genome) and reaches(genome) for genome in seeds(Problem(brief).language))


def test_an_estate_starts_from_many_site_plans():
    language = Problem(making.preset("low_cost_homes")).language
    plans = {language.features(genome)[0] for genome in seeds(language)}
    assert plans >= {"round a green", "along two sides", "in rows", "scattered"}


@pytest.mark.parametrize(
    "design",
    [
        {"length": 1},
        {"length": 6, "lattice": [5, 3, 4]},
        {"length": 3, "entrances": 9, "variable_length": True},
        {"entrances": 1, "grammar": "mixed", "branching": True, "ground_floor": True},
    ],
)
def test_sketches_are_valid_in_tight_places_and_with_far_attractors(design):
    site = {"attractors": [{"at": at} for at in ([0, 0, 0], [900, -900, 900], [0, 0, 9])]}
    language = Problem(making.brief(design=design, goals=STANDS, site=site)).language
    for genome in seeds(language, 20):
        assert np.array_equal(language.read(language.write(genome)), genome)
