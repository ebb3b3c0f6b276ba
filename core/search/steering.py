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
from ..languages.protocol import Invalid, Variation
from ..schema import Bools, Genomes
from ..site.model import SITE_KEYS
from ..text.words import plain_genome
from .archive import best_of_each_kind, choose_champions
from .breeding import children_of
from .designs import Designs, join
from .goal_watch import GoalWatch
from .ideas import first_ideas
from .problem import Problem, Taste
from .search import MARKS_DROPPED, Search
from .selection import distinct

_CLOSEST, _WILDEST = 0.02, 0.6  # mutation rates at the ends of the slider
_LITTER = 4  # children made for each one needed, since some come out as copies
_LITTERS_PER_RATE = 3
_MODERATE = 0.1  # the rate below which most children are copies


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
        favourites, marked, marks = search.run.taste
        # A score by hand was for that very design.
        intact = _unchanged(marked, repaired := _repaired(search, problem, marked))
        favourites = _repaired(search, problem, favourites)
        search.run.taste = Taste(favourites, repaired[intact], marks[intact])
        search.run.watch = GoalWatch.fresh(brief)
        events = [f"{part} changed" for part in changed] + [MARKS_DROPPED] * (not intact.all())
        _score_again(search, problem, ", ".join(events), is_new_site="site" in changed)


def favour(search: Search, genomes: list[str]) -> None:
    """Make likeness to these designs count beside the goals. With none, it stops counting."""
    favourites = read_genomes(search, genomes)[0]
    with search.all_or_nothing():
        search.run.taste = search.run.taste._replace(favourites=favourites)
        _score_again(search, search.bare_problem, "picks favoured" if genomes else "picks dropped")


def score_by_hand(search: Search, genomes: list[str], score: float | None) -> None:
    """Give designs a score in place of the goals' own. None takes it back."""
    if score is not None and not math.isfinite(score):
        raise UserError(f"A score must be a number, not {score}.")
    chosen, language = read_genomes(search, genomes)[0], search.problem.language
    favourites, marked, marks = search.run.taste
    others = ~np.isin(language.measure(marked).shapes, language.measure(chosen).shapes)
    marked, marks = marked[others], marks[others]
    if score is not None:
        marked, marks = np.concatenate([marked, chosen]), np.append(marks, [score] * len(chosen))
    with search.all_or_nothing():
        search.run.taste = Taste(favourites, marked, marks)
        search.admit(search.problem.evaluate(chosen, search.run.generation))
        _score_again(search, search.bare_problem, "scored by hand")


def breed(search: Search, genomes: list[str], wildness: float, count: int) -> None:
    """Make a generation of `count` designs from the picks alone, the picks among them."""
    if not 0 <= wildness <= 1:
        raise UserError(f"Wildness must be from 0 to 1, not {wildness}.")
    run, problem = search.run, search.problem
    picks = distinct(problem.evaluate(read_genomes(search, genomes)[0], run.generation))
    if not picks.size:
        raise UserError("Pick a design to breed from.")
    if picks.size >= count:
        raise UserError(
            f"The picks would fill all {count} places: pick fewer, or show more designs."
        )
    with search.all_or_nothing():
        run.generation += 1
        run.featured = _brood(search, picks, _CLOSEST * (_WILDEST / _CLOSEST) ** wildness, count)
        run.improved_at = run.generation
        search.admit(run.featured)
        search.journal.record(run, search.brief)
        search.journal.open_chapter(run, search.brief, "bred from picks")


def _brood(search: Search, picks: Designs, rate: float, count: int) -> Designs:
    """Return the picks, then their children by birth, those that meet the requirements first."""
    brood, size, litters = picks, _LITTER * count, search.brief.language.litters
    breeding = search.streams(Purpose.VARIATION, size * litters)
    turns = np.arange(size)
    fathers = picks.genomes[(turns + 1 + turns // picks.size) % picks.size]
    mothers = picks.genomes[turns % picks.size]
    for number, litter in enumerate(breeding.reshape(litters, size, 1)):
        # Wild children seldom meet the requirements, so later litters keep closer to the picks.
        gentler = max(rate / 2 ** (number // _LITTERS_PER_RATE), min(rate, _MODERATE))
        parents, variation = (mothers, fathers), Variation(False, gentler, 0.5)
        children, _ = children_of(
            search.problem, search.pool, parents, litter, variation, search.run.generation
        )
        search.run.evaluations += size
        brood = distinct(brood, children)
        is_welcome = (brood.shortfalls == 0) | (np.arange(brood.size) < picks.size)
        if is_welcome.sum() >= count:
            break
        if number >= 2 * _LITTERS_PER_RATE:
            # The picks have few children that work, so those become parents too.
            mothers = brood.genomes[is_welcome][turns % is_welcome.sum()]
    if search.brief.has_rules and not picks.shortfalls.all():
        return brood.take(np.flatnonzero(is_welcome)[:count])
    return brood.take((~is_welcome).argsort(kind="stable")[:count])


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
        return problem.evaluate(genomes, born)

    population = again(run.population)
    if (missing := settings["population"] - population.size) > 0:
        seeds = problem.language.seed(search.streams(Purpose.SEEDING, missing), published=False)
        population = join(population, problem.evaluate(seeds, run.generation))
    run.featured = again(run.featured)
    ideas = again(run.ideas)
    every = join(again(run.champions), again(run.kinds), population, ideas)
    run.ideas = first_ideas(problem, ideas, every)
    # What suited the old site may be a dead end on the new one, where an idea may do better.
    population = join(population, ideas) if is_new_site else population
    run.population = search.ranked(population).first(settings["population"])
    run.champions, run.kinds = choose_champions(problem, every), best_of_each_kind(every)
    run.improved_at = run.changed_at = run.generation
    search.journal.open_chapter(run, search.brief, event)
