"""The role that an object plays on the site."""

from typing import Any, NamedTuple

import bpy

from ...core.errors import UserError
from ...core.site.model import EXPONENT, GROUP, HEIGHT, HOURS, MIN_HOURS, START_FACE, STRENGTH
from .declared import property_for, watched

_VALUES = (STRENGTH, EXPONENT, HOURS, GROUP, HEIGHT, START_FACE, MIN_HOURS)


class Role(NamedTuple):
    label: str
    tooltip: str
    icon: str
    site_key: str  # its list in a brief

    @property
    def is_point(self) -> bool:
        return self.site_key in ("suns", "attractors", "repellers", "supports", "entrances")

    @property
    def is_line(self) -> bool:
        return self.site_key in ("seeds", "outlines")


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


def _overridable(properties: dict[str, Any]) -> dict[str, Any]:
    """Or a library override would refuse them, and forget them when its file is opened again."""
    return {
        key: prop.function(**prop.keywords, override={"LIBRARY_OVERRIDABLE"})
        for key, prop in watched(properties).items()
    }


class SiteObject(bpy.types.PropertyGroup):
    __annotations__ = _overridable(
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
    """The scene's own. For the whole site, with what is instanced, see scene/placed.py."""
    return [obj for obj in scene.objects if site_properties(obj).role != "NONE"]


def require_editable(obj: Any) -> None:
    """Python may write to a linked object, but Blender would not save it."""
    if not obj.is_editable:
        raise UserError(
            f"'{obj.name}' is linked from another file: change it there, or make a library "
            "override of it."
        )


def write_site_value(obj: Any, key: str, value: Any) -> None:
    require_editable(obj)
    if obj.override_library:
        obj.override_library.is_system_override = False  # or Blender would reset it
    setattr(site_properties(obj), key, value)


CLASSES = (SiteObject,)
