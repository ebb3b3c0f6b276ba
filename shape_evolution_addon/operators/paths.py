"""The path that an operator was given."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import bpy
from bpy.props import StringProperty

from ...core.brief.paths import is_there, locate
from ...core.errors import UserError

# From 4.5 on, Blender warns of "//" in any path that does not say that it takes one.
BLEND_RELATIVE: Any = {"PATH_SUPPORTS_BLEND_RELATIVE"} if bpy.app.version >= (4, 5) else set()


def file_properties(*shown: str, more: Iterable[str] = ()) -> dict[str, Any]:
    """Return the arguments for a file browser that lists these names or endings, or else all."""
    glob = ";".join(f"*{each}" if each.startswith(".") else each for each in shown)
    options: Any = {"HIDDEN", "SKIP_PRESET", *BLEND_RELATIVE, *more}
    path = StringProperty(name="File Path", maxlen=1024, subtype="FILE_PATH", options=options)
    listed = StringProperty(default=glob, options={"HIDDEN"})
    return {"filepath": path, **({"filter_glob": listed} if shown else {})}


def path_to_read(text: str) -> Path:
    return locate(str(_absolute(text)), Path())


def path_to_write(text: str, suffix: str = "") -> Path:
    path = _absolute(text)
    if text.strip().endswith(("/", "\\")) or (is_there(path) and path.is_dir()):
        raise UserError(f"{path} is a folder: give a file's name as well.")
    return Path(bpy.path.ensure_ext(str(path), suffix))


def _absolute(text: str) -> Path:
    # Windows' Copy as Path adds quotes.
    text = text.strip().strip('"')
    if not text:
        raise UserError("No file is chosen: choose one.")
    if text.startswith("//") and not bpy.data.filepath:
        raise UserError(f"'{text}' is beside the .blend file, which is not saved yet: save it.")
    return Path(bpy.path.native_pathsep(bpy.path.abspath(text))).absolute()
