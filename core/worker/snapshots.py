"""Taking a snapshot of a run, for the add-on to draw."""

from typing import cast

import numpy as np

from ..exports.blender_values import preview_value, surroundings
from ..exports.charts import thinned
from ..search.designs import Designs, join
from ..search.gallery import choose_gallery
from ..search.problem import Problem
from ..search.ranking import by_score
from ..search.revisiting import look_back
from ..search.search import Search
from ..search.selection import distinct
from ..search.steering import read_genomes
from .answers import ShownDesign, Snapshot
from .requests import View

_CROWD = 150  # designs in the trade-off view


def make_snapshot(search: Search, view: View) -> Snapshot:
    """Return the run as a view sees it, with meshes for only the designs that are not drawn yet."""
    latest = search.run
    problem, run = search.problem, latest
    if view.generation is not None and view.generation < latest.generation:
        problem, run = look_back(search, view.generation)
    brief = problem.brief
    search.pool.check()
    shown = choose_gallery(run, problem, view.size, view.varied)
    shown = _with_held(shown, view, problem, search)

    ranks = np.empty(shown.size, np.int64)
    ranks[np.append(0, 1 + by_score(shown.take(np.arange(1, shown.size))))] = np.arange(shown.size)
    designs = []
    for row, genome in enumerate(shown.genomes):
        search.pool.check()
        design = {**problem.describe(shown, row, is_short=True), "rank": int(ranks[row]) + 1}
        design["stamp"] = f"{brief.ground_digest} {design['genome']}"
        if design["stamp"] not in view.drawn[row : row + 1]:
            design |= preview_value(problem, genome)
        designs.append(cast(ShownDesign, design))

    crowd = distinct(shown, run.champions, run.kinds, run.population).first(_CROWD)
    is_in_place = crowd.shapes[:, None] == np.append(np.uint64(0), shown.shapes)
    around = surroundings(brief)
    return {
        "name": brief.name,
        "language": brief.language.key,
        "lineage": brief.lineage,
        "design": brief.shaping_design,
        "goals": list(brief.goals),
        "origin": around["origin"],
        "site_edge": around["site_edge"],
        "ground_tops": around["ground_tops"],
        "full_score": problem.full_score,
        "designs": designs,
        "crowd": {
            "genomes": crowd.genomes,
            "born": crowd.born,
            "metrics": problem.metrics_with(crowd, view.charted),
            "places": is_in_place.argmax(axis=1) - 1,
        },
        "viewed": run.generation,
        "generation": latest.generation,
        "until": latest.until,
        "evaluations": latest.evaluations,
        "seconds": latest.seconds,
        "mutation_rate": latest.mutation_rate(search.brief.search),
        "actual_mutation_rate": latest.actual_mutation_rate,
        "favourites": len(latest.taste.favourites),
        "taste": latest.taste.learnt.words(search.brief.language),
        "rounds": latest.taste.learnt.choices.round_count,
        "stop_reason": search.stop_reason,
        "warnings": search.warnings(),
        "notes": brief.notes(),
        "statistics": thinned(search.journal.statistics),
        "marks": [generation for generation, _ in search.journal.events()],
    }


def _with_held(shown: Designs, view: View, problem: Problem, search: Search) -> Designs:
    """Keep each design that the user has selected in its place; the others fill in around them."""
    held = [entry for entry in view.held if 0 < entry[0] < shown.size]
    if not held:
        return shown
    places, texts, born = zip(*held, strict=True)
    pinned = problem.evaluate(read_genomes(search, list(texts), problem)[0], np.array(born))
    # One that has become the champion moves to the site, and must not show twice.
    places = tuple(np.where(pinned.shapes == shown.shapes[0], 0, places).tolist())
    free = [row for row in range(1, shown.size) if shown.shapes[row] not in pinned.shapes]
    # A brood may hold the champion, and then only that is left to fill its place.
    free += [row for row in range(1, shown.size) if shown.shapes[row] == shown.shapes[0]]
    rows = [0]
    for place in range(1, shown.size):
        rows.append(shown.size + places.index(place) if place in places else free.pop(0))
    return join(shown, pinned).take(np.array(rows))
