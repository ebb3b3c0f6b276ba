"""Presets are briefs in two folders: the one that ships, and the user's own."""

import os
import re
from pathlib import Path
from typing import NamedTuple

from ..errors import UserError
from ..storage.files import user_folder
from ..text.table import plain
from .files import SHIPPED, load_file, parse, save_brief
from .model import Brief
from .paths import file_or_named, key_of, path_by_name

DEFAULT_PRESET = "city_site"
KINDS = ("practice", "own", "study")
_WINDOWS_DEVICES = r"con|prn|aux|nul|(com|lpt)[0-9]"


class Preset(NamedTuple):
    key: str
    name: str
    description: str
    language: str
    kind: str
    path: Path


def own_folder() -> Path:
    """Return the user's folder, which outlives an upgrade, and which an office can share."""
    return Path(os.environ.get("SHAPE_EVOLUTION_PRESETS") or user_folder("settings") / "presets")


def presets() -> dict[str, Preset]:
    """Return all by their keys: the default first, then in the order of KINDS."""
    shipped = [_listed(path, own=False) for path in briefs_in(SHIPPED)]
    taken = {preset.key for preset in shipped}
    own = [_listed(path, own=True) for path in briefs_in(own_folder())]
    own = [p._replace(key=f"own_{p.key}") if p.key in taken else p for p in own]
    found = sorted(shipped + own, key=lambda p: (p.key != DEFAULT_PRESET, KINDS.index(p.kind)))
    return {preset.key: preset for preset in found}


def briefs_in(folder: Path) -> list[Path]:
    """List a folder's briefs, but not the hidden copies that macOS leaves on a shared disk."""
    return sorted(folder.glob("[!.]*.[tT][oO][mM][lL]"))


def load_preset(name: str) -> Brief:
    return load_file(path_by_name(name, _preset_paths(), "preset"))


def load_brief(source: str) -> Brief:
    return load_file(find_brief(source, Path()))


def find_brief(source: str, folder: Path) -> Path:
    """Find a TOML file by its path from the folder, or else a preset by its name."""
    return file_or_named(source, folder, _preset_paths, "preset")


def _preset_paths() -> dict[str, Path]:
    return {key: preset.path for key, preset in presets().items()}


def save_preset(brief: Brief, replace: bool) -> Path:
    key = key_of(brief.name)
    existing = presets().get(key)
    if not key:
        raise UserError("A preset needs a name with a letter or a digit in it.")
    if existing and existing.kind != "own":
        raise UserError(f"'{brief.name}' is the name of a built-in preset: choose another.")
    if existing and not replace:
        raise UserError(f"You have a preset '{brief.name}': choose another name, or tick Replace.")
    if re.fullmatch(_WINDOWS_DEVICES, key):
        raise UserError(f"Windows allows no file called '{brief.name}': choose another name.")
    path = existing.path if existing else own_folder() / f"{key}.toml"
    save_brief(brief, path)
    return path


def _listed(path: Path, own: bool) -> Preset:
    try:
        data = parse(path)
    except UserError as error:  # one bad file must not hide the others
        data = {"description": str(error)}
    data = {plain(key): value for key, value in data.items()}
    kind = "own" if own else "study" if data.get("study") else "practice"
    texts = data.get("name", path.stem), data.get("description", ""), data.get("language", "")
    name, description, language = map(str, texts)
    return Preset(key_of(path.stem), name, description, plain(language), kind, path)
