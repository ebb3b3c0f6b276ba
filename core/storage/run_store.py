"""A stored run is a format number and named parts, each compressed JSON with arrays.

A .blend and a run folder hold the same parts, so each can open the other's.
"""

import base64
import json
from pathlib import Path

from ..errors import UserError, blaming
from .files import write_file
from .stored import read_stored, refusing_damage

FORMAT = 1
RUN_FILE = "run.json"
# A run in progress, in a folder whose run.json belongs with the results that are there.
UNFINISHED_FILE = "unfinished.json"
# Starts the name of a part as it was before changes that no generation has followed yet.
BEFORE = "before "


def before_changes(parts: dict[str, bytes]) -> dict[str, bytes] | None:
    earlier = {
        name.removeprefix(BEFORE): part for name, part in parts.items() if name.startswith(BEFORE)
    }
    shared = {name: part for name, part in parts.items() if not name.startswith(BEFORE)}
    return shared | earlier if earlier else None


def write_run(folder: Path, parts: dict[str, bytes], name: str = RUN_FILE) -> None:
    # One file, so that it is replaced in one step.
    encoded = {name: base64.b64encode(part).decode() for name, part in parts.items()}
    write_file(folder / name, json.dumps({"format": FORMAT, "parts": encoded}, indent=1) + "\n")


def find_run(chosen: Path) -> Path:
    """Return a run's file itself, or the latest in a folder."""
    is_run = chosen.name in (RUN_FILE, UNFINISHED_FILE)
    for path in (*[chosen] * is_run, chosen / UNFINISHED_FILE, chosen / RUN_FILE):
        if path.is_file():
            return path
    raise UserError(f"{chosen} is not a run folder: it has no {RUN_FILE}.")


def read_run(chosen: Path) -> dict[str, bytes]:
    with blaming(str(path := find_run(chosen))), refusing_damage():
        parts = read_stored(path, FORMAT)["parts"]
        return {name: base64.b64decode(part, validate=True) for name, part in parts.items()}
