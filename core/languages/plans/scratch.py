"""The arrays that one thread lays a plan out in."""

from typing import NamedTuple

import numpy as np

from ...geometry.grids import Grid, blank_grid
from ...geometry.right_angles import MOST_CORNERS
from ...schema import Array, Floats, Genome, Ints
from .brief_tables import STRETCH, BriefTables

MOST_SIDES = MOST_CORNERS + 16


class Plan(NamedTuple):
    rings: Floats  # (rooms, MOST_SIDES) in metres
    sides: Ints  # (rooms,) 0 for a hall or a stair that is not there
    targets: Floats  # (rooms,) areas in m²
    stair: Floats  # (5,) a row of `BriefTables.stairs`
    shared: Array  # (rooms, rooms) the longest stretch of wall between two rooms
    parents: Ints  # (rooms,) the room that each is entered from
    doors: Array  # stretches, of which the first may be the front door
    windows: Array  # stretches that could take one
    counts: Ints  # (2,) doors and windows


class Work(NamedTuple):
    tables: BriefTables
    plan: Plan
    grid: Grid
    marks: Ints  # (lines, lines) a number for each cell
    queue: Ints  # (most, 3) cells to visit
    order: Ints  # the rooms of the storey in hand
    wall_of: Ints  # (2, lines, lines) the wall on each cell's edge
    walls: Ints  # (rooms, MOST_SIDES) the wall of each side of each room
    places: Floats  # (most,) of each wall, in metres
    owners: Ints  # for each wall, a bit for each room on it; 0 for one that cannot move
    saved: Floats  # `places` before fitting
    boxes: Floats  # (rooms, 4) of those that are being placed
    neighbours: Ints  # (64,) for each room, a bit for each that it could have a door to
    draft: Genome  # a plan that is being constructed


def blank_work(tables: BriefTables) -> Work:
    most, count = tables.lines.shape[2], len(tables.rooms)
    plan = Plan(
        np.zeros((count, MOST_SIDES)),
        np.zeros(count, np.int64),
        np.zeros(count),
        np.zeros(5),
        np.zeros((count, count), STRETCH),
        np.zeros(count, np.int64),
        np.zeros(count * count + 1, STRETCH),
        np.zeros(2 * (len(tables.facades) + count * 8), STRETCH),
        np.zeros(2, np.int64),
    )
    return Work(
        tables,
        plan,
        blank_grid(most),
        np.empty((most, most), np.int64),
        np.empty((most * most + count, 3), np.int64),
        np.empty(count, np.int64),
        np.empty((2, most, most), np.int64),
        np.empty((count, MOST_SIDES), np.int64),
        np.empty(2 * most * most),
        np.empty(2 * most * most, np.int64),
        np.empty(2 * most * most),
        np.empty((count, 4)),
        np.empty(64, np.int64),
        np.empty(tables.first_box + 4 * count, np.int16),
    )
