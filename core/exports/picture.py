"""A shaded axonometric of a design on its site, as a PNG, with no need of Blender."""

import math
import struct
import zlib
from collections.abc import Sequence

import numpy as np

from ..geometry.mesh import Mesh
from ..geometry.polygons import triangle_area_vectors, triangulate
from ..kernels.jit import kernel
from ..schema import Floats, Ints, Material
from ..site.model import KERB, Site

WIDTH, HEIGHT = 480, 400
_FINER = 2  # samples per pixel along each side
_SHADOW_MAP = 1024
_EYE, _LIGHT = np.array([-0.45, -0.75, 0.52]), np.array([-0.72, -0.3, 0.75])
_GROUND, _CONTEXT = (0.84, 0.84, 0.82), (0.62, 0.64, 0.68)


def draw_design(mesh: Mesh, materials: Sequence[Material], site: Site) -> bytes:
    """Return the PNG, with those triangles of the neighbours cut that would hide the design."""
    design, faces = triangulate(mesh)
    low, high = mesh.bounds()
    middle, radius = (low + high) / 2, max(float(np.linalg.norm(high - low)) / 2, 1e-3)
    towards_eye = np.append(_EYE[:2], 0) / np.linalg.norm(_EYE[:2])
    context = site.shading_triangles
    hides = ((context - middle) @ towards_eye).min(axis=1) > 0
    is_low = (context[:, :, 2] <= site.relief.at(context) + KERB * bool(site.ground)).all(axis=1)
    context = context[~hides | is_low]
    floor = min(low[2], site.relief.heights.min()) - 0.05
    ground = np.array([[(-9, -9), (18, -9), (-9, 18)]]) * radius + middle[:2]
    triangles = np.concatenate([design, context, np.insert(ground, 2, floor, axis=2)])
    palette = np.array([material.colour for material in materials])
    colours = np.concatenate(
        [palette[mesh.labels["material"][faces]], [_CONTEXT] * len(context) + [_GROUND]]
    )

    width, height = WIDTH * _FINER, HEIGHT * _FINER
    view = _projection(_EYE, middle, height / (2.1 * radius), width, height)
    light = _projection(_LIGHT, middle, _SHADOW_MAP / (6 * radius), _SHADOW_MAP, _SHADOW_MAP)
    depths, seen = _rasterise(triangles @ view[:3, :3] + view[3, :3], width, height)
    nearest_to_sun, _ = _rasterise(
        triangles @ light[:3, :3] + light[3, :3], _SHADOW_MAP, _SHADOW_MAP
    )

    normals = triangle_area_vectors(triangles)
    normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-12)
    normals[normals @ _EYE < 0] *= -1
    sky = 0.52 + 0.14 * normals[:, 2:] - 0.05 * normals[:, 1:2]
    sun = 0.48 * np.maximum(normals @ _LIGHT / np.linalg.norm(_LIGHT), 0)[:, None]
    tones = 255 * (np.stack([sky, sky + sun], axis=1) * colours[:, None]).clip(0, 1) ** (1 / 2.2)
    return _png(_shade(depths, seen, np.linalg.inv(view) @ light, nearest_to_sun, tones))


def _projection(towards: Floats, middle: Floats, scale: float, width: int, height: int) -> Floats:
    """Return the (4, 4) matrix from rows (x, y, z, 1) to column, row and nearness, in pixels."""
    near = towards / np.linalg.norm(towards)
    right = np.array([-near[1], near[0], 0]) / math.hypot(near[0], near[1])
    matrix = np.eye(4)
    matrix[:3, :3] = scale * np.column_stack([right, np.cross(right, near), near])
    matrix[3, :3] = np.array([width / 2, height / 2, 0]) - middle @ matrix[:3, :3]
    return matrix


@kernel
def _rasterise(triangles: Floats, width: int, height: int) -> tuple[Floats, Ints]:
    """Return each pixel's nearness and its triangle of (n, 3, 3), both (height, width)."""
    depths = np.full((height, width), -1e30)
    seen = np.full((height, width), len(triangles) - 1)
    for number in range(len(triangles)):
        (ax, ay, az), (bx, by, bz), (cx, cy, cz) = triangles[number]
        area = (bx - ax) * (cy - ay) - (by - ay) * (cx - ax)
        if abs(area) < 1e-9:
            continue
        for y in range(max(0, int(min(ay, by, cy))), min(height, int(max(ay, by, cy)) + 1)):
            for x in range(max(0, int(min(ax, bx, cx))), min(width, int(max(ax, bx, cx)) + 1)):
                u = ((x - ax) * (cy - ay) - (y - ay) * (cx - ax)) / area
                v = ((y - ay) * (bx - ax) - (x - ax) * (by - ay)) / area
                depth = az + u * (bz - az) + v * (cz - az)
                if u >= -1e-9 and v >= -1e-9 and u + v <= 1 + 1e-9 and depth > depths[y, x]:
                    depths[y, x], seen[y, x] = depth, number
    return depths, seen


@kernel
def _shade(
    depths: Floats, seen: Ints, to_light: Floats, nearest_to_sun: Floats, tones: Floats
) -> Floats:
    """Return (HEIGHT, WIDTH, 3) pixels. `tones`, (triangles, 2, 3), is RGB in shade and in sun."""
    pixels = np.zeros((HEIGHT, WIDTH, 3))
    place = np.empty(3)
    for y in range(len(depths)):
        for x in range(depths.shape[1]):
            for n in range(3):
                place[n] = x * to_light[0, n] + y * to_light[1, n] + to_light[3, n]
                place[n] += depths[y, x] * to_light[2, n]
            lit = 1
            if 0 <= place[0] < _SHADOW_MAP - 1 and 0 <= place[1] < _SHADOW_MAP - 1:
                lit = int(place[2] + 3 > nearest_to_sun[int(place[1] + 0.5), int(place[0] + 0.5)])
            for n in range(3):
                pixels[y // _FINER, x // _FINER, n] += tones[seen[y, x], lit, n] / _FINER**2
    return pixels


def _png(pixels: Floats) -> bytes:
    """Encode (HEIGHT, WIDTH, 3) values from 0 to 255."""

    def chunk(kind: bytes, body: bytes) -> bytes:
        return len(body).to_bytes(4) + kind + body + zlib.crc32(kind + body).to_bytes(4)

    rows = np.pad(pixels.astype(np.uint8).reshape(HEIGHT, -1), ((0, 0), (1, 0)))
    header = struct.pack(">IIBBBBB", WIDTH, HEIGHT, 8, 2, 0, 0, 0)
    body = zlib.compress(rows.tobytes())
    chunks = chunk(b"IHDR", header) + chunk(b"IDAT", body) + chunk(b"IEND", b"")
    return b"\x89PNG\r\n\x1a\n" + chunks
