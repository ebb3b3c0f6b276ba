"""The roles that an object can play on a site. Both front ends derive from these declarations."""

from enum import Enum, auto
from typing import NamedTuple

from .. import limits
from ..schema import Setting
from .role_settings import (
    ENVELOPE_SETTINGS,
    EXPONENT,
    GROUP,
    HOURS,
    MIN_HOURS,
    START_FACE,
    STRENGTH,
    WIDTH,
)


class Kind(Enum):
    """A Kind is the geometry of a role's entries, and so decides how they are read and drawn."""

    DIRECTION = auto()  # a Direction
    POINT = auto()  # a Point
    SOLID = auto()  # a Solid that fills space: a flat shape is a plan, and rises
    SHEET = auto()  # a Solid of only those faces that do not look down
    FACES = auto()  # a Solid of any faces; or a point, if its role has a marker
    QUADS = auto()  # a Solid that is a closed mesh of quads
    LOOP = auto()  # a Seed: one closed outline
    LINE = auto()  # a Line, which may be open

    @property
    def has_faces(self) -> bool:
        return self in (Kind.SOLID, Kind.SHEET, Kind.FACES, Kind.QUADS)


class Look(NamedTuple):
    """A Look says how Blender shows a role, and what its Add menu makes of it."""

    icon: str
    marker: tuple[str, float] | None = None  # an empty's display type, and its size in metres
    place: tuple[float, float, float] | None = None  # m from the origin; None: not in the menu
    size: tuple[float, float, float] | None = None  # m; with none, the menu adds a marker
    colour: tuple[float, float, float] | None = None  # linear RGB; with none, faces show as wires
    material: tuple[str, str] | None = None  # its key and label, if they are not the role's


class Role(NamedTuple):
    """A Role declares one list of the site."""

    site_key: str  # in `[site]`, and for `Site.entries`; empty if it is no list there
    label: str
    tooltip: str
    kind: Kind
    look: Look
    # Each is a key of an entry and a property of every object, so roles that share a key share
    # its Setting.
    settings: tuple[Setting, ...] = ()
    limit: limits.Limit = limits.ENTRIES
    face_limit: limits.Limit | None = None  # of all its entries together
    is_common: bool = False  # every language reads it, and need not list it in `own_site_keys`
    shapes_design: bool = False  # it belongs to one design, where other roles describe the place

    @property
    def noun(self) -> str:
        """It is what a sentence calls one entry, such as "shade area"."""
        noun = self.label.lower()
        return noun.removesuffix("s") if noun == self.site_key else noun


FOUND_WINDOWS = "Neighbours' Windows"  # the name of those that Protect Neighbours makes
SUN_DISTANCE = 48  # m from the origin to a direction's marker: clear of most designs

# By Blender's identifier. A .blend stores a role by its position: add new ones at the end.
ROLES = {
    "NONE": Role("", "None", "Not part of the site", Kind.FACES, Look("X")),
    "SUN": Role(
        "suns",
        "Sun",
        "Lights the designs, along a Sun light or an arrow empty",
        Kind.DIRECTION,
        Look("LIGHT_SUN", ("SINGLE_ARROW", 12), (0, -0.8 * SUN_DISTANCE, 0.6 * SUN_DISTANCE)),
        settings=(HOURS, GROUP),
        limit=limits.SUNS,
        is_common=True,
    ),
    "ATTRACTOR": Role(
        "attractors",
        "Attractor",
        "Draws the design towards it until it is reached",
        Kind.POINT,
        Look("FORCE_FORCE", ("SPHERE", 2), place=(14, 0, 20)),
        settings=(STRENGTH, EXPONENT),
        limit=limits.POINTS,
        is_common=True,
        shapes_design=True,
    ),
    "REPELLER": Role(
        "repellers",
        "Repeller",
        "Pushes the design away",
        Kind.POINT,
        Look("FORCE_CHARGE", ("CONE", 2), place=(-12, 8, 4)),
        settings=(STRENGTH, EXPONENT),
        limit=limits.POINTS,
        is_common=True,
        shapes_design=True,
    ),
    "BOUNDARY": Role(
        "boundaries",
        "Boundary",
        "Designs stay inside it: a closed mesh, or a plot as a flat face or closed curve",
        Kind.SOLID,
        Look("CUBE", place=(0, 0, 0), size=(44, 36, 40)),
        settings=ENVELOPE_SETTINGS,
        is_common=True,
    ),
    "OBSTACLE": Role(
        "obstacles",
        "Obstacle",
        "Designs stay out of it",
        Kind.SOLID,
        Look("MOD_BOOLEAN", place=(14, 10, 0), size=(6, 6, 6), colour=(0.30, 0.40, 0.27)),
        is_common=True,
    ),
    "CONTEXT": Role(
        "context",
        "Context",
        "A neighbour: designs stay out of it, and it casts shadows",
        Kind.SOLID,
        Look("HOME", colour=(0.48, 0.50, 0.54)),
        is_common=True,
    ),
    "SEED": Role(
        "seeds",
        "Seed",
        "Growth starts from this closed curve or face",
        Kind.LOOP,
        Look("CURVE_BEZCIRCLE", place=(0, 0, 3.5), size=(16, 16, 0)),
        limit=limits.Limit(1, "seeds", "growth starts from only one"),
        shapes_design=True,
    ),
    "SUPPORT": Role(
        "supports",
        "Support",
        "The seed's nearest corner stands here, and never moves",
        Kind.POINT,
        Look("PINNED", ("CUBE", 0.4), place=(8, -8, 0)),
        limit=limits.POINTS,
        shapes_design=True,
    ),
    "SHADE": Role(
        "shade_areas",
        "Shade Area",
        "A face or closed curve for the design to shade",
        Kind.SHEET,
        Look("SHADING_RENDERED", place=(0, 0, 0), size=(12, 12, 0), colour=(0.62, 0.52, 0.36)),
        shapes_design=True,
    ),
    "SEED_SOLID": Role(
        "seed_solids",
        "Seed Solid",
        "Building starts from this closed mesh of quads",
        Kind.QUADS,
        Look("MESH_CUBE"),
        settings=(START_FACE,),
        limit=limits.Limit(1, "seed solids", "building starts from only one"),
        shapes_design=True,
    ),
    "OUTLINE": Role(
        "",  # a brief has outlines in `[design]`
        "Outline",
        "A right-angled closed curve or face to plan rooms in. One above it is the next storey",
        Kind.LOOP,
        Look("MESH_PLANE", place=(0, 0, 0), size=(12, 9, 0)),
    ),
    "ENTRANCE": Role(
        "entrances",
        "Entrance",
        "The front door goes near this point",
        Kind.POINT,
        Look("TRACKING_FORWARDS_SINGLE", ("CUBE", 0.4), place=(0, -4, 0)),
        limit=limits.POINTS,
    ),
    "WINDOW": Role(
        "windows",
        "Windows",
        "A neighbour's faces, each of which keeps its share of sun",
        Kind.FACES,
        Look("MOD_LATTICE", colour=(0.10, 0.35, 0.75), material=("protected", "Protected Window")),
        face_limit=limits.WINDOWS,
        is_common=True,
    ),
    "GARDEN": Role(
        "gardens",
        "Garden",
        "A face or closed curve that keeps its sun",
        Kind.SHEET,
        Look("OUTLINER_OB_CURVES", colour=(0.16, 0.38, 0.10)),
        settings=(MIN_HOURS,),
        is_common=True,
    ),
    "LANDMARK": Role(
        "landmarks",
        "Landmark",
        "An object or a point for flats to see",
        Kind.FACES,
        Look("HIDE_OFF", ("PLAIN_AXES", 3), place=(0, 80, 30), colour=(0.75, 0.55, 0.25)),
    ),
    "TARGET": Role(
        "targets",
        "Target",
        "A volume for the design to fill: a closed mesh, or a flat face or curve with a height",
        Kind.SOLID,
        Look("MESH_ICOSPHERE", place=(0, 0, 0), size=(24, 16, 28)),
        is_common=True,
        shapes_design=True,
    ),
    "STREET": Role(
        "streets",
        "Street",
        "Centre lines, as curves or edges. They decide which edges of the plot are its front",
        Kind.LINE,
        Look("IPO_LINEAR", place=(0, -24, 0), size=(80, 0, 0)),
        settings=(WIDTH,),
        is_common=True,
    ),
    "GROUND": Role(
        "ground",
        "Ground",
        "The terrain, as a sheet or a solid: designs stand on it, and it casts shadows",
        Kind.FACES,
        Look("RNDCURVE", place=(0, 0, 0), size=(120, 120, 0), colour=(0.36, 0.39, 0.31)),
        is_common=True,
    ),
}
# Those that are lists of `[site]`, by their keys there, with the common ones first.
SITE_ROLES = {
    role.site_key: role
    for role in sorted(ROLES.values(), key=lambda role: not role.is_common)
    if role.site_key
}
