import bmesh
import bpy
import numpy as np
import pytest
from forming import ENCODINGS, lineage, problem
from mathutils import Vector
from mathutils.bvhtree import BVHTree
from pytest import approx
from scenes import add, champion, gallery, kept, ops, select, snapshot, world_points

from shape_evolution.core.brief.presets import load_preset
from shape_evolution.core.geometry.mesh import Mesh
from shape_evolution.shape_evolution_addon.scene.reading import scene_brief

THREE = [[19, 4, 26], [-12, 16, 12], [-6, -19, 0]]


def as_bmesh(mesh):
    made = bmesh.new()
    vertices = [made.verts.new(point) for point in mesh.vertices]
    for face in mesh.faces():
        made.faces.new([vertices[n] for n in face])
    made.normal_update()
    return made


def only_meet(one, other):
    """In single precision, BVHTree takes a few faces that only meet to cross."""
    shared, cosine = len(set(one.verts) & set(other.verts)), one.normal.dot(other.normal)
    return (shared == 2 and cosine > -0.9999) or (shared == 1 and cosine > 0.999)


def part_when_shrunk(*faces):
    corners = ([v.co.lerp(f.calc_center_median(), 0.01) for v in f.verts] for f in faces)
    one, other = (BVHTree.FromPolygons(each, [(0, 1, 2, 3)]) for each in corners)
    return bool(set(faces[0].verts) & set(faces[1].verts)) and not one.overlap(other)


def tree_of(mesh, turn=0):
    """Turning each quad's corners gives the other way to cut it into triangles."""
    return BVHTree.FromPolygons(
        mesh.vertices.tolist(), [face[turn:] + face[:turn] for face in mesh.faces()]
    )


@pytest.mark.parametrize("avoid_itself", [True, False])
@pytest.mark.parametrize("encoding", ENCODINGS)
def test_generated_programs_give_closed_solids_that_cross_nothing(encoding, avoid_itself):
    site = {"attractors": [{"at": [9, -4, 12]}], "obstacles": [{"box": [[2, -6, 0], [5, 6, 8]]}]}
    design = {"operators": "ticked", "most_faces": 300, "most_operators": 400}
    language = problem(site, encoding=encoding, avoid_itself=avoid_itself, **design).language
    obstacle, crossings = tree_of(Mesh.box(*site["obstacles"][0]["box"])), 0
    for genome in lineage(language, 20):
        mesh = language.build(genome).body
        solid = as_bmesh(mesh)
        faces = list(solid.faces)
        assert all(edge.is_manifold and edge.is_contiguous for edge in solid.edges)
        # Closed, with the Euler number of one sphere: so it is in one piece.
        assert len(solid.verts) - len(solid.edges) + len(solid.faces) == 2
        assert (
            all(vertex.is_manifold for vertex in solid.verts) and mesh.vertices[:, 2].min() > -1e-6
        )
        assert not avoid_itself or solid.calc_volume(signed=True) > 0
        for tree in (tree_of(mesh), tree_of(mesh, 1)):
            assert not tree.overlap(obstacle)
            crossings += sum(not only_meet(faces[a], faces[b]) for a, b in tree.overlap(tree))
    assert (crossings == 0) == avoid_itself


@pytest.mark.parametrize(("points", "smooth"), [([], 0), (THREE, 0), (THREE, 1)])
def test_buildings_are_one_closed_solid_that_crosses_nothing(points, smooth):
    post, plot = [[9, -12, 0], [12, -8, 9]], [[-24, -22, 0], [24, 22, 38]]
    site = {"attractors": [{"at": at} for at in points], "obstacles": [{"box": post}]}
    site["boundaries"] = [{"box": plot}]
    language = problem(site, evolves="buildings", smooth=smooth, avoid_itself=False).language
    obstacle = tree_of(Mesh.box(*post))
    for genome in lineage(language, 12 if smooth else 40, 2):
        mesh = language.skin(genome)
        solid = as_bmesh(mesh)
        faces, joined = list(solid.faces), {next(iter(solid.verts))}
        assert all(edge.is_manifold and edge.is_contiguous for edge in solid.edges)
        assert all(vertex.is_manifold for vertex in solid.verts)
        while more := {end for v in joined for e in v.link_edges for end in e.verts} - joined:
            joined |= more
        assert len(joined) == len(solid.verts) and solid.calc_volume(signed=True) > 0
        assert ((mesh.vertices >= plot[0]) & (mesh.vertices <= plot[1])).all()
        for tree in (tree_of(mesh), tree_of(mesh, 1)):
            assert not tree.overlap(obstacle)
            pairs = [(faces[a], faces[b]) for a, b in tree.overlap(tree)]
            assert all(only_meet(*pair) or part_when_shrunk(*pair) for pair in pairs)


def test_sun_on_an_evolved_form_agrees_with_blenders_rays(scene):
    ops.load_preset(name="solar_tower")
    scene.shape_evolution.forms.design.samples = 12
    scene.shape_evolution.search.population = 12
    ops.evolve(generations=4)
    tower = kept()
    # A twisted quad counts as folded from its first corner; Blender may choose the other fold.
    quads = np.array([polygon.vertices[:] for polygon in tower.data.polygons])
    corners = quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
    triangles = world_points(tower)[corners]
    rays = BVHTree.FromPolygons(world_points(tower).tolist(), corners.tolist())
    shares = np.random.default_rng(1).dirichlet((1, 1, 1), 600)
    suns, exposure = (
        [sun for sun in load_preset("solar_tower").site.suns if sun.group == "winter"],
        0,
    )
    for towards in (sun.direction for sun in suns):
        for a, b, c in triangles:
            if (facing := np.cross(b - a, c - a) @ towards / 2) > 0:
                starts = shares @ [a, b, c] + 0.01 * towards
                exposure += facing * np.mean(
                    [rays.ray_cast(Vector(p), Vector(towards))[0] is None for p in starts]
                )
    assert tower["metrics"]["winter_sun"] == approx(exposure / len(suns), rel=0.02)


def test_a_seed_solid_starts_on_the_chosen_face_and_a_mesh_gives_targets(scene):
    settings = scene.shape_evolution
    settings.language = "forms"
    add(
        bpy.ops.mesh.primitive_plane_add, "ATTRACTOR", location=(0, 0, 9)
    ).shape_evolution.use_vertices = True
    seed = add(bpy.ops.mesh.primitive_cube_add, "SEED_SOLID", location=(5, 0, 1))
    seed.scale.y = -2
    seed.data.polygons.active = next(
        face.index for face in seed.data.polygons if face.normal.x > 0.5
    )
    ops.use_active_face()
    assert sorted(point.at for point in scene_brief(bpy.context).site.attractors)[0] == (-1, -1, 9)
    settings.forms.script = bpy.data.texts.new("Mine")
    settings.forms.script.write("A depth 1\nA -> extrude(3) extrude(4)")
    ops.grow()
    settings.growth_step = 1
    assert world_points(kept()).max(axis=0) == approx((9, 2, 2))
    seed.modifiers.new("Subdivision", "SUBSURF")
    with pytest.raises(RuntimeError, match="renumber its faces"):
        ops.grow()


def test_picks_programs_saving_and_the_report_work_as_for_any_language(scene, tmp_path):
    ops.load_preset(name="pavilion")
    ops.evolve(generations=3)
    select(bpy.data.objects["Design 02"])
    pick = gallery()[1]
    ops.breed()
    assert pick in gallery()
    ops.show_script()
    text = scene.shape_evolution.forms.script
    assert text.as_string().splitlines() == pick.split("; ")
    text.from_string("A(1, 1) depth 3\nA -> extrude(2)")
    select(bpy.data.objects["Garden"])
    ops.inject_script()
    assert snapshot()["designs"][1]["metrics"]["height"] == 12
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "run.blend"))
    ops.resume(generations=9)
    straight = champion()
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "run.blend"))
    ops.resume(generations=9)
    assert champion() == straight
    ops.export_run(directory=str(tmp_path))
    assert (tmp_path / "champion_01.program").read_text().splitlines() == straight.split("; ")
