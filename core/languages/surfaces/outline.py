"""A shape's plan: a polygon that is rounded, scalloped or lobed, and then stretched and bent."""

import math
from typing import Any

import numpy as np

from ...kernels.jit import kernel, subroutine
from ...schema import Array, Floats, Ints

_STATIONS = 97  # along a bent centre line
_TIGHTEST = 0.72  # half the width, over the least radius of that line
USUAL_AREA, _FURTHEST = 2.3, 1.45  # of a plan of size 1


@kernel
def rim_of(corners: Ints, count: int, bulge: float) -> Array:
    """Return a rim of complex numbers, with its corners at these places on the unit circle."""
    rim, half = np.empty(count, np.complex128), math.pi / len(corners)
    # The deepest scallops still leave each corner a third of its angle.
    sag = math.sin(half) * math.tan(0.66 * (math.pi / 2 - half)) / 2
    for side in range(len(corners)):
        first, last = corners[side], corners[side + 1] if side + 1 < len(corners) else count
        facing = complex(math.sin(2 * half * side), -math.cos(2 * half * side))
        for n in range(first, last):
            t = 2 * (n - first) / (last - first) - 1
            point = complex(math.cos(half), t * math.sin(half))
            if bulge > 0:
                point += bulge * (complex(math.cos(t * half), math.sin(t * half)) - point)
            else:
                point += bulge * sag * (1 - t * t)
            rim[n] = point * facing
    return rim


@kernel
def nearest(plan: Floats, spots: Array) -> Ints:
    """Return the vertex of a plan (vertices, 2) that is nearest to each complex number."""
    found = np.zeros(len(spots), np.int64)
    for spot in range(len(spots)):
        least = math.inf
        for n in range(len(plan)):
            gap = (plan[n, 0] - spots[spot].real) ** 2 + (plan[n, 1] - spots[spot].imag) ** 2
            if gap < least - 1e-9:
                least, found[spot] = gap, n
    return found


@kernel
def stretch(points: Floats, plan: Floats, shape: Any) -> None:
    """Set the points over a plan in the unit circle, which is lobed, stretched and tapered."""
    along = math.sqrt(shape.stretch)
    for n in range(len(plan)):
        x, y = plan[n, 0], plan[n, 1]
        if shape.lobes:
            lobe = 1 - math.cos(shape.corners * (math.atan2(y, x) + math.pi / 2))
            spread = (1 + shape.lobes * lobe * (x * x + y * y) ** 0.75) / (1 + shape.lobes)
            x, y = x * spread, y * spread
        y *= math.exp(shape.taper * 1.5 * x)
        points[n, 0], points[n, 1] = x * along, y / along


@kernel
def bend(points: Floats, shape: Any, spiral: float) -> None:
    """Lay the x axis along a curve, no tighter than the width allows. The spiral is in radians."""
    reach = width = tightest = 1e-9
    for n in range(len(points)):
        reach, width = max(reach, abs(points[n, 0])), max(width, abs(points[n, 1]))
    headings, step = np.empty(_STATIONS), 2 * reach / (_STATIONS - 1)
    for n in range(_STATIONS):
        t = 2 * n / (_STATIONS - 1) - 1
        headings[n] = shape.bend * t / 2 + shape.snake * math.cos(math.pi * t)
        headings[n] += spiral * ((t + 1) / 2) ** 2
        tightest = max(tightest, abs(headings[n] - headings[max(n - 1, 0)]) / step)
    ease = min(1.0, _TIGHTEST / (tightest * width))
    line, ways = np.zeros(_STATIONS, np.complex128), np.empty(_STATIONS, np.complex128)
    for n in range(_STATIONS):
        ways[n] = complex(math.cos(ease * headings[n]), math.sin(ease * headings[n]))
        line[n] = line[n - 1] + step * (ways[n] + ways[n - 1]) / 2 if n else 0j
    for n in range(len(points)):
        at = (points[n, 0] + reach) / step
        station = min(int(at), _STATIONS - 2)
        share = at - station
        way = ways[station] + share * (ways[station + 1] - ways[station])
        point = line[station] + share * (line[station + 1] - line[station])
        point += 1j * way * points[n, 1]
        points[n, 0], points[n, 1] = point.real, point.imag


@kernel
def even_size(points: Floats, rim: Ints) -> None:
    """Centre a plan, and scale it to the area that all plans share, unless it is too long."""
    _centre(points)
    furthest = 1e-9
    for n in rim:
        furthest = max(furthest, math.hypot(points[n, 0], points[n, 1]))
    scale = min(math.sqrt(USUAL_AREA / _area_and_perimeter(points, rim)[0]), _FURTHEST / furthest)
    for n in range(len(points)):
        points[n, 0] *= scale
        points[n, 1] *= scale


@kernel
def breadth(points: Floats, rim: Ints) -> float:
    """Return twice a plan's area over its perimeter: a circle's radius, or a long strip's width."""
    area, perimeter = _area_and_perimeter(points, rim)
    return 2 * area / perimeter


@subroutine
def _area_and_perimeter(points: Floats, rim: Ints) -> tuple[float, float]:
    area, perimeter = 0.0, 1e-300
    for n in range(len(rim)):
        a, b = rim[n - 1], rim[n]
        area += (points[a, 0] + points[b, 0]) * (points[b, 1] - points[a, 1]) / 2
        perimeter += math.hypot(points[b, 0] - points[a, 0], points[b, 1] - points[a, 1])
    return max(area, 1e-12), perimeter


@kernel
def place(points: Floats, centre: Floats, size: float, turn: float) -> None:
    """Centre the points, scale and turn them, and move them to a centre (2,) in metres."""
    _centre(points)
    cos, sin = size * math.cos(turn), size * math.sin(turn)
    for n in range(len(points)):
        x, y = points[n, 0], points[n, 1]
        points[n, 0], points[n, 1] = centre[0] + cos * x - sin * y, centre[1] + sin * x + cos * y
        points[n, 2] *= size


@subroutine
def _centre(points: Floats) -> None:
    for axis in range(2):
        mean = 0.0
        for n in range(len(points)):
            mean += points[n, axis] / len(points)
        for n in range(len(points)):
            points[n, axis] -= mean
