"""Having kernels compiled, or loaded, before they are needed.

numba learns a kernel's types from a call, so each job here does real work and throws it away.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, cast

import numpy as np

from ..brief.model import Brief
from ..brief.presets import load_preset, presets
from ..brief.search_settings import SEARCH_SETTINGS
from ..brief.transfer import brief_from_value, brief_to_value
from ..errors import UserError
from ..exports.results import RunFolder
from ..kernels.cache import folder_for
from ..kernels.jit import DECLARED, unless_taken
from ..kernels.randomness import Purpose, streams
from ..languages.protocol import Language, LanguageSpec, Measured, Variation
from ..measures.sun_map import map_sun
from ..schema import Genomes, Streams
from ..search import steering
from ..search.problem import Problem
from ..search.search import Search
from ..search.selection import distinct
from ..site.model import Site
from ..study.code_version import code_version
from .requests import View
from .snapshots import make_snapshot

_POPULATION = 4
_ASKEW = [[0, -30], [30, 0], [0, 30], [-30, 0]]
_HOLLOW = [[0, 0, 4], [6, -3, 4], [0, 8, 4], [-6, -3, 4]]
_MANY = 24  # seeds, among which a language's rarer moves turn up


def measuring(brief: Brief) -> None:
    """Compile what takes longest first, so that another process can do all else meanwhile."""
    if not is_complete(brief.language.key):
        # Setting a site up has kernels of its own. A language may refuse to do without one.
        with suppress(UserError):
            Problem(replace(brief, site=Site())).language.measure(_no_genomes(brief))


def all_but_measuring(problem: Problem) -> None:
    language, empty = problem.language, _no_genomes(problem.brief)
    seeding = streams(0, 0, Purpose.SEEDING, 2)
    # Any of these may come to measure designs, and there is other work than waiting for that.
    with unless_taken():
        language.vary(empty, empty, seeding[:0], Variation(False, 0.0, 0.0))
    with unless_taken():
        language.seed(seeding, False)
    with unless_taken():
        _engine(problem.brief)
    genomes = language.seed(seeding, False)
    language.differences(genomes, genomes)
    problem.looks.likeness(*[problem.looks.of(genomes)] * 2)
    language.preview(genomes[0])
    problem.on_site.trespasses(genomes[0])


def _engine(brief: Brief) -> None:
    """Compile scoring, ranking and the archives, which need no real designs."""
    brief = replace(brief, goals={}, search={**brief.search, "ideas": 0})
    problem = Problem(brief, cast(Language, _StubLanguage(brief.language)))
    seeds = problem.evaluate(problem.language.seed(streams(0, 0, Purpose.SEEDING, 2), False))
    Search.rehearse(problem)
    problem.judge(distinct(seeds).metrics[0])


class _StubLanguage:
    """It is enough of a language for the engine to run on."""

    def __init__(self, spec: LanguageSpec) -> None:
        self._spec = spec

    def seed(self, streams: Streams, _published: bool) -> Genomes:
        return np.zeros((len(streams), 1), self._spec.gene_type)

    def vary(self, mothers: Genomes, *_others: Any) -> tuple[Genomes, int]:
        return mothers.copy(), 0

    def measure(self, genomes: Genomes) -> Measured:
        metrics = np.zeros((len(genomes), len(self._spec.metrics)))
        return Measured(metrics, np.zeros(len(genomes), np.uint64))


def first_generation(brief: Brief) -> Search:
    measuring(brief)
    few = replace(brief, search={**brief.search, "population": _POPULATION})
    search = Search.start(Problem(few))
    make_snapshot(search, View(generation=None, size=2, varied=True, charted=[]))
    return search


def the_rest(language: str) -> None:
    """Compile all else that a run may come to need, the likeliest first."""
    own = (preset for preset in presets().values() if preset.language == language)
    briefs = [load_preset(preset.key) for preset in own if preset.kind != "own"]
    for brief in (*_variants(briefs[0]), *briefs) if briefs else ():
        # A language may refuse a variant, and then no run of it needs that one's kernels.
        with suppress(UserError):
            _exercise(search := first_generation(brief))
            if brief is briefs[-1]:
                with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
                    RunFolder(Path(folder)).write_results(search)
    with suppress(OSError):
        _completion_marker(language).touch()


def is_complete(language: str) -> bool:
    return _completion_marker(language).exists()


def function_count(language: str) -> int:
    """Return about how many functions a first run compiles."""
    return sum(f".languages.{language}." in name or ".languages." not in name for name in DECLARED)


def _variants(brief: Brief) -> Iterator[Brief]:
    """Yield the brief with solids askew and a target, with a drawn seed, and with each search."""
    value = brief_to_value(brief)
    site = value["data"]["site"]
    site["boundaries"].append({"outline": _ASKEW, "height": 100})
    site["context"].append({"box": [[70, 70, 0], [80, 80, 10]]})
    site["targets"] = [{"box": [[-10, -10, 0], [10, 10, 10]]}]
    with suppress(UserError):
        yield brief_from_value(value)
    if "seeds" in brief.language.own_site_keys:
        site["seeds"] = [{"outline": _HOLLOW}]
        yield brief_from_value(value)
    for setting in SEARCH_SETTINGS:
        for choice in setting.choices:
            if choice.key != brief.search[setting.key]:
                yield replace(brief, search={**brief.search, setting.key: choice.key})


def _exercise(search: Search) -> None:
    problem, genome = search.problem, search.run.champions.genomes[0]
    language, spec = problem.language, problem.brief.language
    search.step()
    search.warnings()
    problem.describe(search.run.champions, 0)
    language.measure(language.seed(streams(0, 0, Purpose.SEEDING, _MANY), False))
    problem.shape_measures.all_of(search.run.champions.first(1))
    steering.favour(search, [language.write(genome)])
    model = language.build(genome)
    if spec.script:
        problem.scripted.perform(problem.scripted.to_script(genome))
    with suppress(UserError):  # not every site has a sun
        map_sun(model.whole(), problem.brief.local_site)


def _no_genomes(brief: Brief) -> Genomes:
    return np.zeros((0, 0), brief.language.gene_type)


def _completion_marker(language: str) -> Path:
    return folder_for(language, code_version(language).engine, __file__) / "complete"
