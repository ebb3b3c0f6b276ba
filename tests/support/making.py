"""Short ways to make briefs and searches."""

from dataclasses import replace

import plain_blocks

from shape_evolution.core.brief.presets import load_preset
from shape_evolution.core.brief.reader import read_brief
from shape_evolution.core.search.problem import Problem
from shape_evolution.core.search.search import Search

BIG = "19 2 13 21 16 7 20 21 2 11 17 1 4 21 1 21 14 5 8 18 21 5 1 17 21 8 13 7 19 6 21 10"
SMALL = "13 9 21 5 1 21 13 9 21 5 1"


def brief(meshes=None, length=24, **tables):
    data = {"language": "blocks", "design": {"length": length}, **tables}
    return read_brief(data, lambda name, _up: meshes[name])


def preset(name, **search):
    loaded = load_preset(name)
    return replace(loaded, search={**loaded.search, **search})


def figures(genome, **tables):
    text = genome if isinstance(genome, str) else " ".join(map(str, genome))
    problem = Problem(brief(length=len(text.split()), **tables))
    return problem.describe(problem.evaluate(problem.language.read(text)[None]), 0)


def finished(for_brief, threads=1):
    search = Search.start(Problem(for_brief), threads)
    while not search.stop_reason:
        search.step()
    return search


def champion_cells(search):
    return plain_blocks.build(search.run.champions.genomes[0])
