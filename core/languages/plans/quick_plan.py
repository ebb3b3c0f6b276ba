"""One plan for an outline, by a short search that is the same every time."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...errors import UserError
from ...goals.goal import Goal
from ...goals.scoring import Scorer
from ...kernels.randomness import Purpose, streams
from ...schema import Settings
from ...site.model import Site
from ..protocol import Variation
from .language import Plans
from .spec import METRICS, SPEC

_PARENTS, _CHILDREN, _MOST_GENERATIONS = 16, 48, 50


def sketch_plan(given: Settings, site: Site) -> dict[str, Any]:
    """Return the rooms, doors and broken rules of the first plan that works, or else the best."""
    design = {**{setting.key: setting.default for setting in SPEC.settings}, "level": 0.0, **given}
    rules = {metric.key: Goal(**metric.usual_goal) for metric in METRICS if metric.enforced_by}
    scorer = Scorer(rules, METRICS, design)
    solids = Site(context=site.context, obstacles=site.obstacles)
    try:
        plans = Plans(design, solids)
        genomes = plans.seed(streams(0, 0, Purpose.SEEDING, _CHILDREN), False)
    except UserError as error:
        return {"rooms": [], "doors": [], "no_plan": str(error)}
    misses = scorer.misses(plans.measure(genomes).metrics)
    for generation in range(_MOST_GENERATIONS + 1):
        best = np.unique(misses.sum(axis=1), return_index=True)[1][:_PARENTS]
        genomes, misses = genomes[best], misses[best]
        if not misses[0].any() or generation == _MOST_GENERATIONS:
            break
        parents = genomes[np.arange(_CHILDREN) % len(genomes)]
        breeding = streams(0, generation, Purpose.VARIATION, _CHILDREN)
        children = plans.vary(parents, parents, breeding, Variation(False, 0.1, 0.0))[0]
        misses = np.concatenate([scorer.misses(plans.measure(children).metrics), misses])
        genomes = np.concatenate([children, genomes])
    broken = [key for key, miss in zip(rules, misses[0], strict=True) if miss]
    in_the_sun = Plans(design, replace(solids, suns=site.suns))
    return {**in_the_sun.details(genomes[0]), "rules_broken": broken}
