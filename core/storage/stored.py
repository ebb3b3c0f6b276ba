"""What runs and studies share as stored things: a format number, and the chance of damage."""

import json
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..errors import UserError

LARGEST_FILE = 2 * 10**9  # bytes
# All that code can raise on values of the wrong type, shape or size.
DAMAGE = (
    ValueError,
    LookupError,
    TypeError,
    AttributeError,
    OverflowError,
    RecursionError,
    zlib.error,
)


@contextmanager
def refusing_damage(subject: str = "run") -> Iterator[None]:
    try:
        yield
    except DAMAGE as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else str(error).rstrip(".")
        raise UserError(
            f"The {subject} is damaged ({cause[:200]}); it has been left as it is."
        ) from error


def require(is_sound: Any, fault: str) -> None:
    """Raise the fault as damage, for `refusing_damage` to explain."""
    if not is_sound:
        raise ValueError(fault)


def check_format(version: Any, newest: int, subject: str = "run") -> None:
    with refusing_damage(subject):
        require(type(version) is int and version >= 1, "it has no format number")
    if version > newest:
        raise UserError(
            f"The {subject} has format {version}, and this version reads format {newest}: "
            f"update Shape Evolution. The {subject} has been left as it is."
        )


def read_stored(path: Path, newest: int, subject: str = "run") -> dict[str, Any]:
    """Read a JSON file, unless its format is newer than this version reads."""
    try:
        if (size := path.stat().st_size) > LARGEST_FILE:
            raise UserError(
                f"The {subject} takes {size / 1e9:.1f} GB, and {LARGEST_FILE / 1e9:g} GB is the "
                "limit."
            )
        raw = path.read_bytes()
    except OSError as error:
        raise UserError(f"It cannot be read: {error.strerror}.") from error
    with refusing_damage(subject):
        stored: dict[str, Any] = json.loads(raw)
        check_format(stored.get("format"), newest, subject)
    return stored
