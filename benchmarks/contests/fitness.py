"""The published blocks as a compiled fitness function for the peers. It shares no code with ours.

A rule that does not fit gives way to the next that does, so that any list of rules is a design.
"""

import numpy as np
from numba import njit

from shape_evolution.core.brief.model import Brief
from shape_evolution.core.schema import Array

RULES = 22
_GOALS = ("apartments", "height", "footprint_x", "footprint_y", "view_px", "no_view", "balconies")
_ROW, _FLOOR = 32, 1024  # cell numbers, in a lattice of 16 with a wall of 8 all round
_E, _N = 1, _ROW
_BESIDE = [-_N, -_E, _N, _E, _N, -_E, -_N, _E]
_ACROSS = [-_E - _N, _N - _E, _N + _E, _E - _N, _N - _E, -_E - _N, _E - _N, _N + _E]
_LIVING = np.array(_BESIDE + _ACROSS)
_ONWARD = np.array([_E, -_N, -_E, _N, _E, _N, -_E, -_N] * 2)
_STEPS = np.array([_E, -_N, -_E, _N, _FLOOR, -_FLOOR])
_FREE, _BUILT, _WALL = range(3)
_START = _FLOOR + 15 * _ROW + 15


def blank_lattice() -> Array:
    cells = np.full((17, _ROW, _ROW), _WALL, np.uint8)
    cells[1:16, 8:24, 8:24] = _FREE
    cells.flat[[_START, _START - _FLOOR]] = _BUILT
    return cells.ravel()


def goal_table(brief: Brief) -> Array:
    """Targets and weights, (2, goals), in the order of `misses`."""
    goals = [brief.goals.get(key) for key in _GOALS]
    return np.array([(goal.target, goal.weight) if goal else (0, 0) for goal in goals], float).T


@njit
def _apply(rule: int, cursor: int, cells: Array) -> int:
    """The first cell that it fills, or 0 if it does not fit."""
    if rule >= len(_LIVING):
        first, way, size = cursor + _STEPS[rule - len(_LIVING)], 0, 1
    else:
        first, way, size = cursor + _LIVING[rule], _ONWARD[rule], 4
    for n in range(size):
        if cells[first + n * way] != _FREE:
            return 0
    for n in range(size):
        cells[first + n * way] = _BUILT
    return first


@njit
def _sees(cell: int, way: int, cells: Array) -> bool:
    cell += way
    while cells[cell] == _FREE:
        cell += way
    return cells[cell] == _WALL


@njit
def misses(genome: Array, blank: Array, targets: Array) -> Array:
    """By the thesis's formulas. A design that walls itself in misses everything."""
    cells, rooms, flats, cursor = blank.copy(), np.empty(len(genome), np.int64), 0, _START
    xs, ys, top = 1 << 15, 1 << 15, 1
    for gene in genome:
        for further in range(RULES):
            rule = (gene - 1 + further) % RULES
            first = last = _apply(rule, cursor, cells)
            if first:
                break
        if not first:
            return np.ones(len(targets))
        if rule < len(_LIVING):
            rooms[flats], flats, last = first, flats + 1, first + 3 * _ONWARD[rule]
        else:
            cursor, top = first, max(top, first // _FLOOR)
        xs |= 1 << first % _ROW | 1 << last % _ROW
        ys |= 1 << first // _ROW % _ROW | 1 << last // _ROW % _ROW
    east = blind = balconies = 0
    for room in rooms[:flats]:
        has_view = has_terrace = False
        for way in (_E, -_E, _N, -_N):
            is_clear = _sees(room, way, cells)
            has_view, east = has_view | is_clear, east + (is_clear and way == _E)
            has_terrace |= cells[room + way] == _FREE and cells[room + way - _FLOOR] == _BUILT
        blind, balconies = blind + (not has_view), balconies + (has_terrace and room >= 2 * _FLOOR)
    found = np.ones(len(targets))
    found[0] = abs(np.floor(targets[0] * len(genome) / 100 + 0.5) - flats) / int(0.8 * len(genome))
    found[1] = abs(targets[1] - 4 * (top + 1)) / 56
    for n, bits in ((2, xs), (3, ys)):
        found[n] = abs(targets[n] - 4 * (int(np.log2(bits // (bits & -bits))) + 1)) / 60
    for n, count in ((4, east), (5, blind), (6, balconies)):
        if flats:
            found[n] = abs(np.floor(targets[n] * flats / 100 + 0.5) - count) / flats
    return found


@njit
def score(genome: Array, blank: Array, goals: Array) -> float:
    return float((goals[1] * (1 - misses(genome, blank, goals[0]))).sum())


@njit
def all_losses(genomes: Array, blank: Array, goals: Array) -> Array:
    losses = np.empty((len(genomes), goals.shape[1]))
    for row in range(len(genomes)):
        losses[row] = goals[1] * misses(genomes[row], blank, goals[0])
    return losses[:, goals[1] > 0]
