"""What a designer can do to a run between two generations. Each opens a chapter in its journal.

One that is refused, or fails, leaves the run as it was.
"""

import math
from typing import Any

import numpy as np

from ..brief.model import Brief
from ..brief.search_settings import STOP_KEYS
from ..errors import UserError
from ..kernels.randomness import Purpose
from ..languages.protocol import Invalid
from ..schema import Bools, Genomes
from ..site.model import SITE_KEYS
from ..text.words import plain_genome
from .archive import best_of_each_kind, choose_champions
from .brood import Brood
from .designs import Designs, join
from .gallery import choose_gallery
from .goal_watch import GoalWatch
from .ideas import first_ideas
from .problem import Problem, Taste
from .run import TABLES
from .search import MARKS_DROPPED, Search
from .selection import distinct
from .taste.learning import learn
from .taste.learnt import Learnt

_USUAL_GALLERY = 12

_KINDS_KEPT = 4


def change_brief(search: Search, brief: Brief) -> None:
    """Go on under another brief of the same language."""
    problem = Problem(brief)
    problem.check()
    before, after = _substance(search.brief), _substance(brief)
    changed = [key for key in after if after[key] != before[key]]
    with search.all_or_nothing():
        if brief.search["generations"] != search.brief.search["generations"]:
            search.run.until = brief.search["generations"]
        if not changed:
            search.adopt(problem)
            return
        favourites, marked, marks, learnt = search.run.taste
        # A score by hand was for that very design.
        intact = _unchanged(marked, repaired := _repaired(search, problem, marked))
        favourites = _repaired(search, problem, favourites)
        learnt = learnt.with_genomes(lambda genomes: _repaired(search, problem, genomes))
        search.run.taste = Taste(favourites, repaired[intact], marks[intact], learnt)
        search.run.watch = GoalWatch.fresh(brief)
        events = [f"{part} changed" for part in changed] + [MARKS_DROPPED] * (not intact.all())
        _score_again(search, problem, ", ".join(events), is_new_site="site" in changed)


def favour(search: Search, genomes: list[str], shown: list[str] | None = None) -> None:
    """Make likeness to these designs count beside the goals, and learn from them as `breed` does.

    With none, the goals alone count until the next picks.
    """
    run, problem = search.run, search.bare_problem
    favourites = read_genomes(search, genomes)[0]
    learnt = run.taste.learnt._replace(leanings=[], is_closing_in=False)
    if genomes:
        others = _on_show(search, shown, run.featured.size or _USUAL_GALLERY)
        learnt = learn(problem, run.taste.learnt, distinct(problem.evaluate(favourites)), others)
    with search.all_or_nothing():
        run.taste = run.taste._replace(favourites=favourites, learnt=learnt)
        _score_again(search, problem, "picks favoured" if genomes else "picks dropped")


def forget_taste(search: Search) -> None:
    """Forget all that was learnt from picks. Favourites and scores by hand stay."""
    with search.all_or_nothing():
        _take_to_heart(search, Learnt.nothing(search.run.population.genomes))
        search.journal.open_chapter(search.run, search.brief, "taste forgotten")


def score_by_hand(search: Search, genomes: list[str], score: float | None) -> None:
    """Give designs a score in place of the goals' own. None takes it back."""
    if score is not None and not math.isfinite(score):
        raise UserError(f"A score must be a number, not {score}.")
    chosen, language = read_genomes(search, genomes)[0], search.problem.language
    marked, marks = search.run.taste.marked, search.run.taste.marks
    others = ~np.isin(language.measure(marked).shapes, language.measure(chosen).shapes)
    marked, marks = marked[others], marks[others]
    if score is not None:
        marked, marks = np.concatenate([marked, chosen]), np.append(marks, [score] * len(chosen))
    with search.all_or_nothing():
        search.run.taste = search.run.taste._replace(marked=marked, marks=marks)
        search.admit(search.problem.evaluate(chosen, search.run.generation))
        _score_again(search, search.bare_problem, "scored by hand")


def breed(
    search: Search, genomes: list[str], wildness: float, count: int, shown: list[str] | None = None
) -> None:
    """Make a generation of `count` designs from the picks, which are among them.

    The run learns from the picks and the others that were `shown`: by default, its usual gallery.
    """
    if not 0 <= wildness <= 1:
        raise UserError(f"Wildness must be from 0 to 1, not {wildness}.")
    run, problem = search.run, search.bare_problem
    picks = distinct(problem.evaluate(read_genomes(search, genomes)[0], run.generation))
    if not picks.size:
        raise UserError("Pick a design to breed from.")
    if picks.size >= count:
        raise UserError(
            f"The picks would fill all {count} places: pick fewer, or show more designs."
        )
    others = _on_show(search, shown, count)
    learnt = learn(problem, run.taste.learnt, picks, others)
    with search.all_or_nothing():
        run.generation += 1
        brood, learnt = Brood(search, picks, wildness, count).bred(learnt, others)
        _take_to_heart(search, learnt)
        run.featured = search.problem.rescored(brood)
        run.improved_at = run.generation
        search.admit(run.featured)
        search.journal.record(run, search.brief)
        search.journal.open_chapter(run, search.brief, "bred from picks")


def _on_show(search: Search, shown: list[str] | None, count: int) -> Designs:
    """Return the gallery. The champion stands apart, and is not passed over as the others are."""
    if shown is not None:
        return search.bare_problem.evaluate(read_genomes(search, shown)[0])
    gallery = choose_gallery(search.run, search.problem, count, varied=True)
    return search.bare_problem.rescored(gallery.take(np.arange(1, gallery.size)))


def _take_to_heart(search: Search, learnt: Learnt) -> None:
    """Score the run's designs by a new taste. They need no repair and no measuring."""
    run, counted = search.run, search.run.taste.learnt.counts
    run.taste = run.taste._replace(learnt=learnt)
    if counted or learnt.counts:
        search.adopt(search.bare_problem)
        for name in TABLES:
            setattr(run, name, search.problem.rescored(getattr(run, name)))
        every = join(run.champions, run.kinds, run.population, run.ideas)
        run.population = search.ranked(run.population)
        run.champions, run.kinds = choose_champions(search.problem, every), best_of_each_kind(every)
        run.improved_at = run.changed_at = run.generation


def inject(search: Search, genomes: list[str], copies: int) -> list[str]:
    """Put designs into the population, and return a note on each that had to be repaired."""
    run = search.run
    if copies < 1:
        raise UserError("Ask for one copy or more.")
    if copies * len(genomes) > run.population.size:
        raise UserError(f"The population holds only {run.population.size}: ask for fewer copies.")
    guests, notes = read_genomes(search, genomes)
    _put_in(search, guests.repeat(copies, axis=0), "design put in")
    return notes


def mix(search: Search, lineage: str, genomes: Genomes) -> None:
    """Give up to half of the population to another run's best."""
    if lineage != search.brief.lineage:
        raise UserError(f"That run is of {lineage}, and this one of {search.brief.lineage}.")
    guests = genomes[: search.run.population.size // 2]
    _put_in(search, _repaired(search, search.problem, guests), "run mixed in")


def read_genomes(
    search: Search, texts: list[str], problem: Problem | None = None
) -> tuple[Genomes, list[str]]:
    """Return genomes that are valid here, or for another problem, and a note on each repair."""
    problem = problem or search.problem
    rows, notes = [], []
    for text in texts:
        genome = problem.language.read(plain_genome(text))
        if not isinstance(genome, Invalid):
            rows.append(genome[None])
        elif genome.parsed is None:
            raise UserError(f"That is not a genome: {genome.reason}.")
        else:
            rows.append(_repaired(search, problem, genome.parsed[None]))
            notes.append(f"The design was repaired, because {genome.reason}.")
    return np.concatenate(rows or [search.run.population.genomes[:0]]), notes


def _substance(brief: Brief) -> dict[str, Any]:
    """Return the parts of a brief that shape the designs."""
    data = brief.as_data()
    unnamed = {"name": "", "mesh": ""}
    site = {key: [entry | unnamed for entry in data["site"].get(key, ())] for key in SITE_KEYS}
    meshes = [mesh.digest for mesh in brief.meshes().values()]
    return {
        "site": (site, brief.site.sun_path, brief.site.origin, meshes),
        "goals": data["goals"],
        "design": brief.shaping_design,
        "search": {key: value for key, value in data["search"].items() if key not in STOP_KEYS},
        "gallery": data["gallery"],
    }


def _repaired(search: Search, problem: Problem, genomes: Genomes) -> Genomes:
    return problem.language.repair(genomes, search.streams(Purpose.REPAIR, len(genomes)))


def _unchanged(before: Genomes, after: Genomes) -> Bools:
    return (
        (before == after).all(axis=1) if before.shape == after.shape else np.zeros(len(after), bool)
    )


def _put_in(search: Search, guests: Genomes, event: str) -> None:
    with search.all_or_nothing():
        search.run.featured = search.problem.evaluate(guests, search.run.generation)
        search.admit(search.run.featured)
        search.journal.open_chapter(search.run, search.brief, event)


def _score_again(search: Search, problem: Problem, event: str, is_new_site: bool = False) -> None:
    """Repair and measure every design that the run holds, and choose the best afresh."""
    run = search.run
    search.adopt(problem)
    problem, settings = search.problem, problem.brief.search

    def again(designs: Designs) -> Designs:
        genomes = _repaired(search, problem, designs.genomes)
        born = np.where(_unchanged(designs.genomes, genomes), designs.born, run.generation)
        run.evaluations += designs.size
        shares = search.pool.map(
            lambda rows: problem.evaluate(genomes[rows], born[rows]), len(born)
        )
        return join(*shares) if shares else problem.evaluate(genomes, born)

    population = again(run.population)
    if (missing := settings["population"] - population.size) > 0:
        seeds = problem.language.seed(search.streams(Purpose.SEEDING, missing), published=False)
        population = join(population, problem.evaluate(seeds, run.generation))
    run.featured = again(run.featured)
    ideas = again(run.ideas)
    # A drag must show at once, and the ideas hold the variety that the lesser kinds would.
    kinds = run.kinds.first(_KINDS_KEPT) if is_new_site and ideas.size else run.kinds
    every = join(again(run.champions), again(kinds), population, ideas)
    run.ideas = first_ideas(problem, ideas, every)
    # What suited the old site may be a dead end on the new one, where an idea may do better.
    population = join(population, ideas) if is_new_site else population
    run.population = search.ranked(population).first(settings["population"])
    run.champions, run.kinds = choose_champions(problem, every), best_of_each_kind(every)
    run.improved_at = run.changed_at = run.generation
    search.journal.open_chapter(run, search.brief, event)
