"""Briefs as TOML files."""

import re
import tomllib
from pathlib import Path
from typing import Any

import tomli_w

from ..errors import UserError, blaming
from ..files import read_text, write_file
from ..geometry.obj import read_obj, write_obj
from ..site.model import SITE_KEYS
from .model import Brief
from .reader import read_brief
from .site_reader import MeshSource


def load_file(path: Path) -> Brief:
    data = parse(path)
    with blaming(str(path)):
        return read_brief(data, meshes_beside(path), path)


def meshes_beside(path: Path) -> MeshSource:
    return lambda reference, up: read_obj(path.parent / reference.replace("\\", "/"), up)


def parse(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(read_text(path))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise UserError(f"{path} is not valid TOML: {error}.") from error


def save_brief(brief: Brief, path: Path) -> None:
    """Write the brief, with an OBJ beside it for each mesh."""
    data = brief.as_data()
    meshes = brief.meshes()
    entries = [entry for key in SITE_KEYS for entry in data["site"][key] if "mesh" in entry]
    for number, entry in enumerate(entries, start=1):
        readable = re.sub(r"\W+", "_", entry["name"])[:40]
        file_name = f"{path.stem}.{number}.{readable}.obj"
        write_obj(path.with_name(file_name), meshes[entry["mesh"]])
        entry.update(mesh=file_name, up="y")
    if script := brief.language.text:
        text = data["design"].pop(script.text_key)
        data["design"][script.key] = f"{path.stem}{script.suffix}" if text else ""
        if text:
            write_file(path.with_name(data["design"][script.key]), text)
    data["site"] = {key: listed for key, listed in data["site"].items() if listed}
    write_file(path, tomli_w.dumps(data))
