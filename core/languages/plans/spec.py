"""The settings, metrics and materials of floor plans."""

from dataclasses import replace

import numpy as np

from ...measures import registry
from ...measures.registry import maximised, minimised
from ...schema import Choice, Material, Metric, Setting, Settings, in_sections
from ...site.standing import Foothold
from ..protocol import LanguageSpec
from .programme import area_warnings, completed, eastern_edge, programme_of
from .rooms import FLOOR_MATERIALS, INHABITANTS, KINDS, MOST_STOREYS, ROOMS, room_warnings

STOREY_HEIGHT = Setting(
    "storey_height", "Storey height", "From floor to floor", default=2.9, low=2.4, high=5, unit="m"
)
_MAIN = (
    Setting(
        "method",
        "Method",
        "How an outline is divided into rooms",
        default="slicing",
        choices=(
            Choice(
                "slicing", "Straight Cuts", "A slicing tree, each cut within the last: plain rooms"
            ),
            Choice(
                "grid", "Grid", "Rooms spread over a grid from their origins: L-shaped ones too"
            ),
            Choice(
                "hall",
                "Around a Hall",
                "Rooms fill the corners and leave a hall: the surest for wings, stairs and courts",
            ),
        ),
        restarts=True,
    ),
    INHABITANTS,
    Setting(
        "storeys",
        "Storeys",
        "How many storeys there are. Those with no outline of their own repeat the one below",
        default=1,
        low=1,
        high=MOST_STOREYS,
        unit="storeys",
    ),
    registry.MIN_SUN_HOURS,
    Setting(
        "liveable",
        "Fit to live in",
        "Require an entrance, a way to every room, least widths, windows and fair areas",
        default=True,
    ),
    Setting(
        "cuts",
        "Grid cuts",
        "Grid: lines each way, beside those from the outline's corners. Many rooms get more",
        default=3,
        low=1,
        high=10,
        unit="lines",
        restarts=True,
    ),
)
_WIDTHS = tuple(
    Setting(
        f"{kind.key}_width",
        kind.label,
        f"The least width of any part of a {kind.label.lower()}, between the walls' centre lines",
        default=kind.least_width,
        low=0.6,
        high=20,
        unit="m",
    )
    for kind in KINDS
)
_BUILDING = (
    STOREY_HEIGHT,
    Setting(
        "roof_pitch",
        "Roof pitch",
        "The rise of a kept plan's hipped roof; 0 makes it flat",
        default=6,
        high=12,
        unit="in 12",
    ),
    Setting("outer_wall", "Outer walls", "Their thickness", 0.3, low=0.1, high=0.6, unit="m"),
    Setting("inner_wall", "Inner walls", "Their thickness", 0.1, low=0.05, high=0.25, unit="m"),
)


def _rule(key: str, label: str, tooltip: str, unit: str) -> Metric:
    goal = {"target": 0, "required": True}
    return Metric(key, label, tooltip, unit, 4.0, goal, enforced_by="liveable")


METRICS = (
    _rule("no_entrance", "No entrance", "1 if no hall or living room can take a front door", ""),
    _rule(
        "unreached",
        "Unreached rooms",
        "Rooms with no way in but through a private room, or bedrooms only through the kitchen",
        "rooms",
    ),
    _rule("narrowness", "Width shortfall", "What rooms lack of their least widths, added up", "m"),
    _rule("windowless", "Windowless", "Living rooms and bedrooms with no outside wall", "rooms"),
    Metric(
        "area_error",
        "Area deviation",
        "How far rooms are, on average, from their shares of what stairs and fair halls leave",
        unit="%",
        span=40.0,
        usual_goal={"max": 10, "required": True},
        enforced_by="liveable",
    ),
    maximised(
        "room_fit",
        "Room fit",
        "How near the rooms are to their areas and to good proportions; 100 is a perfect fit",
        unit="%",
        span=20.0,
    ),
    Metric(
        "hall_share",
        "Hall share",
        "The share of the floor that added halls take",
        unit="%",
        span=lambda design: 5.0 if design["storeys"] == 1 else 20.0,  # landings are larger
        usual_goal={"max": 9},
    ),
    minimised(
        "exposed_doors",
        "Exposed doors",
        "Front, bedroom and bathroom doors that open into a living room or a kitchen",
        "doors",
        3.0,
    ),
    minimised(
        "kitchen_faults",
        "Kitchen faults",
        "A kitchen has no window, no door to a living or dining room, or is the way to one",
        "faults",
        3.0,
    ),
    minimised("corners", "Extra corners", "Rooms' corners beyond four each", "corners", 20.0),
    minimised("wishes_missed", "Wishes missed", "Rooms' wishes that are not met", "wishes", 3.0),
    minimised("wall_length", "Inner walls", "The length of the walls between rooms", "m", 40.0),
    maximised("floor_area", "Floor area", "Of all storeys", "m²", 100.0),
    Metric(
        "living_bearing",
        "Living room's side",
        "Where it lies from the outline's middle, clockwise from north",
        unit="°",
        span=500.0,
        usual_goal={"min": 135, "max": 225},
    ),
    Metric(
        "core_bearing",
        "Stair's side",
        "The same for the stair, or on one storey for the front door",
        unit="°",
        span=200.0,
        usual_goal={"max": 90},
    ),
    maximised(
        "sunny_windows",
        "Sunny windows",
        "The living rooms' outside walls times the cosine of the sun's angle; shadows do not count",
        unit="m",
        span=4.0,
        needs=("suns",),
    ),
    replace(
        registry.ATTRACTOR_DISTANCE,
        tooltip="Gap in plan from the living room to each attractor, times its strength, averaged",
        span=8.0,
    ),
    replace(
        registry.REPELLER_NEARNESS,
        tooltip="How close the bedrooms are to each repeller, times its strength; 50% at 16 m",
        span=15.0,
    ),
    Metric(
        "habitable_rooms",
        "Habitable rooms",
        "Living rooms, dining rooms, bedrooms and studies",
        unit="rooms",
        span=10.0,
        usual_goal={"min": 1},
    ),
    Metric(
        "sunlit",
        "Sunlit rooms",
        "Habitable rooms that get the sun needed",
        unit="rooms",
        span=None,
        usual_goal={"target": 100},
        percent_of="habitable_rooms",
        needs=("suns",),
        is_implied=lambda _design, _present: False,
    ),
    # The outline settles these, so they can be read but not improved.
    *(replace(metric, is_implied=lambda *_: False) for metric in registry.NEIGHBOURS_SUN),
)

# After a floor for each kind of room.
STAIR_TREAD, WALL, WALL_CUT, GLASS, TIMBER, SLAB, TILES, LINEN, LETTERING = range(10, 19)
MATERIALS = (
    *FLOOR_MATERIALS,
    Material("stair", "Stair", (0.62, 0.42, 0.24)),
    Material("wall", "Wall", (0.90, 0.88, 0.84)),
    Material("wall_cut", "Cut Wall", (1.0, 1.0, 1.0)),
    Material("glass", "Glass", (0.42, 0.66, 0.80), roughness=0.15),
    Material("timber", "Timber", (0.42, 0.22, 0.10)),
    Material("slab", "Slab", (0.46, 0.46, 0.45)),
    Material("tiles", "Roof Tiles", (0.36, 0.12, 0.07)),
    Material("linen", "Furniture", (0.93, 0.92, 0.88)),
    Material("lettering", "Lettering", (0.01, 0.01, 0.012), roughness=1.0),
)


def _room_counts(design: Settings) -> str:
    floors = [room["floor"] for room in programme_of(design).rooms]
    return "rooms " + " + ".join(str(floors.count(floor)) for floor in sorted(set(floors)))


SPEC = LanguageSpec(
    key="plans",
    label="Floor Plans",
    tooltip="Rooms, doors and windows in a right-angled outline",
    settings=in_sections({"": _MAIN, "Least Widths": _WIDTHS, "Building": _BUILDING}),
    metrics=METRICS,
    default_goals={
        "room_fit": {"aim": "max", "weight": 2},
        "hall_share": {"max": 9},
        "exposed_doors": {"aim": "min"},
        "kitchen_faults": {"aim": "min"},
        "corners": {"aim": "min"},
        "wishes_missed": {"aim": "min"},
    },
    gallery_measures=("core_bearing", "living_bearing"),
    headline=("room_fit",),
    materials=MATERIALS,
    conflicts=lambda _goals, design: room_warnings(design["rooms"]) + area_warnings(design),
    own_site_keys=("entrances",),
    listing=ROOMS,
    has_outline=True,
    complete=completed,
    foothold=lambda design, _site: Foothold(tuple(np.abs(design["outline"]).max(axis=0))),
    is_placed=lambda _design, _site: True,
    genome_size=_room_counts,
    eastern_edge=eastern_edge,
    picks_suffice=True,
    idea_interval=0,
    keeps_parts=True,
    has_drawings=True,
    quick_search={
        "population": 300,
        "generations": 150,
        "mutation_rate": 0.1,
        "crossover_rate": 0.5,
    },
    litters=16,
    brood_trials=300,
)
