"""Having kernels compiled, or loaded, before they are needed.

numba learns a kernel's types from a call, so each job here does real work and throws it away.
"""

import os
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from .. import sources
from ..brief.model import Brief
from ..brief.presets import load_preset, presets
from ..errors import UserError
from ..goals.sun_hours import map_sun
from ..kernel_cache import folder_for
from ..languages import SPECS
from ..languages.protocol import Variation
from ..randomness import Purpose, streams
from ..schema import Array
from ..search import steering
from ..search.problem import Problem
from ..search.search import Search
from .frames import make_frame

_CORE = Path(__file__).parents[1]
_VIEW: dict[str, Any] = {
    "generation": None,
    "count": 2,
    "varied": True,
    "charted": [],
    "held": [],
    "drawn": [],
}
_POPULATION = 4


def measuring(problem: Problem) -> None:
    """The longest to compile, so the worker takes it first and leaves breeding to an assistant."""
    problem.language.measure(_no_genomes(problem))


def breeding(problem: Problem) -> None:
    nobody, seeding = _no_genomes(problem), streams(0, 0, Purpose.SEEDING, 2)
    problem.language.vary(nobody, nobody, seeding[:0], Variation(False, 0.0, 0.0))
    genomes = problem.language.seed(seeding, False)
    problem.language.differences(genomes, genomes)
    problem.language.preview(genomes[0])


def first_generation(brief: Brief) -> Search:
    problem = Problem(replace(brief, search={**brief.search, "population": _POPULATION}))
    measuring(problem)
    search = Search.start(problem)
    make_frame(search, _VIEW)
    return search


def the_rest(language: str) -> None:
    """What a run may come to need: other kinds of site, other algorithms, steering and keeping."""
    if hasattr(os, "nice"):
        os.nice(10)  # a run may be going on
    for preset in presets().values():
        if preset.language == language and preset.kind != "own":
            _use(first_generation(load_preset(preset.key)))
    with suppress(OSError):
        _mark(language).touch()


def is_complete(language: str) -> bool:
    return _mark(language).exists()


@cache
def function_count(language: str) -> int:
    """About how many functions a first run compiles."""
    return sources.compiled_functions(_source(language), Path(__file__))


def _use(search: Search) -> None:
    problem, genome = search.problem, search.run.champions.genomes[0]
    language, spec = problem.language, problem.brief.language
    steering.favour(search, [language.write(genome)])
    language.details(genome)
    with suppress(UserError):  # not every site has a sun
        map_sun(language.build(genome).whole(), problem.brief.site)
    if spec.script:
        problem.scripted.perform(problem.scripted.to_script(genome))


def _no_genomes(problem: Problem) -> Array:
    return np.zeros((0, 0), problem.brief.language.gene_type)


def _source(language: str) -> Path:
    is_built_in = language in SPECS and not SPECS[language].parametric
    return _CORE / "languages" / (f"{language}/language.py" if is_built_in else "parametric.py")


def _mark(language: str) -> Path:
    return folder_for(_source(language)) / "complete"
