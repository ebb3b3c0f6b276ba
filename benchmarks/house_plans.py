"""How often the one button finds a plan that works, for the houses of a gallery."""

import statistics
import sys
from dataclasses import replace

from shape_evolution.core.brief.model import Brief
from shape_evolution.core.brief.presets import load_preset
from shape_evolution.core.kernels.cache import load_numba, user_cache

load_numba(user_cache())
from shape_evolution.core.search.gallery import choose_gallery  # noqa: E402
from shape_evolution.core.search.problem import Problem  # noqa: E402
from shape_evolution.core.search.search import Search  # noqa: E402


def finished(brief: Brief) -> Search:
    search = Search.start(Problem(brief), threads=2)
    while not search.stop_reason:
        search.step()
    return search


if __name__ == "__main__":
    print(
        "| Houses | Storeys | Method | Plans that work | Median score | Seconds |"
        + "\n"
        + "|---" * 6
        + "|"
    )
    for name, storeys in (("bungalow", 1), ("family_house", 2), ("family_house", 3)):
        preset = load_preset(name)
        rooms = preset.language.listing.usual({**preset.design, "storeys": storeys})
        houses = finished(
            replace(preset, design={**preset.design, "storeys": storeys, "rooms": rooms})
        )
        gallery = choose_gallery(houses.run, houses.problem, 11, varied=True).genomes
        for method in sys.argv[1:] or ("slicing", "grid"):
            briefs = (houses.problem.interior_brief(genome, 0) for genome in gallery)
            runs = [finished(replace(b, design={**b.design, "method": method})).run for b in briefs]
            working = sum(not run.champions.shortfalls[0] for run in runs)
            score = statistics.median(run.champions.scores[0] for run in runs)
            seconds = statistics.median(run.seconds for run in runs)
            print(
                f"| `{name}` | {storeys} | {method} | {working} of {len(runs)} | {score:.2f} "
                f"| {seconds:.1f} |",
                flush=True,
            )
