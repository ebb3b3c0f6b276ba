"""The values in a JSON file: one, or one on each line."""

import json
import re
from pathlib import Path
from typing import Any

from ...errors import UserError
from .files import cut_short, map_text

_GAP = re.compile(r"[\s\x1e,]*")  # RFC 8142 puts a record separator before each
_UNFINISHED = re.compile(r'("[^"]*|[\w.+-]*)\s*')


def read_values(path: Path) -> list[Any]:
    text, values, at = map_text(path), [], 0
    decoder = json.JSONDecoder(strict=False)
    while (gap := _GAP.match(text, at)) and gap.end() < len(text):
        try:
            value, at = decoder.raw_decode(text, gap.end())
        except json.JSONDecodeError as error:
            if error.pos > 0 and _UNFINISHED.fullmatch(text, error.pos):
                raise cut_short(path) from error
            raise UserError(
                f"{path.name} is not valid JSON at line {error.lineno:,}, column {error.colno:,}: "
                "mend it there, or export it again."
            ) from error
        values.append(value)
    return values


def is_city(values: list[Any]) -> bool:
    return any(isinstance(value, dict) and "CityObjects" in value for value in values[:2])
