"""A scene with odd names and units, as a brief file."""

import bpy
import numpy as np
from pytest import approx
from scenes import fresh, ops
from sites import (
    assert_alike,
    every_role,
    figures,
    new,
    rescale,
)

from shape_evolution.core.brief.files import load_file
from shape_evolution.core.site.model import SHAPE_KEYS
from shape_evolution.shape_evolution_addon.scene.reading import scene_brief

NAMES = ["Łódź 東京 🏠", "../../up", "a\\b:c*?", " .", "CON", 'say "hi"\n', "é" * 200, "é" * 200]


def test_an_exported_scene_is_the_same_brief_to_the_last_digit_whatever_its_names(scene, tmp_path):
    objects = every_role()
    solids = [obj for obj in objects if obj.type == "MESH"]
    for obj, name in zip(solids, NAMES, strict=False):
        obj.name = name
    scene.name, scene.unit_settings.scale_length = "Szene/ü", 0.3048
    rescale(objects, 1 / 0.3048)
    scene.shape_evolution.origin = new("Origin", location=(1.1, 2.3, 0), rotation_euler=(0, 0, 0.3))
    (folder := tmp_path / "a" / "Entwürfe 1").mkdir(parents=True)
    ops.export_brief(filepath=str(folder / "site.toml"))
    assert {path.parent for path in tmp_path.rglob("*") if path.is_file()} == {folder}

    here, there = scene_brief(bpy.context), load_file(folder / "site.toml")
    assert (here.design, here.goals, here.name) == (there.design, there.goals, there.name)
    for key in ("suns", "attractors", "repellers", "seeds", "supports", "entrances"):
        assert getattr(here.site, key) == getattr(there.site, key)
    for key in SHAPE_KEYS:
        for a, b in zip(here.site.entries(key), there.site.entries(key), strict=True):
            assert a.name == b.name and np.array_equal(a.triangles, b.triangles)

    count = len(scene.objects)
    ops.import_brief(filepath=str(folder / "site.toml"))
    assert len(scene.objects) == count
    fresh(0.001)
    ops.import_brief(filepath=str(folder / "site.toml"))
    found, expected = figures(), figures(here)
    assert np.sort(found.pop("attractors"), 0) == approx(
        np.sort(expected.pop("attractors"), 0), abs=1e-4
    )
    assert_alike(found, expected)
