"""A stored run is a format number and named parts, each compressed JSON with arrays.

A .blend and a run folder hold the same parts, so each can open the other's.
"""

import base64
import json
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .errors import UserError, blaming
from .files import read_text, write_file

FORMAT = 1
RUN_FILE = "run.json"
# Starts the name of a part as it was before changes that no generation has followed yet.
BEFORE = "before "


@contextmanager
def refusing_damage() -> Iterator[None]:
    try:
        yield
    except (ValueError, LookupError, TypeError, AttributeError, NameError, zlib.error) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else str(error).rstrip(".")
        raise UserError(f"The run is damaged ({cause}); it has been left as it is.") from error


def check_format(version: object) -> None:
    with refusing_damage():
        if not isinstance(version, int) or version < 1:
            raise ValueError("it has no format number")
    if version > FORMAT:
        raise UserError(
            f"The run has format {version}, and this version reads format {FORMAT}: "
            "update Shape Evolution. The run has been left as it is."
        )


def before_changes(parts: dict[str, bytes]) -> dict[str, bytes] | None:
    earlier = {
        name.removeprefix(BEFORE): part for name, part in parts.items() if name.startswith(BEFORE)
    }
    shared = {name: part for name, part in parts.items() if not name.startswith(BEFORE)}
    return shared | earlier if earlier else None


def write_run(folder: Path, parts: dict[str, bytes]) -> None:
    # One file, so that it is replaced in one step.
    encoded = {name: base64.b64encode(part).decode() for name, part in parts.items()}
    write_file(folder / RUN_FILE, json.dumps({"format": FORMAT, "parts": encoded}, indent=1) + "\n")


def read_run(folder: Path) -> dict[str, bytes]:
    path = folder if folder.name == RUN_FILE else folder / RUN_FILE
    if not path.is_file():
        raise UserError(f"{folder} is not a run folder: it has no {RUN_FILE}.")
    text = read_text(path)
    with blaming(str(path)), refusing_damage():
        stored = json.loads(text)
        check_format(stored.get("format"))
        return {
            name: base64.b64decode(part, validate=True) for name, part in stored["parts"].items()
        }


def set_aside_earlier_run(folder: Path) -> Path | None:
    """Move a run that is about to be overwritten into a folder of its own, where it resumes."""
    if not (folder / RUN_FILE).exists():
        return None
    number = 1
    while (folder / f"earlier_{number}").exists():
        number += 1
    (earlier := folder / f"earlier_{number}").mkdir()
    if (folder / "population" / "designs.csv").is_file():
        (folder / "population").rename(earlier / "population")
    return (folder / RUN_FILE).rename(earlier / RUN_FILE).parent
