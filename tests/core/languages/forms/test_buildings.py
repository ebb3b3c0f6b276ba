"""The search for buildings, from a bare brief."""

import making
import numpy as np
import pytest
from forming import distances, is_closed, lineage, run
from hillsides import Hillside

from shape_evolution.core.brief.presets import load_preset
from shape_evolution.core.brief.reader import read_brief
from shape_evolution.core.brief.starters import is_default
from shape_evolution.core.kernels.randomness import Purpose, streams
from shape_evolution.core.languages.protocol import Variation
from shape_evolution.core.search import steering
from shape_evolution.core.search.problem import Problem

THREE = [[19, 4, 26], [-12, 16, 12], [-6, -19, 0]]


def bare(points=THREE, **tables):
    site = {"attractors": [{"at": at} for at in points]}
    return read_brief({"language": "forms", "site": site, **tables}, None)


def seeds(problem, count=60):
    return problem.evaluate(problem.language.seed(streams(2, 0, Purpose.SEEDING, count), False))


@pytest.mark.parametrize(
    ("tables", "has_moves"),
    [
        ({}, True),
        ({"design": {"seed_size": 9, "storey_height": 3}}, True),
        ({"design": {"encoding": "mh"}}, False),
        ({"goals": {"form_filling": {"aim": "min"}}}, False),
        ({"design": {"evolves": "faces"}}, False),
        ({"design": {"evolves": "buildings", "encoding": "simple"}}, True),
    ],
)
def test_a_brief_that_is_set_up_for_faces_keeps_to_them(tables, has_moves):
    problem = Problem(bare(**tables))
    texts = " ".join(map(problem.language.write, lineage(problem.language, 6, 2)))
    assert ("block(" in texts) == has_moves != ("form_filling" in problem.brief.goals)


def test_a_stored_run_without_the_setting_keeps_to_faces():
    data = bare().as_data()
    del data["design"]["evolves"]
    assert read_brief(data, None, is_stored=True).design["evolves"] == "faces"


def test_first_designs_are_many_ideas_of_the_right_size():
    problem = Problem(load_preset("solar_tower"))
    designs = seeds(problem)
    assert (designs.shortfalls == 0).mean() > 0.75
    assert len({problem.language.features(genome)[0] for genome in designs.genomes}) >= 10


def test_no_genomes_can_be_varied_as_they_are_to_compile_the_kernels():
    none, luck = np.zeros((0, 0), np.int64), streams(0, 0, Purpose.VARIATION, 0)
    children, changes = Problem(bare()).language.vary(none, none, luck, Variation(False, 0.0, 0.0))
    assert (len(children), changes) == (0, 0)


def test_conditions_on_the_model_are_evolved():
    language = Problem(load_preset("solar_tower")).language
    lines = {
        line for genome in lineage(language, 60) for line in language.write(genome).split("; ")
    }
    tests = {tuple(line.split()[2:5]) for line in lines if " if " in line}
    assert {"height", "floor_area", "room"} <= {test[0] for test in tests} and len(tests) > 12


def test_the_champion_reaches_every_attractor_and_follows_one_that_moves():
    search = making.finished(bare(search={"generations": 3, "population": 20, "ideas": 0}))
    for points in (THREE, [[-20, -3, 18], *THREE[1:]]):
        steering.change_brief(search, bare(points, search=dict(search.brief.search)))
        search.step()
        body = search.problem.language.skin(search.run.champions.genomes[0])
        assert distances(body, points).max() < 1.5


def test_a_point_beside_a_sharp_edge_is_not_taken_to_be_inside():
    at = [24, 0, 40]  # the ridge of this wedge is at x = 10 m and z = 35 m
    values = run("block(20, 10, 10) slope(90, 180)", {"attractors": [{"at": at}]})[1]
    beyond = run("block(20, 10, 10) slope(90, 180)", {"attractors": [{"at": [24, 0, 35]}]})[1]
    gaps = values["attractor_distance"], beyond["attractor_distance"]
    assert gaps == pytest.approx((np.hypot(14, 5), 14))


def test_buildings_stand_on_a_hill_and_their_wings_follow_it():
    hill = Hillside(slope=(0.12, 0.1))
    plan = hill.to_world([[20, -5], [-18, -9], [-9, 14]])
    points = np.column_stack([plan, np.add(hill.level(plan), (2, 3, 12))])
    problem = Problem(
        hill.brief("forms", site={"attractors": [{"at": p} for p in points.tolist()]})
    )
    designs, arrivals = seeds(problem, 12), []
    for genome in designs.genomes:
        body = problem.on_site.build(genome).body
        assert is_closed(body) and (body.vertices[:, 2] - hill.level(body.vertices)).min() > -0.4
        assert problem.on_site.trespasses(genome) == []
        arrivals.append(distances(body, points).max() < 1.5)
    # The others have the lowest attractor in their plinth.
    assert arrivals[designs.scores.argmax()] and np.mean(arrivals) > 0.5


@pytest.mark.parametrize(
    ("design", "goals"),
    [({}, {"floor_area": {"min": 2e6}}), ({"storey_height": 0.5}, {"height": {"max": 1}})],
)
def test_first_designs_can_be_written_for_any_size(design, goals):
    language = Problem(bare([], design=design, goals=goals)).language
    for genome in language.seed(streams(2, 0, Purpose.SEEDING, 100), False):
        assert np.array_equal(language.read(language.write(genome)), genome)


def test_first_designs_lie_along_a_target_that_is_turned():
    slab = {"outline": [[-16, -20], [24, 10], [16, 20], [-24, -10]], "height": 24}
    problem = Problem(read_brief({"language": "forms", "site": {"targets": [slab]}}, None))
    column = [metric.key for metric in problem.brief.language.metrics].index("target_fit")
    # The slab fills a third of its box, so a block that is square to the axes shares under half.
    assert seeds(problem).metrics[:, column].max() > 70


def test_goals_that_were_sized_for_distant_attractors_count_as_unasked():
    brief = bare([[-100, 0, 9], [100, 0, 9]])
    assert brief.goals["height"].max > 42 and is_default(brief, "height", brief.goals["height"])
