import making
import numpy as np
import pytest
from dwelling import (
    assert_tiles,
    brief,
    chessboard_distance,
    figures,
    is_manifold,
    random_designs,
    turned,
)
from shapely import MultiPoint, Polygon, box, union_all

from shape_evolution.core.errors import UserError
from shape_evolution.core.measures.mesh_measures import measure_mesh
from shape_evolution.core.search import steering
from shape_evolution.core.search.problem import Problem

SUNS = [{"towards": [0.3, -0.8, 0.5]}, {"towards": [-0.7, -0.2, 0.4], "hours": 2}]
each_method = pytest.mark.parametrize("method", ["wings", "extrusions"])


def genome(*extrusions, hipped=0, pitch=0.0, terraces=0):
    """Each extrusion is (position, amount, floor, side). The base is the largest."""
    rows = [*extrusions, *[(0, 0, 0, 0)] * (6 - len(extrusions))]
    reals = " ".join(str(x) for row in rows for x in row[:3])
    used, sides = ("1" * len(extrusions)).ljust(6, "0"), "".join(str(row[3]) for row in rows)
    roof = f"{hipped}{terraces} | {pitch}"
    return f"0.9999 0.9999 0 0 | {roof} | {used} | 0 1 2 3 4 5 | {sides} | {reals}"


def built(text, **design):
    problem = Problem(brief("houses", **{"lot": [12, 10], "setback": 1, "storeys": 2, **design}))
    rules = problem.language.read(text)
    return figures(problem, rules), problem.language.build(rules).body


def shadow(mesh):
    up = mesh.area_vectors()[:, 2] > 1e-9
    return union_all(
        [Polygon(mesh.vertices[f, :2]) for f, is_up in zip(mesh.faces(), up, strict=True) if is_up],
        grid_size=1e-6,
    )


def test_a_plain_house_by_hand():
    flat = built(genome())[0]
    expected = {"floor_area": 160, "height": 5.8, "volume": 464, "surface_area": 160 + 36 * 5.8}
    assert {key: flat[key] for key in expected} == pytest.approx(expected)
    # At 12/12 the ridge is 2 m long and 4 m high: a prism and a pyramid.
    hipped = built(genome(hipped=1, pitch=0.9999))[0]
    assert (hipped["roof_pitch"], hipped["height"]) == pytest.approx((12, 9.8))
    assert hipped["volume"] == pytest.approx(464 + 2 * 8 * 4 / 2 + 8 * 8 * 4 / 3)
    assert built(genome(hipped=1))[0]["roof_pitch"] == 3


def test_an_extrusion_acts_on_one_side_of_its_point_and_on_its_storeys():
    # The outline starts at its south-west corner and is 36 m round: this is 4 m along.
    def notch(floor, side):
        return built(genome((4 / 36 + 1e-4, 0.25, floor, side)))[0]

    deep = (160 - notch(0.9, 0)["floor_area"]) / 2 / 4
    assert 1 <= deep <= 3 and notch(0.9, 1)["floor_area"] == 160 - 2 * 6 * deep
    assert (notch(0.1, 0)["overhang"], notch(0.1, 0)["terraces"]) == (4 * deep, 0)
    assert (notch(0.4, 0)["overhang"], notch(0.4, 0)["terraces"]) == (0, 4 * deep)


def test_a_lower_part_gets_a_roof_or_a_terrace():
    stepped = (4 / 36 + 1e-4, 0.25, 0.4, 0)
    roofed, body = built(genome(stepped, hipped=1, pitch=0.5))
    slopes = (body.area_vectors()[:, 2] > 0) & (body.area_vectors()[:, :2] != 0).any(axis=1)
    lowest = [body.vertices[face, 2].min() for face in body.faces()]
    assert roofed["terraces"] == 0 and set(np.compress(slopes, lowest).round(6)) >= {2.9, 5.8}
    assert built(genome(stepped, hipped=1, terraces=1))[0]["terraces"] > 0


@pytest.mark.parametrize(("storeys", "lot"), [(1, [30, 30]), (2, [13.3, 21]), (3, [40, 9])])
def test_random_houses_are_closed_and_inside_their_lot(storeys, lot):
    design = {"lot": lot, "setback": 1.5, "storeys": storeys, "method": "extrusions"}
    problem, genomes = random_designs(brief("houses", **design), 150)
    for each in genomes:
        model, values = problem.language.build(each), figures(problem, each)
        assert is_manifold(model.body), problem.language.write(each)
        assert (np.abs(model.body.vertices[:, :2]) <= np.array(lot) / 2 - 1.5 + 1e-9).all()
        assert (np.abs(model.trim.vertices[:, :2]) <= np.array(lot) / 2).all()
        assert values["faces"] == model.body.face_count and values["volume"] > 0
    assert len(set(problem.evaluate(genomes).shapes)) > 140


def test_random_roofs_rise_by_the_chessboard_distance():
    problem, genomes = random_designs(
        brief("houses", lot=[30, 30], storeys=1, method="extrusions"), 40
    )
    pitched = [each for each in genomes if figures(problem, each)["roof_pitch"]]
    assert len(pitched) > 10
    for each in pitched:
        body, pitch = problem.language.build(each).body, figures(problem, each)["roof_pitch"] / 12
        outline = shadow(body).exterior.coords[:]
        for x, y, z in body.vertices[body.vertices[:, 2] > 0]:
            assert z - 2.9 == pytest.approx(pitch * chessboard_distance(outline, (x, y)), abs=1e-5)


@each_method
def test_a_turned_boundary_its_height_and_an_obstacle_hold(method):
    plot = turned([[0, 0], [24, 0], [24, 14], [14, 14], [14, 22], [0, 22]], 27, (40, -9))
    site = {
        "boundaries": [{"outline": plot, "height": 7.5}],
        "obstacles": [{"box": [[42, 3, 0], [44, 5, 9]]}],
    }
    problem, genomes = random_designs(brief("houses", site=site, setback=2, method=method), 60)
    for each in genomes:
        body = problem.on_site.build(each).body
        assert Polygon(plot).buffer(-1.999).contains(shadow(body))
        assert shadow(body).intersection(box(42, 3, 44, 5)).area < 1e-9
        assert body.vertices[:, 2].max() <= 7.5 + 1e-9 and is_manifold(body)
    assert np.median([figures(problem, each)["floor_area"] for each in genomes]) > 90


@each_method
def test_sun_and_area_agree_with_those_of_any_mesh(method):
    site = {"suns": SUNS, "context": [{"box": [[-4, -19, 0], [9, -13, 9]]}]}
    problem, genomes = random_designs(brief("houses", site=site, method=method), 8)
    for each in genomes:
        expected = measure_mesh(problem.language.build(each).body, problem.brief.site)
        values = figures(problem, each)
        assert values["surface_area"] == pytest.approx(expected["surface_area"])
        assert values["sun_exposure"] == pytest.approx(expected["sun_exposure"], rel=0.05)


@pytest.mark.slow
def test_goals_size_the_house_and_an_attractor_draws_it():
    def champion(people):
        search = {"population": 60, "generations": 40}
        site = {"attractors": [{"at": [17, 15, 1]}]}
        done = making.finished(brief("houses", search, site, lot=[40, 40], inhabitants=people))
        best = done.run.champions.genomes[0]
        return figures(done.problem, best), done.problem.language.build(best).body

    (small, body), (large, _) = champion(2), champion(7)
    assert large["floor_area"] > 1.4 * small["floor_area"] and small["size_error"] <= 6
    assert MultiPoint([(17, 15)]).distance(shadow(body)) < 0.5


def test_picks_alone_need_no_goals():
    search = making.finished(brief("houses", goals={}))
    assert search.run.generation == 0
    picks = [search.problem.language.write(each) for each in search.run.population.genomes[:2]]
    steering.breed(search, picks, 0.7, 12)
    assert len(set(search.run.featured.shapes)) == 12


def test_details_hold_a_plan_of_each_storey():
    problem, genomes = random_designs(brief("houses", method="extrusions"), 3)
    for details in map(problem.language.details, genomes):
        for floor, outline in enumerate(details["outlines"]):
            assert_tiles([room for room in details["rooms"] if room["floor"] == floor], outline)
        assert details["doors"]


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"lot": [3, 20]}, r"design.lot, 3 × 20 m\) is too small for any house"),
        ({"lot": [10, 10], "setback": 40}, "setback of 40 m"),
        ({"site": {"obstacles": [{"box": [[-9, -9, 0], [9, 9, 3]], "name": "Pond"}]}}, "'Pond'"),
        ({"site": {"boundaries": [{"box": [[0, 0, 0], [30, 30, 4]], "name": "Low"}]}}, "'Low'"),
        ({"lot": [20]}, "design.lot must be a list of 2 numbers"),
    ],
)
def test_a_lot_with_no_space_is_refused_by_name(given, words):
    with pytest.raises(UserError, match=words):
        Problem(brief("houses", **given)).check()


def test_a_lot_too_small_for_the_household_says_how_much_it_holds():
    crowded = brief("houses", {"generations": 1}, lot=[8, 8], storeys=2, inhabitants=12)
    # Two storeys of 6 × 6 m, inside the setback.
    assert any("at most 72 m²" in note for note in making.finished(crowded).warnings())
