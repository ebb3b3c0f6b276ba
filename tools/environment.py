"""The checkout's own Python environment, and the Blender to try things in."""

import hashlib
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
_BPY_PYTHONS = ("3.11", "3.13")  # the only ones that bpy has wheels for
_BPY_LIBRARIES = (
    *("libgl1", "libsm6", "libice6", "libx11-6", "libxext6"),
    *("libxfixes3", "libxi6", "libxkbcommon0", "libxrender1"),
)


def ensure_environment() -> Path:
    """Make or refresh `.venv`, and return its Python."""
    return _ensure(ROOT / ".venv", "dev", "about 500 MB", _ensure_bpy_loads)


def ensure_peers() -> Path:
    """The same for the programs that we race, which stay out of `.venv`."""
    return _ensure(ROOT / "build" / "peers", "peers", "about 200 MB", lambda _python: None)


def _ensure(folder: Path, extra: str, size: str, finish: Callable[[Path], None]) -> Path:
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    stamp = folder / "installed"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    if stamp.exists() and stamp.read_text() == wanted:
        return python
    print(f"Setting up {folder.name}; the first time downloads {size}.", file=sys.stderr)
    if not python.exists():
        _must(*_python_for_bpy(), "-m", "venv", folder)
    _must(python, "-m", "pip", "install", "--quiet", "--editable", f"{ROOT}[{extra}]")
    finish(python)
    stamp.write_text(wanted)
    return python


def find_blender() -> str | None:
    """Blender 4.2 or later: the one that $BLENDER names, or one in a usual place."""
    installed = Path("C:/Program Files/Blender Foundation").glob("*/blender.exe")
    candidates = [
        os.environ.get("BLENDER"),
        shutil.which("blender"),
        "/Applications/Blender.app/Contents/MacOS/Blender",
        *map(str, sorted(installed, reverse=True)),
    ]
    for candidate in filter(None, candidates):
        version = re.search(r"Blender (\d+)\.(\d+)", _output(candidate, "--version"))
        if version and (int(version[1]), int(version[2])) >= (4, 2):
            return candidate
    return None


def _python_for_bpy() -> list[str]:
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv")) / "versions"
    candidates = [[sys.executable]]
    for version in _BPY_PYTHONS:
        candidates += [[f"python{version}"], ["py", f"-{version}"]]
        candidates += [[str(path)] for path in pyenv.glob(f"{version}.*/bin/python")]
    for command in candidates:
        if _output(*command, "--version").removeprefix("Python ").startswith(_BPY_PYTHONS):
            return command
    sys.exit("Blender's Python module needs Python 3.11 or 3.13: install one, and try again.")


def _ensure_bpy_loads(python: Path) -> None:
    probe = [python, "-c", "import bpy"]
    if subprocess.run(probe, capture_output=True, check=False).returncode == 0:
        return
    if shutil.which("apt-get"):
        install = ["apt-get", "install", "--yes", "--no-install-recommends", *_BPY_LIBRARIES]
        if os.geteuid() != 0:
            sys.exit(f"Blender's Python module needs system libraries: sudo {' '.join(install)}")
        _must("apt-get", "update", "-qq")
        _must(*install)
    _must(*probe)


def _must(*command: str | Path) -> None:
    if subprocess.run(command, check=False).returncode:
        sys.exit(f"Set-up failed at: {' '.join(map(str, command))}")


def _output(*command: str) -> str:
    try:
        return subprocess.run(command, capture_output=True, text=True, timeout=60).stdout
    except (OSError, subprocess.TimeoutExpired):
        return ""
