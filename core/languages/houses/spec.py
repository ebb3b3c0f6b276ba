"""The settings, metrics and materials of houses."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ...goals.goal import Goal
from ...measures import registry
from ...measures.registry import maximised, minimised
from ...schema import Choice, Material, Metric, Setting, Settings
from ..plans.programme import area_needed
from ..plans.rooms import INHABITANTS, ROOMS, checked_rooms, room_warnings
from ..plans.spec import STOREY_HEIGHT
from ..protocol import LanguageSpec

_WIDEST_LOT = 500  # m each way, without a warning

SETTINGS = (
    Setting(
        "lot",
        "Lot",
        "Its width and depth, centred on the origin. A boundary on the site takes its place",
        default=(20.0, 24.0),
        low=0.01,
        high=10_000,
        unit="m",
        per_axis=True,
    ),
    Setting(
        "setback",
        "Setback",
        "How far the walls keep from the edge of the lot",
        default=1.0,
        high=1000,
        unit="m",
    ),
    Setting("storeys", "Storeys", "How many storeys there are", 2, low=1, high=3, unit="storeys"),
    INHABITANTS,
    STOREY_HEIGHT,
    Setting(
        "method",
        "Method",
        "How a new run shapes its houses",
        default="wings",
        choices=(
            Choice("wings", "Wings", "Bars, L, T, U and courtyard plans, each with a floor plan"),
            Choice(
                "extrusions", "Extrusions", "A box with walls pushed in and out, as in the thesis"
            ),
        ),
    ),
)


def _side(design: Settings) -> float:
    """Return the side of a square house of the right size, in metres."""
    return float(area_needed(design) / design["storeys"]) ** 0.5


METRICS = (
    maximised("floor_area", "Floor area", "Of all storeys", "m²", area_needed),
    Metric(
        "size_error",
        "Area deviation",
        "How far the floor area is from what the rooms need, with their halls and stairs",
        unit="%",
        span=25.0,
        usual_goal={"max": 6},
    ),
    minimised("footprint", "Footprint", "The ground floor's area", "m²", area_needed),
    maximised(
        "compactness",
        "Compactness",
        "The surface of a cube of the same volume, as a share of the house's own",
        unit="%",
        span=25.0,
    ),
    Metric("overhang", "Overhang", "Floor with no storey under it", "m²", 20.0, {"max": 6}),
    Metric("terraces", "Terraces", "Flat roofs that a storey opens onto", "m²", 20.0, {"min": 10}),
    Metric("corners", "Corners", "Of the storey that has most", "corners", 14.0, {"max": 10}),
    Metric("height", "Height", "To the top of the roof", "m", 10.0, {"max": 9}),
    Metric("roof_pitch", "Roof pitch", "0 for a flat roof", "in 12", 28.0, {"min": 6}),
    Metric("size_x", "Width", "Along the lot", "m", lambda d: 2 * _side(d), {"max": 14}),
    Metric("size_y", "Depth", "Across the lot", "m", lambda d: 2 * _side(d), {"max": 14}),
    minimised("volume", "Volume", "With the roof's", "m³", lambda d: 3 * area_needed(d)),
    replace(registry.SURFACE_AREA, span=lambda design: 3 * area_needed(design)),
    replace(registry.FACES, span=60.0),
    replace(registry.SUN_EXPOSURE, span=lambda design: 0.6 * area_needed(design)),
    replace(registry.ATTRACTOR_DISTANCE, span=4.0),
    registry.REPELLER_NEARNESS,
    *registry.NEIGHBOURS_SUN,
)

RENDER, BOARDS, TILES, FLAT_ROOF, DECKING, PANE, JOINERY, DOOR, PLINTH = range(9)
BRICK, DARK_BOARDS, SLATE, ZINC, DARK_FRAMES, PLANTING = range(9, 15)
MATERIALS = (
    Material("wall", "Wall", (0.90, 0.88, 0.84)),
    Material("boards", "Cladding", (0.58, 0.34, 0.16)),
    Material("tiles", "Roof Tiles", (0.36, 0.12, 0.07)),
    Material("flat_roof", "Flat Roof", (0.30, 0.31, 0.32)),
    Material("decking", "Decking", (0.46, 0.36, 0.25)),
    Material("window", "Window", (0.035, 0.09, 0.15), roughness=0.15),
    Material("frame", "Frames", (0.80, 0.80, 0.78)),
    Material("front_door", "Front Door", (0.05, 0.22, 0.20)),
    Material("plinth", "Plinth", (0.42, 0.40, 0.37)),
    Material("brick", "Brick", (0.50, 0.21, 0.12)),
    Material("dark_boards", "Dark Cladding", (0.09, 0.10, 0.10)),
    Material("slate", "Slate", (0.10, 0.12, 0.15)),
    Material("zinc", "Zinc", (0.33, 0.38, 0.42), roughness=0.5),
    Material("dark_frame", "Dark Frames", (0.04, 0.04, 0.045)),
    Material("planting", "Planting", (0.16, 0.34, 0.08)),
)


def _completed(design: Settings) -> dict[str, Any]:
    return {**design, "rooms": checked_rooms(design["rooms"], design["storeys"])}


def _conflicts(goals: Mapping[str, Goal], design: Settings) -> list[str]:
    goal, walls = goals.get("height"), design["storeys"] * design["storey_height"]
    notes = room_warnings(design["rooms"])
    if goal and goal.aim is None and goal.interval()[1] < walls:
        notes += [f"The goal height cannot be met, because the storeys alone are {walls:g} m high."]
    if min(design["lot"]) >= _WIDEST_LOT:
        size = "{:,g} × {:,g} m".format(*design["lot"])
        notes += [f"The lot is {size}: is it in millimetres or centimetres? Give it in metres."]
    return notes


SPEC = LanguageSpec(
    key="houses",
    label="Houses",
    tooltip="A house for a household, on its lot",
    settings=SETTINGS,
    metrics=METRICS,
    default_goals={
        "size_error": {"max": 6, "weight": 10},
        "compactness": {"min": 84, "weight": 0.5},
        "overhang": {"max": 6},
        "corners": {"min": 6},
    },
    added_settings={"method": "extrusions"},
    gallery_measures=("roof_pitch", "size_x", "corners"),
    headline=("floor_area", "height"),
    materials=MATERIALS,
    conflicts=_conflicts,
    listing=ROOMS,
    complete=_completed,
    eastern_edge=lambda design: design["lot"][0] / 2 - design["setback"],
    place_keys=("outline", "outlines", "court"),
    picks_suffice=True,
    litters=6,
    interior_label="Plans for This House",
)
