"""The arrays that one thread lays a plan out in."""

from typing import NamedTuple

import numpy as np

from ...geometry.grids import Grid, blank_grid
from ...geometry.right_angles import MOST_CORNERS
from ...schema import Array
from .brief_tables import STRETCH, BriefTables

MOST_SIDES = MOST_CORNERS + 16


class Plan(NamedTuple):
    rings: Array  # (rooms, MOST_SIDES)
    sides: Array  # (rooms,) 0 for a hall or a stair that is not there
    targets: Array  # (rooms,) areas
    stair: Array  # (5,)
    shared: Array  # (rooms, rooms) the longest stretch of wall between two rooms
    parents: Array  # (rooms,) the room that each is entered from
    doors: Array  # stretches, of which the first may be the front door
    windows: Array  # stretches that could take one
    tally: Array  # (2,) doors and windows


class Work(NamedTuple):
    grid: Grid
    marks: Array  # a number for each cell
    queue: Array
    order: Array  # the rooms of the storey in hand
    wall_of: Array  # (2, lines, lines) the wall on each cell's edge
    walls: Array  # (rooms, MOST_SIDES) the wall of each side of each room
    places: Array  # of each wall
    owners: Array  # for each wall, a bit for each room on it; 0 for one that cannot move
    saved: Array


def blank_plan(tables: BriefTables) -> Plan:
    count = len(tables.rooms)
    return Plan(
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


def blank_work(tables: BriefTables) -> Work:
    most, count = tables.lines.shape[2], len(tables.rooms)
    return Work(
        blank_grid(most),
        np.empty((most, most), np.int64),
        np.empty((most * most + count, 3), np.int64),
        np.empty(count, np.int64),
        np.empty((2, most, most), np.int64),
        np.empty((count, MOST_SIDES), np.int64),
        np.empty(2 * most * most),
        np.empty(2 * most * most, np.int64),
        np.empty(2 * most * most),
    )
