"""From Blender's first scene, by the sidebar's own operators."""

import bpy
import numpy as np
import pytest
from scenes import add, box, snapshot

from shape_evolution.core.languages import SPECS
from shape_evolution.shape_evolution_addon.operators.starting import startup_cube
from shape_evolution.shape_evolution_addon.scene.reading import scene_brief
from shape_evolution.shape_evolution_addon.ui.labels import apart
from shape_evolution.shape_evolution_addon.ui.text import wrapped

ops = bpy.ops.shape_evolution


@pytest.mark.parametrize("language", ["blocks", "surfaces", "forms", "houses", "plans", "carving"])
def test_each_language_gives_something_of_a_buildings_size_on_an_empty_site(scene, language):
    ops.choose_language(language=language)
    scene.shape_evolution.search.population = 20
    ops.evolve(generations=3)
    ops.keep()
    kept = bpy.context.object
    assert kept["language"] == language
    assert 7 < max(max(obj.dimensions.xy) for obj in (kept, *kept.children)) < 100


def test_a_language_keeps_what_the_user_set_and_the_site_stays(scene):
    settings = scene.shape_evolution
    ops.load_preset(name="city_site")
    site = set(scene.objects)
    settings.houses.goals.corners.max = 8
    ops.choose_language(language="houses")
    assert settings.houses.goals.corners.max == 8
    ops.choose_language(language="forms")
    settings.forms.design.unit = 2.5
    for language in ("blocks", "forms"):
        ops.choose_language(language=language)
    assert (settings.forms.design.unit, settings.blocks.design.length) == (2.5, 42)
    assert set(scene.objects) == site and settings.title == SPECS["forms"].label
    with pytest.raises(RuntimeError, match="houses"):
        ops.choose_language(language="housse")


def test_another_language_puts_the_run_away_and_loses_nothing(scene):
    settings = scene.shape_evolution
    ops.evolve(generations=2)
    genome = scene.objects["Champion"]["genome"]
    ops.choose_language(language="houses")
    assert not scene.objects and len(settings.runs) == 1
    settings.run_index = 0
    ops.refresh()
    assert scene.objects["Champion"]["genome"] == genome


@pytest.mark.parametrize(
    "touch",
    [
        lambda cube: setattr(cube.location, "x", 1),
        lambda cube: setattr(cube.data.vertices[0].co, "z", 3),
        lambda cube: setattr(cube.shape_evolution, "role", "OBSTACLE"),
        lambda cube: cube.modifiers.new("Bevel", "BEVEL"),
    ],
)
def test_a_cube_that_the_user_has_touched_is_not_offered_for_deletion(scene, touch):
    bpy.ops.mesh.primitive_cube_add()
    assert startup_cube(scene)
    touch(bpy.context.object)
    bpy.context.view_layer.update()
    ops.delete_startup_cube()
    assert "Cube" in scene.objects


def test_the_startup_cube_goes_alone():
    bpy.ops.wm.read_homefile(use_factory_startup=True)
    ops.delete_startup_cube()
    assert sorted(bpy.data.objects.keys()) == ["Camera", "Light"]


def test_a_click_in_the_site_list_selects_the_object(scene):
    ops.load_preset(name="city_site")
    scene.shape_evolution.site_index = index = scene.objects.find("Noon Sun")
    assert [obj.name for obj in bpy.context.selected_objects] == ["Noon Sun"]
    assert scene.shape_evolution.site_index == index


def test_a_label_gives_way_only_to_an_earlier_one_that_is_drawn():
    boxes = np.array([(0, 0, 10, 5), (8, 2, 18, 7), (12, 0, 22, 5), (0, 5, 10, 10)])
    assert apart(boxes) == [0, 2, 3]


def test_a_message_wraps_with_nothing_cut_off():
    lines = wrapped("No file at /a/very/long/path here", lambda line: len(line) <= 8)
    assert list(lines) == ["No file", "at", "/a/very/", "long/pat", "h here"]


@pytest.mark.slow
@pytest.mark.parametrize("language", ["blocks", "forms"])
def test_designs_grow_amid_empties_that_are_far_from_the_worlds_origin(scene, language):
    ops.choose_language(language=language)
    for place in ((515, 290, 0), (500, 320, 6), (485, 280, 3)):
        add(bpy.ops.object.empty_add, "ATTRACTOR", location=place)
    assert "near (500, 300)" in " ".join(scene_brief(bpy.context).warnings())
    ops.evolve(generations=5)
    assert scene.shape_evolution.origin.location[:] == (500, 300, 0)
    assert snapshot()["designs"][0]["metrics"]["attractor_distance"] < 10
    assert not scene_brief(bpy.context).warnings()


def test_a_bare_scene_requires_that_a_surface_does_not_cross_itself():
    ops.choose_language(language="surfaces")
    goals = scene_brief(bpy.context).goals
    assert {key for key in goals if goals[key].required} == {"self_intersections", "faces"}


def test_goals_that_were_left_alone_follow_the_size_of_the_site(scene):
    def goals():
        ops.evolve(generations=0)
        return scene_brief(bpy.context).goals

    ops.choose_language(language="forms")
    usual, scene.shape_evolution.forms.goals.height.max = goals(), 90
    target = box("TARGET", (-20, -15, 0), (20, 15, 100))
    assert goals().keys() == {"target_fit", "height", "overhang", "surface_area"}
    bpy.data.objects.remove(target)
    ends = [add(bpy.ops.object.empty_add, "ATTRACTOR", location=(x, 0, 9)) for x in (-100, 100)]
    assert goals()["floor_area"].min > 10 * usual["floor_area"].min
    for end in ends:
        end.location.x /= 10
    last = goals()
    assert last.pop("height").max == 90 and all(
        last[key] == usual[key] for key in last.keys() & usual
    )
