"""What a source file imports, read without running it, to tell how much is left to compile."""

import hashlib
import re
from functools import cache
from pathlib import Path
from typing import NamedTuple

_RELATIVE_IMPORT = re.compile(r"^from (\.+)([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
_DECORATOR = re.compile(r"^@(?:kernel|subroutine|inlined)\b", re.MULTILINE)


class _Source(NamedTuple):
    digest: bytes
    imports: list[Path]
    compiled_functions: int


def digest(path: Path) -> str:
    """Return a digest of the file, and of all that it imports, however indirectly."""
    digests = sorted(source.digest for source in _with_imports(path).values())
    return hashlib.sha256(b"".join(digests)).hexdigest()[:12]


def compiled_functions(*paths: Path) -> dict[Path, int]:
    """Count the compiled functions in each of these files, and in each that they import."""
    return {path: source.compiled_functions for path, source in _with_imports(*paths).items()}


def _with_imports(*paths: Path) -> dict[Path, _Source]:
    found: dict[Path, _Source] = {}
    waiting = list(paths)
    while waiting:
        if (path := waiting.pop()) not in found:
            found[path] = _read(path)
            waiting += found[path].imports
    return found


@cache
def _read(path: Path) -> _Source:
    text, imports = path.read_text("utf-8"), []
    for dots, module, names in _RELATIVE_IMPORT.findall(text):
        place = path.parents[len(dots) - 1].joinpath(*module.split("."))
        if module and (file := place.with_suffix(".py")).is_file():
            imports.append(file)
        else:
            files = (place / f"{name}.py" for name in ("__init__", *re.findall(r"\w+", names)))
            imports += filter(Path.is_file, files)
    return _Source(hashlib.sha256(text.encode()).digest(), imports, len(_DECORATOR.findall(text)))
