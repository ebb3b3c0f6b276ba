"""The code that decides a trial's result. Trials of different versions are never mixed."""

import hashlib
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from ..languages import SPECS
from ..languages.hooks import hook_files

_ROOT = Path(__file__).parents[2]
_PASSIVE_FOLDERS = {"api", "cli", "exports", "study", "worker"}  # they only pass results on


class CodeVersion(NamedTuple):
    engine: str  # a digest of the files
    hooks: str  # empty if none adds to the language


def _digest(paths: Iterable[Path]) -> str:
    # Of the contents alone, whatever the system's line ends and order of names.
    contents = sorted(path.read_bytes().replace(b"\r\n", b"\n") for path in paths if path.is_file())
    return hashlib.sha256(b"\0".join(contents)).hexdigest()[:16]


def _engine_files() -> list[Path]:
    code = [path for kind in ("py", "bnf") for path in _ROOT.glob(f"core/**/*.{kind}")]
    # Ready-made scripts seed first generations.
    scripts = [path for spec in SPECS.values() if spec.text for path in spec.text.ready_paths()]
    deciding = [path for path in code if path.relative_to(_ROOT).parts[1] not in _PASSIVE_FOLDERS]
    return [*deciding, *scripts, Path(__file__).with_name("trial.py")]


# Taken on import, as the hooks are: a worker goes on running the code that it loaded.
_ENGINE, _HOOKS = _digest(_engine_files()), _digest(hook_files())


def code_version(language: str) -> CodeVersion:
    spec = SPECS.get(language)
    return CodeVersion(_ENGINE, _HOOKS if spec and (spec.own_goals or spec.parametric) else "")
