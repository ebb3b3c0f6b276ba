"""Refusing to start without the bundled libraries, with the reason why they are missing."""

import re
import sys
import tomllib
from importlib.util import find_spec
from pathlib import Path

from ..core.errors import UserError

_NEEDED = (
    "numba",
    "llvmlite",
    "mapbox_earcut",
    "astral",
    "ezdxf",
    "jinja2",
    "tomli_w",
    "filelock",
    "platformdirs",
    "pyproj",
    "shapefile",
    "shapely",
)
_MANIFEST = Path(__file__).parents[1] / "blender_manifest.toml"


def require() -> None:
    if missing := [name for name in _NEEDED if find_spec(name) is None]:
        raise UserError(f"Shape Evolution cannot find the library {missing[0]}. {_remedy()}")


def _remedy() -> str:
    manifest = tomllib.loads(_MANIFEST.read_text("utf-8")) if _MANIFEST.is_file() else {}
    if "wheels" not in manifest:
        return "This is its source alone: install the zip from 'python tools/dev.py build'."
    minors = sorted(set(re.findall(r"-cp3(\d+)-", " ".join(manifest["wheels"]))))
    if str(sys.version_info.minor) not in minors:
        return (
            f"This Blender runs Python 3.{sys.version_info.minor}, but the zip is for "
            f"{' and '.join(f'3.{minor}' for minor in minors)}: use a Blender from blender.org."
        )
    return (
        f"This zip is for {manifest['platforms'][0]}: install the one that is made for this "
        "system, or if it is that one, restart Blender."
    )
