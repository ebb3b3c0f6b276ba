"""The measures that any mesh has."""

from collections.abc import Iterator

import numpy as np

from ..geometry.box_tree import tree_of
from ..geometry.mesh import Mesh
from ..geometry.polygons import triangle_area_vectors, triangulate
from ..geometry.shadows import as_samples, numbered
from ..schema import Array
from ..site.model import Point, Site
from ..site.shade import sunlight_on
from .neighbours import protected_on, sun_left_by

_SPACING = 1.0  # m between samples, at most
_LEAST_SAMPLES = 4  # along each side of a face
_MOST_SAMPLES = 256
_LEAST_BATCH = 200_000  # samples held at once


def measure_mesh(mesh: Mesh, site: Site) -> dict[str, float]:
    triangles, face_of = triangulate(mesh)
    protected = protected_on(site)
    casters = triangles if len(protected.hours) else triangles[:0]
    windows, gardens = sun_left_by(tree_of(casters), protected)
    return {
        "neighbour_sun": windows,
        "garden_sun": gardens,
        "sun_exposure": _sun_exposure(mesh, triangles, face_of, site),
        "surface_area": float(np.linalg.norm(triangle_area_vectors(triangles), axis=1).sum()),
        "faces": mesh.face_count,
        "form_filling": form_filling(mesh, site),
    }


def form_filling(mesh: Mesh, site: Site) -> float:
    """Each face goes to the attractor nearest its far corner; one with none takes its nearest."""
    corners = mesh.vertices[mesh.corners]

    def distances(point: Point) -> Array:
        return np.maximum.reduceat(np.linalg.norm(corners - point.at, axis=1), mesh.starts[:-1])

    least, owners = np.full(mesh.face_count, np.inf), np.zeros(mesh.face_count, int)
    for number, own in enumerate(map(distances, site.attractors)):
        owners[own < least], least = number, np.minimum(own, least)
    return sum(
        point.strength
        * float(least[owned].mean() if (owned := owners == n).any() else distances(point).min())
        for n, point in enumerate(site.attractors)
    )


def grid_samples(count: int) -> Array:
    """The centres of a unit square's count × count parts, (count², 2)."""
    steps = (np.arange(count) + 0.5) / count
    return np.stack(np.meshgrid(steps, steps, indexing="ij"), axis=-1).reshape(-1, 2)


def triangle_samples(count: int) -> Array:
    """The centres of the count² equal parts of the triangle (0, 0), (1, 0), (0, 1)."""
    squares = grid_samples(count)
    centres = np.concatenate([squares - 1 / (6 * count), squares + 1 / (6 * count)])
    return centres[centres.sum(axis=1) < 1]


def _sun_exposure(mesh: Mesh, triangles: Array, face_of: Array, site: Site) -> float:
    if not site.daylight():
        return 0.0
    # Every batch meets every triangle, so batches grow with the mesh.
    casters, batch = numbered(triangles), max(_LEAST_BATCH, len(triangles))
    exposure, waiting = 0.0, as_samples(np.empty((0, 3)))
    for samples in _samples_on(mesh, triangles, face_of, batch):
        if len(waiting) + len(samples) > batch:
            exposure += sunlight_on(waiting, *casters, site)[0]
            waiting = waiting[:0]
        waiting = np.concatenate([waiting, samples]) if len(waiting) else samples
    return exposure + sunlight_on(waiting, *casters, site)[0]


def _samples_on(mesh: Mesh, triangles: Array, face_of: Array, batch: int) -> Iterator[Array]:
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
