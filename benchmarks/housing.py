"""The preset `sixty_flats` on two threads, for ten seeds. With `--city`, in a million triangles."""

import resource
import sys
import time
from dataclasses import replace

import numpy as np

from shape_evolution.core.brief.model import Brief
from shape_evolution.core.brief.presets import load_preset
from shape_evolution.core.geometry.mesh import BOX_CORNERS, BOX_FACES, Mesh
from shape_evolution.core.kernels.cache import load_numba, user_cache
from shape_evolution.core.site.entries import Solid

load_numba(user_cache())
from shape_evolution.core.goals.figures import MET  # noqa: E402
from shape_evolution.core.search.problem import Problem  # noqa: E402
from shape_evolution.core.search.search import Search  # noqa: E402

PROMISED = ("flats", "sunlit", "neighbour_sun", "garden_sun", "longest_walk", "stacked_stairs")


def city() -> Solid:
    """100,000 houses with no floors, around the site. Every other one is inside out."""
    plots = 14.0 * (np.indices((317, 317)).reshape(2, -1).T - 158)
    plots = plots[np.abs(plots).max(axis=1) > 80]
    sizes = np.random.default_rng(1).uniform((7, 7, 5), (11, 11, 15), (len(plots), 3))
    vertices = np.pad(plots, ((0, 0), (0, 1)))[:, None] + BOX_CORNERS * sizes[:, None]
    quads = BOX_FACES[:5] + 8 * np.arange(len(plots))[:, None, None]
    quads[::2] = quads[::2, :, ::-1]
    mesh = Mesh.from_quads(vertices.reshape(-1, 3), quads)
    return Solid("City", "context", {"name": "City", "mesh": "City"}, mesh, mesh)


def report(brief: Brief, seed: int) -> str:
    started = time.perf_counter()
    search = Search.start(Problem(replace(brief, search={**brief.search, "seed": seed})), 2)
    set_up, met = time.perf_counter() - started, "never"
    promised = np.isin(list(brief.goals), PROMISED)
    while not search.stop_reason:
        search.step()
        misses = search.run.champions.misses[0] > MET
        if misses[promised].any():
            met = "never"
        elif met == "never":
            met = f"{time.perf_counter() - started:.1f}"
    missed = ", ".join(
        k for k, miss in zip(brief.goals, misses, strict=True) if miss and not brief.goals[k].aim
    )
    return f"| {seed} | {set_up:.1f} | {met} | {time.perf_counter() - started:.1f} | {missed} |"


if __name__ == "__main__":
    preset = load_preset("sixty_flats")
    Search.rehearse(Problem(preset))
    if "--city" in sys.argv:
        preset = replace(preset, site=replace(preset.site, context=(*preset.site.context, city())))
    print(
        "| Seed | Set-up, s | Goals met from, s | Whole run, s | Goals missed |\n"
        + "|---" * 5
        + "|"
    )
    for seed in range(1, 2 if "--city" in sys.argv else 11):
        print(report(preset, seed), flush=True)
    print(f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")
