"""The origin that designs grow from, and the way between its coordinates and the site's."""

import math
from collections.abc import Collection, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ..geometry.right_angles import PlanAxes
from ..schema import Floats

Vector = tuple[float, float, float]


class Origin(NamedTuple):
    """An Origin says where designs grow from, and which way they face."""

    at: Vector = (0.0, 0.0, 0.0)  # m
    turn: float = 0.0  # degrees anticlockwise
    found: bool = False  # the user did not choose it

    @classmethod
    def from_pose(cls, pose: Sequence[float]) -> "Origin":
        x, y, z, turn = pose
        return cls((x, y, z), turn)

    @property
    def pose(self) -> list[float]:
        """It is its x, y, z and turn, as a plain value."""
        return [*self.at, self.turn]

    @property
    def is_moved(self) -> bool:
        return any(self.at) or bool(self.turn)

    def as_data(self) -> dict[str, Any]:
        return {"at": list(self.at), "turn": self.turn, **({"found": True} if self.found else {})}

    def matrix(self) -> Floats:
        """Return the matrix (4, 4) from coordinates about this origin to the site's."""
        return _matrix(*self.at, self.turn).copy()

    def to_site(self, points: Any) -> Floats:
        """Take points (..., 3) or (..., 2), in metres about this origin, to the site's axes."""
        size = np.shape(points)[-1]
        return (points @ self.matrix()[:size, :size].T + self.at[:size]).round(9) + 0.0

    def from_site(self, points: Any) -> Floats:
        """Undo `to_site`, and round so that a side which is square stays square."""
        size = np.shape(points)[-1]
        return (np.subtract(points, self.at[:size]) @ self.matrix()[:size, :size]).round(6) + 0.0

    def with_places(self, value: Any, keys: Collection[str], is_place: bool = False) -> Any:
        """Copy nested lists and tables, with the points under these keys taken to the site."""
        if isinstance(value, dict):
            return {key: self.with_places(part, keys, key in keys) for key, part in value.items()}
        if not isinstance(value, list) or not value:
            return value
        if is_place and not isinstance(value[0], list):
            return self.to_site(value).tolist()
        return [self.with_places(part, keys, is_place) for part in value]


@lru_cache(8)
def _matrix(x: float, y: float, z: float, turn: float) -> Floats:
    return PlanAxes.turned(np.array([x, y]), math.radians(turn)).matrix(z)


WORLD = Origin()
