"""The wheels that go into each platform's zip. Blender brings its own numpy and certifi."""

from __future__ import annotations

import hashlib
import os
import platform
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pythons

_NUMBA = ("numba==0.68.1", "llvmlite==0.50.0")
_SHAPELY = "shapely==2.1.2"  # the last for Blender 4.2's numpy
_USUAL = (*_NUMBA, "pyproj==3.7.2", _SHAPELY)
_FIRST_FOR_WINDOWS_ON_ARM = (*_NUMBA, "pyproj==3.7.2", "shapely==2.2.0")
_LAST_FOR_INTEL_MACS = ("numba==0.62.1", "llvmlite==0.45.1", "pyproj==3.6.1", _SHAPELY)
_OTHERS = ("jinja2==3.1.6", "markupsafe==3.0.4", "mapbox-earcut==2.1.0", "tomli-w==1.2.0")
# These need no compiled part, so one wheel of each serves every Python.
_PURE = (
    "astral==3.2",
    "ezdxf==1.4.5",
    "filelock==4.7.0",
    "fonttools==4.69.1",
    "platformdirs==4.16.0",
    "pyparsing==3.3.4",
    "pyshp==3.2.0",
    "typing-extensions==4.16.0",
)
_PURE_ON_WINDOWS = (*_PURE, "tzdata==2026.6")  # astral asks for it there
_CACHE = Path(__file__).resolve().parents[1] / "build" / "wheels"


class Platform(NamedTuple):
    tags: tuple[str, ...]
    compiled: tuple[str, ...] = _USUAL
    pythons: tuple[str, ...] = pythons.BLENDERS
    pure: tuple[str, ...] = _PURE


PLATFORMS = {
    "linux-x64": Platform(
        ("manylinux_2_28_x86_64", "manylinux_2_27_x86_64", "manylinux2014_x86_64")
    ),
    "windows-x64": Platform(("win_amd64",), pure=_PURE_ON_WINDOWS),
    "windows-arm64": Platform(
        ("win_arm64",), _FIRST_FOR_WINDOWS_ON_ARM, ("3.13",), _PURE_ON_WINDOWS
    ),
    "macos-arm64": Platform(("macosx_14_0_arm64",)),
    "macos-x64": Platform(("macosx_11_0_x86_64",), _LAST_FOR_INTEL_MACS, ("3.11",)),
}


def this_platform() -> str:
    system = {"win32": "windows", "darwin": "macos"}.get(sys.platform, "linux")
    return f"{system}-{'arm64' if platform.machine().lower() in ('arm64', 'aarch64') else 'x64'}"


def fetch(name: str) -> dict[str, Path]:
    """Download a platform's wheels, once. Returns each by the name that it takes in the zip."""
    if name not in PLATFORMS:
        sys.exit(f"There is no zip for {name}: choose --platform from {', '.join(PLATFORMS)}.")
    target = PLATFORMS[name]
    found = download(target.pure, target.pythons[0], ("any",))
    for python in target.pythons:
        found += download((*target.compiled, *_OTHERS), python, target.tags)
    # Early Blender 4.2 ignores a wheel's Python version, and of two twins installs the one whose
    # name sorts last. A build number sorts the 3.13 wheel first; later Blenders choose properly.
    build = "-0" if len(target.pythons) > 1 else ""
    return {wheel.name.replace("-cp313-cp313-", f"{build}-cp313-cp313-"): wheel for wheel in found}


def download(requirements: tuple[str, ...], python: str, tags: tuple[str, ...]) -> list[Path]:
    key = hashlib.sha256(repr((requirements, python, tags)).encode()).hexdigest()[:8]
    folder = _CACHE / f"{tags[0]}-{python}-{key}"
    if not folder.is_dir():
        print(f"Downloading wheels for Python {python} on {tags[0]}.", file=sys.stderr)
        _CACHE.mkdir(parents=True, exist_ok=True)
        # Not by tempfile, which on Windows tries for hours where it may not write.
        draft = _CACHE / f".draft-{os.getpid()}"
        try:
            command = [sys.executable, "-m", "pip", "download", "--quiet", "--no-deps"]
            command += ["--only-binary=:all:", f"--python-version={python}", f"--dest={draft}"]
            command += ["--disable-pip-version-check", *(f"--platform={tag}" for tag in tags)]
            done = subprocess.run([*command, *requirements], capture_output=True, text=True)
            if done.returncode:
                sys.exit(f"{done.stderr}The wheels could not be downloaded.")
            if not folder.is_dir():  # another build may have been quicker
                draft.rename(folder)
        finally:
            shutil.rmtree(draft, ignore_errors=True)
    return sorted(folder.glob("*.whl"))
