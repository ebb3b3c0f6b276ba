"""Briefs as TOML files, and the presets that ship as such files."""

import re
import tomllib
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import tomli_w

from ..errors import UserError, blaming, suggest
from ..files import read_text, write_file
from ..geometry.mesh import Mesh
from ..geometry.obj import read_obj, write_obj
from .model import Brief
from .reader import read_brief

_PRESETS = Path(__file__).parents[2] / "presets"
DEFAULT_PRESET = "city_site"


class Preset(NamedTuple):
    key: str
    name: str
    description: str
    language: str
    study: bool


@cache
def presets() -> dict[str, Preset]:
    """The default first, then the other practice presets, then the studies."""
    found = []
    for path in sorted(_PRESETS.glob("*.toml")):
        data = _parse(path)
        study = data.get("study", False)
        found.append(Preset(path.stem, data["name"], data["description"], data["language"], study))
    found.sort(key=lambda preset: (preset.key != DEFAULT_PRESET, preset.study))
    return {preset.key: preset for preset in found}


def load_preset(name: str) -> Brief:
    key = name.strip().lower()
    if key not in presets():
        raise UserError(f"There is no preset '{name}': {suggest(name, presets())}")
    return load_file(_PRESETS / f"{key}.toml")


def load_brief(source: str) -> Brief:
    """A TOML file, or else a preset by its name."""
    path = Path(source)
    if path.is_file() or path.suffix or len(path.parts) > 1:
        return load_file(path)
    return load_preset(source)


def load_file(path: Path) -> Brief:
    def mesh_beside(reference: str, up: str) -> Mesh:
        return read_obj(path.parent / reference.replace("\\", "/"), up)

    data = _parse(path)
    with blaming(str(path)):
        return read_brief(data, mesh_beside, name=path.stem)


def _parse(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(read_text(path))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise UserError(f"{path} is not valid TOML: {error}.") from error


def save_brief(brief: Brief, path: Path) -> None:
    """Write the brief, with an OBJ beside it for each mesh."""
    data = brief.as_data()
    meshes = brief.meshes()
    entries = [entry for listed in data["site"].values() for entry in listed if "mesh" in entry]
    for number, entry in enumerate(entries, start=1):
        readable = re.sub(r"\W+", "_", entry["name"])[:40]
        file_name = f"{path.stem}.{number}.{readable}.obj"
        write_obj(path.with_name(file_name), meshes[entry["mesh"]])
        entry.update(mesh=file_name, up="y")
    data["site"] = {key: listed for key, listed in data["site"].items() if listed}
    write_file(path, tomli_w.dumps(data))
