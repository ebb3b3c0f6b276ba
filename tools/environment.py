"""The checkout's own Python environments, and the Blender to try things in."""

from __future__ import annotations

import hashlib
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pythons

ROOT = Path(__file__).resolve().parents[1]
# Most of the time would go on bytecode for files that are never imported.
PIP_INSTALL = ("-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-compile")
_BPY_LIBRARIES = (
    *("libgl1", "libsm6", "libice6", "libx11-6", "libxext6"),
    *("libxfixes3", "libxi6", "libxkbcommon0", "libxrender1"),
    *("libgomp1", "libxxf86vm1"),  # for 4.2
)
_BLENDER_PROBE = "import bpy, sys; print('Versions', *bpy.app.version[:2], *sys.version_info[:2])"


def ensure_environment() -> Path:
    """Make or refresh `.venv`, and return its Python."""
    return _ensure(ROOT / ".venv", 700, ["--editable", f"{ROOT}[dev]"], has_bpy=True)


def ensure_peers() -> Path:
    """The same for the programs that we race, which stay out of `.venv`."""
    return _ensure(ROOT / "build" / "peers", 200, ["--editable", f"{ROOT}[peers]"])


def ensure_builder() -> Path:
    """The same for building a zip, which needs next to nothing."""
    return _ensure(ROOT / "build" / "builder", 1, ["tomli-w"])


def ensure_bare_bpy(base: list[str], bpy: str, numpy: str) -> Path:
    """The same for a bpy with none of our libraries, as a new Blender is."""
    wanted = [f"bpy=={bpy}", f"numpy=={numpy}"]
    return _ensure(ROOT / "build" / f"bpy-{bpy}", 550, wanted, has_bpy=True, base=base)


def python_in(folder: Path) -> Path:
    return folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def _ensure(
    folder: Path,
    megabytes: int,
    wanted: list[str],
    has_bpy: bool = False,
    base: list[str] | None = None,
) -> Path:
    python, stamp = python_in(folder), folder / "installed"
    declared = (ROOT / "pyproject.toml").read_bytes() if "--editable" in wanted else b""
    key = hashlib.sha256(declared + repr(wanted).encode()).hexdigest()
    if python.exists() and stamp.exists() and stamp.read_text() == key:
        return python
    if not python.exists():
        # If the Python that it was made with has gone, the dead links would be in the way.
        _must(*(base or base_python()), "-m", "venv", *["--clear"] * stamp.exists(), folder)
    print(f"Setting up {folder.name}: up to {megabytes} MB to download.", file=sys.stderr)
    if not pythons.can_import("pip", python):
        _must(python, "-m", "ensurepip")
    _must(python, *PIP_INSTALL, *wanted)
    if has_bpy:
        _see_to_bpy(python)
    stamp.write_text(key)
    return python


def base_python() -> list[str]:
    """One that bpy exists for, if there is any."""
    without_pip = []
    for version in (*pythons.BLENDERS, *pythons.OTHERS):
        for command in pythons.find(version):
            if pythons.can_import("ensurepip", *command):
                return command
            without_pip.append((version, command))
    if not without_pip:
        sys.exit("Found no Python from 3.11 to 3.14: install 3.11 or 3.13, and try again.")
    version, command = without_pip[0]
    # Debian and Ubuntu ship that part of Python apart.
    if not _install_from_debian("Python cannot make an environment", f"python{version}-venv"):
        sys.exit(1)
    return command


def _see_to_bpy(python: Path) -> None:
    if not pythons.output(python, "-m", "pip", "show", "bpy"):
        print(
            "Blender's Python module does not exist for this Python or processor, so all that "
            "needs it is left out. For the rest, install Python 3.11 or 3.13 and delete .venv.",
            file=sys.stderr,
        )
    elif not pythons.can_import("bpy", python):
        _install_from_debian("Blender's Python module will not load", *_BPY_LIBRARIES)


def _install_from_debian(fault: str, *packages: str) -> bool:
    """Without the right to do that, say how."""
    install = ["apt-get", "install", "--yes", "--no-install-recommends", *packages]
    if shutil.which("apt-get") and os.geteuid() == 0:
        _must("apt-get", "update", "-qq")
        _must(*install)
        return True
    print(f"{fault}. On Debian or Ubuntu, run: sudo {' '.join(install)}", file=sys.stderr)
    return False


def find_blender() -> str | None:
    """A Blender that the zip suits: the one that $BLENDER names, or one in a usual place."""
    installed = Path("C:/Program Files/Blender Foundation").glob("*/blender.exe")
    candidates = [
        os.environ.get("BLENDER"),
        shutil.which("blender"),
        "/Applications/Blender.app/Contents/MacOS/Blender",
        *map(str, sorted(installed, reverse=True)),
    ]
    for blender in filter(None, candidates):
        said = pythons.output(blender, "-b", "--factory-startup", "--python-expr", _BLENDER_PROBE)
        if found := re.search(r"Versions (\d+) (\d+) (\d+) (\d+)", said):
            version, python = (int(found[1]), int(found[2])), f"{found[3]}.{found[4]}"
            if version >= (4, 2) and python in pythons.BLENDERS:
                return blender
    return None


def has_display() -> bool:
    return sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY")))


def _must(*command: str | Path) -> None:
    if subprocess.run(command, check=False).returncode:
        sys.exit(f"Set-up failed at: {' '.join(map(str, command))}")
