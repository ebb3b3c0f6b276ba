"""The role that an object plays on the site."""

import re
from typing import Any, NamedTuple

import bpy

from ...core.site.model import EXPONENT, GROUP, HEIGHT, HOURS, MIN_HOURS, START_FACE, STRENGTH
from .declared import property_for, watched

_VALUES = (STRENGTH, EXPONENT, HOURS, GROUP, HEIGHT, START_FACE, MIN_HOURS)


class Role(NamedTuple):
    label: str
    tooltip: str
    icon: str
    site_key: str  # its list in a brief


# A .blend stores a role by its position: add new ones at the end.
ROLES = {
    "NONE": Role("None", "Not part of the site", "X", ""),
    "SUN": Role(
        "Sun", "Lights the designs, along a Sun light or an arrow empty", "LIGHT_SUN", "suns"
    ),
    "ATTRACTOR": Role(
        "Attractor", "Draws the design towards it until it is reached", "FORCE_FORCE", "attractors"
    ),
    "REPELLER": Role("Repeller", "Pushes the design away", "FORCE_CHARGE", "repellers"),
    "BOUNDARY": Role(
        "Boundary",
        "Designs stay inside it: a closed mesh, or a plot as a flat face or closed curve",
        "CUBE",
        "boundaries",
    ),
    "OBSTACLE": Role("Obstacle", "Designs stay out of it", "MOD_BOOLEAN", "obstacles"),
    "CONTEXT": Role(
        "Context", "A neighbour: designs stay out of it, and it casts shadows", "HOME", "context"
    ),
    "SEED": Role(
        "Seed", "Growth starts from this closed curve or face", "CURVE_BEZCIRCLE", "seeds"
    ),
    "SUPPORT": Role(
        "Support", "The seed's nearest corner stands here, and never moves", "PINNED", "supports"
    ),
    "SHADE": Role(
        "Shade Area",
        "A face or closed curve for the design to shade",
        "SHADING_RENDERED",
        "shade_areas",
    ),
    "SEED_SOLID": Role(
        "Seed Solid", "Building starts from this closed mesh of quads", "MESH_CUBE", "seed_solids"
    ),
    "OUTLINE": Role(
        "Outline",
        "A right-angled closed curve or face to plan rooms in. One above it is the next storey",
        "MESH_PLANE",
        "outlines",
    ),
    "ENTRANCE": Role(
        "Entrance", "The front door goes near this point", "TRACKING_FORWARDS_SINGLE", "entrances"
    ),
    "WINDOW": Role(
        "Windows",
        "A neighbour's faces, each of which keeps its share of sun",
        "MOD_LATTICE",
        "windows",
    ),
    "GARDEN": Role(
        "Garden", "A face or closed curve that keeps its sun", "OUTLINER_OB_CURVES", "gardens"
    ),
    "LANDMARK": Role("Landmark", "An object or a point for flats to see", "HIDE_OFF", "landmarks"),
}
ROLE_ITEMS = [
    (key, role.label, role.tooltip, role.icon, number)
    for number, (key, role) in enumerate(ROLES.items())
]


class SiteObject(bpy.types.PropertyGroup):
    __annotations__ = watched(
        {
            "role": bpy.props.EnumProperty(
                name="Role", description="What this object does to the designs", items=ROLE_ITEMS
            ),
            **{setting.key: property_for(setting) for setting in _VALUES},
            "use_vertices": bpy.props.BoolProperty(
                name="Each Vertex",
                description="Each vertex of this mesh is a point, in place of its origin",
                options=set(),
            ),
        }
    )


def site_properties(obj: Any) -> Any:
    return obj.shape_evolution


def site_values(obj: bpy.types.Object) -> tuple[str | float, ...]:
    keys = "role", "use_vertices", *(setting.key for setting in _VALUES)
    return tuple(getattr(site_properties(obj), key) for key in keys)


def site_objects(scene: bpy.types.Scene) -> list[bpy.types.Object]:
    """In order of name, so that a brief does not depend on the order of collections."""
    found = [obj for obj in scene.objects if site_properties(obj).role != "NONE"]
    return sorted(found, key=lambda obj: (_with_padded_numbers(obj.name_full), obj.name_full))


def _with_padded_numbers(name: str) -> str:
    """So that Attractor 2 comes before Attractor 10, as in the brief that they came from."""
    return re.sub("[0-9]+", lambda number: number[0].zfill(12), name)


CLASSES = (SiteObject,)
