"""The `[design]` table: a language's settings, and its script, its list or its outlines."""

from pathlib import Path
from typing import Any

from .. import limits
from ..errors import UserError, blaming
from ..languages.protocol import LanguageSpec
from ..schema import Listing, Script, Settings
from ..storage.files import read_text
from ..text.decoding import plain_text
from ..text.table import Table
from .paths import file_or_named, is_there, path_by_name


def read_design(top: Table, language: LanguageSpec, brief_path: Path | None) -> dict[str, Any]:
    script, listing = language.text, language.listing
    others = [
        *((script.key, script.text_key) if script else ()),
        *((listing.key,) if listing else ()),
        *(("outline", "upper_outlines", "court", "level") if language.has_outline else ()),
    ]
    design, table = top.settings("design", language.settings, *others), top.table("design", None)
    if script:
        design |= _read_script(table, script, brief_path)
    if language.has_outline:
        design |= _read_outlines(table)
        design["storeys"] = max(design["storeys"], 1 + len(design["upper_outlines"]))
    if listing:
        design[listing.key] = _read_listing(table, listing, design)
    return language.complete(design)


def _read_script(table: Table, script: Script, brief_path: Path | None) -> dict[str, str]:
    name, text = table.text(script.key).strip(), plain_text(table.text(script.text_key))
    if name and script.text_key not in table:
        with blaming(table.key_path(script.key)):
            text = read_text(_script_path(name, script, brief_path))
    if name or text:
        with blaming(name or table.key_path(script.text_key)):
            script.check(text)
    return {script.key: name, script.text_key: text}


def _script_path(name: str, script: Script, brief_path: Path | None) -> Path:
    ready_made = {path.stem: path for path in script.ready_paths()}
    stem, noun = name.lower().removesuffix(script.suffix), f"ready-made {script.label.lower()}"
    if brief_path is None:
        return path_by_name(stem, ready_made, noun)
    path = file_or_named(name, brief_path.parent, lambda: ready_made, noun)
    # One that is named with its suffix may still be ready-made.
    return path if is_there(path) else ready_made.get(stem, path)


def _read_outlines(table: Table) -> dict[str, Any]:
    wanted = "its corners in order, [[x, y], [x, y], [x, y], [x, y]]"
    ground = table.points("outline", 2, wanted) if "outline" in table else []
    upper = table.point_lists("upper_outlines", 2, f"a list that has, for each floor, {wanted}")
    # Only a brief that has a court holds the key, so that no other's digest changes.
    court = {"court": table.points("court", 2, wanted)} if "court" in table else {}
    if not ground and (upper or court or "outline" in table):
        raise table.refusal("outline", wanted)
    limits.OUTLINE_POINTS.check("An outline", max(map(len, (ground, *upper, *court.values()))))
    level = table.number("level", -1e4, 1e4, "m") if "level" in table else 0.0
    return {"outline": ground, "upper_outlines": upper, "level": level, **court}


def _read_listing(table: Table, listing: Listing, design: Settings) -> list[dict[str, Any]]:
    limit = limits.Limit(listing.most, "entries", "list fewer")
    entries = table.tables(listing.key, [column.key for column in listing.columns], limit)
    rows = []
    for entry in entries:
        name = entry.text(listing.columns[0].key)
        with blaming(f"{listing.label} '{name}'" if name else listing.label):
            for key in listing.brief_columns:
                if key not in entry:
                    raise UserError(f"it has no {key}: give {entry.key_path(key)}.")
            rows.append({column.key: entry.setting(column) for column in listing.columns})
    return rows or listing.usual(design)
