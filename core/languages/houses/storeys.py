"""A house of wings as its storeys' outlines, and whether the household can be planned in them."""

from functools import lru_cache
from typing import Any

import numpy as np

from ...geometry.right_angles import PlanAxes
from ...kernels.jit import kernel
from ...schema import Floats, Ints, Settings
from ..plans.programme import programme_in
from ..plans.quick_plan import has_plan
from ..plumbing import PerThread
from .lot import MODULE
from .massing import House, blank_house, clear_house, paint_box, trace_storey
from .wings import COURT, PARTS, STOREYS

_PASSED_TO_PLANS = ("storeys", "storey_height", "inhabitants", "rooms")
_AXES = PlanAxes.turned(np.zeros(2), 0.0)
_HOUSES = PerThread[House]()
Household = tuple[tuple[str, Any], ...]


@kernel
def stack_storeys(parts: Ints, house: House) -> None:
    """Give the house the parts' outlines. The ground floor's goes round the court."""
    clear_house(house)
    for part in parts:
        if part[2] > part[0]:
            every = (1 << max(part[STOREYS], 1)) - 1
            paint_box(house.grid, (part[0], part[1], part[2], part[3]), -1, every)
    for storey in range(parts[0, STOREYS]):
        trace_storey(house, storey)
    for k in range(4):
        house.court[k] = MODULE * parts[COURT, (k + 1) % 4]


def rings_of(house: House, storeys: int) -> tuple[list[Floats], list[Floats]]:
    """Return each storey's ring, and the court's if there is one."""
    rings = [house.rings[n, : house.sides[n]].copy() for n in range(storeys)]
    return rings, [house.court.copy()] * bool(house.court[2] > house.court[0])


def plan_design(design: Settings, outlines: list[Floats], courts: list[Floats]) -> dict[str, Any]:
    """Return the design settings of the plans of a house with these outlines, each (corners, 2)."""
    ground, *upper = (outline.round(9).tolist() for outline in outlines)
    drawn = {"outline": ground, "upper_outlines": upper}
    drawn |= {"court": courts[0].round(9).tolist()} if courts else {}
    return {**{key: design[key] for key in _PASSED_TO_PLANS}, "method": "hall", **drawn}


def household_of(design: Settings) -> Household:
    """Return all that plans are told beside their outlines, in a form that a cache can keep."""
    rooms = tuple(tuple(room.items()) for room in design["rooms"])
    return tuple((key, rooms if key == "rooms" else design[key]) for key in _PASSED_TO_PLANS)


@lru_cache(maxsize=20_000)
def can_be_planned(household: Household, unplaced: bytes) -> bool:
    """Say whether a plan is quickly found for these parts. No site or roof changes the answer."""
    design, house = dict(household), _HOUSES.get(blank_house)
    design["rooms"] = list(map(dict, design["rooms"]))
    stack_storeys(np.frombuffer(unplaced, np.int64).reshape(PARTS, -1).copy(), house)
    programme = programme_in(_AXES, *rings_of(house, design["storeys"]), design)
    return has_plan({**design, "method": "hall"}, programme)
