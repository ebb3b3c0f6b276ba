"""Entrances, branches, variable length, other modules and lattices, sloping ground and locks."""

from dataclasses import replace

import making
import numpy as np
import pytest
from plain_blocks import SIDES, shifted
from plain_schemes import FREE, Scheme, bred, brief
from pytest import approx

from shape_evolution.core.errors import UserError
from shape_evolution.core.geometry.mesh import TOUCH, Mesh
from shape_evolution.core.kernels.randomness import Purpose, streams
from shape_evolution.core.search import steering
from shape_evolution.core.search.problem import Problem

PLOT = {"boundaries": [{"box": [[-18, -12.25, 0], [18, 12.25, 15]]}]}  # 9 × 7 × 5 cells
DOORS = [{"at": [-12, 0, 0]}, {"at": [11, 7.5, 0]}]
SHORT = {"population": 60, "generations": 30}


def figures(problem, text):
    return problem.describe(problem.evaluate(problem.language.read(text)[None]), 0)["metrics"]


@pytest.mark.parametrize(
    ("changes", "doors", "published"),
    [
        ({}, [], False),
        ({}, [], True),
        ({"fit_plot": True, "entrances": 1}, DOORS, False),
        ({"ground_floor": False}, [], False),
        ({"branching": False, "entrances": 0}, DOORS, False),
        ({"variable_length": False, "length": 25}, [], False),
    ],
)
@pytest.mark.slow
def test_generated_designs_are_valid_and_measure_as_defined(changes, doors, published):
    made = brief({**PLOT, "entrances": doors}, **FREE | changes)
    problem, genomes = bred(made, published=published)
    language, given = problem.language, [(-3, 0), (3, 2)][: len(doors)]
    for genome in genomes:
        text = language.write(genome)
        assert (language.read(text) == genome).all()
        assert (language.repair(genome[None], streams(0, 0, Purpose.REPAIR, 1)) == genome).all()
        scheme = Scheme(text, made.design, given)
        assert all(abs(x) <= 4 and abs(y) <= 3 and 0 <= z <= 4 for x, y, z in scheme.cells)
        assert len(scheme.entrances) <= len(doors) + made.design["entrances"]
        for door in scheme.entrances if made.design["ground_floor"] else ():
            ways = [{shifted(door, side, n) for n in range(1, 9)} for side in SIDES[:4]]
            assert any(not way & scheme.cells for way in ways)
        expected = scheme.metrics((4, 3.5, 3), (0.15, 0.35, 0.4, 0.1), 36 * 24.5)
        assert {key: figures(problem, text)[key] for key in expected} == approx(expected)
    lengths = {len(language.write(genome).split()) for genome in genomes}
    assert (len(lengths) > 5) == made.design["variable_length"]


def test_a_corridor_between_two_stairs_gives_two_ways_out_but_a_spur_does_not():
    problem = Problem(brief(length=20, variable_length=True, branching=True, entrances=2))
    # Three cells east, a flat, on to the second stair, then a spur with another flat.
    values = figures(problem, "@0:0 17 17 17 7 17 20 20 5 @4:0")
    assert (values["two_ways_out"], values["longest_walk"], values["dead_ends"]) == (1, 8, 0)
    assert figures(problem, "@0:0 17 17 17 7 17 20 20 5")["two_ways_out"] == 0


def test_the_search_finds_two_ways_out_for_every_flat():
    goals = {"flats": {"min": 16, "weight": 9}, "two_ways_out": {"target": 100}}
    made = brief(PLOT, goals, {"population": 100, "generations": 80}, **FREE)
    done = making.finished(made)
    scheme = Scheme(done.problem.language.write(done.run.champions.genomes[0]), made.design)
    assert len(scheme.flats) >= 16
    assert all(scheme.has_two_ways_out(flat["door"]) for flat in scheme.flats)


def test_the_far_corners_of_the_largest_lattice_measure_like_its_middle():
    design = {**FREE, "grammar": "published", "lattice": [64, 64, 40], "ground_floor": False}
    problem = Problem(brief({"suns": [{"towards": [0.4, -0.7, 0.5]}]}, **design))
    tower = " 7 21 8 19 21 7" + " 21" * 36
    middle = figures(problem, "@0:0" + tower)
    assert middle["height"] == 120
    for corner in ("@31:32", "@-27:-28"):
        assert figures(problem, corner + tower) == approx(middle)
    assert "leaves the grid" in problem.language.read("@32:32" + tower).reason


def test_the_lattice_follows_a_plot_that_is_kilometres_away():
    site = {"boundaries": [{"box": [[5000, 7000, 0], [5090, 7030, 12]]}]}
    done = making.finished(brief(site, {"flats": {"min": 9}}, SHORT, **FREE, fit_plot=True))
    low, high = done.problem.language.build(done.run.champions.genomes[0]).body.bounds()
    assert (low >= (5000, 7000, 0)).all() and (high <= (5090, 7030, 12)).all()


@pytest.mark.parametrize("role", ["obstacles", "context"])
def test_nothing_stands_in_or_under_sloping_ground_and_what_is_on_it_does_not_hang(role):
    corners = [(x, y, 0.2 * x) for x, y in ((-50, -50), (50, -50), (50, 50), (-50, 50))]
    site = {role: [{"mesh": "hill"}], "entrances": [{"at": [20, 0, 0]}]}
    meshes = {"hill": Mesh.from_faces(corners, [range(4)])}
    problem, genomes = bred(brief(site, meshes=meshes, **FREE | {"grammar": "published"}))
    for genome in genomes:
        x, _, z = problem.language.build(genome).body.vertices.T
        assert (z >= 0.2 * x - 1e-6).all()
    # The ground is 4.4 m high at the entrance's far side, so it is on the floor at 6 m.
    values = figures(problem, "2")
    assert (values["height"], values["overhang"]) == (9, 0)


def test_a_plot_too_tight_says_how_much_would_fit():
    site = {"boundaries": [{"name": "Yard", "box": [[-10, -6, 0], [10, 6, 8]]}]}
    design = {"variable_length": True, "ground_floor": True}
    warning, other = Problem(brief(site, {"flats": {"min": 60}}, **design)).site_warnings
    # 5 × 3 × 2 cells, at four and a quarter for each flat.
    assert "boundary 'Yard' leaves room for at most 7" in warning
    assert "48 pieces makes at most 39 flats" in other


@pytest.mark.parametrize(
    ("design", "doors", "words"),
    [
        ({}, [{"name": "Gate", "at": [90, 0, 0]}], "entrance 'Gate'.* outside the grid"),
        ({}, [{"name": "Gate", "at": [28, 0, 0]}], "entrance 'Gate'.* outside boundary"),
        ({"lattice": [70, 16, 16]}, [], "design.lattice must be .* 2 to 64"),
        ({"lattice": [7.5, 16, 16]}, [], "whole numbers"),
        ({"module": 40, "fit_plot": True}, [], "no room for a cell of 40 × 40 × 40 m"),
        ({"grammar": "mixed", "mix": "50 50"}, [], "share for each type.*Studio"),
        ({"locked": "17 17 17 17 17 17"}, [], "locked flats.*outside boundary"),
    ],
)
def test_bad_settings_name_their_cause(design, doors, words):
    with pytest.raises(UserError, match=words):
        Problem(brief({**PLOT, "entrances": doors}, **design)).check()


@pytest.mark.parametrize("design", [{"length": 40}, FREE])
@pytest.mark.parametrize("algorithm", ["elitist", "thesis"])
def test_locked_flats_stay_while_the_rest_evolves_and_outlast_the_lock(design, algorithm):
    made = brief(None, {"flats": {"min": 24}}, {**SHORT, "algorithm": algorithm}, **design)
    search = making.finished(made)
    champion = search.run.champions.genomes[0]

    def flats(genome):
        listed = search.problem.on_site.details(genome)["flats"]
        return {(*flat["living_room"], flat["type"]): flat for flat in listed}

    before = flats(champion)
    chosen = {key for key, flat in before.items() if flat["flat"] == 9 or flat["floor"] == 1}
    locked = search.problem.lock(champion, [9], [1])
    goals = brief(goals={"height": {"aim": "max"}}).goals
    steering.change_brief(
        search, replace(made, design=made.design | {"locked": locked}, goals=goals)
    )
    assert flats(search.problem.language.read(search.problem.language.write(champion))) == before
    for _ in range(25):
        search.step()
    held = [flats(genome).keys() for genome in search.run.population.genomes]
    assert all(keys >= chosen for keys in held) and len(set(map(frozenset, held))) > 1
    assert not all(keys >= before.keys() for keys in held)
    genomes = search.run.population.genomes
    steering.change_brief(search, replace(made, goals=goals))
    assert np.array_equal(
        np.unique(genomes, axis=0), np.unique(search.run.population.genomes, axis=0)
    )


@pytest.mark.parametrize(
    "design", [{"length": 30}, FREE, FREE | {"branching": False, "entrances": 2}]
)
def test_any_lock_admits_its_own_design_and_all_that_is_bred_under_it(design):
    site = {**PLOT, "entrances": DOORS} if "entrances" in design else {}
    problem, genomes = bred(brief(site, **design), count=12, rounds=12)
    for genome in genomes:
        if count := len(problem.on_site.details(genome)["flats"]):
            locked = problem.lock(genome, [count, (count + 1) // 2], [])
            held, children = bred(brief(site, **design, locked=locked), count=8)
            for each in (genome, *children):
                assert np.array_equal(held.language.read(problem.language.write(each)), each)
                assert (
                    held.language.repair(each[None], streams(0, 0, Purpose.REPAIR, 1)) == each
                ).all()


def test_a_lock_finds_its_flat_on_a_second_visit_to_an_entrance():
    design = {"length": 12, "variable_length": True, "entrances": 1, "locked": "@0:0 21 5"}
    assert figures(Problem(brief(**design)), "@0:0 17 @0:0 21 5")["flats"] == 1


def test_locked_flats_do_not_move_with_the_entrance():
    problem = Problem(brief(length=1))
    locked = problem.lock(problem.language.read("7"), [1], [])
    with pytest.raises(UserError, match=r"locked flats.*entrance @0:0"):
        Problem(brief({"entrances": DOORS[:1]}, length=9, locked=locked))


def on_ground(height):
    corners = [(x, y, height(x)) for x, y in ((-50, -50), (50, -50), (50, 50), (-50, 50))]
    site, meshes = (
        {**PLOT, "context": [{"mesh": "Hill"}]},
        {"Hill": Mesh.from_faces(corners, [range(4)])},
    )
    return brief(site, meshes=meshes, **FREE, fit_plot=True)


def test_nothing_is_built_underground_wherever_the_origin_is():
    problem, genomes = bred(on_ground(lambda x: 0.15 * (x + 50)), count=8)
    for genome in genomes:
        x, _, z = problem.on_site.build(genome).body.vertices.T
        assert (z >= 0.15 * (x + 50) - TOUCH).all()
    with pytest.raises(UserError, match=r"from z = 0 to 15 m, and the ground 'Hill' is at 39\.9"):
        on_ground(lambda x: 40 + 0.1 * x)


@pytest.mark.parametrize("height", [lambda x: 0.05, lambda x: 0.002 * (x + 50)])
def test_nearly_level_ground_costs_no_storey(height):
    problem, genomes = bred(on_ground(height), count=4)
    assert problem.language.build(genomes[0]).whole().bounds()[0, 2] == approx(0, abs=1e-6)
