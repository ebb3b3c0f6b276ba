"""The commands. Each reads its input before it loads numba, and imports kernels after."""

import json
from argparse import Namespace
from importlib.util import find_spec

from ..api.functions import engine, naming_broken_hooks
from ..brief import presets as preset_files
from ..brief.model import Brief
from ..errors import UserError, blaming
from ..exports.formats import format_of
from ..kernels.cache import load_numba, user_cache
from ..study import reader as study_reader
from .console import tell, warn
from .importing import write_site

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
    brief = _read_brief(options.brief)
    load_numba(user_cache())
    from ..search.affordability import affordable_problem

    with blaming(options.brief):
        problem = affordable_problem(brief)
        if brief.script:
            problem.perform()
    for warning in problem.site_warnings:
        warn(warning)
    print(json.dumps(brief.as_data(with_path_suns=True), indent=2))


def site(options: Namespace) -> None:
    write_site(options)


def run(options: Namespace) -> None:
    brief = _read_brief(options.brief)
    with engine(tell):
        from .running import start

        start(brief, {key: getattr(options, key) for key in OVERRIDES}, options)


def resume(options: Namespace) -> None:
    with engine(tell):
        from . import running

        running.resume(options)


def export(options: Namespace) -> None:
    chosen = format_of(options.to.name)
    with engine(tell):
        from ..api.searching import open_stored
        from ..exports.design import Results

        search, _ = open_stored(options.folder)
        chosen.write(options.to, Results(search).champion(options.rank))


def measure(options: Namespace) -> None:
    brief = _read_brief(options.brief)
    load_numba(user_cache())
    from .measuring import answers

    for answer in answers(brief, options):
        print(json.dumps(answer))


def studies(_options: Namespace) -> None:
    print(json.dumps(study_reader.describe_examples(), indent=2))


def study(options: Namespace) -> None:
    with naming_broken_hooks(warn):
        planned = study_reader.load_study(options.study)
    if missing := [name for name in ("distributed", "scipy") if not find_spec(name)]:
        raise UserError(
            f"Studies need Dask and scipy, and '{missing[0]}' is not installed: "
            'run pip install ".[study]" in the folder of Shape Evolution.'
        )
    with engine(tell):
        from .studying import run_study

        run_study(planned, options)


def _read_brief(source: str) -> Brief:
    """Read a brief, and say what is notable in it."""
    with naming_broken_hooks(warn):
        brief = preset_files.load_brief(source)
    for note in brief.notes():
        tell(f"{note} To choose your own, give site.origin.")
    for warning in brief.warnings():
        warn(warning)
    return brief
