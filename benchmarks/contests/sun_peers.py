"""What the contests on sun share: the suns, Embree, and timing on one core."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import numpy as np
from embreex import mesh_construction, rtcore, rtcore_scene

from shape_evolution.core.geometry.shadows import CLEARANCE, GRAZING
from shape_evolution.core.schema import Array
from shape_evolution.core.site.sun_path import path_suns

_RAYS_AT_ONCE = 20_000  # enough to hide numpy's calls, and few enough to stay in the cache


def suns_of_a_year(count: int) -> Array:
    """Ways to the sun, spread over midsummer, the equinox and midwinter in London."""
    place = {"latitude": 51.5, "longitude": 0, "north": 20, "utc_offset": 0}
    days = {"dates": ["2027-06-21", "2027-03-21", "2027-12-21"], "from_hour": 0, "to_hour": 24}
    suns = path_suns({**place, **days, "step_minutes": 5})
    return np.array([suns[int((n + 0.5) * len(suns) / count)].direction for n in range(count)])


@contextmanager
def on_one_core() -> Iterator[None]:
    """Embree would build its tree on them all, and embreex has no setting against that."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def least_seconds(jobs: list[Callable[[], Any]], repeats: int) -> list[float]:
    """Of processor time, for each job. They take turns, so that a busy machine slows all alike."""
    seconds = np.empty((repeats, len(jobs)))
    for repeat, number in np.ndindex(seconds.shape):
        started = time.process_time()
        jobs[number]()
        seconds[repeat, number] = time.process_time() - started
    return seconds.min(axis=0).tolist()


@cache
def _device() -> Any:
    return rtcore.EmbreeDevice()


class EmbreeJob:
    """A mesh and its samples, in Embree's own precision before the clock starts.

    `spots` is (faces, samples, 3), and `normals` (faces, 3).
    """

    def __init__(self, points: Array, triangles: Array, spots: Array, normals: Array) -> None:
        self._points, self._triangles = points.astype(np.float32), triangles.astype(np.int32)
        self._spots, self._normals = spots.astype(np.float32), normals

    def lit(self, ways: Array) -> Array:
        """(suns, faces, samples), from a new scene and batches of occlusion queries."""
        scene = rtcore_scene.EmbreeScene(_device())
        mesh_construction.TriangleMesh(scene, self._points, self._triangles)
        faces, samples = self._spots.shape[:2]
        lit = np.zeros((len(ways), faces, samples), np.bool_)
        step = max(1, 2 * _RAYS_AT_ONCE // (faces * samples))
        for first in range(0, len(ways), step):
            some = ways[first : first + step]
            is_facing = some @ self._normals.T > GRAZING
            pairs = np.flatnonzero(is_facing)
            rays = some.astype(np.float32).repeat(samples * is_facing.sum(axis=1), axis=0)
            starts = self._spots.take(pairs, axis=0, mode="wrap").reshape(-1, 3)
            starts += np.float32(CLEARANCE) * rays
            is_open = scene.run(starts, rays, query="OCCLUDED") < 0
            lit[first : first + step].reshape(-1, samples)[pairs] = is_open.reshape(-1, samples)
        return lit
