"""How many flats suit a plot, what settings those need, and what would give more."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ...goals.goal import Goal
from ...schema import Settings
from ...site.model import Site
from ...site.standing import Land
from .settings import LONGEST, SETTINGS

_PARTS_PER_FLAT, _FLATS_PER_ENTRANCE = 4, 12
# As in the preset Sixty Flats: m² of plot for each flat, in buildings of this many metres.
_PLOT_PER_FLAT, _USUAL_HEIGHT = 49, 15
_MOST_FLATS = 200  # to start with: more take long to evolve
_DAYLIT_SHARE = 0.4  # of the flats that would fill a plot solid, those that can have daylight
_LABELS = {setting.key: setting.label for setting in SETTINGS}


def flats_wanted(goals: Mapping[str, Goal]) -> float:
    """Return the least number of flats that meets the goal, or 0."""
    goal = goals.get("flats")
    return max(goal.interval()[0], 0) if goal and not goal.aim and goal.weight >= 0 else 0


def goals_on_plot(goals: dict[str, Goal], site: Site) -> dict[str, Goal]:
    """Return the goals with flats to suit the plot, whose own height limit replaces that goal."""
    land = Land.of(site)
    ground = site.relief.at(land.grid.nodes()[land.inside])
    top = min(solid.mesh.bounds()[1, 2] for solid in site.boundaries)
    height = top - (ground.mean() if len(ground) else 0)
    flats = land.area / _PLOT_PER_FLAT * min(height / _USUAL_HEIGHT, 1)
    target = float(min(max(round(flats), 2), _MOST_FLATS))
    sized = {**goals, "flats": replace(goals["flats"], target=target)}
    if "height" in goals and height <= goals["height"].interval()[1]:
        del sized["height"]
    return sized


def sized_to_goals(design: Settings, goals: Mapping[str, Goal]) -> dict[str, Any]:
    wanted = flats_wanted(goals) * design["fit_flats"]
    entrances = min(int(wanted // _FLATS_PER_ENTRANCE), 64) if design["entrances"] else 0
    return {
        "length": max(design["length"], min(math.ceil(_PARTS_PER_FLAT * wanted), LONGEST)),
        "entrances": max(design["entrances"], entrances),
    }


def how_to_get_more(design: Settings, site: Site, wanted: float, most: int) -> str:
    """Return advice for more flats. `most` is the number that would fill the site solid."""
    needs = {
        "fit_flats": design["length"] < _PARTS_PER_FLAT * wanted / 2,
        "fit_plot": bool(site.boundaries),
        "ground_floor": True,
    }
    if unticked := [_LABELS[key] for key, helps in needs.items() if helps and not design[key]]:
        return f"under Design, tick {' and '.join(unticked)}"
    if wanted < _DAYLIT_SHARE * most:
        return "resume the run, or give the goal Flats more weight"
    if limited := [s for s in site.boundaries if s.has_top]:
        return f"raise the height of '{limited[0].name}', or enlarge it"
    return f"enlarge the plot, or under Design give the {_LABELS['lattice']} more storeys"
