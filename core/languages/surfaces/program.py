"""A grammar's tokens made ready to grow: rules, and each successor's path over a unit edge."""

import math
from typing import NamedTuple

import numpy as np

from ...geometry.vectors import UP, ZERO, Vec, cross, dot, length, moved, put, row
from ...kernels.jit import subroutine
from ...schema import Array, Floats, Ints
from . import notation as word
from .net import record

# Places in the tokens: `left` and `right` (or −1), and the edges from `first` to `last`.
# Lines that share a predecessor and a condition share a `leader`, which holds their total weight.
_RULE = record(
    "left right first last start arrow leader first_piece last_piece segments",
    reals="least most weight total",
)
_PIECE = record("token", "is_marker is_reversed")
_HEADER = record("rules sides types", "is_sync is_symmetric", "least_aim")
_EAST, _NORTH = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0)


class Program(NamedTuple):
    tokens: Array
    header: Array  # one record
    rules: Array
    pieces: Array  # the axiom's sides, then the successors' segments and markers
    ways: Floats  # (pieces, 3) a segment's end, or a marker's direction: along, left and up
    types: Ints  # those in use, in order of appearance
    stack: Floats  # (2 × depth, 3) the turtle's saved headings, and the way to the left of each


def blank_program(size: int) -> Program:
    return Program(
        np.empty(size, word.TOKEN),
        np.empty(1, _HEADER),
        np.empty(size, _RULE),
        np.empty(size, _PIECE),
        np.empty((size, 3)),
        np.empty(size, np.int64),
        np.empty((2 * size, 3)),
    )


@subroutine
def assemble(program: Program, count: int) -> None:
    """Read the first `count` tokens, which have been checked."""
    tokens, header = program.tokens, program.header[0]
    header.rules = header.sides = header.types = 0
    header.is_sync = header.is_symmetric = False
    angle, pitch, branch_angle, start, piece = 0.0, math.nan, 30.0, 0, 0
    for end in range(count):
        if tokens[end].kind == word.EDGE:
            known = 0
            while known < header.types and program.types[known] != tokens[end].type:
                known += 1
            program.types[known], header.types = tokens[end].type, max(header.types, known + 1)
        if tokens[end].kind != word.END:
            continue
        kind, value = tokens[start].kind, tokens[end - 1].value
        if word.ANGLE <= kind <= word.BRANCH_ANGLE:
            angle = value if kind == word.ANGLE else angle
            pitch = value if kind == word.PITCH else pitch
            branch_angle = value if kind == word.BRANCH_ANGLE else branch_angle
            header.is_sync |= kind == word.SYNC
            header.is_symmetric |= kind == word.SYMMETRIC
        else:
            rule, first = program.rules[header.rules], piece
            path = _read_rule(program, start, end) if header.sides else start
            piece = _run_turtle(
                program, path, end, piece, angle, angle if math.isnan(pitch) else pitch
            )
            if header.sides:
                rule.first_piece, rule.last_piece = first, piece
                rule.segments = _fit_to_edge(program, first, piece)
                header.rules += 1
            header.sides = header.sides or piece
        start = end + 1
    header.least_aim = math.cos(math.radians(branch_angle)) - 1e-9


@subroutine
def _read_rule(program: Program, start: int, end: int) -> int:
    """Fill the next rule from a line, and return the place at which its successor starts."""
    tokens, number = program.tokens, program.header[0].rules
    rule = program.rules[number]
    rule.left = start if tokens[start + 1].kind == word.LESS else -1
    rule.start = start
    rule.first = rule.last = start + 2 if rule.left >= 0 else start
    while tokens[rule.last].kind == word.EDGE:
        rule.last += 1
    rule.right = rule.last + 1 if tokens[rule.last].kind == word.MORE else -1
    rule.arrow = rule.last + 2 if rule.right >= 0 else rule.last
    rule.least, rule.most, rule.weight, rule.total = -math.inf, math.inf, 1.0, 0.0
    for place in range(rule.arrow, end):
        kind, value = tokens[place].kind, tokens[place + 1].value
        if kind == word.WEIGHT:
            rule.weight = value
        if kind in (word.LESS, word.EQUAL):
            rule.most = min(rule.most, value - 1e-9 * (kind == word.LESS))
        if kind in (word.MORE, word.EQUAL):
            rule.least = max(rule.least, value + 1e-9 * (kind == word.MORE))
    for earlier in range(number + 1):
        other = program.rules[earlier]
        is_same = other.least == rule.least and other.most == rule.most
        for n in range(rule.arrow - start + 1 if is_same else 0):
            a, b = tokens[start + n], tokens[other.start + n]
            fixed = a.value if a.counter == word.FIXED else -1
            is_same = is_same and a.kind == b.kind and a.type == b.type
            is_same = is_same and fixed == (b.value if b.counter == word.FIXED else -1)
        if is_same:
            rule.leader = earlier
            other.total += rule.weight
            break
    return rule.arrow + 1


@subroutine
def _rotated(a: Vec, b: Vec, degrees: float) -> tuple[Vec, Vec]:
    """Return both vectors turned in their plane, the first towards the second."""
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return moved(moved(ZERO, a, cos), b, sin), moved(moved(ZERO, b, cos), a, -sin)


@subroutine
def _run_turtle(
    program: Program, start: int, end: int, piece: int, angle: float, pitch: float
) -> int:
    """Trace a path, standing still inside brackets, and return the next free piece."""
    at, heading, left, depth, is_reversed = ZERO, _EAST, _NORTH, 0, False
    for place in range(start, end):
        kind = program.tokens[place].kind
        sign = -1.0 if kind % 2 else 1.0
        if kind <= word.RIGHT:
            heading, left = _rotated(heading, left, sign * angle)
        elif kind <= word.UPWARD:
            heading = _rotated(heading, cross(heading, left), -sign * pitch)[0]
        elif kind <= word.ROLL_RIGHT:
            left = _rotated(left, cross(heading, left), -sign * angle)[0]
        elif kind == word.REVERSE:
            is_reversed = not is_reversed
        elif kind == word.PUSH:
            put(program.stack, depth, heading)
            put(program.stack, depth + 1, left)
            depth += 2
        elif kind == word.POP:
            depth -= 2
            heading, left = row(program.stack, depth), row(program.stack, depth + 1)
        elif kind == word.EDGE:
            made = program.pieces[piece]
            made.token, made.is_marker, made.is_reversed = place, depth > 0, is_reversed
            at = at if depth else moved(at, heading, 1.0)
            put(program.ways, piece, heading if depth else at)
            piece, is_reversed = piece + 1, False
    return piece


@subroutine
def _fit_to_edge(program: Program, first: int, last: int) -> int:
    """Turn and scale a path to end at (1, 0, 0), and return its number of segments."""
    end, segments, passed = ZERO, 0, 0
    for piece in range(first, last):
        if not program.pieces[piece].is_marker:
            end, segments = row(program.ways, piece), segments + 1
    reach = length(end)
    is_closed = reach < 1e-3 * segments
    end = _EAST if is_closed else moved(ZERO, end, 1 / reach)
    # The least rotation is two reflections. Straight back, any would do: take the level one.
    halfway = moved(end, _EAST, 1.0) if end[0] > -1 + 1e-9 else cross(UP, end)
    for piece in range(first, last):
        way = row(program.ways, piece)
        way = moved(way, halfway, -2 * dot(way, halfway) / dot(halfway, halfway))
        way = (-way[0], way[1], way[2])
        if not program.pieces[piece].is_marker:
            passed += 1
            way = (passed / segments, 0.0, 0.0) if is_closed else moved(ZERO, way, 1 / reach)
        put(program.ways, piece, way)
    return segments
