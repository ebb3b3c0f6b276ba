"""What joins a design to sloping ground: a plinth under its floor, and steps to its door."""

import numpy as np

from ..geometry.mesh import BOX_CORNERS, BOX_FACES, Mesh
from ..geometry.plan_grid import Relief
from ..geometry.right_angles import PlanAxes
from ..schema import Floats
from .model import Site

_PANEL = 1.5  # m: the longest straight run of a plinth's foot
_BEDDED = 0.05  # m by which a foot is sunk, so that no light shows under it
_RISER, _TREAD, _WIDTH, _LANDING = 0.17, 0.28, 0.9, 1.4  # m
_MOST_STEPS = 24


def plinth(floors: Mesh, relief: Relief, material: int) -> Mesh:
    """Return walls from the rim of some faces that look down, to wherever the ground is lower."""
    points = floors.vertices[floors.corners].round(6) + 0.0
    edges = np.stack([points, points[floors.next_corners()]], axis=1).tolist()
    pairs = {(tuple(start), tuple(end)) for start, end in edges}
    rim = np.reshape(sorted(pair for pair in pairs if pair[::-1] not in pairs), (-1, 2, 3))
    lengths = np.linalg.norm(rim[:, 1] - rim[:, 0], axis=1)
    counts = np.ceil(lengths / _PANEL - 1e-4).clip(0, 200).astype(int)
    owners = np.repeat(np.arange(len(rim)), counts)
    nth = np.arange(len(owners)) - (counts.cumsum() - counts)[owners]
    shares = ((nth[:, None] + [0, 1]) / counts[owners, None])[..., None]
    tops = rim[owners, :1] + shares * (rim[owners, 1:] - rim[owners, :1])
    feet, ground = tops.copy(), relief.at(tops)
    feet[..., 2] = np.minimum(ground, tops[..., 2]) - _BEDDED
    quads = np.concatenate([tops, feet[:, ::-1]], axis=1)
    quads = quads[(tops[..., 2] - ground).max(axis=1, initial=0) > 0.01]
    labels = np.full(len(quads), material, np.int32)
    return Mesh.from_quads(quads.reshape(-1, 3), np.arange(4 * len(quads)), material=labels)


def steps(door: Floats, outwards: Floats, relief: Relief, site: Site, material: int) -> list[Mesh]:
    """Return a landing at a door's sill, and the shorter flight along the wall down from it.

    `door` is (3,) in metres, and `outwards` a unit vector (2,). There is none where the ground is
    within a step of the sill, or where the plot has no room.
    """
    axes = PlanAxes(door[:2], np.array([outwards, (-outwards[1], outwards[0])]))
    ends = _LANDING / 2 + _TREAD * np.arange(_MOST_STEPS)
    spans = np.column_stack([np.append(-ends[0], ends[:-1]), ends])
    tops = door[2] - _RISER * np.arange(_MOST_STEPS)
    flights = []
    for way in (1, -1):
        # In these axes, the lowest and the highest corner of each step's plan, (steps, 2, 2).
        plans = np.stack(np.broadcast_arrays([0, _WIDTH], np.sort(way * spans, axis=1)), axis=2)
        ground = relief.at(axes.to_site(np.where(BOX_CORNERS[:4, :2], plans[:, 1:], plans[:, :1])))
        if tops[0] - ground[0].mean() <= _RISER:
            return []
        count = int(np.append(tops > ground.mean(axis=1), False).argmin())
        levels = np.column_stack([ground.min(axis=1) - _BEDDED, tops])
        flights.append(np.dstack([plans, levels])[:count])
    for boxes in sorted(flights, key=len):
        outer = [(_WIDTH, boxes[:, 0, 1].min()), (_WIDTH, boxes[:, 1, 1].max())]
        if site.is_on_plot(axes.to_site(np.array(outer))):
            points = np.where(BOX_CORNERS, boxes[:, 1:], boxes[:, :1]).reshape(-1, 3)
            quads = BOX_FACES + 8 * np.arange(len(boxes))[:, None, None]
            labels = np.full(6 * len(boxes), material, np.int32)
            return [Mesh.from_quads(points, quads, material=labels).transformed(axes.matrix())]
    return []
