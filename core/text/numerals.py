"""Numbers as people type them."""

import math
import re
from typing import Any

_EITHER = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")
_DECIMAL_COMMA = re.compile(r"[+-]?[0-9]+,[0-9]+")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}(?:[,'\s][0-9]{3}){1,9}(?:\.[0-9]+)?")
_CLOCK = re.compile(r"([+-]?)([0-9]{1,2}):([0-5][0-9])(?::00)?")
# German for two thousand, and TOML for two.
DOTTED_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}\.000")
USE_POINTS = "write numbers with a decimal point, not a decimal comma"


def as_number(value: Any) -> float | None:
    """Return the number, or None unless it is finite and can be read in only one way."""
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        return None
    if isinstance(value, str):
        value = _signed(value)
        if _EITHER.fullmatch(value):
            return None
        if _DECIMAL_COMMA.fullmatch(value):
            value = value.replace(",", ".")
        elif _GROUPED.fullmatch(value):
            value = re.sub(r"[,'\s]", "", value)
    try:
        number = float(value)
    except (ValueError, OverflowError):
        return None
    return number if math.isfinite(number) else None


def as_hours(value: Any) -> float | None:
    """Return the hours in a number or in a time such as 9:30, or else None."""
    if clock := _CLOCK.fullmatch(_signed(str(value))):
        return (int(clock[2]) + int(clock[3]) / 60) * (-1 if clock[1] == "-" else 1)
    return as_number(value)


def doubt_about(value: Any) -> str:
    """Return the end of a sentence about a number that has two readings, or else nothing."""
    if isinstance(value, str) and _EITHER.fullmatch(word := _signed(value)):
        thousands, decimal = word.replace(",", ""), word.replace(",", ".")
        return f"its comma is ambiguous, so write {thousands} or {float(decimal):g}"
    return ""


def _signed(text: str) -> str:
    return text.strip().replace("\u2212", "-").replace("\u2013", "-")


def counted(count: int, noun: str) -> str:
    """Return words such as "1 parcel" or "1,200 parcels"."""
    return f"{count:,} {noun}{'s' * (count != 1)}"
