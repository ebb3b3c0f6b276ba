"""Presets are briefs in two folders: the one that ships, and the user's own."""

import os
import re
from pathlib import Path
from typing import NamedTuple

from ..errors import UserError, suggest
from ..files import user_folder
from .files import load_file, parse, save_brief
from .model import Brief

_SHIPPED = Path(__file__).parents[2] / "presets"
DEFAULT_PRESET = "city_site"
KINDS = ("practice", "own", "study")


class Preset(NamedTuple):
    key: str
    name: str
    description: str
    language: str
    kind: str
    path: Path


def own_folder() -> Path:
    """Outside the install folder, so that it outlives an upgrade. An office can share one."""
    return Path(os.environ.get("SHAPE_EVOLUTION_PRESETS") or user_folder("settings") / "presets")


def presets() -> dict[str, Preset]:
    """The default first, then in the order of KINDS."""
    shipped = [_listed(path, own=False) for path in sorted(_SHIPPED.glob("*.toml"))]
    taken = {preset.key for preset in shipped}
    own = [_listed(path, own=True) for path in sorted(own_folder().glob("*.toml"))]
    own = [p._replace(key=f"own_{p.key}") if p.key in taken else p for p in own]
    found = sorted(shipped + own, key=lambda p: (p.key != DEFAULT_PRESET, KINDS.index(p.kind)))
    return {preset.key: preset for preset in found}


def load_preset(name: str) -> Brief:
    return load_file(_preset_path(name))


def _preset_path(name: str) -> Path:
    known = presets()
    if _key(name) not in known:
        raise UserError(f"There is no preset '{name}': {suggest(name, known)}")
    return known[_key(name)].path


def load_brief(source: str) -> Brief:
    return load_file(find_brief(source, Path()))


def find_brief(source: str, folder: Path) -> Path:
    """A TOML file by its path from the folder, or else a preset by its name."""
    return folder / source if names_file(source, folder) else _preset_path(source)


def names_file(source: str, folder: Path) -> bool:
    path = Path(source)
    return (folder / path).is_file() or bool(path.suffix) or len(path.parts) > 1


def save_preset(brief: Brief, replace: bool) -> Path:
    key = _key(brief.name)
    existing = presets().get(key)
    if not key:
        raise UserError("A preset needs a name with a letter or a digit in it.")
    if existing and existing.kind != "own":
        raise UserError(f"'{brief.name}' is the name of a built-in preset: choose another.")
    if existing and not replace:
        raise UserError(f"You have a preset '{brief.name}': choose another name, or tick Replace.")
    path = existing.path if existing else own_folder() / f"{key}.toml"
    save_brief(brief, path)
    return path


def _key(name: str) -> str:
    return re.sub(r"\W+", "_", name.lower()).strip("_")[:80]


def _listed(path: Path, own: bool) -> Preset:
    try:
        data = parse(path)
    except UserError as error:  # one bad file must not hide the others
        data = {"description": str(error)}
    kind = "own" if own else "study" if data.get("study") else "practice"
    texts = data.get("name", path.stem), data.get("description", ""), data.get("language", "")
    name, description, language = map(str, texts)
    return Preset(_key(path.stem), name, description, language, kind, path)
