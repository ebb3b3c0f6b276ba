"""Refusing a search that would exhaust the memory, or whose generations would never come."""

from time import thread_time

from ..brief.model import Brief
from ..errors import UserError
from ..kernels.randomness import Purpose, streams
from ..languages.workload import check_workload, limit_product
from .problem import Problem

_MOST_GENE_BYTES = 1e8  # in a population. A search holds about ten copies
_MOST_IN_PARETO = 20_000  # designs: each may be compared with all the others
_LONGEST_GENERATION = 120  # s of one processor
_LONG_ENOUGH_TO_TELL = 0.5  # s


def sized_problem(brief: Brief) -> Problem:
    """Return the problem, if it is within the limits that are the same on every machine."""
    population = brief.search["population"]
    check_workload(brief.language, brief.design, brief.local_site, population)
    if brief.search["ranking"] == "pareto" and population > _MOST_IN_PARETO:
        raise UserError(
            f"search.population is {population:,}, and {_MOST_IN_PARETO:,} is the limit for "
            "Pareto ranking: lower it, or choose another search.ranking."
        )
    problem = Problem(brief)
    genome = problem.blank_genome.nbytes, "bytes of genes in each"
    limit_product(_MOST_GENE_BYTES, (population, "designs (search.population)"), genome)
    return problem


def affordable_problem(brief: Brief) -> Problem:
    """Return the problem, ready to search. A few designs are timed, as no formula predicts them."""
    problem = sized_problem(brief)
    problem.check()
    spec, population = brief.language, brief.search["population"]
    if spec.parametric or spec.own_goals.keys() & {*brief.goals, *brief.gallery_measures}:
        return problem  # the user's own code may take as long as they like
    _seconds_to_make(problem, count := 1)  # compiling does not count
    while (seconds := _seconds_to_make(problem, count)) / count * population > _LONGEST_GENERATION:
        if seconds > _LONG_ENOUGH_TO_TELL:
            raise UserError(
                f"One generation would take about {seconds / count * population / 60:,.0f} "
                f"minutes of processor time, and {_LONGEST_GENERATION // 60} is the limit: lower "
                f"search.population from {population:,} to "
                f"{max(2, int(_LONGEST_GENERATION / 2 * count / seconds)):,}, or use smaller "
                "designs or fewer suns."
            )
        count *= 4  # so that what each call costs is not taken for what each design does
    return problem


def _seconds_to_make(problem: Problem, count: int) -> float:
    began = thread_time()
    genomes = problem.language.seed(streams(0, 0, Purpose.SEEDING, count), False)
    seeding = thread_time() - began
    problem.evaluate(genomes)  # it may compile, and trace parts of the site once and for all
    began = thread_time()
    problem.evaluate(genomes)
    return seeding + thread_time() - began
