"""What has no sensible reading is refused, and the refusal names its object."""

import math

import bpy
import pytest
from scenes import ops
from sites import (
    SQUARE,
    add_nodes,
    collection,
    cuboid,
    face,
    instance,
    mesh,
    new,
)

from shape_evolution.core.errors import UserError
from shape_evolution.shape_evolution_addon.scene.reading import scene_brief


def a_forest():
    forest = new("Odd", mesh([(n, 0, 0) for n in range(2500)]), "CONTEXT", instance_type="VERTS")
    new("Tree", mesh([(n, n % 2, 0) for n in range(2500)], [(0, 1, 2)]), parent=forest)


def only_points():
    add_nodes(new("Odd", face(SQUARE), "OBSTACLE"), "MeshToPoints")


def origin_elsewhere():
    other = bpy.data.scenes.new("Other")
    bpy.context.scene.shape_evolution.origin = new("Odd", home=other.collection)


def origin_unplaced():
    origin = bpy.context.scene.shape_evolution.origin = new("Odd", hide_viewport=True)
    origin.constraints.new("COPY_LOCATION").target = new("Target")


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: new("Odd", bpy.data.cameras.new("Eye"), "CONTEXT"), "has no faces"),
        (lambda: instance("Odd", collection("Nothing"), "GARDEN"), "has no faces"),
        (lambda: new("Odd", face(SQUARE), "BOUNDARY", scale=(0, 0, 0)), "has no size"),
        (lambda: new("Odd", None, "REPELLER", location=(math.nan, 0, 0)), "is not a number"),
        (lambda: new("Odd", cuboid((0, 0, 0), (1, 1, 1)), "SEED"), "has no rims"),
        (lambda: new("Odd", None, "SEED"), "must be a closed curve"),
        (lambda: new("Odd", None, "ATTRACTOR", location=(1e12, 0, 0)), "at must be"),
        (
            lambda: new("Odd", face([(n, n % 2, 0) for n in range(10_001)]), "CONTEXT"),
            "A face of it",
        ),
        (only_points, "has no faces"),
        (a_forest, "has 6,252,500 vertices"),
        (origin_elsewhere, "is not in this scene"),
        (origin_unplaced, "is excluded or disabled"),
    ],
)
def test_what_has_no_sensible_reading_is_refused_by_name(make, words):
    make()
    with pytest.raises(RuntimeError, match=f"'Odd':? .*{words}"):
        ops.evolve()


@pytest.mark.parametrize("values", [{"scale": (0, 0, 0)}, {"location": (math.nan, 0, 0)}])
def test_a_refusal_of_an_object_s_shape_or_place_carries_the_object(values):
    new("First", face(SQUARE), "BOUNDARY")
    new("Odd", face(SQUARE), "BOUNDARY", **values)
    with pytest.raises(UserError) as caught:
        scene_brief(bpy.context)
    assert caught.value.about == (("boundaries", 1, "Odd"),)


@pytest.mark.parametrize("name", ["Odd", "site.context[7]", "'mesh 1'"])
def test_a_refusal_carries_its_object_whatever_that_is_called(name):
    new("!", face(SQUARE), "CONTEXT")
    new(name, face([(n, n % 2, 0) for n in range(10_001)]), "CONTEXT")
    with pytest.raises(UserError) as caught:
        scene_brief(bpy.context)
    assert caught.value.about == (("context", 1, name),)
    assert str(caught.value).startswith(f"'{name}': A face of it has 10,001 corners")
