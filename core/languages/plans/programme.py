"""A brief's outlines and rooms, put together: which room goes on which storey, and if they fit."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ...errors import UserError
from ...geometry.cell_faces import boxes_of
from ...geometry.mesh import Mesh, merge
from ...geometry.polygons import extrude
from ...geometry.right_angles import PlanAxes, point_text, square_up
from ...geometry.rings import area_of, corners_of
from ...schema import Floats, Settings
from .courts import courts_within, floor_area, floor_cells
from .rooms import KIND_KEYS, MOST_STOREYS, Room, checked_rooms

HALL_SHARE = 0.07  # of a storey: what an added hall aims at
_LANDING_SHARE = 0.18  # the same with a stair, as plans turn out
STAIR_WIDTH, LANDING, TREAD, _HIGHEST_RISER = 2.0, 1.05, 0.25, 0.19  # m
GALLERY_GAP = 1.2  # m between storeys
_LEAST_SCALE = 0.6  # of the areas that were asked for
TIGHT = 0.85  # of the area that the rooms need: less gets a warning
_UNEVEN = 1.5  # how far one storey's rooms may be scaled from the rest, without a warning
_LOOSE = 8  # times the area that the rooms need: more gets a warning, as an outline in feet does
_WIDEST = 1000  # m across an outline
_WIDEST_FOR_FEW, _FEW = 200, 500  # m, where it has this many times the rooms' area
_DAY_ROOMS = ("living", "kitchen", "dining", "hall", "utility")


class Programme(NamedTuple):
    axes: PlanAxes
    rings: list[Floats]  # each storey's outline in those axes, in metres
    rooms: list[Room]  # each with its floor
    courts: list[list[Floats]]  # for each storey, the ring of the court if it surrounds one

    def areas(self) -> list[float]:
        return list(map(floor_area, self.rings, self.courts))


def flight_risers(storey_height: float) -> int:
    """Return the risers in each of the stair's two equal flights, which lie side by side."""
    return math.ceil(storey_height / 2 / _HIGHEST_RISER)


def stair_depth(storey_height: float) -> float:
    return (flight_risers(storey_height) - 1) * TREAD + LANDING


def stair_area(design: Settings, storeys: int) -> float:
    """Return the m² that the stair takes on each storey."""
    return STAIR_WIDTH * stair_depth(design["storey_height"]) * (storeys > 1)


def area_needed(design: Settings) -> float:
    """Return the m² for the rooms as listed, with halls and stairs."""
    rooms, storeys = sum(room["area"] for room in design["rooms"]), design["storeys"]
    halls = HALL_SHARE if storeys == 1 else _LANDING_SHARE
    return rooms / (1 - halls) + storeys * stair_area(design, storeys)


def completed(design: Settings) -> dict[str, Any]:
    """Return the checked settings, with an outline that suits the rooms if they have none."""
    filled = {**design, "rooms": checked_rooms(design["rooms"], design["storeys"])}
    if not filled["outline"]:
        depth = math.sqrt(area_needed(filled) / design["storeys"] * 3 / 4)
        x, y = (math.ceil(10 * side) / 20 for side in (depth * 4 / 3, depth))
        filled["outline"] = [[-x, -y], [x, -y], [x, y], [-x, y]]
    require_space(programme_of(filled), filled)
    return filled


def programme_of(design: Settings) -> Programme:
    drawn = [design["outline"], *design["upper_outlines"]]
    if len(drawn) > MOST_STOREYS:
        raise UserError(
            f"There are {len(drawn)} outlines, and {MOST_STOREYS} storeys is the limit."
        )
    subjects = list(map(_subject, range(len(drawn))))
    if "court" in design:
        drawn, subjects = [*drawn, design["court"]], [*subjects, "The court"]
    axes, rings = square_up([np.array(outline, float) for outline in drawn], subjects)
    count = 1 + len(design["upper_outlines"])
    return programme_in(axes, rings[:count], rings[count:], design)


def programme_in(
    axes: PlanAxes, rings: list[Floats], court: list[Floats], design: Settings
) -> Programme:
    """Return the programme for outlines that are rings already, with one court or none."""
    rings = rings + rings[-1:] * (design["storeys"] - len(rings))
    courts = [
        courts_within(ring, court[0], _subject(floor), floor > 0) if court else []
        for floor, ring in enumerate(rings)
    ]
    areas = [
        max(area - stair_area(design, len(rings)), 0.1) for area in map(floor_area, rings, courts)
    ]
    floors = _floors(design["rooms"], areas)
    rooms = [{**room, "floor": floor} for room, floor in zip(design["rooms"], floors, strict=True)]
    return Programme(axes, rings, rooms, courts)


def _floors(rooms: Sequence[Room], areas: Sequence[float]) -> list[int]:
    """Return each room's floor: day rooms downstairs, and each suite where most is to spare."""
    names = [room["name"] for room in rooms]
    suites: dict[int, list[int]] = {}
    for number in range(len(rooms)):
        head = number
        while rooms[head]["off"]:
            head = names.index(rooms[head]["off"])
        suites.setdefault(head, []).append(number)
    scale = sum(areas) / sum(room["area"] for room in rooms)
    spare, floors = list(areas), [-1] * len(rooms)

    def settle(head: int, floor: int) -> None:
        for number in suites.pop(head):
            floors[number] = floor
            spare[floor] -= scale * rooms[number]["area"]

    for head, members in list(suites.items()):
        stated = {rooms[number]["floor"] for number in members} - {-1}
        if len(stated) > 1:
            raise UserError(f"Room '{names[head]}' and a room off it are on different floors.")
        if stated or rooms[head]["kind"] in _DAY_ROOMS:
            settle(head, max(stated, default=0))
    bathrooms = [head for head in suites if rooms[head]["kind"] == "bathroom"][:1]
    kept_back = scale * sum(rooms[head]["area"] for head in bathrooms)
    # The first bathroom goes on the first floor, which is never more than a flight away.
    for head in bathrooms if len(areas) > 1 and kept_back < spare[1] else ():
        settle(head, 1)
    for head in sorted(suites, key=lambda head: -sum(rooms[n]["area"] for n in suites[head])):
        settle(head, max(range(len(areas)), key=lambda n: (n not in floors, round(spare[n]), n)))
    return floors


def floor_face(ring: Floats, axes: PlanAxes, level: float) -> Mesh:
    """Return a ring as one face on the site, at a level in metres, that looks down."""
    points = np.insert(axes.to_site(corners_of(ring))[::-1], 2, level, axis=1)
    return Mesh.from_faces(points, [range(len(points))])


def storey_prisms(programme: Programme, design: Settings) -> Mesh:
    """Return closed prisms on the site for the storeys, to the middle of their outer walls."""
    levels = [design["level"] + n * design["storey_height"] for n in range(MOST_STOREYS + 1)]
    prisms: list[Mesh] = []
    for n, (ring, courts) in enumerate(zip(programme.rings, programme.courts, strict=True)):
        pieces = [ring]
        if courts:
            lines, (inside,) = floor_cells([ring], [courts])
            pieces = list(np.roll(boxes_of(lines, inside), -1, axis=1))
        faces = (floor_face(piece, programme.axes, levels[0]) for piece in pieces)
        prisms += (extrude(face, levels[n], levels[n + 1]) for face in faces)
    return merge(prisms)


def least_width(design: Settings, kind: str) -> float:
    return design[f"{kind}_width"] if design["liveable"] and kind != KIND_KEYS[-1] else 0.0


def require_space(programme: Programme, design: Settings) -> None:
    storeys = len(programme.rings)
    areas = programme.areas()
    asked = sum(room["area"] for room in programme.rooms)
    for floor, area in enumerate(areas):
        rooms = [room for room in programme.rooms if room["floor"] == floor]
        if not rooms:
            require_metres(programme)  # a huge storey draws every room to itself
            raise UserError(
                f"Floor {floor} has no room: list more rooms, move one to it, or use fewer storeys."
            )
        least = sum(max(least_width(design, room["kind"]), 0.9) ** 2 for room in rooms)
        least += stair_area(design, storeys)
        if design["liveable"]:
            least = max(least, _LEAST_SCALE * asked * area / sum(areas))
        if area < least:
            raise UserError(
                f"{_subject(floor)}, from {point_text(programme.axes.origin)}, is too small for "
                f"its rooms: it has {area:,.1f} m², and they need at least {least:,.1f} m² "
                f"({sum(room['area'] for room in rooms):,.4g} m² as listed). "
                "Enlarge it, or list fewer or smaller rooms."
                + " Are all outlines in metres, and areas in m²?"
                * bool(least > _LOOSE * area)
            )


def require_metres(programme: Programme, widest: float = 0) -> None:
    """Refuse an outline that only a wrong unit can explain."""
    listed = sum(room["area"] for room in programme.rooms)
    for floor, ring in enumerate(programme.rings):
        width, depth = np.ptp(corners_of(ring), axis=0)
        times = area_of(ring) / listed
        if max(width, depth) <= (widest or (_WIDEST_FOR_FEW if times > _FEW else _WIDEST)):
            continue
        cause = (
            f"{times:,.0f} times the rooms' area: is it in millimetres or centimetres? "
            "Give it in metres"
            if times > _LOOSE
            else f"for rooms of {listed:,.0f} m², and {_WIDEST:,} m is the limit: are they in "
            "millimetres or centimetres? Give lengths in metres, and areas in m²"
        )
        raise UserError(f"{_subject(floor)} is {width:,.0f} × {depth:,.0f} m, {cause}.")


def _subject(floor: int) -> str:
    return f"The outline of floor {floor}" if floor else "The outline"


def area_warnings(design: Settings) -> list[str]:
    programme = programme_of(design)
    areas, rooms = programme.areas(), programme.rooms
    if not design["liveable"]:
        return []
    area, needed = sum(areas), area_needed(design)
    notes = [
        f"The rooms need about {needed:,.0f} m² and the outline has {area:,.0f} m², "
        "so each gets less than you listed."
    ] * (area < TIGHT * needed)
    if area > _LOOSE * needed:
        notes.append(
            f"The outline has {area:,.0f} m² and the rooms need only about {needed:,.0f} m²: "
            "is it in metres?"
        )
    floors = [own - stair_area(design, len(areas)) for own in areas]
    usual_scale = sum(floors) / sum(room["area"] for room in rooms)
    for floor, space in enumerate(floors):
        listed = sum(room["area"] for room in rooms if room["floor"] == floor)
        if not 1 / _UNEVEN < space / listed / usual_scale < _UNEVEN:
            size = "small" if space / listed < usual_scale else "large"
            notes.append(
                f"The rooms of floor {floor}, listed at {listed:,.4g} m², share {space:,.0f} m², "
                f"so they come out {size} beside the others: set some rooms' floors yourself, "
                "or change the storeys."
            )
    return notes


def side_by_side(rings: Sequence[Floats], gap: float) -> Floats:
    """Return (storeys, 2) the moves in metres that lay the storeys out, the first in its place."""
    width, depth = np.ptp(np.concatenate(list(map(corners_of, rings))), axis=0)
    step = (0, depth + gap) if width > 1.5 * depth else (width + gap, 0)
    return np.outer(range(len(rings)), step)


def eastern_edge(design: Settings) -> float:
    """Return the greatest x of the storeys as the gallery lays them out."""
    axes, rings, *_ = programme_of(design)
    laid_out = zip(rings, side_by_side(rings, GALLERY_GAP), strict=True)
    return max(float(axes.to_site(corners_of(r) + shift)[:, 0].max()) for r, shift in laid_out)
