"""How good and how different the gallery's designs are, with default settings on three seeds.

Name presets, or languages for three empties 20 m out; with none, it takes them all.
"""

import math
import sys
import time
from pathlib import Path

import numpy as np

import shape_evolution as se
from shape_evolution.core.brief.presets import presets
from shape_evolution.core.languages import SPECS

sys.path.append(str(Path(__file__).parents[1] / "tests" / "support"))
from plain_bulk import distance, twin_overlaps

SEEDS = (1, 2, 3)
AMONG_EMPTIES = ("blocks", "surfaces", "forms", "carving")


def empties(seed: int) -> list[list[float]]:
    random = np.random.default_rng(seed)
    bearings = random.uniform(0, math.tau) + np.arange(3) * 2.1 + random.uniform(-0.5, 0.5, 3)
    return [[20 * math.cos(a), 20 * math.sin(a), random.uniform(2, 14)] for a in bearings]


def figures(name: str, seed: int) -> list[float]:
    places = empties(seed) if name in AMONG_EMPTIES else []
    site = {"attractors": [{"at": at} for at in places]}
    brief = se.read_brief({"language": name, "site": site} if places else name)
    se.evolve(brief, generations=0)  # to load the kernels
    started = time.perf_counter()
    run = se.evolve(brief, seed=seed, threads=2)
    seconds, shown = time.perf_counter() - started, (run.champions[0], *run.gallery)
    return [
        seconds,
        100 * np.median(twin_overlaps([each.mesh for each in shown])),
        100 * min(each.score for each in shown) / (shown[0].score or math.nan),
        sum(bool(each.unmet) for each in shown),
        len({each.features for each in shown}),
        max((distance(shown[0].mesh, at) for at in places), default=math.nan),
    ]


if __name__ == "__main__":
    practice = (p for p in presets().values() if p.kind == "practice")
    free = [p.key for p in practice if SPECS[p.language].idea_interval]
    print(
        "| Brief | Run, s | Twins, % | Least score, % | Unmet | Descriptions | Farthest empty, m |"
    )
    print("|---" * 7 + "|")
    for name in sys.argv[1:] or (*free, *AMONG_EMPTIES):
        columns = np.array([figures(name, seed) for seed in SEEDS]).T
        ranges = (
            " to ".join(dict.fromkeys(f"{end:.{digits}f}" for end in (each.min(), each.max())))
            for each, digits in zip(columns, (1, 0, 0, 0, 0, 1), strict=True)
        )
        print(f"| `{name}` | {' | '.join(ranges).replace('nan', '')} |", flush=True)
