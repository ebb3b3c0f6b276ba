"""Streets, the ground, envelopes and Protect Neighbours in a scene."""

import bpy
import numpy as np
import pytest
from sites import cuboid, face, mesh, new, site

from shape_evolution.shape_evolution_addon.properties.site_object import site_values
from shape_evolution.shape_evolution_addon.scene.zoning import read_zoning
from shape_evolution.shape_evolution_addon.session.watchers import ZoningWatcher

ops = bpy.ops.shape_evolution


@pytest.fixture
def plot():
    bpy.ops.wm.read_homefile(use_empty=True)
    ops.add_site_object(role="GROUND")
    ops.add_site_object(role="STREET")  # 80 m long, at y = −24
    new("House", cuboid((-10, 27, 0), (10, 39, 9)), "CONTEXT")
    obj = new("Plot", face([(-20, -15, 0), (20, -15, 0), (20, 15, 0), (-20, 15, 0)]), "BOUNDARY")
    obj.shape_evolution.height = 20
    return obj.shape_evolution


def test_a_street_is_shown_at_its_width(plot):
    new("Lane", mesh([(50, 0, 0), (60, 0, 0), (60, 10, 0)], edges=[(0, 1), (1, 2)]), "STREET")
    bpy.data.objects["Lane"].shape_evolution.width = 2
    first, second, third = read_zoning(bpy.context).streets.transpose(1, 0, 2)
    area = np.linalg.norm(np.cross(second - first, third - first), axis=1).sum() / 2
    assert area == pytest.approx(80 * 8 + 20 * 2)


def test_the_envelope_on_show_follows_an_edit(plot):
    plot.street_setback, plot.rear_setback = 5, 7
    watcher = ZoningWatcher()
    watcher.forget()
    assert watcher.look(bpy.context)
    labels = sorted(label for _, label, _ in watcher.zoning.edges)
    assert labels == ["Rear 7 m", "Side", "Side", "Street 5 m"]
    corners = watcher.zoning.creases.reshape(-1, 3)
    assert len(watcher.zoning.creases) == 12
    np.testing.assert_allclose([corners.min(0), corners.max(0)], [[-20, -10, 0.1], [20, 8, 20]])
    plot.street_setback = 25
    watcher.forget()
    assert watcher.look(bpy.context) and not len(watcher.zoning.faces)
    assert "street setback 25 m and rear setback 7 m" in watcher.zoning.notes[0]


def test_a_boundary_with_no_rules_has_the_values_that_stored_fingerprints_hold(plot):
    assert site_values(plot.id_data) == ("BOUNDARY", False, 1, 1, 1, "none", 20, 0, 2)


def test_all_of_it_survives_export_and_import(plot, tmp_path):
    plot.street_setback, plot.plane_edge, plot.plane_angle = 5, "rear", 60
    bpy.data.objects["Street"].shape_evolution.width = 12
    before = site()
    ops.export_brief(filepath=str(tmp_path / "brief.toml"))
    bpy.ops.wm.read_homefile(use_empty=True)
    ops.import_brief(filepath=str(tmp_path / "brief.toml"))
    after = site()
    roles = [bpy.data.objects[name].shape_evolution.role for name in ("Ground", "Street")]
    assert roles == ["GROUND", "STREET"] and after.entries("streets") == before.entries("streets")
    np.testing.assert_allclose(
        after.boundaries[0].mesh.vertices, before.boundaries[0].mesh.vertices
    )


def test_protect_neighbours_replaces_only_its_own_windows(plot):
    ops.protect_neighbours()
    bpy.data.objects["House"].location.y = 2
    ops.protect_neighbours()
    (windows,) = site().windows
    assert windows.mesh.face_count == 15
    np.testing.assert_allclose(windows.mesh.vertices[:, 1], 28.9, atol=1e-4)
    bpy.data.objects[windows.name].location.z += 1  # which makes them the user's
    ops.protect_neighbours()
    assert len(site().windows) == 2
