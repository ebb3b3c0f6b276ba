"""The commands. Each imports kernels only after `load_numba`, which sets where they are cached."""

import json
import sys
from argparse import Namespace
from dataclasses import replace

from ..brief import presets as preset_files
from ..brief.model import Brief
from ..brief.search_settings import SEARCH_SETTINGS
from ..errors import UserError, blaming
from ..kernel_cache import load_numba, user_cache
from ..languages import HOOK_FAULTS
from ..table import Table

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
    from ..search.problem import Problem

    with blaming(options.brief):
        problem = Problem(brief)
        problem.check()
        if brief.script:
            problem.perform()
    for warning in problem.site_warnings:
        print(f"warning: {warning}", file=sys.stderr)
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


def measure(options: Namespace) -> None:
    brief = _prepare(options.brief)
    from .measuring import answers

    for answer in answers(brief, options):
        print(json.dumps(answer))


def _prepare(source: str) -> Brief:
    try:
        brief = preset_files.load_brief(source)
    except UserError:
        # The brief may name a goal that a broken hook was to give.
        print(*(f"warning: {fault}\n" for fault in HOOK_FAULTS), sep="", end="", file=sys.stderr)
        raise
    for warning in brief.warnings():
        print(f"warning: {warning}", file=sys.stderr)
    load_numba(user_cache())
    return brief
