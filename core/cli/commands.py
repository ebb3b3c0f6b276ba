"""The commands. Each imports kernels only after `load_numba`, which sets where they are cached."""

import json
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from importlib.util import find_spec

from ..brief import presets as preset_files
from ..brief.model import Brief
from ..brief.search_settings import SEARCH_SETTINGS
from ..errors import UserError, blaming
from ..exports.formats import format_of
from ..kernels.cache import load_numba, user_cache
from ..languages import HOOK_FAULTS
from ..languages.workload import check_workload
from ..study import reader as study_reader
from ..text.table import Table
from .console import tell, warn

OVERRIDES = ("seed", "generations", "population")


def presets(_options: Namespace) -> None:
    listed = [
        {
            "name": preset.key,
            "title": preset.name,
            "language": preset.language,
            "kind": preset.kind,
            "description": preset.description,
        }
        for preset in preset_files.presets().values()
    ]
    print(json.dumps(listed, indent=2))


def check(options: Namespace) -> None:
    brief = _prepare(options.brief)
    from ..search.affordability import affordable_problem

    with blaming(options.brief):
        problem = affordable_problem(brief)
        if brief.script:
            problem.perform()
    for warning in problem.site_warnings:
        warn(warning)
    print(json.dumps(brief.as_data(with_path_suns=True), indent=2))


def run(options: Namespace) -> None:
    brief = _prepare(options.brief)
    from .running import start

    given = {key: getattr(options, key) for key in OVERRIDES if getattr(options, key) is not None}
    table = Table({"search": {**brief.search, **given}}, "", None)
    start(replace(brief, search=table.settings("search", SEARCH_SETTINGS)), options)


def resume(options: Namespace) -> None:
    load_numba(user_cache())
    from . import running

    running.resume(options)


def export(options: Namespace) -> None:
    chosen = format_of(options.to.name)
    load_numba(user_cache())
    from ..exports.design import Results
    from ..search.revisiting import reopen
    from ..storage.run_store import find_run, read_run

    parts = read_run(path := find_run(options.folder))
    with blaming(str(path)):
        search = reopen(parts)
    chosen.write(options.to, Results(search).champion(options.rank))


def measure(options: Namespace) -> None:
    brief = _prepare(options.brief)
    from .measuring import answers

    if not options.mesh:
        with blaming(options.brief):
            check_workload(brief.language, brief.design, brief.local_site)
    for answer in answers(brief, options):
        print(json.dumps(answer))


def studies(_options: Namespace) -> None:
    print(json.dumps(study_reader.describe_examples(), indent=2))


def study(options: Namespace) -> None:
    with _naming_broken_hooks():
        planned = study_reader.load_study(options.study)
    if missing := [name for name in ("distributed", "scipy") if not find_spec(name)]:
        raise UserError(
            f"Studies need Dask and scipy, and '{missing[0]}' is not installed: "
            'run pip install ".[study]" in the folder of Shape Evolution.'
        )
    load_numba(user_cache())
    from .studying import conduct

    conduct(planned, options)


@contextmanager
def _naming_broken_hooks() -> Iterator[None]:
    try:
        yield
    except UserError:
        # The brief may name a goal that a broken hook was to give.
        for fault in HOOK_FAULTS:
            warn(fault)
        raise


def _prepare(source: str) -> Brief:
    with _naming_broken_hooks():
        brief = preset_files.load_brief(source)
    for note in brief.notes():
        tell(f"{note} To choose your own, give site.origin.")
    for warning in brief.warnings():
        warn(warning)
    load_numba(user_cache())
    return brief
