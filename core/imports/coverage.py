"""Where a file's features lie and how large they are, in the file's own numbers."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from ..schema import Array, Floats
from .layers import Layer

_SAMPLE = 2000  # features of a layer that are enough to judge it by
_NEAR_ZERO = 10_000  # a drawing that starts within this of (0, 0) has coordinates of its own


def boxes_of(layer: Layer) -> Floats:
    """Return the low and high corners, (n, 2, 2), of an even sample of a layer's features."""
    if layer.points is None:
        return shapely.bounds(_sample(layer.shapes)).reshape(-1, 2, 2)
    if layer.points.ndim == 3:
        corners = layer.points[[0, 0, -1, -1], [0, -1, 0, -1], :2]
        return np.array([[corners.min(axis=0), corners.max(axis=0)]])
    return np.repeat(_sample(layer.points)[:, None, :2], 2, axis=1)


def middle_of(points: Floats) -> Floats:
    """Return the one of these points, (n, 2), that is most in their midst."""
    return points[np.hypot(*(points - np.median(points, axis=0)).T).argmin()]


def gap_between(box: Floats, other: Floats) -> float:
    """Return how far apart two boxes are, each a low and a high corner, (2, 2)."""
    return float(np.hypot(*np.maximum(np.maximum(box[0] - other[1], other[0] - box[1]), 0)))


def _sample(features: Array) -> Array:
    return features[:: len(features) // _SAMPLE + 1]


@dataclass(frozen=True, eq=False)
class Coverage:
    """A Coverage is those layers of a file that state the same reference system."""

    layers: tuple[Layer, ...]
    whole: Floats  # (2, 2): the low and high corners of it all
    box: Floats  # the same, less strays
    middle: Floats  # (2,)

    @classmethod
    def all_of(cls, layers: Sequence[Layer]) -> list["Coverage"]:
        groups: dict[tuple[str, str], list[Layer]] = {}
        for layer in layers:
            if len(boxes_of(layer)):
                groups.setdefault((layer.file, layer.crs), []).append(layer)
        return list(map(cls._of, groups.values()))

    @classmethod
    def _of(cls, layers: list[Layer]) -> "Coverage":
        boxes = np.concatenate(list(map(boxes_of, layers)))
        centres, sizes = boxes.mean(axis=1), np.hypot(*(boxes[:, 1] - boxes[:, 0]).T)
        # A legend has many small features, and a survey few large ones.
        middle = middle_of(centres[sizes >= np.median(sizes)])
        reaches = np.hypot(*(centres - middle).T) + sizes / 2
        kept = boxes[reaches <= 20 * np.quantile(reaches, 0.6, method="lower")]
        whole, box = (np.array([b[:, 0].min(axis=0), b[:, 1].max(axis=0)]) for b in (boxes, kept))
        return cls(tuple(layers), whole, box, middle)

    @property
    def file(self) -> str:
        return self.layers[0].file

    @property
    def stated(self) -> str:
        return self.layers[0].crs

    @property
    def is_cad(self) -> bool:
        return ".dxf" in self.file.lower()

    @property
    def width(self) -> float:
        return float(np.ptp(self.box, axis=0).max())

    @property
    def is_near_zero(self) -> bool:
        """It is true of a drawing's own coordinates, and false of a map's."""
        reach = _NEAR_ZERO if self.width < _NEAR_ZERO / 2 else 2 * self.width
        return gap_between(self.box, np.zeros((2, 2))) < reach

    @cached_property
    def areas(self) -> Array:
        """They are a sample of its closed shapes."""
        shapes = [_sample(layer.shapes) for layer in self.layers if layer.kind == "areas"]
        return np.concatenate([np.empty(0, object), *shapes])

    @cached_property
    def size(self) -> float:
        """It is the side of a square as large as its larger closed shapes, or 0 if it has none.

        Those are plots and buildings, where the smaller may be symbols and the largest a frame.
        """
        if not len(self.areas):
            return 0.0
        return float(np.quantile(shapely.area(self.areas), 0.9, method="nearest") ** 0.5)

    def square_corners(self, stretch: float) -> int:
        """Count the right angles that its shapes would have, were x stretched by this much."""
        rings = shapely.get_exterior_ring(shapely.get_parts(self.areas[:300]))
        points, ring = shapely.get_coordinates(rings, return_index=True)
        sides = np.diff(points, axis=0) @ (stretch, 1j)
        turns = np.abs(np.angle(sides[1:] * sides[:-1].conj(), deg=True))
        return int(((ring[2:] == ring[:-2]) & (np.abs(turns - 90) < 1)).sum())
