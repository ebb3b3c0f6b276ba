"""The `[design]` table: a language's settings, and its script, its list or its outlines."""

from pathlib import Path
from typing import Any

from ..errors import UserError, blaming
from ..files import read_text
from ..languages.protocol import LanguageSpec
from ..schema import Listing, Script, Settings
from ..table import Table

OUTLINE_KEYS = ("outline", "upper_outlines", "level")
_MOST_POINTS = 5000  # in an outline, with those along its sides


def read_design(top: Table, language: LanguageSpec, brief_path: Path | None) -> dict[str, Any]:
    script, listing = language.text, language.listing
    others = [
        *((script.key, script.text_key) if script else ()),
        *((listing.key,) if listing else ()),
        *(OUTLINE_KEYS if language.has_outline else ()),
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
    name, text = table.text(script.key).strip(), table.text(script.text_key)
    if name and script.text_key not in table:
        path = (brief_path.parent if brief_path else Path()) / name.replace("\\", "/")
        ready_made = script.library / f"{path.stem.lower()}{script.suffix}"
        is_ready_made = name.lower() in (ready_made.name, ready_made.stem) and ready_made.is_file()
        is_own = brief_path is not None and (path.is_file() or not is_ready_made)
        with blaming(table.key_path(script.key)):
            text = read_text(path if is_own else ready_made) if is_own or is_ready_made else ""
    if name or text:
        with blaming(name or table.key_path(script.text_key)):
            script.check(text)
    return {script.key: name, script.text_key: text}


def _read_outlines(table: Table) -> dict[str, Any]:
    wanted = "its corners in order, [[x, y], [x, y], [x, y], [x, y]]"
    ground = table.points("outline", 2, wanted) if "outline" in table else []
    upper = table.point_lists("upper_outlines", 2, f"a list that has, for each floor, {wanted}")
    if not ground and (upper or "outline" in table):
        raise table.refusal("outline", wanted)
    if max(map(len, (ground, *upper))) > _MOST_POINTS:
        raise UserError(f"An outline has over {_MOST_POINTS:,} points: keep only its corners.")
    level = table.number("level", -1e4, 1e4, "m") if "level" in table else 0.0
    return {"outline": ground, "upper_outlines": upper, "level": level}


def _read_listing(table: Table, listing: Listing, design: Settings) -> list[dict[str, Any]]:
    entries = table.tables(listing.key, [column.key for column in listing.columns])
    if len(entries) > listing.most:
        raise UserError(
            f"{table.key_path(listing.key)} has {len(entries)} entries, "
            f"and {listing.most} is the limit."
        )
    rows = []
    for entry in entries:
        name = entry.text(listing.columns[0].key)
        with blaming(f"{listing.label} '{name}'" if name else listing.label):
            for key in listing.brief_columns:
                if key not in entry:
                    raise UserError(f"it has no {key}: give {entry.key_path(key)}.")
            rows.append({column.key: entry.setting(column) for column in listing.columns})
    return rows or listing.usual(design)
