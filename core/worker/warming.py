"""Having kernels compiled, or loaded, before they are needed.

numba learns a kernel's types from a call, so each job here does real work and throws it away.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from .. import sources
from ..brief.model import Brief
from ..brief.presets import load_preset, presets
from ..brief.search_settings import SEARCH_SETTINGS
from ..brief.transfer import brief_from_value, brief_to_value
from ..errors import UserError
from ..goals.sun_hours import map_sun
from ..jit import unless_taken
from ..kernel_cache import folder_for
from ..languages import SPECS
from ..languages.protocol import Variation
from ..randomness import Purpose, streams
from ..report.exports import write_results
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
_ASKEW = [[0, -30], [30, 0], [0, 30], [-30, 0]]


def measuring(problem: Problem) -> None:
    """The longest to compile, so the worker takes it first and leaves breeding to an assistant."""
    problem.language.measure(_no_genomes(problem))


def breeding(problem: Problem) -> None:
    nobody, seeding = _no_genomes(problem), streams(0, 0, Purpose.SEEDING, 2)
    # Either may come to measure designs, and there is other work than waiting for that kernel.
    with unless_taken():
        problem.language.seed(seeding, False)
    with unless_taken():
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
    """All else that a run may come to need, the likeliest first."""
    own = (preset for preset in presets().values() if preset.language == language)
    briefs = [load_preset(preset.key) for preset in own if preset.kind != "own"]
    for brief in (*_variants(briefs[0]), *briefs) if briefs else ():
        # A language may refuse a variant, and then no run of it needs that one's kernels.
        with suppress(UserError):
            _use(search := first_generation(brief))
            if brief is briefs[-1]:
                with TemporaryDirectory() as folder:
                    write_results(search, Path(folder))
    with suppress(OSError):
        _mark(language).touch()


def is_complete(language: str) -> bool:
    return _mark(language).exists()


@cache
def function_count(language: str) -> int:
    """About how many functions a first run compiles."""
    own = _source(language)
    return sum(
        count
        for path, count in sources.compiled_functions(own, Path(__file__)).items()
        if path.parent == own.parent or path.parent.parent != _CORE / "languages"
    )


def _variants(brief: Brief) -> Iterator[Brief]:
    """With solids that lie askew, as they will after a drag, and with each way of searching."""
    value = brief_to_value(brief)
    site = value["data"]["site"]
    site["boundaries"].append({"outline": _ASKEW, "height": 100})
    site["context"].append({"box": [[70, 70, 0], [80, 80, 10]]})
    with suppress(UserError):
        yield brief_from_value(value)
    for setting in SEARCH_SETTINGS:
        for choice in setting.choices:
            if choice.key != brief.search[setting.key]:
                yield replace(brief, search={**brief.search, setting.key: choice.key})


def _use(search: Search) -> None:
    problem, genome = search.problem, search.run.champions.genomes[0]
    language, spec = problem.language, problem.brief.language
    search.step()
    steering.favour(search, [language.write(genome)])
    model = language.build(genome)
    if spec.script:
        problem.scripted.perform(problem.scripted.to_script(genome))
    with suppress(UserError):  # not every site has a sun
        map_sun(model.whole(), problem.brief.site)


def _no_genomes(problem: Problem) -> Array:
    return np.zeros((0, 0), problem.brief.language.gene_type)


def _source(language: str) -> Path:
    is_built_in = language in SPECS and not SPECS[language].parametric
    return _CORE / "languages" / (f"{language}/language.py" if is_built_in else "parametric.py")


def _mark(language: str) -> Path:
    return folder_for(_source(language)) / "complete"
