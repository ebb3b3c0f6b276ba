"""Typed reading of one table of a brief, with messages that name the key."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable, Sequence
from typing import Any

from .errors import UserError, suggest
from .schema import Setting

_FURTHEST = 1e8  # m from the origin: beyond any map grid


def plain(word: str) -> str:
    return word.strip().lower().replace("-", "_").replace(" ", "_")


def shown(value: Any) -> str:
    text = str(value) if isinstance(value, float) else json.dumps(value, default=str)
    return text if len(text) <= 60 else text[:57] + "..."


class Table:
    def __init__(self, data: Any, path: str, keys: Iterable[str] | None) -> None:
        """`keys` lists all that the table may hold; None leaves them unchecked."""
        self.path = path
        known = None if keys is None else list(keys)
        if not isinstance(data, dict):
            example = f", such as {{ {known[0]} = ... }}" if known else ""
            raise UserError(f"{path} must be a table{example}, not {shown(data)}.")
        self._values: dict[str, Any] = {}
        for key, value in data.items():
            if known is not None and plain(key) not in known:
                raise UserError(f"Unknown key '{self.key_path(key)}': {suggest(key, known)}")
            if plain(key) in self._values:
                raise UserError(f"{self.key_path(plain(key))} is given twice: keep one.")
            self._values[plain(key)] = value

    def __contains__(self, key: str) -> bool:
        return key in self._values

    def listed(self) -> list[str]:
        return list(self._values)

    def entries(self) -> dict[str, Any]:
        """The values as they were written, by their plain keys."""
        return dict(self._values)

    def key_path(self, key: str) -> str:
        return f"{self.path}.{key}" if self.path else key

    def refusal(self, key: str, wanted: str) -> UserError:
        if key not in self:
            return UserError(f"{self.key_path(key)} is missing: it must be {wanted}.")
        return UserError(f"{self.key_path(key)} must be {wanted}, not {shown(self._values[key])}.")

    def table(self, key: str, keys: Iterable[str] | None) -> Table:
        return Table(self._values.get(key, {}), self.key_path(key), keys)

    def tables(self, key: str, keys: Sequence[str]) -> list[Table]:
        """A list of tables, which messages count from 1."""
        entries = self._values.get(key, [])
        entries = [entries] if isinstance(entries, dict) else entries
        if not isinstance(entries, list):
            raise self.refusal(key, f"a list of tables, such as [{{ {keys[0]} = ... }}]")
        path = self.key_path(key)
        return [Table(entry, f"{path}[{n}]", keys) for n, entry in enumerate(entries, start=1)]

    def text(self, key: str, default: str = "") -> str:
        value = self._values.get(key, default)
        if isinstance(value, list) and value and all(_as_number(n) is not None for n in value):
            return " ".join(map(str, value))
        if isinstance(value, list | dict):
            raise self.refusal(key, "text in quotes")
        return str(value)

    def texts(self, key: str) -> list[str]:
        """A list, or one value in place of a list."""
        value = self._values.get(key, [])
        return list(map(str, value if isinstance(value, list) else [value]))

    def choice(self, key: str, options: Sequence[str], default: str | None = None) -> str:
        if key not in self and default is None:
            raise self.refusal(key, f"one of {', '.join(options)}")
        return self._option(key, self.text(key, default or ""), options)

    def choices(self, key: str, options: Sequence[str], most: int) -> tuple[str, ...]:
        words = self._values.get(key, [])
        if not isinstance(words, list) or len(words) > most:
            raise self.refusal(key, f"a list of up to {most} names")
        return tuple(dict.fromkeys(self._option(key, str(word), options) for word in words))

    def _option(self, key: str, word: str, options: Sequence[str]) -> str:
        if plain(word) not in options:
            raise UserError(f"{self.key_path(key)} cannot be '{word}': {suggest(word, options)}")
        return plain(word)

    def flag(self, key: str, default: bool) -> bool:
        word = plain(self.text(key, str(default)))
        if word not in ("true", "false"):
            raise self.refusal(key, "true or false")
        return word == "true"

    def number(self, key: str, low: float, high: float, unit: str = "") -> float:
        number = _as_number(self._values.get(key))
        if number is None or not low <= number <= high:
            raise self.refusal(key, f"a number from {low:,.10g} to {high:,.10g} {unit}".strip())
        return number

    def setting(self, setting: Setting) -> Any:
        key, default = setting.key, setting.default
        if key not in self:
            return default
        if setting.per_axis and (
            isinstance(default, tuple) or isinstance(self._values[key], list | tuple)
        ):
            count = len(default) if isinstance(default, tuple) else 3
            read = self.whole_numbers if setting.is_whole else self.numbers
            numbers = tuple(read(key, count, setting.low, setting.high))
            return numbers if isinstance(default, tuple) or len(set(numbers)) > 1 else numbers[0]
        if isinstance(default, str):
            options = [choice.key for choice in setting.choices]
            return self.choice(key, options) if options else self.text(key)
        if isinstance(default, bool):
            return self.flag(key, default)
        number = self.number(key, setting.low, setting.high)
        if isinstance(default, int) and not number.is_integer():
            raise self.refusal(key, "a whole number")
        return int(number) if isinstance(default, int) else number

    def settings(self, key: str, settings: Sequence[Setting], *others: str) -> dict[str, Any]:
        """`others` are keys that the table may hold too."""
        table = self.table(key, (*(setting.key for setting in settings), *others))
        return {setting.key: table.setting(setting) for setting in settings}

    def numbers(self, key: str, count: int, low: float, high: float) -> list[float]:
        numbers = _as_point(self._values[key], count)
        if numbers is None or not all(low <= number <= high for number in numbers):
            raise self.refusal(key, f"a list of {count} numbers from {low:,.10g} to {high:,.10g}")
        return numbers

    def whole_numbers(self, key: str, count: int, low: float, high: float) -> list[int]:
        numbers = self.numbers(key, count, low, high)
        if not all(number.is_integer() for number in numbers):
            raise self.refusal(key, f"a list of {count} whole numbers")
        return list(map(int, numbers))

    def vector(self, key: str) -> tuple[float, float, float]:
        point = _as_point(self._values.get(key), 3)
        if point is None:
            raise self.refusal(key, "three finite numbers, [x, y, z]")
        return point[0], point[1], point[2]

    def points(self, key: str, size: int, wanted: str) -> list[list[float]]:
        return self._points(key, self._values.get(key), size, wanted)

    def point_lists(self, key: str, size: int, wanted: str) -> list[list[list[float]]]:
        lists = self._values.get(key, [])
        if not isinstance(lists, list):
            raise self.refusal(key, wanted)
        return [self._points(key, rows, size, wanted) for rows in lists]

    def _points(self, key: str, rows: Any, size: int, wanted: str) -> list[list[float]]:
        points = [_as_point(row, size) for row in rows] if isinstance(rows, list) else [None]
        if None in points:
            raise self.refusal(key, wanted)
        return [point for point in points if point]


def _as_number(value: Any) -> float | None:
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        return None
    try:
        number = float(value.replace("−", "-") if isinstance(value, str) else value)
    except (ValueError, OverflowError):
        return None
    return number if math.isfinite(number) else None


def _as_point(value: Any, size: int) -> list[float] | None:
    if not isinstance(value, list | tuple) or len(value) != size:
        return None
    point = [n for n in map(_as_number, value) if n is not None and abs(n) <= _FURTHEST]
    return point if len(point) == size else None
