"""One design's net while it is given its shape, and the steps that need nothing of the site."""

from functools import lru_cache
from typing import Any

import numpy as np

from ...schema import Array, Bools, Floats, Ints
from . import holes, outline, reaching, relief
from .pattern import Pattern
from .shape_genes import FUNNELS, SHELL, TENT, VAULT, as_record

_LONG = 1.9  # the stretch from which holes and masts stand in a row


def spots_for(count: int, shape: Any, radius: float, turn: float = 0.0) -> Array:
    """Return places in the unit circle, as complex numbers: in a row, or in a ring."""
    if shape["stretch"] >= _LONG:
        return (np.arange(count) - (count - 1) / 2) * 1.5 / (count + 0.3) + 0j
    ring = count - (count == 1 or count >= 6)
    bearings = np.pi * ((2 * np.arange(ring) + turn) / max(ring, 1) - 1 / shape["corners"] - 0.5)
    return np.append(
        radius * (1 + 0.2 * (ring < count)) * np.exp(1j * bearings), [0] * (count - ring)
    )


@lru_cache(maxsize=256)
def _laid_out(pattern: Pattern, genes: bytes) -> tuple[Floats, Floats, Floats]:
    """Return a shape's unit plan, its ripples and its flat points, which a drag leaves alone."""
    shape, points = as_record(np.frombuffer(genes, np.int64)), pattern.net.points.copy()
    unit = pattern.plan(int(shape["corners"]), shape["bulge"])
    plan, ripples = unit.copy(), relief.ripples(pattern.grid, unit, pattern.cells_across, shape)
    if shape["shape"] == VAULT:
        plan[:, 1] *= 1 + 1.5 * ripples  # so that its flanks show them too
    if shape["chevrons"]:
        relief.herringbone(plan, pattern.grid, pattern.cells_across[1], shape["chevrons"])
    outline.stretch(points, plan, shape)
    if shape["bend"] or shape["snake"]:
        outline.bend(points, shape, 0.0)
    outline.even_size(points, pattern.rim)
    return unit, ripples, points


def _copy(records: Array) -> Array:
    """Copy as bytes, which numpy does many times faster than field by field."""
    return records.view(np.uint8).copy().view(records.dtype)


class Sheet:
    """Each of its arrays has a row for each vertex, but for `cuts` and the lists of vertices."""

    def __init__(self, pattern: Pattern, genes: Ints) -> None:
        grown, count, shape = pattern.net, len(pattern.net.points), as_record(genes)
        self._genes = genes.astype(np.int64).tobytes()
        self._ripples: Floats | None = None
        self.pattern, self.shape, self.stance = pattern, shape, int(shape["shape"])
        self.points = grown.points.copy()
        self.net = grown._replace(
            points=self.points,
            vertices=_copy(grown.vertices),
            faces=_copy(grown.faces),
            normals=np.empty_like(grown.normals),
        )
        self.plan = pattern.grid  # where each was before the outline was stretched and bent
        self.corners = self.stem_middles = pattern.rim[:0]
        self.cuts, self.rings = np.zeros(len(grown.faces), np.bool_), np.full(count, holes.UNCUT)
        self.heights = np.zeros(count)  # of those that are held, while the heights are found
        self.is_held, self.is_on_wall, self.is_stem, self.has_column = np.zeros((4, count), bool)
        self.is_fixed = np.zeros(count, np.bool_)  # nothing may move these any more
        self.springs = False  # from the ground, rather than from eaves

    @property
    def is_edge(self) -> Bools:
        return self.pattern.is_rim | ((self.rings == holes.ON_RING) & ~self.is_stem)

    def lay_out(self) -> None:
        """Lay the net flat within its own outline, about 1 in radius."""
        self.corners = self.pattern.rim[self.pattern.corners(int(self.shape["corners"]))]
        self.plan, self._ripples, self.points[:] = _laid_out(self.pattern, self._genes)

    def stand_up(self, half_length: float, height: float) -> None:
        """Make the net a wall on a curved line, whose foot is at z = 0."""
        grid, points = self.pattern.grid, self.points
        points[:, :2] = (grid + np.array([0, 1])) * (half_length, 0.5)
        count = int(self.shape["oculi"])
        along = (np.arange(count) - (count - 1) / 2) * 1.8 / (count + 0.2)
        self._cut(along + 0.35j * (-1) ** np.arange(count) * (count > 8), self.shape["opening"])
        relief.stand_up(points, grid, self.ripples(), height, self.shape)
        outline.bend(points, self.shape, self.shape["curl"])

    def ripples(self) -> Floats:
        if self._ripples is not None:
            return self._ripples
        pattern = self.pattern
        return relief.ripples(pattern.grid, self.plan, pattern.cells_across, self.shape)

    def nearest(self, spots: Array) -> Ints:
        """Return the vertex that began nearest to each place, which is a complex number."""
        return outline.nearest(self.plan, spots.astype(np.complex128))

    def hold(self, vertices: Any, heights: Any, has_column: bool = False) -> None:
        self.is_held[vertices], self.heights[vertices] = True, heights
        self.has_column[vertices] = has_column

    def ups(self) -> Floats:
        """Return how high each corner of a saddle is, from 0 to 1."""
        count = len(self.corners)
        return (1 - np.cos(2 * np.pi * (count // 2) * np.arange(count) / count)) / 2

    def feet(self) -> Ints:
        """Return the vertices that land: those at a shell's corners, or every other side."""
        rim, places = self.pattern.rim, self.pattern.corners(len(self.corners))
        if self.stance == SHELL:
            width = len(rim) // 64
            return rim[(places[:, None] + np.arange(-width, width + 1)).ravel() % len(rim)]
        ends = np.append(places, len(rim))
        sides = [np.arange(ends[n], ends[n + 1] + 1) for n in range(0, len(places) - 1, 2)]
        return rim[np.concatenate(sides) % len(rim)]

    def cut_funnels(self) -> Array:
        """Cut a hole for each funnel that has room, and return those as records of HOLE."""
        count, before = int(self.shape["props"]), self.rings == holes.ON_RING
        spots = spots_for(count, self.shape, 0.55 * self._inner_radius())
        made = self._cut(spots, 0.16 if count < 3 else 0.0)
        self.stem_middles = self.nearest(spots)[made["is_cut"]]
        self.is_stem = (self.rings == holes.ON_RING) & ~before
        return made[made["is_cut"]]

    def cut_oculi(self) -> None:
        if not (count := int(self.shape["oculi"])):
            return
        radius, is_between = self._inner_radius(), self.stance in (FUNNELS, TENT)
        if count > 9 and self.shape["stretch"] < _LONG:
            # As a sunflower's seeds lie.
            spots = np.sqrt((np.arange(count) + 0.3) / count) * np.exp(2.39996j * np.arange(count))
            self._cut(0.85 * radius * spots, self.shape["opening"])
        else:
            spots = spots_for(count, self.shape, 0.52 * radius, is_between)
            self._cut(spots, self.shape["opening"])

    def _inner_radius(self) -> float:
        """Return a radius for the plan that is between those of its sides and its corners."""
        return float(np.hypot(*self.plan[self.pattern.rim].T).mean()) * 1.05

    def _cut(self, spots: Array, radius: float) -> Array:
        cells = max(1, round(radius * min(self.pattern.cells_across) / 2))
        return holes.cut(self.net, self.nearest(spots), cells, self.rings, self.cuts)

    def part_round(self, centre: Floats, radius: float, slack: Floats) -> None:
        """Clear a circle of the plan, in metres: as a hole, or as a bay if it is near the rim."""
        points, rim = self.points, self.pattern.rim
        gaps = np.hypot(points[:, 0] - centre[0], points[:, 1] - centre[1])
        vertex, before = gaps.argmin(), self.rings == holes.ON_RING
        if gaps[rim].min() > 0.7 * radius and not self.pattern.is_rim[vertex]:
            cells = max(1, round(np.sqrt((gaps < radius).sum()) / 2.6))
            hole = holes.cut(self.net, np.array([vertex]), cells, self.rings, self.cuts)[0]
            if hole["is_cut"]:
                ring = (self.rings == holes.ON_RING) & ~before
                near = 1 - reaching.slack_from(points, ring, 3 * radius)
                points[:, :2] += (near * slack)[:, None] * (centre[:2] - (hole["x"], hole["y"]))
                gaps = np.hypot(points[:, 0] - centre[0], points[:, 1] - centre[1])
            if self.rings[vertex] in (holes.ON_RING, holes.INNER):
                clear = gaps[self.rings != holes.INNER].min()
                reaching.push(points, slack, centre, np.sqrt(max(radius**2 - clear**2, 1e-12)), 0.0)
                return
        edge = points[rim[gaps[rim].argmin()]]
        place = int(gaps[rim].argmin())
        along = points[rim[(place + 2) % len(rim)]] - points[rim[place - 2]]
        out = np.array([along[1], -along[0], 0.0]) / (np.hypot(along[0], along[1]) + 1e-300)
        self._push_from(
            centre, out * max(0.7 * radius - (centre - edge) @ out, 0), radius, slack, 0.0
        )

    def shrink_from(self, centre: Floats, radius: float, slack: Floats, upright: float) -> None:
        """Bend the sheet away from a point, in plan or, with `upright` 1, in space."""
        ways = (centre - self.points) * (1, 1, upright)
        gaps = np.linalg.norm(ways, axis=1)
        gap = gaps.min() + 1e-9 * radius
        shift = ways[gaps.argmin()] * max(0.7 * radius / gap - 1, 0)
        self._push_from(centre, shift, radius, slack, upright)

    def _push_from(
        self, centre: Floats, shift: Floats, radius: float, slack: Floats, upright: float
    ) -> None:
        """Push from a little further off, as a bubble that began on the sheet would tear a cell."""
        size = np.sqrt(radius**2 + 2 * radius * np.linalg.norm(shift))
        reaching.push(self.points, slack, centre + shift, float(size), upright)
