"""Sun on free meshes against Embree and Blender's BVHTree, each building its own structure.

All are given the same triangles and samples. The search takes one sample on each triangle of a
large mesh, and `measure --mesh` sixteen. BVHTree runs in the project's .venv, or in BPY_PYTHON.
"""

import os
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
from contests.sun_meshes import meshes
from contests.sun_peers import EmbreeJob, least_seconds, on_one_core, suns_of_a_year

from shape_evolution.core.geometry.mesh import Mesh
from shape_evolution.core.geometry.polygons import triangle_area_vectors
from shape_evolution.core.geometry.shadows import CLEARANCE, GRAZING, as_samples, ray_direction
from shape_evolution.core.measures.sun import triangle_samples
from shape_evolution.core.schema import Array
from shape_evolution.core.site.entries import Sun
from shape_evolution.core.site.model import Site
from shape_evolution.core.site.shade import sunlight_on

_HERE = Path(__file__).resolve().parent
_SETTINGS = ((1, 1), (48, 1), (3, 4))  # suns, and samples along a triangle's side
_MOST_BLENDER_RAYS = 100_000  # it takes one call from Python for each
_RETRIED = 20  # of the rays on which we and Embree differ


class _Result(NamedTuple):
    cells: str
    seconds: float
    lit: Array  # (suns, samples)
    rays: int
    retried: list[bool]  # whether the plain test agrees with us


def _is_open(spot: Array, way: Array, corners: Array) -> bool:
    """One ray against every triangle, in double precision."""
    side, other = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
    offset, across = spot - corners[:, 0], np.cross(way, other)
    along = np.cross(offset, side)
    with np.errstate(divide="ignore", invalid="ignore"):
        parts = (offset * across).sum(axis=1), along @ way, (other * along).sum(axis=1)
        u, v, t = parts / (side * across).sum(axis=1)
        return not ((u >= 0) & (v >= 0) & (u + v <= 1) & (t > CLEARANCE)).any()


def _contest(mesh: Mesh, sun_count: int, per_side: int, job_file: Path) -> _Result:
    triangles = mesh.corners.reshape(-1, 4)[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3).astype(np.int64)
    corners, towards = mesh.vertices[triangles], suns_of_a_year(sun_count)
    spots = corners[:, :1] + triangle_samples(per_side) @ (corners[:, 1:] - corners[:, :1])
    vectors, ways = triangle_area_vectors(corners), ray_direction(towards)
    normals = vectors / (np.linalg.norm(vectors, axis=1, keepdims=True) + 1e-300)
    samples = as_samples(spots, normals[:, None], 1.0)
    # With these hours, a sample's total has a bit for each sun that it sees.
    site = Site(suns=tuple(Sun("", tuple(way), 2.0**n) for n, way in enumerate(towards.tolist())))
    embree = EmbreeJob(mesh.vertices, triangles, spots, normals)

    def ours() -> Array:
        return sunlight_on(samples, mesh.vertices, triangles, site)[1]

    lit = ours().astype(np.int64) >> np.arange(sun_count)[:, None] & 1 > 0
    differing = np.argwhere(lit != embree.lit(ways).reshape(lit.shape))
    is_facing = (ways @ normals.T > GRAZING).repeat(per_side**2, axis=1)
    rays, spots = int(is_facing.sum()), spots.reshape(-1, 3)
    repeats = 2 if rays > 200_000 else 7
    seconds, theirs = least_seconds([ours, lambda: embree.lit(ways)], repeats)
    if rays <= _MOST_BLENDER_RAYS:
        given = {"points": mesh.vertices, "triangles": triangles, "spots": spots, "ways": ways}
        np.savez(job_file, is_facing=is_facing, clearance=CLEARANCE, **given)
    retried = [
        _is_open(spots[sample], ways[sun], corners) == lit[sun, sample]
        for sun, sample in differing[:: 1 + len(differing) // _RETRIED]
    ]
    cells = (
        f"{mesh.face_count:,} | {sun_count} | {per_side**2} | {1000 * seconds:.2f} "
        f"| {theirs / seconds:.2f} × | {1 - len(differing) / rays:.3%}"
    )
    return _Result(cells, seconds, lit, rays, retried)


def _against_blender(result: _Result, job_file: Path) -> str:
    if not job_file.exists():
        return " | "
    with np.load(job_file) as answer:
        same = 1 - (answer["lit"] != result.lit).sum() / result.rays
        return f"{answer['seconds'] / result.seconds:.1f} × | {same:.3%}"


def run() -> None:
    python = os.environ.get("BPY_PYTHON", _HERE.parents[1] / ".venv" / "bin" / "python")
    cases = [(name, mesh, *setting) for name, mesh in meshes() for setting in _SETTINGS]
    with tempfile.TemporaryDirectory() as folder, on_one_core():
        files = [Path(folder, f"{n}.npz") for n in range(len(cases))]
        results = [_contest(*case[1:], file) for case, file in zip(cases, files, strict=True)]
        subprocess.run([python, _HERE / "bvh_tree.py", folder], check=True)
        print(
            "| Mesh | Faces | Suns | Samples a triangle | Our ms | Our speed, Embree | Same rays "
            "| Our speed, BVHTree | Same rays |\n" + "|---" * 9 + "|"
        )
        for (name, *_), result, file in zip(cases, results, files, strict=True):
            print(f"| {name} | {result.cells} | {_against_blender(result, file)} |")
    retried = [is_ours for result in results for is_ours in result.retried]
    print(
        f"\nOf {len(retried)} rays on which Embree differs, a plain test of every triangle "
        f"in double precision gives our answer for {sum(retried)}."
    )
