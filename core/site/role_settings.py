"""The settings of the roles in `roles.py`, which several may share."""

from typing import Any

from ..schema import Choice, Setting, Settings

HOURS = Setting(
    "hours",
    "Hours",
    "How long this sun shines; suns count in proportion to their hours",
    default=1.0,
    high=8784,
    unit="h",
)
GROUP = Setting(
    "group",
    "Season",
    "Suns of a season have a goal of their own",
    default="none",
    choices=(
        Choice("none", "All Year", "It counts only among all the suns"),
        Choice("winter", "Winter", "A sun to seek"),
        Choice("summer", "Summer", "A sun to avoid"),
    ),
)
MIN_HOURS = Setting(
    "min_hours",
    "Sun needed",
    "The hours of sun that make a part of this garden count as sunny",
    default=2.0,
    high=8784,
    unit="h",
)
START_FACE = Setting(
    "face",
    "Start face",
    "The face that building starts on, counted from 1; 0 is the top one",
    default=0,
    high=1_000_000,
)
STRENGTH = Setting(
    "strength",
    "Strength",
    "How hard this point pulls or pushes the design, as a multiple of the usual force",
    default=1.0,
    high=1000,
    unit="×",
)
EXPONENT = Setting(
    "exponent",
    "Fade with distance",
    "0: it acts as strongly everywhere. 1: half as strongly at twice the distance. 2: a quarter",
    default=1,
    high=6,
)
HEIGHT = Setting(
    "height",
    "Height",
    "How far a flat face or closed curve rises; 0 is no limit, but a face of context stays flat",
    default=0.0,
    high=10_000,
    unit="m",
)
WIDTH = Setting(
    "width",
    "Width",
    "How wide the street is drawn; at 0 it is only its centre line",
    default=8.0,
    high=200,
    unit="m",
)

STREET_REACH = 25.0  # m from an edge of the plot to the centre line of a street that it fronts
# By the kind of edge.
SETBACKS = {
    kind: Setting(
        f"{kind}_setback",
        f"{kind.capitalize()} setback",
        f"How far designs keep from the edges that {which}",
        default=0.0,
        high=1000,
        unit="m",
    )
    for kind, which in (
        ("street", "front a street"),
        ("side", "are neither on a street nor opposite it; with no streets, from all"),
        ("rear", "lie opposite the main street"),
    )
}
PLANE_EDGE = Setting(
    "plane_edge",
    "Height plane",
    "The edges from which a sloping limit of height rises over the plot",
    default="none",
    choices=(
        Choice("none", "None", "The limit of height is level"),
        Choice("street", "Street", "It rises from the edges that front a street"),
        Choice("side", "Sides", "It rises from the sides"),
        Choice("rear", "Rear", "It rises from the edges opposite the main street"),
        Choice("side_and_rear", "Sides and Rear", "It rises from the edges that front no street"),
        Choice("all", "All Edges", "It rises from every edge"),
    ),
)
PLANE_HEIGHT = Setting(
    "plane_height",
    "Height at edge",
    "How high the height plane is above the ground, at the plot's edge",
    default=10.0,
    high=1000,
    unit="m",
)
PLANE_ANGLE = Setting(
    "plane_angle",
    "Angle",
    "How steeply the height plane rises, from the horizontal",
    default=45.0,
    low=1,
    high=85,
    unit="°",
)
ENVELOPE_SETTINGS = (*SETBACKS.values(), PLANE_EDGE, PLANE_HEIGHT, PLANE_ANGLE)


def has_envelope(values: Settings) -> bool:
    """Return whether a boundary's values ask for a setback or a height plane."""
    shaping = (*SETBACKS.values(), PLANE_EDGE)
    return any(values.get(each.key, each.default) != each.default for each in shaping)


def recorded(values: Settings) -> dict[str, Any]:
    """Leave out an envelope's settings at their defaults, as stored digests lack them."""
    unset = {each.key: each.default for each in ENVELOPE_SETTINGS}
    return {key: value for key, value in values.items() if value != unset.get(key)}
