"""Captions as flat faces, in Blender's own font, so that they show in renders too."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import bpy
import numpy as np

from ...core.geometry.mesh import Mesh, merge
from ...core.languages.protocol import Caption
from .meshes import read_mesh

_SIZE, _LEADING = 0.5, 0.95  # m at most, and from one line to the next in sizes


def with_captions(mesh: Mesh, captions: Sequence[Any]) -> Mesh:
    pieces = [mesh]
    for caption in (Caption(*values) for values in captions):
        lines = [_line(text) for text in caption.lines]
        widest = max(width for _, width in lines)
        size = min(_SIZE, caption.size[0] / max(widest, 0.1), caption.size[1] / len(lines))
        cosine, sine = size * math.cos(caption.angle), size * math.sin(caption.angle)
        turn = np.array([[cosine, sine, 0], [-sine, cosine, 0], [0, 0, 1]])
        for row, (line, width) in enumerate(lines):
            start = -width / 2, _LEADING * ((len(lines) - 1) / 2 - row) - 0.25, 0
            material = np.full(line.face_count, caption.material, np.int32)
            vertices = (line.vertices + start) @ turn + caption.at
            pieces.append(Mesh(vertices, line.corners, line.starts, {"material": material}))
    return merge(pieces) if captions else mesh


@lru_cache(maxsize=4096)
def _line(text: str) -> tuple[Mesh, float]:
    """Return a line's faces, from its left end and at size 1, and its width."""
    curve: Any = bpy.data.curves.new("Caption", "FONT")
    obj = bpy.data.objects.new("Caption", curve)
    try:
        curve.body, curve.resolution_u, curve.offset = " ".join(text.split())[:40], 2, 0.012
        data = obj.to_mesh()
        mesh = read_mesh(data) if data else Mesh.from_faces(np.empty(0), [])
    finally:
        bpy.data.batch_remove([obj, curve])
    return mesh, float(mesh.vertices[:, 0].max(initial=0))
