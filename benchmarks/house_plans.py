"""For how many of a gallery's houses the details, and the one button, have a plan that works."""

import sys
from dataclasses import replace

from shape_evolution.core.brief.model import Brief
from shape_evolution.core.brief.reader import read_brief
from shape_evolution.core.kernels.cache import load_numba, user_cache

load_numba(user_cache())
from shape_evolution.core.search.gallery import choose_gallery  # noqa: E402
from shape_evolution.core.search.problem import Problem  # noqa: E402
from shape_evolution.core.search.search import Search  # noqa: E402

_SEARCH = {"population": 100, "generations": 60, "mutation_rate": 0.1}


def has_plan(brief: Brief) -> bool:
    """Search only until a plan works, since the champion then always does."""
    # The first few seeds are the same in a population of any size.
    for population in (12, brief.search["population"]):
        search = Search.start(
            Problem(replace(brief, search={**brief.search, "population": population}))
        )
        if not search.run.champions.shortfalls[0]:
            return True
    while search.run.champions.shortfalls[0] and not search.stop_reason:
        search.step()
    return not search.run.champions.shortfalls[0]


def counts(storeys: int, people: int, seed: int) -> tuple[int, int, int]:
    """Return a gallery's houses, and those with a plan in their details and by the button."""
    design = {"lot": [26, 26], "storeys": storeys, "inhabitants": people}
    data = {"language": "houses", "design": design, "search": {**_SEARCH, "seed": seed}}
    search = Search.start(problem := Problem(read_brief(data, None)))
    while not search.stop_reason:
        search.step()
    gallery = choose_gallery(search.run, problem, 11, varied=True).genomes
    sketched = sum(problem.language.details(each).get("rules_broken") == [] for each in gallery)
    return (
        len(gallery),
        sketched,
        sum(has_plan(problem.interior_brief(each, 0)) for each in gallery),
    )


if __name__ == "__main__":
    print("| Storeys | Houses | Plans in the details | Plans by the button |\n" + "|---" * 4 + "|")
    for storeys in map(int, sys.argv[1:] or "123"):
        rows = [counts(storeys, people, seed=people) for people in range(1, 9)]
        print(
            f"| {storeys} |",
            *(f"{sum(column)} |" for column in zip(*rows, strict=True)),
            flush=True,
        )
