"""Typed reading of one table of a brief, with messages that name the key."""

from __future__ import annotations

import json
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache, partial
from typing import Any

from ..errors import UserError, blaming, clipped, suggest
from ..limits import FURTHEST, Limit
from ..schema import Setting
from .numerals import DOTTED_THOUSANDS, USE_POINTS, as_hours, as_number, doubt_about

_UNSTORABLE = re.compile("[\0\ud800-\udfff]")  # in Blender, or in a file


@lru_cache(1024)  # a town's entries have the same few keys
def plain(word: str) -> str:
    """Return a key or a choice in the one spelling that the code knows."""
    word = unicodedata.normalize("NFKC", word[:200]).strip().lower()
    return re.sub(r"[\s\u2010-\u2013-]+", "_", word)


def shown(value: Any) -> str:
    is_float = isinstance(value, float)
    return clipped(str(value) if is_float else json.dumps(value, default=str, ensure_ascii=False))


class Table:
    """A Table may hold only its `keys`, unless they are None. `path` is what messages call it."""

    def __init__(self, data: Any, path: str, keys: Iterable[str] | None) -> None:
        self.path, self.is_object = path, False
        known = None if keys is None else list(keys)
        if not isinstance(data, dict):
            example = f", such as {{ {known[0]} = ... }}" if known else ""
            raise UserError(f"{path} must be a table{example}, not {shown(data)}.")
        self._values: dict[str, Any] = {}
        for key, value in data.items():
            if known is not None and plain(key) not in known:
                raise UserError(
                    f"Unknown key '{self.key_path(clipped(key))}': {suggest(key, known)}"
                )
            if plain(key) in self._values:
                raise UserError(f"{self.key_path(plain(key))} is given twice: keep one.")
            self._values[plain(key)] = value

    def __contains__(self, key: str) -> bool:
        return key in self._values

    def entries(self) -> dict[str, Any]:
        """Return the values as they were written, by their plain keys."""
        return dict(self._values)

    def key_path(self, key: str) -> str:
        return f"{self.path}{': ' if self.is_object else '.'}{key}" if self.path else key

    def refusal(self, key: str, wanted: str, cure: str = "") -> UserError:
        if key not in self:
            return UserError(f"{self.key_path(key)} is missing: it must be {wanted}.")
        value = self._values[key]
        parts = value if isinstance(value, list) else [value]
        cure = cure or next(filter(None, map(doubt_about, parts)), "")
        ending = f": {cure}." if cure else "."
        return UserError(f"{self.key_path(key)} must be {wanted}, not {shown(value)}{ending}")

    def check_format(self, subject: str, known: int) -> None:
        """Refuse a newer format. Call it first, as unknown keys give misleading messages."""
        if "format" in self and (version := self.number("format", 1, 1e6)) > known:
            raise UserError(
                f"{subject} has format {version:g}, and this version reads format {known}: "
                "update Shape Evolution."
            )

    def table(self, key: str, keys: Iterable[str] | None) -> Table:
        return Table(self._values.get(key, {}), self.key_path(key), keys)

    def tables(
        self, key: str, keys: Sequence[str], limit: Limit | None = None, are_objects: bool = False
    ) -> list[Table]:
        """Return a list of tables, which messages count from 1, or name if they are objects."""
        entries = self._values.get(key, [])
        entries = [entries] if isinstance(entries, dict) else entries
        if not isinstance(entries, list):
            raise self.refusal(key, f"a list of tables, such as [{{ {keys[0]} = ... }}]")
        path = self.key_path(key)
        if limit:
            limit.check(path, len(entries))
        tables = [_entry(entry, f"{path}[{n}]", keys) for n, entry in enumerate(entries, start=1)]
        for table in tables if are_objects else ():
            table.path, table.is_object = f"'{table.text('name')}'", True
        return tables

    def text(self, key: str, default: str = "") -> str:
        value = self._values.get(key, default)
        if isinstance(value, list) and value and all(as_number(n) is not None for n in value):
            return " ".join(map(str, value))
        if isinstance(value, list | dict):
            raise self.refusal(key, "text in quotes")
        return _UNSTORABLE.sub("\ufffd", str(value))

    def texts(self, key: str) -> list[str]:
        """Return a list of texts, for which one value may stand."""
        value = self._values.get(key, [])
        return list(map(str, value if isinstance(value, list) else [value]))

    def choice(self, key: str, options: Sequence[str], default: str | None = None) -> str:
        if key not in self and default is None:
            raise self.refusal(key, f"one of {', '.join(options)}")
        return self._option(key, self.text(key, default or ""), options, {})

    def choices(self, key: str, options: Sequence[str], most: int) -> tuple[str, ...]:
        if len(words := self.texts(key)) > most:
            raise self.refusal(key, f"a list of up to {most} names")
        return tuple(dict.fromkeys(self._option(key, word, options, {}) for word in words))

    def _option(
        self, key: str, word: str, options: Sequence[str], labels: Mapping[str, str]
    ) -> str:
        option = plain(word) if plain(word) in options else labels.get(plain(word))
        if option is None:
            raise UserError(
                f"{self.key_path(key)} cannot be '{clipped(word)}': {suggest(word, options)}"
            )
        return option

    def flag(self, key: str, default: bool) -> bool:
        word = plain(self.text(key, str(default)))
        if word not in ("true", "false"):
            raise self.refusal(key, "true or false")
        return word == "true"

    def number(self, key: str, low: float, high: float, unit: str = "") -> float:
        number = (as_hours if unit == "h" else as_number)(self._values.get(key))
        if number is None or not low <= number <= high:
            wanted = f"a number from {low:,.10g} to {high:,.10g} {unit}".strip()
            raise self.refusal(key, wanted, _unit_cure([number or 0], high, unit))
        return number

    def setting(self, setting: Setting) -> Any:
        key, default = setting.key, setting.default
        if key not in self:
            return default
        if setting.per_axis and (
            isinstance(default, tuple) or isinstance(self._values[key], list | tuple)
        ):
            count = len(default) if isinstance(default, tuple) else 3
            read = (
                self.whole_numbers if setting.is_whole else partial(self.numbers, unit=setting.unit)
            )
            numbers = tuple(read(key, count, setting.low, setting.high))
            return numbers if isinstance(default, tuple) or len(set(numbers)) > 1 else numbers[0]
        if isinstance(default, str):
            options = [choice.key for choice in setting.choices]
            labels = {plain(choice.label): choice.key for choice in setting.choices}
            return self._option(key, self.text(key), options, labels) if options else self.text(key)
        if isinstance(default, bool):
            return self.flag(key, default)
        number = self.number(key, setting.low, setting.high, setting.unit)
        if not isinstance(default, int):
            return number
        if not number.is_integer():
            raise self.refusal(key, "a whole number")
        if DOTTED_THOUSANDS.fullmatch(str(self._values[key])) and 1000 * number <= setting.high:
            cure = f"its point is ambiguous, so write {number:.0f} or {1000 * number:.0f}"
            raise self.refusal(key, "a whole number", cure)
        return int(number)

    def settings(self, key: str, settings: Sequence[Setting], *others: str) -> dict[str, Any]:
        """Read the settings of the table under a key, which may hold the `others` too."""
        table = self.table(key, (*(setting.key for setting in settings), *others))
        return {setting.key: table.setting(setting) for setting in settings}

    def numbers(self, key: str, count: int, low: float, high: float, unit: str = "") -> list[float]:
        numbers = _as_numbers(self._values[key], count)
        if numbers is None or not all(low <= number <= high for number in numbers):
            wanted = f"a list of {count} numbers from {low:,.10g} to {high:,.10g}"
            cure = _cure_for(self._values[key], count) or _unit_cure(numbers or [0], high, unit)
            raise self.refusal(key, wanted, cure)
        return numbers

    def whole_numbers(self, key: str, count: int, low: float, high: float) -> list[int]:
        numbers = self.numbers(key, count, low, high)
        if not all(number.is_integer() for number in numbers):
            raise self.refusal(key, f"a list of {count} whole numbers")
        return list(map(int, numbers))

    def vector(self, key: str) -> tuple[float, float, float]:
        point = _as_point(self._values.get(key), 3)
        if point is None:
            cure = _cure_for(self._values.get(key), 3)
            raise self.refusal(key, "three finite numbers, [x, y, z]", cure)
        return point[0], point[1], point[2]

    def points(self, key: str, size: int, wanted: str) -> list[list[float]]:
        return self._points(key, self._values.get(key), size, wanted)

    def point_lists(self, key: str, size: int, wanted: str) -> list[list[list[float]]]:
        lists = self._values.get(key, [])
        if not isinstance(lists, list):
            raise self.refusal(key, wanted)
        return [self._points(key, rows, size, wanted) for rows in lists]

    def _points(self, key: str, rows: Any, size: int, wanted: str) -> list[list[float]]:
        if not isinstance(rows, list):
            raise self.refusal(key, wanted)
        points = []
        for number, row in enumerate(rows, start=1):
            if (point := _as_point(row, size)) is None:
                cure = f"number {number} is {shown(row)}; {_cure_for(row, size)}".removesuffix("; ")
                raise self.refusal(key, wanted, cure)
            points.append(point)
        return points


def _entry(data: Any, path: str, keys: Sequence[str]) -> Table:
    """Make a Table whose faults of keys give its name, which is easier to find than its number."""
    entries = data.items() if isinstance(data, dict) else ()
    name = next((str(value) for key, value in entries if key.strip().lower() == "name"), "")
    with blaming(name and f"'{clipped(name)}'"):
        return Table(data, path, keys)


def _as_numbers(value: Any, count: int) -> list[float] | None:
    if not isinstance(value, list | tuple) or len(value) != count:
        return None
    numbers = [number for number in map(as_number, value) if number is not None]
    return numbers if len(numbers) == count else None


def _as_point(value: Any, size: int) -> list[float] | None:
    point = _as_numbers(value, size)
    return point if point and max(map(abs, point)) <= FURTHEST else None


def _unit_cure(numbers: list[float], high: float, unit: str) -> str:
    """Return advice if lengths or areas would be in range were they in a smaller unit."""
    power = {"m": 1, "m²": 2}.get(unit, 0)
    if not high < max(numbers) <= high * 1000**power:
        return ""
    square = "square " * (power - 1)
    return f"give it in {square}metres, not in {square}millimetres or centimetres"


def _cure_for(value: Any, count: int) -> str:
    """Return any advice for a list that should have been of this many numbers."""
    if not isinstance(value, list):
        return ""
    if count < len(value) <= 2 * count and all(type(part) is int for part in value):
        return f"it has {len(value)} numbers, so if a comma splits one, {USE_POINTS}"
    if any(abs(as_number(part) or 0) > FURTHEST for part in value):
        return f"{FURTHEST:,} m from the origin is the limit"
    return next(filter(None, map(doubt_about, value)), "")
