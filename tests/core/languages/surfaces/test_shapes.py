"""Shapes: their form finding, their answer to the site, and their text."""

from dataclasses import replace

import making
import numpy as np
import pytest
import shapely
from growing import SQUARE, grown, has_points, problem
from hillsides import Hillside
from pytest import approx

from shape_evolution.core.brief.reader import read_brief
from shape_evolution.core.brief.starters import starter
from shape_evolution.core.brief.transfer import brief_from_value, brief_to_value
from shape_evolution.core.errors import UserError
from shape_evolution.core.kernels.randomness import Purpose, streams
from shape_evolution.core.languages.protocol import Invalid, Variation
from shape_evolution.core.languages.surfaces.evaluation import Evaluator
from shape_evolution.core.languages.surfaces.force_density import Graph, at_rest
from shape_evolution.core.languages.surfaces.shape_genes import SHAPE_GENES, STANCES
from shape_evolution.core.languages.surfaces.shaped_evaluation import ShapedEvaluator
from shape_evolution.core.languages.surfaces.spec import METRICS
from shape_evolution.core.search.gallery import choose_gallery
from shape_evolution.core.search.problem import Problem

GRID = problem("reaching_sheet").brief.script.partition("Shape ")[0]  # 24 by 24 cells
ALOFT = {"start": [0, 0, 4], "start_width": 20, "scale": 1}
THREE = [[19, 4, 6], [-12, 16, 12], [-6, -19, 3]]
EMPTIES = {
    "three": THREE,
    "on the ground": [[20, 0, 0], [-10, 17, 0], [-10, -17, 0]],
    "below": [[20, 0, -6], [-10, 17, -3], [-10, -17, 8]],
    "high": [[14, 0, 15], [-7, 12, 20], [0, -4, 22]],
    "to one side": [[20, 0, 2], [17, 10, 9], [16, -12, 5]],
    "one": [[0, 20, 8]],
    "six": [*THREE, [2, 1, 14], [14, -15, 0], [5, 21, 4]],
    "far away": np.add(THREE, (900, -400, 0)).tolist(),
}
L_SHAPE = [[-12, -10, 4], [12, -10, 4], [12, 0, 4], [0, 0, 4], [0, 12, 4], [-12, 12, 4]]


def shaped(lines, site=None, **design):
    return grown(GRID + lines, site, **ALOFT | design)


def points_at(places, **values):
    return [{"at": list(map(float, at)), **values} for at in places]


def seeds(language, count=24):
    return language.seed(streams(3, 0, Purpose.SEEDING, count), False)


def gaps(mesh, places):
    return np.linalg.norm(mesh.vertices - np.array(places)[:, None], axis=2).min(axis=1)


def cells(mesh):
    return [shapely.Polygon(mesh.vertices[face, :2]).buffer(0) for face in mesh.faces()]


def plan(mesh):
    return shapely.union_all(cells(mesh)).buffer(1e-6)


def holes(mesh):
    """By Euler's formula, as every edge has two corners but those on a rim, which have one."""
    pairs = np.sort([mesh.corners, mesh.corners[mesh.next_corners()]], axis=0)
    return 1 - len(mesh.vertices) + np.unique(pairs, axis=1).shape[1] - mesh.face_count


def test_the_force_densities_balance_as_a_dense_solution_says():
    random, count = np.random.default_rng(1), 40
    rows = np.arange(count)
    ends = np.concatenate([np.column_stack([rows[:-n], rows[n:]]) for n in (1, 3, 7)])
    densities, given = random.uniform(0.1, 9, len(ends)), random.normal(size=(count, 2))
    is_held = rows % 9 == 4
    branches = np.eye(count)[ends[:, 0]] - np.eye(count)[ends[:, 1]]
    matrix = np.where(is_held[:, None], np.eye(count), branches.T * densities @ branches)
    graph = Graph(ends, rows[::-1].copy(), np.minimum(7, rows[::-1]))
    assert at_rest(graph, densities, is_held, given) == approx(np.linalg.solve(matrix, given))


def test_a_plain_canopy_by_hand():
    model = problem(GRID + "Shape Canopy", **ALOFT, rise=3).perform().model
    half = np.sqrt(2.3 * 10**2) / 2
    corners = [[x * half, y * half, 4] for x in (-1, 1) for y in (-1, 1)]
    assert has_points(model.body.vertices, [*corners, [0, 0, 4 + 3]], 1e-6)
    assert model.body.face_count == 24 * 24 and model.trim.bounds()[0, 2] == approx(0)


@pytest.mark.parametrize("scale", [0.1, 1, 10])
@pytest.mark.parametrize("name", EMPTIES)
def test_a_bare_briefs_shapes_reach_every_attractor_at_any_scale(name, scale):
    places = scale * np.array(EMPTIES[name])
    bare = Problem(
        read_brief({"language": "surfaces", "site": {"attractors": points_at(places)}}, None)
    )
    designs = bare.evaluate(seeds(bare.language))
    furthest = [gaps(bare.on_site.build(genome).body, places).max() for genome in designs.genomes]
    assert max(furthest) < 1.0 * scale and (designs.shortfalls == 0).mean() >= 0.5


def started(places, **design):
    brief = starter("surfaces")
    site = read_brief(
        {"language": "surfaces", "site": {"attractors": points_at(places)}}, None
    ).site
    return Problem(replace(brief, site=site, design={**brief.design, **design}))


@pytest.mark.parametrize("scale", [0.1, 10])
def test_a_bare_scenes_shapes_and_their_scores_follow_its_scale(scale):
    usual, scaled = started(THREE), started(scale * np.array(THREE))
    genomes = seeds(usual.language)
    for genome in genomes:
        one, other = (plan(each.language.skin(genome)).area for each in (usual, scaled))
        assert other == approx(one * scale**2, rel=0.25)
    scores = usual.evaluate(genomes).scores, scaled.evaluate(genomes).scores
    assert np.corrcoef(*scores)[0, 1] > 0.8 and scores[1].std() > 0.6 * scores[0].std()


def test_a_shape_keeps_its_start_width_unless_several_attractors_may_shrink_it():
    def width(places, **design):
        language = started(places, **design).language
        return np.ptp(language.skin(language.from_script(GRID + "Shape Canopy")).vertices[:, 0])

    near, side = 0.1 * np.array(THREE), np.sqrt(2.3 * 10**2)
    assert width(near) < 4
    assert [width(near, shrink_to_fit=False), width(near[:1])] == approx([side, side], rel=0.1)


@pytest.mark.parametrize("scale", [0.1, 1, 10])
def test_a_plain_canopy_shelters_one_usual_plan_at_any_scale(scale):
    design = {"start": [0, 0, 4 * scale], "start_width": 20 * scale, "scale": 1}
    column = [metric.key for metric in METRICS].index("relative_shelter")
    for lines, share in (("Size 100", 1), ("Size 50", 0.25), ("Eaves 50\nRise 0", 0)):
        assert problem(GRID + lines, **design).perform().metrics[column] == approx(share)


@pytest.mark.parametrize("stance", STANCES)
def test_one_genome_follows_a_dragged_attractor(stance):
    for last in ([-6, -19, 3], [9, -26, 11]):
        places = [*THREE[:2], last]
        mesh = shaped(f"Shape {stance}", {"attractors": points_at(places)})
        assert gaps(mesh, places).max() < 0.2


def test_too_many_attractors_are_warned_of():
    site = {"attractors": points_at([[n, n * n, 5] for n in range(13)])}
    warning = "Only 12 of the 13 attractors act on a shape: remove some."
    assert problem(site=site, shapes="any").site_warnings == [warning]
    assert problem(site=site).site_warnings == []


def test_a_weak_attractor_is_reached_in_part_and_one_of_no_strength_does_nothing():
    place, free = [[30, 0, 4]], shaped("Shape Canopy")
    weak, idle = (
        shaped("Shape Canopy", {"attractors": points_at(place, strength=strength)})
        for strength in (0.5, 0)
    )
    assert (idle.vertices == free.vertices).all()
    assert 0.3 < gaps(weak, place)[0] / gaps(free, place)[0] < 0.6


@pytest.mark.parametrize("scale", [0.1, 1, 10])
def test_scaled_forces_pull_a_grammar_alone_as_far_at_any_size(scale):
    site = {"attractors": points_at([[0, 0, 30 * scale]], exponent=0)}
    design = {"start_width": 20 * scale, "scale": 1, "steps": 1, "scaled_forces": True}
    # Each corner goes a third of 30 along its way to the attractor, which is √(10² + 30²) off.
    assert grown("grid", site, **design).vertices[:4, 2] == approx(10 * scale * 30 / 1000**0.5)


@pytest.mark.parametrize(("place", "hole_count"), [((1, -2), 1), ((7, 1), 0)])
def test_a_roof_parts_round_a_repeller_by_a_hole_or_a_bay(place, hole_count):
    mesh = shaped("Parting 25", {"repellers": points_at([(*place, 0)])})
    outline = plan(mesh)
    assert outline.distance(shapely.Point(place)) > 0.8 * 2.5 and holes(mesh) == hole_count
    assert sum(cell.area for cell in cells(mesh)) == approx(outline.area, rel=1e-4)


@pytest.mark.parametrize("stance", ["Wall", "Free"])
def test_other_sheets_bend_away_from_a_repeller(stance):
    place = [[1, 0.2, 0.5]]
    assert gaps(shaped(f"Shape {stance}", {"repellers": points_at(place)}), place)[0] > 2


def test_a_roof_lies_along_a_wall_and_does_not_pile_up_on_it():
    mesh = shaped("Bulge 100\nSize 130", {"context": [{"box": [[5, -40, 0], [6, 40, 30]]}]})
    x, y, _ = mesh.vertices.T
    assert x.max() < 5 and np.ptp(y[x > 4.8]) > 12
    assert sum(cell.area for cell in cells(mesh)) == approx(plan(mesh).area, rel=1e-4)
    assert min(cell.area for cell in cells(mesh)) > 0.005


def test_a_drawn_rim_is_filled_exactly_even_if_it_is_hollow():
    mesh = shaped("Rise 150", {"seeds": [{"outline": L_SHAPE}]})
    drawn = shapely.Polygon(np.array(L_SHAPE)[:, :2])
    assert plan(mesh).symmetric_difference(drawn).area < 0.05
    assert sum(cell.area for cell in cells(mesh)) == approx(drawn.area, rel=1e-4)


def test_every_shape_keeps_to_drawn_corners_and_stands_on_placed_supports_alone():
    language = problem(site={"seeds": [{"outline": L_SHAPE}]}, shapes="any", **ALOFT).language
    assert all(has_points(language.skin(each).vertices, L_SHAPE) for each in seeds(language))
    places = [[-9, -8, 3], [10, -6, 4], [8, 9, 3], [0, 0, 5]]
    language = problem(site={"supports": points_at(places)}, shapes="any", **ALOFT).language
    for genome in seeds(language):
        heads = language.bulk(genome).columns[:, 1]
        assert has_points(heads, places)
        assert len(heads) == len(places) or "peak" in language.features(genome)[0]


@pytest.mark.parametrize("family", ["funnels", "shells", "walls"])
def test_feet_end_on_sloping_ground(family):
    hill = Hillside((150.0, -90.0, 20.0))
    brief = hill.brief("surfaces")
    sited = Problem(replace(brief, design={**brief.design, "shapes": family}))
    for genome in seeds(sited.language, 8):
        points = sited.on_site.build(genome).body.vertices
        heights = points[:, 2] - hill.level(points)
        assert heights.min() > -0.2 and (heights < 0.2).sum() >= 8


def test_funnels_oculi_and_pleats_come_in_the_numbers_that_are_asked_for():
    funnels = shaped("Shape Funnels\nProps 3")
    feet = shapely.MultiPoint(funnels.vertices[funnels.vertices[:, 2] < 0.01, :2]).buffer(0.5)
    assert holes(funnels) == len(feet.geoms) == 3
    shell = shaped("Shape Shell\nCorners 6\nOculi 7\nOpening 10")
    feet = shapely.MultiPoint(shell.vertices[shell.vertices[:, 2] < 0.01, :2]).buffer(1)
    assert holes(shell) == 7 and len(feet.geoms) == 6
    roof = shaped("Pleats 6\nRise 0").vertices
    eaves = roof[roof[:, 1] < roof[:, 1].min() + 1e-6]
    slopes = np.sign(np.diff(eaves[eaves[:, 0].argsort(), 2]))
    assert slopes.tolist() == [1, 1, -1, -1] * 6


@pytest.mark.parametrize("bnf", ["default", "symmetric", "probabilistic", "reversible"])
def test_a_shape_comes_back_from_its_grammar_and_grows_the_same(bnf):
    site = {"attractors": points_at(THREE), "repellers": points_at([[0, 1, 2]])}
    language = problem(site=site, shapes="any", bnf=bnf, **ALOFT).language
    parents, chance = seeds(language, 8), streams(1, 1, Purpose.VARIATION, 8)
    children = language.vary(parents, parents[::-1].copy(), chance, Variation(False, 0.3, 0.5))[0]
    for genome in children:
        text, body = language.to_script(genome), language.build(genome).body
        assert "\nShape " in text and body.face_count > 250
        assert language.write(language.from_script(text)) == language.write(genome)
        assert (language.perform(text).model.body.vertices == body.vertices).all()


def test_new_shapes_have_cells_of_several_kinds():
    language = started(THREE).language
    sides = [np.diff(language.skin(genome).starts) for genome in seeds(language, 100)]
    assert {3, 4} < {int(np.median(each)) for each in sides}
    assert {16**2, 24**2} < {len(each) for each in sides}


@pytest.mark.parametrize("key", SHAPE_GENES)
def test_the_ends_of_each_genes_range_give_a_surface(key):
    gene, site = SHAPE_GENES[key], {"attractors": points_at(THREE[:1])}
    language = problem(site=site, **ALOFT).language
    genes = language.write(language.from_script(GRID + "Waves 2\nPleats 3\nOculi 2"))
    grammar, shape = (part.split() for part in genes.split("|"))
    for stance in range(len(STANCES)):
        for end in (gene.low, gene.high):
            shape[0], shape[list(SHAPE_GENES).index(key)] = str(stance), str(end)
            genome = language.read(" ".join([*grammar, "|", *shape]))
            assert np.isfinite(language.measure(genome[None]).metrics).all()


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("Shape Igloo", "line 3, column 7: Shape needs one of Canopy, Shell"),
        ("Corners 9", "line 3, column 9: Corners needs a whole number from 3 to 8"),
        ("Rise 1.5", "Rise needs a whole number"),
        ("Rise", "Rise needs a whole number"),
        ("Rise 1\nrise 2", "line 4, column 1: Rise is given twice"),
        ("Rise 1 Tilt 2", "line 3, column 8: 'Tilt' does not belong here"),
    ],
)
def test_a_fault_in_a_shapes_lines_is_placed(lines, message):
    with pytest.raises(UserError, match=message):
        problem(f"{SQUARE}Angle 90\n{lines}")


def test_a_fault_in_a_shapes_genes_is_named_and_missing_ones_are_neutral():
    language = problem().language
    assert language.read("0 | 1 9") == Invalid("'9', for the shape's corners, is not from 3 to 8")
    assert "must have from 1 to" in language.read("0 |").reason
    assert "only 208 genes" in language.read("1 " * 209 + "| 1").reason
    assert language.to_script(language.read("0 | 1 5")).endswith("\nShape Shell\nCorners 5\n")


def test_a_genome_with_no_shape_grows_as_it_did_and_a_stored_run_breeds_no_shapes():
    brief = making.preset("canopy")
    value = brief_to_value(brief)
    del value["data"]["design"]["shapes"]
    stored, fresh = Problem(brief_from_value(value)).language, Problem(brief).language
    for genome in seeds(stored, 6):
        text = stored.write(genome)
        assert "|" not in text
        body = fresh.build(fresh.read(text)).body
        assert (body.vertices == stored.build(genome).body.vertices).all()
        assert np.hypot(*body.vertices[0, :2]) == approx(24 / 2)  # a corner of the seed


LOOKS = {
    "funnel_canopy": lambda mesh: holes(mesh) >= 1 and mesh.bounds()[0, 2] < 0.01,
    "oculus_shell": lambda mesh: holes(mesh) >= 1 and mesh.bounds()[0, 2] < 0.01,
    "pleated_roof": lambda mesh: (
        np.linalg.norm(mesh.area_vectors(), axis=1).sum() > 1.08 * plan(mesh).area
    ),
    "undulating_wall": lambda mesh: (mesh.vertices[:, 2] < 0.01).sum() >= 37,
    "free_growth": lambda mesh: gaps(mesh, [[-8, 11, 17], [17, 3, 9]]).max() < 0.5,
}


@pytest.mark.slow
@pytest.mark.parametrize("name", LOOKS)
def test_a_presets_gallery_is_of_its_kind_and_has_many_ideas(name):
    search = making.finished(making.preset(name, generations=6))
    gallery, language = (
        choose_gallery(search.run, search.problem, 12, True),
        search.problem.language,
    )
    assert gallery.size == 13 and (gallery.shortfalls == 0).all()
    assert all(LOOKS[name](language.skin(genome)) for genome in gallery.genomes)
    assert len({language.features(genome)[:2] for genome in gallery.genomes}) >= 6


def test_a_shape_has_the_crossings_that_a_test_of_all_its_triangles_finds():
    site = {"attractors": points_at(EMPTIES["six"]), "repellers": points_at([[2, 1, 3]])}
    sited = problem(site=site, shapes="any", **ALOFT)
    evaluator, counts = Evaluator(sited.brief.design, sited.brief.local_site), []
    column = [metric.key for metric in METRICS].index("self_intersections")
    shaper = ShapedEvaluator(sited.brief.design, sited.brief.local_site)
    for genome in seeds(sited.language, 80):
        outcome = shaper.grown(genome)
        if not outcome.net.faces["is_open"].any():
            # With no list of cuts it counts as a grammar alone, of which nothing is skipped.
            whole = evaluator.measure_net(outcome.net, np.empty(0, bool), True, False)
            counts.append(whole.metrics[0, column])
            assert sited.language.measure(genome[None]).metrics[0, column] == counts[-1]
    assert 0 < np.count_nonzero(counts) < len(counts)
