"""Level cuts through meshes, and lines of sight among the segments that they leave."""

import numpy as np

from ..schema import Floats
from .mesh import Mesh


def section(mesh: Mesh, heights: Floats) -> Floats:
    """Return the segments (n, 2, 2) in plan where the vertices' heights (vertices,) pass 0."""
    tails, heads = mesh.corners, mesh.corners[mesh.next_corners()]
    is_cut = (heights[tails] > 0) != (heights[heads] > 0)
    faces = np.repeat(np.arange(mesh.face_count), np.diff(mesh.starts))[is_cut]
    tails, heads, plan = tails[is_cut], heads[is_cut], mesh.vertices[:, :2]
    shares = heights[tails] / (heights[tails] - heights[heads])
    points = plan[tails] + shares[:, None] * (plan[heads] - plan[tails])
    # A concave face is cut more than twice, and is entered and left by turns along the cut.
    normals = mesh.area_vectors()[faces]
    along = normals[:, 0] * points[:, 1] - normals[:, 1] * points[:, 0]
    segments = points[np.lexsort((along, faces))].reshape(-1, 2, 2)
    return segments[np.linalg.norm(segments[:, 1] - segments[:, 0], axis=1) > 1e-6]


def segments_of(line: Floats) -> Floats:
    """Return the segments (n - 1, 2, 2) in plan of a line through points (n, 2 or 3)."""
    return np.stack([line[:-1, :2], line[1:, :2]], axis=1)


def clear_lengths(starts: Floats, ways: Floats, segments: Floats, reach: float) -> Floats:
    """Return how far each ray runs before it meets a segment (m, 2, 2), or ∞ beyond the reach.

    `starts` and the unit vectors `ways` are (n, 2).
    """
    import shapely

    lengths = np.full(len(starts), np.inf)
    if len(starts) and len(segments):
        lines = shapely.linestrings(np.stack([starts, starts + reach * ways], axis=1))
        tree = shapely.STRtree(np.asarray(shapely.linestrings(segments)))
        rays, met = tree.query(lines, "intersects")
        normals = (segments[met, 1] - segments[met, 0])[:, ::-1] * (1, -1)
        gaps = ((segments[met, 0] - starts[rays]) * normals).sum(axis=1)
        rates = (ways[rays] * normals).sum(axis=1)
        crosses = np.abs(rates) > 1e-9
        np.minimum.at(lengths, rays[crosses], gaps[crosses] / rates[crosses])
    return lengths
