"""How large a building the goals and the site ask for."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ...geometry.plan_grid import wall_direction
from ...geometry.right_angles import PlanAxes
from ...goals.goal import Goal
from ...measures.target import target_of
from ...schema import Settings
from ...site.model import Site

_USUAL_AREA, _USUAL_HEIGHT = (1600.0, 4500.0), (10.0, 40.0)  # m², m
_OPEN_RANGE = 1.8  # a range with one end is taken to be this wide
_MOST_STOREYS, _COARSEST = 200, 10.0


@dataclass(frozen=True)
class Size:
    storey: float  # m
    areas: tuple[float, float]  # m², the least and the most
    storeys: tuple[int, int]
    peaks: list[int]  # the storeys that reach each attractor
    middle: tuple[int, int]  # m from the seed to where a target is
    turn: int  # degrees that a target's walls are turned by
    proportion: float  # a target's width to its depth, or 0 if there is none
    is_drawn: bool  # the seed is the user's own, and keeps its size

    @property
    def grain(self) -> float:
        """It is how many times wider than usual its wings are."""
        return min(max(math.sqrt(self.areas[0] / _USUAL_AREA[0]), 1.0), _COARSEST)


def size_for(design: Settings, site: Site, goals: Mapping[str, Goal]) -> Size:
    """Return the size, on a site as it is seen from the floor."""
    storey, middle, turn, proportion = design["storey_height"], (0, 0), 0.0, 0.0
    areas = _range(goals.get("floor_area"), _USUAL_AREA)
    low, high = _range(goals.get("height"), _USUAL_HEIGHT)
    if (target := target_of(solids := site.entries("targets"))).volume:
        size = np.multiply(target.step, np.subtract(target.below.shape, (0, 0, 1)))
        x, y, _ = np.round(target.low + size / 2).clip(-255, 255).astype(int).tolist()
        turn, corners = wall_direction(solids[0].mesh), [s.mesh.vertices[:, :2] for s in solids]
        width, depth = np.ptp(PlanAxes.turned(np.zeros(2), turn).from_site(np.vstack(corners)), 0)
        middle, proportion, high = (x, y), width / depth, target.low[2] + size[2]
        areas, low = (0.9 * target.volume / storey, 1.1 * target.volume / storey), 0.9 * high
    tops = [plot.mesh.bounds()[1, 2] for plot in site.boundaries if plot.has_top]
    if tops and not proportion and ("height" not in goals or goals["height"].max is None):
        high = min(min(tops), 2.2 * high)
    most = max(2, min(int(min([high, *tops]) / storey + 1e-6), _MOST_STOREYS))
    storeys = min(max(2, math.ceil(low / storey)), most), most
    peaks = [min(math.ceil(p.at[2] / storey), _MOST_STOREYS) for p in site.attractors]
    degrees = round(math.degrees(turn))
    return Size(storey, areas, storeys, peaks, middle, degrees, proportion, bool(site.seed_solids))


def _range(goal: Goal | None, usual: tuple[float, float]) -> tuple[float, float]:
    if goal is None or goal.aim or goal.weight < 0:
        return usual
    low, high = goal.interval()
    if low <= 0:
        return min(usual[0], high / _OPEN_RANGE), min(high, 4 * usual[1])
    return low, high if high < math.inf else max(low * _OPEN_RANGE, usual[1])
