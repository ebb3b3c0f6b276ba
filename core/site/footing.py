"""What joins a design to sloping ground: a plinth under its floor, and steps to its door."""

import math
from dataclasses import replace
from itertools import product

import numpy as np

from ..geometry.mesh import Mesh, merge
from ..geometry.plan_grid import Relief
from ..geometry.right_angles import Frame
from ..schema import Array
from .model import Site

_PANEL = 1.5  # m: the longest straight run of a plinth's foot
_BEDDED = 0.05  # m by which a foot is sunk, so that no light shows under it
_RISER, _TREAD, _WIDTH, _LANDING = 0.17, 0.28, 0.9, 1.4  # m
_MOST_STEPS = 24


def plinth(floors: Mesh, relief: Relief, material: int) -> Mesh:
    """Walls from the rim of some faces that look down, to wherever the ground is lower."""
    points = floors.vertices[floors.corners].round(6) + 0.0
    edges = np.stack([points, points[floors.next_corners()]], axis=1).tolist()
    pairs = {(tuple(start), tuple(end)) for start, end in edges}
    rim = np.reshape(sorted(pair for pair in pairs if pair[::-1] not in pairs), (-1, 2, 3))
    counts = (
        np.ceil(np.linalg.norm(rim[:, 1] - rim[:, 0], axis=1) / _PANEL).clip(0, 200).astype(int)
    )
    owners = np.repeat(np.arange(len(rim)), counts)
    nth = np.arange(len(owners)) - (counts.cumsum() - counts)[owners]
    shares = ((nth[:, None] + [1, 0]) / counts[owners, None])[..., None]
    tops = rim[owners, :1] + shares * (rim[owners, 1:] - rim[owners, :1])
    feet, ground = tops.copy(), relief.at(tops)
    feet[..., 2] = np.minimum(ground, tops[..., 2]) - _BEDDED
    quads = np.concatenate([tops, feet[:, ::-1]], axis=1)
    quads = quads[(tops[..., 2] - ground).max(axis=1, initial=0) > 0.01]
    labels = np.full(len(quads), material, np.int32)
    return Mesh.from_quads(quads.reshape(-1, 3), np.arange(4 * len(quads)), material=labels)


def steps(door: Array, outwards: Array, relief: Relief, site: Site, material: int) -> list[Mesh]:
    """A landing at a door's sill (3,), and a flight along the wall to the higher ground beside it.

    There is none where the ground is within a step of the sill, or where the plot has no room.
    """
    along = np.array([-outwards[1], outwards[0]])
    frame, middle = Frame(door[:2], np.array([outwards, along])), door[:2] + outwards * _WIDTH / 2
    drop = door[2] - float(relief.at(middle))
    uphill = 1 if relief.at(middle + 2 * along) >= relief.at(middle - 2 * along) else -1
    for way in (uphill, -uphill) if drop > _RISER else ():
        boxes, start, end = [], -_LANDING / 2, _LANDING / 2
        for n in range(min(math.ceil(2 * drop / _RISER), _MOST_STEPS)):
            low, high = sorted((way * start, way * end))
            ground = relief.at(frame.to_site(np.array(list(product((0, _WIDTH), (low, high))))))
            if (top := door[2] - n * _RISER) <= ground.mean():
                break
            boxes.append(Mesh.box((0, low, ground.min() - _BEDDED), (_WIDTH, high, top)))
            start, end = end, end + _TREAD
        outer_ends = np.array([(_WIDTH, -way * _LANDING / 2), (_WIDTH, way * start)])
        if boxes and site.is_on_plot(frame.to_site(outer_ends)):
            flight = merge(boxes).transformed(frame.matrix())
            return [
                replace(flight, labels={"material": np.full(6 * len(boxes), material, np.int32)})
            ]
    return []
