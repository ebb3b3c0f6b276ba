"""The sun on a solid, from a grid of samples on each face."""

import math

from ...geometry.box_tree import put_triangle
from ...geometry.quads import Quad
from ...geometry.shadows import put_sample
from ...geometry.vectors import ZERO, Vec, cross, length, minus, moved, row, unit
from ...kernels.jit import subroutine
from ...measures.body import Body
from ...measures.sunlight import lit_area
from ...schema import Floats
from ...site.walls import Walls
from .solid import Solid, quad_of

_WHOLE_FACES = 20


@subroutine
def sun_exposures(solid: Solid, body: Body, walls: Walls, suns: Floats, samples: int) -> Vec:
    """Return the m² lit by all suns, winter's and summer's, from samples² points on a face."""
    faces, total, count = solid.counts[0].faces, ZERO, 0
    if solid.counts[0].moves:  # they cut large faces into small ones, which need fewer
        samples = min(samples, math.ceil(samples * math.sqrt(_WHOLE_FACES / faces)))
    for face in range(faces):
        corners = solid.quads[face]
        put_triangle(body.tree, 2 * face, face, corners[0], corners[1], corners[2])
        put_triangle(body.tree, 2 * face + 1, face, corners[0], corners[2], corners[3])
    body.size[0] = 2 * faces
    for face in range(faces):
        count = _sample(quad_of(solid.points, solid.quads, face), samples, body.samples, count)
        if face == faces - 1 or count + samples * (samples + 1) > len(body.samples):
            for sun in range(len(suns)):
                light = lit_area(body, count, walls, row(suns, sun))
                total = moved(total, (suns[sun, 3], suns[sun, 4], suns[sun, 5]), light)
            count = 0
    return total


@subroutine
def _sample(quad: Quad, per_side: int, samples: Floats, count: int) -> int:
    """Add a quad's samples, and return the new count. One on the diagonal stands half for each."""
    a, diagonal = quad[0], minus(quad[2], quad[0])
    for half in range(2):
        side = minus(quad[1 + 2 * half], a)
        doubled = cross(diagonal, side) if half else cross(side, diagonal)
        normal, area = unit(doubled), length(doubled) / per_side**2
        for along in range(per_side):
            start = moved(a, diagonal, (along + 0.5) / per_side)
            for off in range(per_side - along):
                point = moved(start, side, off / per_side)
                put_sample(samples, count, point, normal, area if off else area / 2)
                count += 1
    return count
