"""A design's figures as JSON, under the keys that a champion has in result.json."""

from pathlib import Path

from ...errors import UserError
from ...storage.run_store import RUN_FILE, UNFINISHED_FILE
from ..design import RESULT_FORMAT, Design
from ..tables import write_json


def write(path: Path, design: Design) -> None:
    if path.name.lower() in (RUN_FILE, UNFINISHED_FILE):
        raise UserError(f"{path.name} is the name of a stored run: choose another for the figures.")
    write_json(path, {"format": RESULT_FORMAT, **design.figures, "details": design.details})
