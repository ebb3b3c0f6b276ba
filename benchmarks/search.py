"""Scores and search times on the presets: population 200, 500 generations, five seeds."""

import statistics
from dataclasses import replace

from shape_evolution.core.brief.presets import load_preset
from shape_evolution.core.kernels.cache import load_numba, user_cache

NAMES = ("tower", "low_rise", "views_balconies", "multi_criteria", "city_site")
SEEDS = range(1, 6)


def medians(name: str, algorithm: str, threads: int) -> tuple[float, float]:
    from shape_evolution.core.search.problem import Problem
    from shape_evolution.core.search.search import Search

    brief, runs = load_preset(name), []
    for seed in SEEDS:
        settings = {"seed": seed, "population": 200, "generations": 500, "algorithm": algorithm}
        search = Search.start(Problem(replace(brief, search={**brief.search, **settings})), threads)
        while not search.stop_reason:
            search.step()
        runs.append(search.run)
    best = statistics.median(run.champions.scores[0] for run in runs)
    return best, statistics.median(run.seconds for run in runs)


if __name__ == "__main__":
    load_numba(user_cache())
    print("| Preset | Elitist score | Seconds, 2 threads | Seconds, 1 thread | Thesis algorithm |")
    print("|---|---|---|---|---|")
    for name in NAMES:
        score, seconds = medians(name, "elitist", 2)
        alone, thesis = medians(name, "elitist", 1)[1], medians(name, "thesis", 2)[0]
        print(f"| `{name}` | {score:.3f} | {seconds:.2f} | {alone:.2f} | {thesis:.3f} |")
