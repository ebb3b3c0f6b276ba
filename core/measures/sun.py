"""The sunlight on any mesh. `sunlight` is the quicker path, for a language's own kernels."""

from collections.abc import Iterator

import numpy as np

from ..geometry.mesh import Mesh
from ..geometry.polygons import triangle_area_vectors
from ..geometry.shadows import as_samples, indexed
from ..schema import Floats, Ints
from ..site.shade import sunlight_on
from .design import Design

_SPACING = 1.0  # m between samples, at most
_LEAST_SAMPLES = 4  # along each side of a face
_MOST_SAMPLES = 256
_LEAST_BATCH = 200_000  # samples held at once


def measure(design: Design) -> dict[str, float]:
    return {"sun_exposure": _exposure(design) if design.site.daylight() else 0.0}


def grid_samples(count: int) -> Floats:
    """Return the centres of a unit square's count × count parts, (count², 2)."""
    steps = (np.arange(count) + 0.5) / count
    return np.stack(np.meshgrid(steps, steps, indexing="ij"), axis=-1).reshape(-1, 2)


def triangle_samples(count: int) -> Floats:
    """Return the centres of the equal parts of the triangle (0, 0), (1, 0), (0, 1), (count², 2)."""
    squares = grid_samples(count)
    centres = np.concatenate([squares - 1 / (6 * count), squares + 1 / (6 * count)])
    return centres[centres.sum(axis=1) < 1]


def _exposure(design: Design) -> float:
    mesh, (triangles, face_of), site = design.skin, design.triangulated, design.site
    # Every batch meets every triangle, so batches grow with the mesh.
    casters, batch = indexed(triangles), max(_LEAST_BATCH, len(triangles))
    exposure, waiting = 0.0, as_samples(np.empty((0, 3)))
    for samples in _samples_on(mesh, triangles, face_of, batch):
        if len(waiting) + len(samples) > batch:
            exposure += sunlight_on(waiting, *casters, site)[0]
            waiting = waiting[:0]
        waiting = np.concatenate([waiting, samples]) if len(waiting) else samples
    return exposure + sunlight_on(waiting, *casters, site)[0]


def _samples_on(mesh: Mesh, triangles: Floats, face_of: Ints, batch: int) -> Iterator[Floats]:
    """Yield samples that cover the mesh evenly, about `batch` at a time."""
    # Parallelograms are sampled on a grid, as the lattice languages sample their cells' faces.
    quads = np.flatnonzero(np.diff(mesh.starts) == 4)
    corners = mesh.vertices[mesh.corners[mesh.starts[quads, None] + np.arange(4)]]
    skew = np.abs(corners[:, 0] + corners[:, 2] - corners[:, 1] - corners[:, 3]).max(axis=1)
    parallelograms = corners[skew < 1e-6][:, [0, 1, 3]]
    others = triangles[~np.isin(face_of, quads[skew < 1e-6])]

    for patches, pattern_of, size in (
        (parallelograms, grid_samples, 2),
        (others, triangle_samples, 1),
    ):
        sides = patches[:, 1:] - patches[:, :1]
        longest = np.linalg.norm(sides, axis=2).max(axis=1)
        counts = np.ceil(longest / _SPACING - 1e-6).clip(_LEAST_SAMPLES, _MOST_SAMPLES)
        for count in np.unique(counts).astype(int):
            alike, pattern = patches[counts == count], pattern_of(count)
            for some in np.array_split(alike, 1 + len(alike) * count**2 // batch):
                vectors = triangle_area_vectors(some)[:, None]
                areas = np.linalg.norm(vectors, axis=2)
                yield as_samples(
                    some[:, :1] + pattern @ (some[:, 1:] - some[:, :1]),
                    vectors / (areas[..., None] + 1e-300),
                    size * areas / len(pattern),
                )
