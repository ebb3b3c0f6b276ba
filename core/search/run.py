"""A run at one generation, as a value: with its brief, all that is needed to go on."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from ..goals.figures import MET
from ..kernels.randomness import Purpose, streams
from ..schema import Genomes, Settings
from ..storage.stored import require
from .designs import Designs
from .goal_watch import GoalWatch
from .problem import Problem, Taste
from .taste.learnt import Learnt, restore_learnt

TABLES = ("population", "champions", "kinds", "ideas", "featured")
_MOST_SET_APART = 1000  # designs in any other table, if the population is smaller
_MOST_GENERATIONS = 2**31 - 1


@dataclass
class Run:
    population: Designs  # fittest first; the next two are best first
    champions: Designs
    kinds: Designs  # the best of each kind
    ideas: Designs  # unlike each other, and each in its own row for the whole run
    featured: Designs  # just bred from picks or put in by hand: on show, and the next mothers
    taste: Taste
    watch: GoalWatch
    until: int  # the generation at which it stops
    generation: int = 0
    improved_at: int = 0  # when the champion last got better, or the brief changed
    changed_at: int = 0  # when the scores last changed their meaning
    rate_factor: float = 1.0  # on the set mutation rate, where that adapts
    evaluations: int = 0
    seconds: float = 0.0  # of search alone
    genes_bred: int = 0
    genes_mutated: int = 0

    @property
    def actual_mutation_rate(self) -> float:
        return self.genes_mutated / max(1, self.genes_bred)

    def mutation_rate(self, search: Settings) -> float:
        return min(1.0, search["mutation_rate"] * self.rate_factor)

    def stops_reached(self, search: Settings) -> list[str]:
        """Return the `[search]` keys whose condition holds."""
        if not (search["stop_score"] or search["stop_seconds"] or search["stop_stagnation"]):
            return []
        score = -np.inf if self.champions.shortfalls[0] else self.champions.scores[0] + MET
        stuck_for = self.generation - self.improved_at
        values = {"stop_score": score, "stop_seconds": self.seconds, "stop_stagnation": stuck_for}
        return [key for key, value in values.items() if search[key] and value >= search[key]]

    def as_value(self) -> dict[str, Any]:
        """Return the run to store: genomes without their figures, which are measured again."""
        value = dict(vars(self))
        for name in TABLES:
            value[name] = {"genomes": value[name].genomes, "born": value[name].born}
        taste = {**self.taste._asdict(), "learnt": self.taste.learnt.as_value()}
        return {**value, "taste": taste, "watch": vars(self.watch)}


def restore_run(value: dict[str, Any], problem: Problem) -> Run:
    """Undo `as_value`. Kernels trust their input, so all of it is checked."""
    no_ideas = {key: rows[:0] for key, rows in value["kinds"].items()}
    value = {"ideas": no_ideas, "changed_at": 0, **value}  # an older run lacks these
    numbers: dict[str, Any] = {
        f.name: f.type(value[f.name]) for f in fields(Run) if f.type in (int, float)
    }
    require(all(0 <= number < 2**62 for number in numbers.values()), "a count is out of range")
    require(max(numbers["generation"], numbers["until"]) <= _MOST_GENERATIONS, "it is too long")
    require(len(value["ideas"]["genomes"]) == problem.brief.idea_count, "its ideas do not tally")
    stored, size = value["taste"], problem.brief.search["population"]
    require(len(value["population"]["genomes"]) == size, "its population is not its brief's")
    listed = stored["favourites"], stored["marked"], *(value[name]["genomes"] for name in TABLES)
    require(max(map(len, listed)) <= max(size, _MOST_SET_APART), "it holds too many designs")
    for name in TABLES:
        born, count = value[name]["born"], len(value[name]["genomes"])
        is_dated = born.shape == (count,) and born.dtype.kind == "i"
        require(is_dated and ((born >= 0) & (born <= _MOST_GENERATIONS)).all(), "a birth is wrong")
    require(stored["marks"].shape == (len(stored["marked"]),), "its scores by hand do not tally")
    require(np.isfinite(stored["marks"]).all(), "a score by hand is not finite")
    favourites = checked_genomes(stored["favourites"], problem)
    learnt = restore_learnt(stored["learnt"]) if "learnt" in stored else Learnt.nothing(favourites)
    taste = Taste(
        favourites,
        checked_genomes(stored["marked"], problem),
        stored["marks"].astype(float),
        learnt.with_genomes(lambda genomes: checked_genomes(genomes, problem)),
    )
    tasteful = problem.with_taste(taste)
    tables: dict[str, Any] = {
        name: tasteful.evaluate(
            checked_genomes(value[name]["genomes"], problem), value[name]["born"]
        )
        for name in TABLES
    }
    require(tables["champions"].size and tables["kinds"].size, "it holds no champions")
    watch = GoalWatch.fresh(problem.brief)
    watch.seen = int(value["watch"]["seen"])
    for name in ("least", "most", "met_together"):
        getattr(watch, name)[:] = value["watch"][name]
    return Run(**tables, taste=taste, watch=watch, **numbers)


def checked_genomes(genomes: Genomes, problem: Problem) -> Genomes:
    require(genomes.ndim == 2 and genomes.dtype.kind in "iu", "its genomes are not a table")
    # Repair takes any width, and would fill out a huge one, or a huge number of empty rows.
    require(genomes.shape[1] == problem.blank_genome.size, "its genomes have the wrong length")
    repaired = problem.language.repair(genomes, streams(0, 0, Purpose.REPAIR, len(genomes)))
    require(np.array_equal(repaired, genomes), "it holds a genome that cannot be built")
    return repaired
