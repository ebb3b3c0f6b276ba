"""Random designs on awkward sites, checked on the meshes that are kept."""

from functools import cache

import making
import numpy as np
import pytest
import shapely
from hillsides import AWKWARD, Hillside
from solids import assert_manifold_with_planar_faces, section, shells, volume

from shape_evolution.core.brief.reader import read_brief
from shape_evolution.core.errors import UserError
from shape_evolution.core.geometry.mesh import Mesh, merge
from shape_evolution.core.kernels.randomness import Purpose, streams
from shape_evolution.core.languages.carving.forbidden import _probe, box_planes
from shape_evolution.core.languages.carving.spec import METRICS
from shape_evolution.core.languages.protocol import Variation
from shape_evolution.core.measures.mesh_measures import measure_mesh
from shape_evolution.core.search.gallery import choose_gallery
from shape_evolution.core.search.problem import Problem

COUNT = 8
L_SHAPE = [[-30, -20], [31, -20], [31, 3.3], [1.7, 3.3], [1.7, 28], [-30, 28]]
CIRCLE = [[30 * np.cos(a), 30 * np.sin(a)] for a in np.arange(40) * np.pi / 20]


def sheet(outline):
    return Mesh.from_faces(np.pad(outline, ((0, 0), (0, 1))), [range(len(outline))])


def dome(count):
    turns, rises = np.meshgrid(np.arange(count) * 2 * np.pi / count, np.linspace(0, 1.4, count))
    ways = np.cos(turns) * np.cos(rises), np.sin(turns) * np.cos(rises), np.sin(rises)
    numbers = np.arange(count * count).reshape(count, count)
    nexts = np.roll(numbers, -1, axis=1)
    quads = np.dstack([numbers[:-1], nexts[:-1], nexts[1:], numbers[1:]]).reshape(-1, 4)
    return Mesh.from_faces(40 * np.dstack(ways), [*quads, numbers[0, ::-1], numbers[-1]])


WEDGE = Mesh.box((-30, -20, 0), (30, 20, 42))
WEDGE.vertices[6:, 2] = 14
MESHES = {
    "wedge": WEDGE,
    "parcels": merge([sheet(np.add([*L_SHAPE[:3], [-30, 3.3]], (0, y))) for y in (0, 33)]),
    "dome": dome(24),
}
SUNNY = {
    "sun_path": {"latitude": 48, "step_minutes": 90},
    "gardens": [{"outline": [[-15, 32], [15, 32], [15, 50], [-15, 50]], "min_hours": 4}],
    "windows": [{"box": [[40, 10, 3], [40.1, 20, 9]]}],
}
SITES = {
    "concave": {"boundaries": [{"outline": L_SHAPE, "height": 30}], **SUNNY},
    "turned": {"boundaries": [{"outline": Hillside().outline.tolist()}]},
    "round": {"boundaries": [{"outline": CIRCLE, "height": 80}]},
    "sloping envelope": {"boundaries": [{"mesh": "wedge"}]},
    "parcels": {"boundaries": [{"mesh": "parcels"}]},
    "too fine to follow": {"boundaries": [{"mesh": "dome"}]},
    "hemmed in": {
        "obstacles": [{"box": [[-4, -30, 0], [4, 30, 7]]}],
        "context": [{"outline": [[8, 4], [40, 0], [40, 30], [12, 30]], "height": 9}],
        "attractors": [{"at": [-20, 15, 30]}],
        "repellers": [{"at": [-18, -15, 5]}],
    },
    "vast": {"boundaries": [{"outline": (10 * np.array(AWKWARD)).tolist(), "height": 60}]},
    "tiny": {"boundaries": [{"outline": (np.array(AWKWARD) / 10).tolist(), "height": 4}]},
}


def problem_on(site, **design):
    data = {"language": "carving", "design": design, "site": site}
    return Problem(read_brief(data, lambda name, _up: MESHES[name]))


@cache
def designs_on(name, count=COUNT):
    """The problem, and some seeds and their much changed children with bodies and metrics."""
    problem = problem_on(SITES[name], method="hybrid")
    language, chance = problem.language, streams(3, 0, Purpose.SEEDING, count // 2)
    seeds = language.seed(chance, False)
    children = language.vary(seeds, seeds[::-1], chance, Variation(False, 0.4, 1.0))[0]
    genomes = np.concatenate([seeds, children])
    keys = [metric.key for metric in METRICS]
    metrics = [dict(zip(keys, row, strict=True)) for row in language.measure(genomes).metrics]
    bodies = [language.build(genome).body for genome in genomes]
    return problem, list(zip(genomes, bodies, metrics, strict=True))


@pytest.mark.parametrize("name", SITES)
def test_every_design_is_a_closed_solid_that_stands_within_the_site(name):
    problem, designs = designs_on(name)
    for genome, body, metrics in designs:
        assert_manifold_with_planar_faces(body)
        assert volume(body) == pytest.approx(metrics["volume"], rel=1e-4)
        assert all(body.vertices[shell, 2].min() == 0 for shell in shells(body))
        assert problem.on_site.trespasses(genome) == []


@pytest.mark.parametrize(
    ("name", "whole"),
    [
        ("concave", 28 * shapely.Polygon(L_SHAPE).area),
        ("turned", 28 * shapely.Polygon(AWKWARD).area),
        ("round", 77 * shapely.Polygon(CIRCLE).area),
        ("sloping envelope", 60 * 40 * 28),
        ("parcels", 28 * 2 * 61 * 23.3),
    ],
)
def test_the_uncarved_block_fills_the_boundary_to_its_last_whole_storey(name, whole):
    language = designs_on(name)[0].language
    assert volume(language.build(language.read("reach")).body) == pytest.approx(whole, rel=1e-5)


def test_the_envelope_bridges_a_narrow_obstacle_and_leaves_a_wide_one_open_to_the_sky():
    language = problem_on({k: SITES["hemmed in"][k] for k in ("obstacles", "context")}).language
    top = section(language.build(language.read("reach")).body, 25)
    assert top.contains(shapely.Point(0, 0)) and not top.contains(shapely.Point(20, 15))


def test_floors_are_measured_as_shapely_measures_the_kept_mesh():
    for _, body, metrics in designs_on("concave")[1]:
        floors = [section(body, 1.75 + 3.5 * storey) for storey in range(8)]
        area, deep = (sum(floor.buffer(-depth).area for floor in floors) for depth in (0, 7.5))
        assert metrics["floor_area"] == pytest.approx(area, rel=1e-4)
        assert metrics["daylit_floor"] == pytest.approx(100 - 100 * deep / area, abs=3)
        assert metrics["footprint"] == pytest.approx(floors[0].area, rel=0.06)


def test_the_sun_is_measured_as_it_is_for_any_mesh():
    problem, designs = designs_on("concave")
    for _, body, metrics in designs:
        plain = measure_mesh(body, problem.brief.local_site)
        for key in ("garden_sun", "neighbour_sun", "surface_area", "faces"):
            assert metrics[key] == pytest.approx(plain[key])
        assert metrics["sun_exposure"] == pytest.approx(plain["sun_exposure"], rel=0.02)


def test_floors_step_down_a_hill_and_none_is_buried():
    hill = Hillside(slope=(0.05, 0.25), swell=0)
    problem = Problem(hill.brief("carving"))
    points = problem.on_site.build(problem.language.read("reach")).body.vertices
    gaps = points[:, 2] - hill.level(points)
    assert gaps.min() > -0.3 and len(np.unique(points[gaps < 4, 2].round(3))) >= 3


def test_a_site_with_no_room_names_what_is_in_the_way():
    site = {"obstacles": [{"name": "Lake", "outline": (3 * np.array(CIRCLE)).tolist()}]}
    with pytest.raises(UserError, match=r"no room.*obstacle 'Lake'"):
        problem_on(site)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["sunny_square", "sky_gardens", "hybrid_quarter"])
def test_a_preset_gives_many_ideas_that_meet_its_requirements(name):
    search = making.finished(making.preset(name, generations=20))
    shown = choose_gallery(search.run, search.problem, 12, True)
    assert not shown.shortfalls.any() and shown.scores.min() >= 0.8 * shown.scores[0] > 0
    assert len({search.problem.language.features(genome)[:2] for genome in shown.genomes}) >= 6


def test_a_fine_wedge_between_two_walls_is_judged_from_well_inside_it():
    """It lies between y = 0 and y = x / 500, so at x = 1 it is 2 mm wide."""
    cell = np.vstack([box_planes(np.array([-5, -5, 0]), np.array([40, 5, 9])), [-0.002, 1, 0, 0]])
    x, y, z = _probe(cell, np.array([0.0, -1, 0, 0]), np.array([1.0, 0, 3]))
    assert 0.01 < y < x / 500 - 0.01 and x < 40 and 0 < z < 9
