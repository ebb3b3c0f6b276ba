"""Opening a stored run, looking back at one of its generations, and branching from there."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..schema import Bools, Floats, Genomes
from ..storage.packing import expand
from ..storage.stored import refusing_damage, require
from .affordability import sized_problem
from .archive import best_of_each_kind, choose_champions
from .designs import join
from .journal import NO_IDEA, Journal, stored_brief
from .problem import Problem
from .run import Run, checked_genomes, restore_run
from .search import Search
from .selection import distinct

_ROUNDING = 1e-7  # by which a score may differ between systems, and mean nothing
_ELSEWHERE = "It was probably made on another system, or by another version."


def reopen(parts: dict[str, bytes], threads: int = 1) -> Search:
    with refusing_damage():
        state = expand(parts["state"])
        problem = sized_problem(stored_brief(state["brief"], parts))
        journal = Journal.from_parts(parts, state["chapters"], problem.blank_genome.size)
        search = Search(problem, restore_run(state["run"], problem), journal, threads)
        require(len(journal.statistics) == search.run.generation + 1, "its history has gaps")
        _check_scores(search, search.run, journal.chapter_at(search.run.generation)["start"])
    Search.rehearse(problem)
    return search


def stored_population(parts: dict[str, bytes]) -> tuple[str, Genomes]:
    """Return a stored run's lineage, and its genomes from the best down."""
    search = reopen(parts)
    return search.brief.lineage, search.run.population.genomes


def look_back(search: Search, generation: int) -> tuple[Problem, Run]:
    """Return the designs to show of an earlier generation, scored by the brief of that time."""
    with refusing_damage():
        chapter, problem, run = _checkpoint(search, generation)
        problem = problem.with_taste(run.taste)
        if generation > run.generation:
            run = replace(run, generation=generation, featured=run.featured.first(0))
        if (since := chapter["born"] <= generation).any():
            genomes = checked_genomes(chapter["found"][since], problem)
            found = problem.evaluate(genomes, chapter["born"][since])
            rows, is_idea = np.arange(run.ideas.size), chapter["idea"][since] != NO_IDEA
            np.maximum.at(rows, chapter["idea"][since][is_idea], len(rows) + is_idea.nonzero()[0])
            run.ideas = join(run.ideas, found).take(rows)
            every = join(run.champions, found)
            led = np.flatnonzero(every.scores == search.journal.statistics[generation, 1])[:1]
            run.champions = choose_champions(problem, run.champions, found)
            if problem.brief.search["ranking"] == "rank_sum":
                run.champions = distinct(every.take(led), run.champions)
            run.kinds = best_of_each_kind(run.kinds, found.take(np.flatnonzero(~is_idea)))
        _check_scores(search, run, chapter["start"])
    return problem, run


def branch(search: Search, generation: int, threads: int = 1) -> Search:
    """Return a new search, exactly as this one stood then, by playing its checkpoint forward."""
    with refusing_damage():
        chapter, problem, run = _checkpoint(search, generation)
        branched = Search(problem, run, search.journal.rewound_to(chapter), threads)
    while run.generation < generation:
        branched.step()
    replayed, recorded = (each.journal.statistics[: generation + 1] for each in (branched, search))
    if len(unlike := np.flatnonzero(~_are_alike(replayed[:, 1:5], recorded[:, 1:5]).all(axis=1))):
        branched.notes = [
            f"The run replays differently here from generation {unlike[0]}, so this branch starts "
            f"from other designs than the run had. {_ELSEWHERE}"
        ]
    return branched


def _are_alike(scores: Floats, recorded: Floats) -> Bools:
    return np.isclose(scores, recorded, rtol=_ROUNDING, atol=_ROUNDING)


def _check_scores(search: Search, run: Run, chapter_start: int) -> None:
    """Warn if the champion's score is not as recorded, but not where the goals may have changed."""
    recorded = search.journal.statistics[run.generation, 1]
    if run.generation > chapter_start and not _are_alike(run.champions.scores, recorded).any():
        search.notes = search.notes or [
            f"The run scores differently here: at generation {run.generation} its champion had "
            f"{recorded:.8g}, and now has {run.champions.scores[0]:.8g}. {_ELSEWHERE}"
        ]


def _checkpoint(search: Search, generation: int) -> tuple[dict[str, Any], Problem, Run]:
    """Return the chapter that holds a generation, and the problem and the run as it opened."""
    chapter = search.journal.chapter_at(generation)
    brief = search.journal.brief(chapter["brief"])
    problem = search.bare_problem if brief.digest == search.brief.digest else sized_problem(brief)
    return chapter, problem, restore_run(chapter["checkpoint"], problem)
