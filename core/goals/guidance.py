"""Figures for sunlight after common guidance. They are design aids, not certification."""

from collections.abc import Mapping
from typing import NamedTuple

from .goal import Goal


def midwinter(latitude: float) -> str:
    return "2027-12-21" if latitude >= 0 else "2027-06-21"


class Guidance(NamedTuple):
    label: str
    metric: str
    goal: Goal
    hours: float = 0  # for `min_sun_hours`, or for each garden
    is_midwinter: bool = False

    def sun_path(self, latitude: float) -> Mapping[str, str | float]:
        """Return the day, and the hours of it that count."""
        if self.is_midwinter:
            return {"dates": midwinter(latitude), "from_hour": 9, "to_hour": 15}
        return {"dates": "2027-03-21", "from_hour": 0, "to_hour": 24}


GUIDANCE = {
    "EQUINOX_LOW": Guidance("1.5 Hours at the Equinox", "sunlit", Goal(min=100), 1.5),
    "EQUINOX_MEDIUM": Guidance("3 Hours at the Equinox", "sunlit", Goal(min=100), 3),
    "EQUINOX_HIGH": Guidance("4 Hours at the Equinox", "sunlit", Goal(min=100), 4),
    "MIDWINTER": Guidance("70% Get 2 Hours at Midwinter", "sunlit", Goal(min=70), 2, True),
    "NEIGHBOURS": Guidance("Neighbours Keep 0.8", "neighbour_sun", Goal(min=80)),
    "GARDEN": Guidance("Half a Garden Gets 2 Hours", "garden_sun", Goal(min=50), 2),
}
