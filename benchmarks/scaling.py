"""Time and memory at ten times the usual size, one factor at a time, each in its own process.

Name languages as arguments to run only those. Times are of the processor, on one thread.
"""

import multiprocessing
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from shape_evolution.core.brief.model import Brief
from shape_evolution.core.brief.reader import read_brief
from shape_evolution.core.geometry.mesh import BOX_CORNERS, BOX_FACES, Mesh
from shape_evolution.core.kernels.cache import load_numba, user_cache

_GENERATIONS = 8


class Size(NamedTuple):
    population: int = 100
    genome_length: int = 1  # times the language's usual
    suns: int = 24
    attractors: int = 5
    context_triangles: int = 24_000


class Cost(NamedTuple):
    set_up: float  # ms, from the brief's data to a measured first generation
    generation: float  # ms
    memory: float  # MB at the peak


# For each language: its design settings, its goal on sun, and its usual length if it has one.
_LANGUAGES: dict[str, tuple[dict[str, Any], str, int]] = {
    "blocks": ({"lattice": [24, 24, 24]}, "sun_exposure", 48),
    "surfaces": ({}, "sun_exposure", 0),
    "forms": ({"most_faces": 400, "samples": 2}, "sun_exposure", 400),
    "houses": ({}, "sun_exposure", 0),
    "plans": ({}, "sunlit", 0),
}


def _town(triangles: int, rng: np.random.Generator) -> Mesh:
    """Houses on a grid around an open square."""
    count = triangles // 12
    side = int(count**0.5) + 12
    plots = 14.0 * (np.indices((side, side)).reshape(2, -1).T - side // 2)
    reach = np.abs(plots).max(axis=1)
    plots = plots[reach > 60][np.argsort(reach[reach > 60], kind="stable")[:count]]
    sizes = rng.uniform((7, 7, 5), (11, 11, 25), (count, 3))
    vertices = np.pad(plots, ((0, 0), (0, 1)))[:, None] + BOX_CORNERS * sizes[:, None]
    quads = BOX_FACES + 8 * np.arange(count)[:, None, None]
    return Mesh.from_quads(vertices.reshape(-1, 3), quads)


def _brief(language: str, size: Size, seed: int) -> Brief:
    (design, sun_goal, length), rng = _LANGUAGES[language], np.random.default_rng(seed)
    town = _town(size.context_triangles, rng)
    suns = rng.uniform((-1, -1, 0.1), (1, 0, 1), (size.suns, 3))
    attractors = rng.uniform((-30, -30, 0), 30, (size.attractors, 3))
    data = {
        "language": language,
        "design": design | ({"length": length * size.genome_length} if length else {}),
        "search": {"population": size.population},
        "goals": {sun_goal: {"aim": "max"}, "attractor_distance": {"aim": "min"}},
        "site": {
            "suns": [{"towards": way, "hours": 8 / size.suns} for way in suns.tolist()],
            # As strong in all, so that a surface grows alike.
            "attractors": [
                {"at": at, "strength": 5 / size.attractors} for at in attractors.tolist()
            ],
            "context": [{"mesh": "town"}],
            # Or the sun would draw forms out to kilometres, and further in a larger population.
            "boundaries": [{"box": [[-50, -50, -10], [50, 50, 100]]}],
        },
    }
    return read_brief(data, lambda *_: town, Path("brief.toml"))


def _cost(language: str, size: Size) -> Cost:
    load_numba(user_cache())
    from shape_evolution.core.search.problem import Problem
    from shape_evolution.core.search.search import Search

    # On another site, so that it loads the kernels and leaves nothing else to remember.
    Search.start(Problem(_brief(language, Size(2, 1, 1, 1, 12), seed=0)), 1).step()
    started = time.process_time()
    search = Search.start(Problem(_brief(language, size, seed=1)), 1)
    set_up = time.process_time()
    for _ in range(_GENERATIONS):
        search.step()
    generation = (time.process_time() - set_up) / _GENERATIONS
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return Cost(1000 * (set_up - started), 1000 * generation, peak)


def _cost_apart(language: str, size: Size) -> Cost:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(_cost, language, size).result()


def run(languages: list[str]) -> None:
    usual = Size()
    print(
        f"Usual: {usual.population} designs, {usual.suns} suns, {usual.attractors} attractors and "
        f"{usual.context_triangles:,} triangles of context.\n\n"
        "| Language | Ten times the | Set-up, ms | A generation, ms | Peak, MB |\n"
        + "|---" * 5
        + "|"
    )
    for language in languages:
        _cost_apart(language, Size(2, 1, 1, 1, 12))  # compiling must not count towards a peak
        base = _cost_apart(language, usual)
        print(f"| {language} | | {' | '.join(f'{value:,.0f}' for value in base)} |", flush=True)
        for factor, value in usual._asdict().items():
            if factor != "genome_length" or _LANGUAGES[language][2]:
                cost = _cost_apart(language, usual._replace(**{factor: 10 * value}))
                cells = (f"{a:,.0f} ({a / b:.1f} ×)" for a, b in zip(cost, base, strict=True))
                print(f"| | {factor.replace('_', ' ')} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    run(sys.argv[1:] or list(_LANGUAGES))
