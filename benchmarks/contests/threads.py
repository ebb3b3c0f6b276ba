"""Two threads against one, on a preset of each language, at population 200."""

from dataclasses import replace
from statistics import median
from time import perf_counter

import numpy as np

from shape_evolution.core.brief.presets import load_preset
from shape_evolution.core.search.problem import Problem
from shape_evolution.core.search.search import Search

PRESETS = (
    *("multi_criteria", "city_site", "sixty_flats", "canopy", "shell", "pavilion"),
    *("family_house", "five_rooms", "two_storey_plan"),
)
_POPULATION, _ROUNDS, _SPELL = 200, 11, 0.15  # s


def _generations_in_a_spell(search: Search) -> tuple[int, float]:
    started, first = perf_counter(), search.run.generation
    while perf_counter() - started < _SPELL:
        search.step()
    return search.run.generation - first, perf_counter() - started


def _row(name: str) -> str:
    """The two runs are the same, so they take turns at the same generations."""
    brief = load_preset(name)
    brief = replace(brief, search={**brief.search, "population": _POPULATION, "ideas": 0})
    alone, paired = (Search.start(Problem(brief), threads) for threads in (1, 2))
    speeds = []
    for _ in range(1 + _ROUNDS):
        generations, seconds = _generations_in_a_spell(alone)
        started = perf_counter()
        for _ in range(generations):
            paired.step()
        designs = generations * _POPULATION
        speeds.append((designs / seconds, designs / (perf_counter() - started)))
    if not np.array_equal(alone.run.population.genomes, paired.run.population.genomes):
        raise SystemExit(f"{name} gives other designs on two threads.")
    one, two = map(median, zip(*speeds[1:], strict=True))
    ratio = median(two / one for one, two in speeds[1:])
    return f"| {brief.language.key} | `{name}` | {one:,.0f} | {two:,.0f} | {ratio:.2f} × |"


def run(presets: tuple[str, ...] = PRESETS) -> None:
    print("| Language | Preset | Evaluations a second, 1 thread | 2 threads | Gain |")
    print("|---|---|---|---|---|")
    for name in presets:
        print(_row(name), flush=True)
