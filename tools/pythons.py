"""Finding the Pythons on this machine. Any Python 3 may be the one that is looking."""

from __future__ import annotations

import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

BLENDERS = ("3.11", "3.13")  # of Blender 4.2 to 5.0, and of 5.1 onwards; bpy exists for no other
OTHERS = ("3.12", "3.14")  # enough for the command line
# PyPy and the free-threaded builds answer otherwise, and have none of our wheels.
_PROBE = "import sys; print(sys.implementation.cache_tag + getattr(sys, 'abiflags', ''))"


def find(version: str) -> Iterator[list[str]]:
    """The commands that start this version, the running Python first."""
    pyenv = Path(os.environ.get("PYENV_ROOT") or Path.home() / ".pyenv") / "versions"
    uv = Path(os.environ.get("UV_PYTHON_INSTALL_DIR") or Path.home() / ".local/share/uv/python")
    installed = [
        *(Path(folder) / f"python{version}" for folder in os.get_exec_path()),
        *pyenv.glob(f"{version}.*/bin/python"),
        *uv.glob(f"cpython-{version}.*/bin/python"),
    ]
    for command in ([sys.executable], *([str(path)] for path in installed), ["py", f"-{version}"]):
        if output(*command, "-c", _PROBE).strip() == f"cpython-{version.replace('.', '')}":
            yield command


def output(*command: str | Path) -> str:
    """What a program prints, or nothing if it is missing or fails."""
    try:
        done = subprocess.run(command, capture_output=True, timeout=120, check=True)
    except (OSError, subprocess.SubprocessError):
        return ""
    return done.stdout.decode(errors="replace")


def can_import(module: str, *python: str | Path) -> bool:
    return "imported" in output(*python, "-c", f"import {module}; print('imported', flush=True)")
