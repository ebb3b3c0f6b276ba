import subprocess
import sys

import bmesh
import bpy
import numpy as np
import plain_blocks as plain
import pytest
from scenes import kept, ops, select, world_points


def closed_volume(obj):
    mesh = bmesh.new()
    mesh.from_mesh(obj.data)
    assert all(edge.is_manifold and edge.is_contiguous for edge in mesh.edges)
    assert all(vertex.is_manifold for vertex in mesh.verts)
    assert all(len(face.verts) == 4 for face in mesh.faces)
    assert not obj.data.validate()
    return mesh.calc_volume(signed=True)


@pytest.mark.parametrize("seed", range(4))
def test_a_kept_design_is_one_closed_skin_that_knows_its_flats(seed):
    ops.load_preset(name="multi_criteria")
    ops.evolve(generations=seed, seed=seed)
    obj = kept()
    genome = list(map(int, obj["genome"].split()))
    cells, metrics = plain.build(genome), plain.metrics(genome)
    assert obj.select_get() and obj["metrics"]["flats"] == metrics["flats"]
    assert closed_volume(obj) == pytest.approx(metrics["volume"])
    assert len(obj.data.polygons) == metrics["faces"]

    by_centre = {plain.centre(cell): what for cell, what in cells.items()}
    attributes = obj.data.attributes
    for face in obj.data.polygons:
        role, flat = by_centre[tuple(round(x) for x in face.center - 2 * face.normal)]
        assert attributes["flat"].data[face.index].value == flat
        assert attributes["role"].data[face.index].value == ["flat", "living", "circulation"].index(
            role
        )
        assert role in obj.data.materials[face.material_index].name.lower()
    (trim,) = obj.children
    used = {trim.data.materials[face.material_index].name for face in trim.data.polygons}
    assert {"Shape Evolution Window", "Shape Evolution Balcony"} <= used


def test_a_selected_gallery_design_is_kept_on_the_site():
    ops.evolve(generations=3)
    chosen = bpy.data.objects["Design 07"]
    select(chosen)
    obj = kept()
    assert obj["genome"] == chosen["genome"] != bpy.data.objects["Champion"]["genome"]
    assert world_points(obj).min(axis=0)[2] == 0 and np.abs(world_points(obj)[:, :2]).max() <= 34


def test_one_object_per_flat():
    ops.evolve(generations=3)
    parent = kept(parts=True)
    flats = [child for child in parent.children if child.name.startswith("Flat")]
    assert len(flats) == parent["metrics"]["flats"]
    assert [closed_volume(flat) for flat in flats] == pytest.approx([256] * len(flats))
    volume = closed_volume(bpy.data.objects["Circulation"])
    assert volume == pytest.approx(64 * parent["metrics"]["circulation"])


def test_keep_works_after_reopening_and_its_result_needs_no_add_on(tmp_path):
    path = str(tmp_path / "scheme.blend")
    ops.load_preset()
    ops.evolve(generations=3)
    bpy.ops.wm.save_as_mainfile(filepath=path)
    bpy.ops.wm.open_mainfile(filepath=path)
    obj = kept()
    bpy.ops.wm.save_as_mainfile(filepath=path)
    script = (
        f"import bpy; bpy.ops.wm.open_mainfile(filepath={path!r});"
        "o = bpy.data.objects['Kept Design']; print(o['genome'], len(o.data.polygons))"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, timeout=120
    )
    assert f"{obj['genome']} {obj['metrics']['faces']}" in done.stdout


def test_keep_takes_the_latest_run_and_a_design_that_was_renamed():
    ops.evolve(generations=2, seed=1)
    first = kept()["genome"]
    ops.evolve(generations=2, seed=2)
    assert kept()["genome"] == bpy.data.objects["Champion"]["genome"] != first
    chosen = bpy.data.objects["Design 03"]
    chosen.name = "Mine"
    ops.step()
    select(chosen)
    assert kept()["genome"] == chosen["genome"]
