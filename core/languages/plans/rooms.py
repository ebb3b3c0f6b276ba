"""Kinds of room, the list of rooms that a brief gives, and the usual list for a household."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from ...errors import UserError, suggest
from ...schema import Choice, Listing, Material, Setting, Settings

Room = dict[str, Any]
OUTSIDE = "outside"
MOST_STOREYS = 4
_LARGEST_ROOM = 2000  # m², without a warning


class Kind(NamedTuple):
    key: str
    label: str
    tooltip: str
    least_width: float  # m between the walls' centre lines
    colour: tuple[float, float, float]


# A .blend stores a kind by its position: add new ones at the end.
KINDS = (
    Kind("living", "Living Room", "Needs a window; may be walked through", 3.0, (0.90, 0.50, 0.20)),
    Kind("kitchen", "Kitchen", "Never the only way to a bedroom", 2.0, (0.92, 0.76, 0.22)),
    Kind("bedroom", "Bedroom", "Needs a window", 2.5, (0.30, 0.52, 0.80)),
    Kind("bathroom", "Bathroom", "An en-suite, if it is off a bedroom", 1.5, (0.26, 0.72, 0.68)),
    Kind("hall", "Hall", "For walking through. One is added if needed", 1.2, (0.78, 0.72, 0.62)),
    Kind("dining", "Dining Room", "Needs a window; may be walked through", 2.5, (0.86, 0.40, 0.30)),
    Kind("study", "Study", "Needs a window", 2.0, (0.56, 0.42, 0.76)),
    Kind("wc", "WC", "A toilet and a basin", 1.0, (0.46, 0.80, 0.78)),
    Kind("utility", "Utility Room", "May be entered from the kitchen", 1.5, (0.50, 0.66, 0.34)),
    Kind("store", "Store", "May be entered from the kitchen", 0.9, (0.50, 0.46, 0.42)),
)
LIVING, KITCHEN, BEDROOM, BATHROOM, HALL, DINING, STUDY, WC, UTILITY, STORE, STAIR = range(11)
HABITABLE = (LIVING, BEDROOM, DINING, STUDY)
KIND_KEYS = (*(kind.key for kind in KINDS), "stair")
FLOOR_MATERIALS = tuple(
    Material(f"{kind.key}_floor", f"{kind.label} Floor", kind.colour) for kind in KINDS
)
COMPASS = ("any", "north", "east", "south", "west")
# The widest window and its sill, in m.
_GLAZING = {LIVING: (2.8, 0.3), DINING: (2.2, 0.3), BEDROOM: (1.6, 0.8), STUDY: (1.6, 0.8)}
_GLAZING |= {KITCHEN: (1.6, 1.0), BATHROOM: (0.8, 1.2), WC: (0.6, 1.2), STAIR: (0.9, 0.8)}
_OTHER_GLAZING = (0.8, 0.8)

INHABITANTS = Setting(
    "inhabitants",
    "Inhabitants",
    "How many people live here. It sets the list of rooms, until you edit that",
    default=4,
    low=1,
    high=12,
    unit="people",
)
_COLUMNS = (
    Setting("name", "Name", "The room's name on the plan", default=""),
    Setting(
        "kind",
        "Kind",
        "Sets the room's least width, and whether it needs a window",
        default="bedroom",
        choices=tuple(Choice(*kind[:3]) for kind in KINDS),
    ),
    Setting(
        "area",
        "Area",
        "The area wanted. Rooms share the floor in proportion to these",
        default=12.0,
        high=100_000,
        unit="m²",
    ),
    Setting(
        "floor",
        "Floor",
        "0 is the ground floor; −1 lets the plan choose",
        default=-1,
        low=-1,
        high=MOST_STOREYS - 1,
    ),
    Setting(
        "faces",
        "Window faces",
        "A wish for a window on this side",
        default="any",
        choices=tuple(Choice(way, way.capitalize(), f"A window facing {way}") for way in COMPASS),
    ),
    Setting("next_to", "Next to", "A wish to share a wall with the room of this name", default=""),
    Setting(
        "off",
        "Entered from",
        "It is entered from the room of this name, as an en-suite is",
        default="",
    ),
)


def usual_rooms(design: Settings) -> list[Room]:
    """Return a household's rooms. A couple shares a bedroom, as do people beyond the sixth."""
    people, storeys = design["inhabitants"], design["storeys"]
    bedrooms = max(1, people - 1 - max(0, people - 5) // 2)
    is_large = bedrooms > 3 or (bedrooms > 1 and storeys > 2)
    listed: list[Room] = [
        {"name": "Living room", "kind": "living", "area": 20 + 2 * people, "faces": "south"},
        {"name": "Kitchen", "kind": "kitchen", "area": 8 + people, "next_to": "Living room"},
        {"name": "Main bedroom", "area": 15},
        *({"name": f"Bedroom {n}", "area": 11} for n in range(2, bedrooms + 1)),
        {"name": "Bathroom", "kind": "bathroom", "area": 6},
    ]
    if is_large:
        listed.append({"name": "En-suite", "kind": "bathroom", "area": 5, "off": "Main bedroom"})
    if storeys > 1:
        listed.append({"name": "WC", "kind": "wc", "area": 3, "floor": 0})
    if storeys > 2 or (storeys > 1 and people < 3):
        listed.append({"name": "Study", "kind": "study", "area": 11})
    if bedrooms > 4:
        listed.append({"name": "Dining room", "kind": "dining", "area": 16, "next_to": "Kitchen"})
    blank = {column.key: column.default for column in _COLUMNS}
    return [{**blank, **room, "area": float(room["area"])} for room in listed]


ROOMS = Listing(
    "rooms", "Room", _COLUMNS, ("kind", "area"), 40, usual_rooms, ("inhabitants", "storeys")
)


def glazing(kind: int, area: float) -> tuple[float, float, int | None]:
    """Return a room's widest window and sill in metres, and its walls to glaze: None for all."""
    walls = {LIVING: None, DINING: None, STORE: 0}.get(kind, 1 + (area > 13))
    return *_GLAZING.get(kind, _OTHER_GLAZING), walls


def room_warnings(rooms: Sequence[Room]) -> list[str]:
    return [
        f"Room '{room['name']}' is to have {room['area']:,.0f} m²: is that in square centimetres "
        "or millimetres? Give it in m²."
        for room in rooms
        if room["area"] > _LARGEST_ROOM
    ][:1]


def unused_name(wanted: str, taken: Iterable[str]) -> str:
    known = {name.casefold() for name in (*taken, OUTSIDE)}
    names = (wanted, *(f"{wanted} {number}" for number in range(2, len(known) + 2)))
    return next(name for name in names if name.casefold() not in known)


def checked_rooms(rooms: Sequence[Room], storeys: int) -> list[Room]:
    """Return the rooms, each with a name of its own, and naming other rooms exactly."""
    checked: list[Room] = []
    for number, room in enumerate(rooms):
        name = room["name"].strip() or KINDS[KIND_KEYS.index(room["kind"])].label.capitalize()
        if any(name.casefold() == other["name"].casefold() for other in checked) or name == OUTSIDE:
            name = unused_name(name, (other["name"] for other in (*checked, *rooms[number:])))
        checked.append({**room, "name": name})
    names = {room["name"].casefold(): room["name"] for room in checked}
    for number, room in enumerate(checked, start=1):
        subject = f"Room '{room['name']}' (design.rooms[{number}])"
        if room["area"] <= 0:
            raise UserError(f"{subject} has no area: give it one above 0 m², or remove it.")
        if room["floor"] >= storeys:
            raise UserError(
                f"{subject} is on floor {room['floor']}, but the top floor is {storeys - 1}, "
                "counting the ground floor as 0."
            )
        for key in ("next_to", "off"):
            other = room[key].strip()
            room[key] = names.get(other.casefold(), other)
            if other and (other.casefold() not in names or room[key] == room["name"]):
                others = [name for name in names.values() if name != room["name"]]
                raise UserError(
                    f"{subject} is to be {key.replace('_', ' ')} '{other}', which is no other "
                    f"room: {suggest(other, others) if others else 'clear that.'}"
                )
    hosts = {room["name"]: room["off"] for room in checked}
    for name, host in hosts.items():
        if hosts.get(hosts.get(host, ""), ""):
            raise UserError(
                f"Room '{name}' is off '{host}', in a chain of rooms that is too long or leads "
                "back to itself: enter one of them from the hall."
            )
    return checked
