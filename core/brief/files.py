"""Briefs as TOML files."""

import itertools
import os
import re
from pathlib import Path
from typing import Any

import tomli_w

from ..errors import UserError, blaming
from ..geometry.obj import read_obj_points, write_obj
from ..languages import SPECS
from ..languages.giving_way import as_shipped
from ..site.model import SITE_KEYS
from ..storage.file_sets import writing_together
from ..storage.files import read_text, write_file
from ..text.toml_text import parse_toml
from .model import Brief
from .paths import PATH_KEYS, locate
from .reader import read_brief
from .site_reader import MeshSource

SHIPPED = Path(__file__).parents[2] / "presets"
_LONGEST_STEM = 80  # bytes: with a mesh's name it stays within a file system's 255


def load_file(path: Path) -> Brief:
    data = parse(path)
    with blaming(str(path)):
        return read_brief(data, meshes_beside(path), path)


def meshes_beside(path: Path) -> MeshSource:
    return lambda reference, up: read_obj_points(locate(reference, path.parent), up)


def parse(path: Path) -> dict[str, Any]:
    text = read_text(path)
    with blaming(str(path)):
        data = parse_toml(text, PATH_KEYS)
    return as_shipped(data, SPECS) if path.is_relative_to(SHIPPED) else data


def save_brief(brief: Brief, path: Path) -> None:
    """Write the brief, with its script and an OBJ for each mesh beside it: all, or none."""
    data, meshes = brief.as_data(), brief.meshes()
    entries = [entry for key in SITE_KEYS for entry in data["site"].get(key, ()) if "mesh" in entry]
    stem, replaced = _cut(path.stem.replace("\\", "_").strip(' "'), _LONGEST_STEM), _names_in(path)

    def free_name(middle: str, suffix: str) -> str:
        """Return a name that no file has, unless the brief that is being replaced names it."""
        counts = itertools.chain([""], (f".{n}" for n in itertools.count(2)))
        names = (stem + middle + count + suffix for count in counts)
        return next(n for n in names if n in replaced or not os.path.lexists(path.parent / n))

    with writing_together(path.parent) as drafts:
        for number, entry in enumerate(entries, start=1):
            readable = _cut(re.sub(r"\W+", "_", entry["name"])[:40], _LONGEST_STEM)
            file_name = free_name(f".{number}.{readable}", ".obj")
            write_obj(drafts / file_name, meshes[entry["mesh"]])
            entry.update(mesh=file_name, up="y")
        if script := brief.language.text:
            text = data["design"].pop(script.text_key)
            data["design"][script.key] = free_name("", script.suffix) if text else ""
            if text:
                write_file(drafts / data["design"][script.key], text)
        data["site"] = {key: listed for key, listed in data["site"].items() if listed}
        write_file(drafts / path.name, tomli_w.dumps(data))


def _cut(name: str, most_bytes: int) -> str:
    return name.encode(errors="ignore")[:most_bytes].decode(errors="ignore")


def _names_in(path: Path) -> set[str]:
    try:
        return set(re.findall(r'"([^"\n]+)"', read_text(path)))
    except UserError:
        return set()
