"""Form filling on the thesis's random targets: population 100, 500 generations, ten seeds.

Each run has a process and a thread to itself. With `--time`, one run has two threads.
"""

import resource
import statistics
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import repeat

from shape_evolution.core.brief.presets import load_preset
from shape_evolution.core.kernels.cache import load_numba, user_cache

ENCODINGS = ("simple", "m", "mr", "mh", "mrh")
PUBLISHED_BEST = {5: 70.8, 10: 128.4, 20: 210.9, 50: 409.4}
SEEDS = range(1, 11)


def best_filling(targets: int, encoding: str, seed: int, threads: int = 1) -> float:
    load_numba(user_cache())
    from shape_evolution.core.search.problem import Problem
    from shape_evolution.core.search.search import Search

    brief = load_preset(f"targets_{targets:02}")
    design, settings = {**brief.design, "encoding": encoding}, {**brief.search, "seed": seed}
    search = Search.start(Problem(replace(brief, design=design, search=settings)), threads)
    while not search.stop_reason:
        search.step()
    return float(search.problem.describe(search.run.champions, 0)["metrics"]["form_filling"])


if __name__ == "__main__":
    if "--time" in sys.argv:
        started, filling = time.perf_counter(), best_filling(50, "mrh", 1, threads=2)
        megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        print(f"{filling:.1f} in {time.perf_counter() - started:.1f} s and {megabytes:.0f} MB")
        sys.exit()
    print(f"| Targets | {' | '.join(ENCODINGS)} | Published best |\n{'|---' * 7}|")
    with ProcessPoolExecutor(2) as pool:
        for targets, published in PUBLISHED_BEST.items():
            runs = [
                pool.map(best_filling, repeat(targets), repeat(name), SEEDS) for name in ENCODINGS
            ]
            means = " | ".join(f"{statistics.mean(each):.1f}" for each in runs)
            print(f"| {targets} | {means} | {published} |", flush=True)
