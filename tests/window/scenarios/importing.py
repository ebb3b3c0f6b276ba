"""From the start-up scene to a design in the sample town by clicks, and a question on a file."""

import json

import bpy
from mathutils import Vector

SAMPLE_TOWN = 316  # pixels below the top of the sidebar


def named(role):
    return [obj for obj in bpy.context.scene.objects if obj.shape_evolution.role == role]


def roof_of(name):
    obj = bpy.data.objects[name]
    roof = max(obj.data.polygons, key=lambda face: face.center.z)
    return obj.matrix_world @ roof.center


def sample_town(user):
    picking = user.module("operators.plot_picking").Picking
    yield from user.open_sidebar()
    yield from user.screenshot("empty")
    yield from user.click_sidebar(SAMPLE_TOWN)
    yield from user.wait_until(lambda: picking.current, "the picking to start")
    assert not bpy.data.objects["Cube"].visible_get()
    yield from user.press("Z", ctrl=True)
    assert not picking.current and not named("CONTEXT") and bpy.data.objects["Cube"].visible_get()
    yield from user.click_sidebar(SAMPLE_TOWN)
    yield from user.wait_until(lambda: picking.current, "the picking to start again")

    nearest = sorted(named("CONTEXT"), key=lambda obj: (obj.location - Vector((0, 9, 0))).length)
    first = nearest[0].name
    spot = user.on_screen(roof_of(first))
    yield from user.move(*spot)
    assert picking.current.hovered and not named("BOUNDARY")
    yield from user.screenshot("hover")
    view = user.viewport.spaces.active.region_3d
    distance = view.view_distance
    yield from user.hold("WHEELUPMOUSE", "PRESS")
    yield from user.wait_until(lambda: view.view_distance < distance, "the wheel to zoom")
    yield from user.rest()
    yield from user.click(*user.on_screen(roof_of(first)))
    aside = bpy.data.collections["Set Aside"].objects
    assert first in aside and len(named("BOUNDARY")) == 1
    yield from user.screenshot("picked")

    # Just beyond the middle of the plot's longest edge lies a neighbour.
    edges, middle = picking.current.plot.edges, picking.current.plot.edges.mean(axis=(0, 1))
    ends = max(edges, key=lambda ends: Vector(ends[1] - ends[0]).length)
    beyond = ends.mean(axis=0) + 4 * Vector(ends.mean(axis=0) - middle).normalized()
    areas = [picking.current.said]
    for _ in range(2):
        yield from user.click(*user.on_screen(beyond), shift=True)
        assert not picking.current.is_refusal, picking.current.said
        areas.append(picking.current.said)
        yield from user.screenshot(f"shifted {len(areas)}")
    assert areas[0] == areas[2] != areas[1], areas

    user.window.scene.shape_evolution.search.generations = 20
    yield from user.click_evolve()
    yield from user.wait_until(lambda: user.snapshot and not user.is_evolving, "the run", 400)
    assert not picking.current and not user.session.notice
    yield from user.screenshot("evolved")


def dropped_file_in_doubt(user):
    corners = [
        [601_000 + x, 5_339_000 + y] for x, y in ((0, 0), (20, 0), (20, 30), (0, 30), (0, 0))
    ]
    shape = {"type": "Polygon", "coordinates": [corners]}
    (user.folder / "plot.geojson").write_text(json.dumps({"type": "Feature", "geometry": shape}))
    yield from user.move(500, 500)
    with user.in_viewport():
        files = [{"name": "plot.geojson"}]
        bpy.ops.wm.drop_import_file("INVOKE_DEFAULT", directory=str(user.folder), files=files)
    yield from user.rest(10)
    yield from user.screenshot("question")
    assert named("CONTEXT")
    yield from user.press("RET")
    yield from user.wait_until(lambda: not named("CONTEXT"), "the file to replace the sample")
    assert len(named("BOUNDARY")) == 1
    yield from user.screenshot("answered")


def play(user):
    yield from sample_town(user)
    yield from dropped_file_in_doubt(user)
