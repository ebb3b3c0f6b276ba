"""Three goals by Pareto, against pymoo's NSGA-II, at equal evaluations."""

from statistics import median

import numpy as np
from contests.entrants import by_pymoo, losses_of, ours
from pymoo.indicators.hv import HV

from shape_evolution.core.brief.reader import read_brief

_EVALUATIONS, _SEEDS = 40_000, 5
_BRIEFS = {
    "Dense, with views and balconies": {"apartments": 80, "view_px": 100, "balconies": 100},
    "Low, narrow and shallow": {"height": 8, "footprint_x": 12, "footprint_y": 12},
}


def run() -> None:
    hypervolume = HV(ref_point=np.ones(3))
    print(
        "| Goals | Our hypervolume | NSGA-II's | Our seconds, 1 thread | NSGA-II's | Our speed |\n"
        + "|---" * 6
        + "|"
    )
    for name, targets in _BRIEFS.items():
        goals = {key: {"target": target} for key, target in targets.items()}
        search = {"ranking": "pareto", "ideas": 0}
        data = {"design": {"length": 64}, "search": search, "goals": goals}
        brief = read_brief({"language": "blocks", **data}, None)
        ours(brief, 1000, 0), by_pymoo(brief, 1000, 0)  # to compile
        rounds = [
            (ours(brief, _EVALUATIONS, seed), by_pymoo(brief, _EVALUATIONS, seed))
            for seed in range(1, 1 + _SEEDS)
        ]
        both = list(zip(*rounds, strict=True))
        volumes = [median(hypervolume(losses_of(one, brief)) for one in side) for side in both]
        seconds = [median(one.seconds for one in side) for side in both]
        print(
            f"| {name} | {volumes[0]:.3f} | {volumes[1]:.3f} | {seconds[0]:.2f} | {seconds[1]:.2f} "
            f"| {seconds[1] / seconds[0]:.0f} × |"
        )
