"""The wheels that go into each platform's zip. Blender brings its own numpy."""

import hashlib
import platform
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

_NUMBA = ("numba==0.68.1", "llvmlite==0.50.0")
_LAST_NUMBA_FOR_INTEL_MACS = ("numba==0.62.1", "llvmlite==0.45.1")
_OTHERS = ("jinja2==3.1.6", "markupsafe==3.0.4", "mapbox-earcut==2.1.0", "tomli-w==1.2.0")
# These need no compiled part, so one wheel of each serves every Python.
_PURE = (
    "astral==3.2",
    "ezdxf==1.4.5",
    "fonttools==4.69.1",
    "pyparsing==3.3.4",
    "typing-extensions==4.16.0",
)
_CACHE = Path(__file__).resolve().parents[1] / "build" / "wheels"


class Platform(NamedTuple):
    tags: tuple[str, ...]
    numba: tuple[str, ...] = _NUMBA
    pythons: tuple[str, ...] = ("3.11", "3.13")  # Blender 4.2 to 5.0, and 5.1 onwards


PLATFORMS = {
    "linux-x64": Platform(
        ("manylinux_2_28_x86_64", "manylinux_2_27_x86_64", "manylinux2014_x86_64")
    ),
    "windows-x64": Platform(("win_amd64",)),
    "windows-arm64": Platform(("win_arm64",), pythons=("3.13",)),
    "macos-arm64": Platform(("macosx_14_0_arm64",)),
    "macos-x64": Platform(("macosx_11_0_x86_64",), _LAST_NUMBA_FOR_INTEL_MACS, ("3.11",)),
}
DEFAULT_PLATFORM = "linux-x64"


def this_platform() -> str:
    system = {"win32": "windows", "darwin": "macos"}.get(sys.platform, "linux")
    return f"{system}-{'arm64' if platform.machine().lower() in ('arm64', 'aarch64') else 'x64'}"


def fetch(name: str) -> dict[str, Path]:
    """Download a platform's wheels, once. Returns each by the name that it takes in the zip."""
    target = PLATFORMS[name]
    requirements = (*target.numba, *_OTHERS)
    key = hashlib.sha256(repr((target, requirements, _PURE)).encode()).hexdigest()[:8]
    folder = _CACHE / f"{name}-{key}"
    if not (folder / "complete").exists():
        wanted = [(python, target.tags, requirements) for python in target.pythons]
        for python, tags, names in (*wanted, (target.pythons[0], ("any",), _PURE)):
            command = [sys.executable, "-m", "pip", "download", "--quiet", "--no-deps"]
            command += ["--only-binary=:all:", f"--python-version={python}", f"--dest={folder}"]
            command += [f"--platform={tag}" for tag in tags]
            subprocess.run([*command, *names], check=True)
        (folder / "complete").touch()
    # Early Blender 4.2 ignores a wheel's Python version, and of two twins installs the one whose
    # name sorts last. A build number sorts the 3.13 wheel first; later Blenders choose properly.
    return {
        wheel.name.replace("-cp313-cp313-", "-0-cp313-cp313-"): wheel
        for wheel in sorted(folder.glob("*.whl"))
    }
