"""One plan for an outline, by a short search that is the same every time."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...errors import UserError
from ...goals.goal import Goal
from ...goals.scoring import Scorer
from ...kernels.randomness import Purpose, streams
from ...schema import Floats, Genome, Settings
from ...site.entries import Point
from ...site.frontage import ways_in
from ...site.model import Site
from ..protocol import Variation
from .language import Plans
from .programme import Programme, programme_of, require_space
from .spec import METRICS, SPEC

_PARENTS, _CHILDREN, _MOST_GENERATIONS = 16, 48, 50
_BATCH, _MOST_BATCHES = 8, 40  # of seeds
_QUICK_BATCHES = (1, 2, 3)
_DEFAULTS = {"level": 0.0, **{setting.key: setting.default for setting in SPEC.settings}}
_RULES = {metric.key: Goal(**metric.usual_goal) for metric in METRICS if metric.enforced_by}
_NO_SITE = Site()


def has_plan(given: Settings, programme: Programme, site: Site = _NO_SITE) -> bool:
    """Say whether one of a few seeds keeps every rule. A real search draws far more."""
    design = {**_DEFAULTS, **given}
    scorer = Scorer(_RULES, METRICS, design)
    try:
        require_space(programme, design)
        plans = Plans(design, _solids(site), programme)
        for number, count in enumerate(_QUICK_BATCHES):
            genomes = plans.seed(streams(0, number, Purpose.SEEDING, count), False)
            if not scorer.misses(plans.measure(genomes).metrics).any(axis=1).all():
                return True
    except UserError:
        pass
    return False


def sketch_plan(given: Settings, site: Site) -> dict[str, Any]:
    """Return the rooms, doors and broken rules of the first plan that works, or else the best."""
    design = {**_DEFAULTS, **given}
    try:
        programme = programme_of(design)
        around = _solids(site)
        if (way_in := ways_in(site, np.mean(design["outline"], axis=0)[None])) is not None:
            around = replace(around, entrances=(Point("Street", (way_in[0, 0], way_in[0, 1], 0)),))
        plans = Plans(design, around, programme)
        genome, misses = _search(plans, Scorer(_RULES, METRICS, design))
    except UserError as error:
        return {"rooms": [], "doors": [], "no_plan": str(error)}
    broken = [key for key, miss in zip(_RULES, misses, strict=True) if miss]
    in_the_sun = Plans(design, replace(around, suns=site.suns), programme)
    return {**in_the_sun.details(genome), "rules_broken": broken}


def _solids(site: Site) -> Site:
    return Site(context=site.context, obstacles=site.obstacles) if site.solids else _NO_SITE


def _search(plans: Plans, scorer: Scorer) -> tuple[Genome, Floats]:
    """Draw seeds until one works, then breed the best until one does. Return it and its misses."""
    genomes = plans.seed(streams(0, 0, Purpose.SEEDING, _BATCH), False)
    misses = scorer.misses(plans.measure(genomes).metrics)
    for step in range(1, _MOST_BATCHES + _MOST_GENERATIONS + 1):
        best = np.unique(misses.sum(axis=1), return_index=True)[1][:_PARENTS]
        genomes, misses = genomes[best], misses[best]
        if not misses[0].any():
            break
        if step < _MOST_BATCHES:
            more = plans.seed(streams(0, step, Purpose.SEEDING, _BATCH), False)
        else:
            parents = genomes[np.arange(_CHILDREN) % len(genomes)]
            breeding = streams(0, step, Purpose.VARIATION, _CHILDREN)
            more = plans.vary(parents, parents, breeding, Variation(False, 0.1, 0.0))[0]
        misses = np.concatenate([scorer.misses(plans.measure(more).metrics), misses])
        genomes = np.concatenate([more, genomes])
    first = misses.sum(axis=1).argmin()
    return genomes[first], misses[first]
