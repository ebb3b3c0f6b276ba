"""Dates as people write them."""

import re
from datetime import date

from ..errors import UserError, clipped
from ..site.sun_path import USUAL_DATE

_MONTHS = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_MONTH, _YEAR = r"(?P<month>[a-z]{3,9})", r"(?P<year>\d{4})"
_GAP = r"[-/.,\s]{0,3}"
_IN_WORDS = [rf"\b{a}{_GAP}{b}{_GAP}{_YEAR}\b" for a, b in ((_DAY, _MONTH), (_MONTH, _DAY))]
_TIME_OF_DAY = r"(?<=\d)[t ]\d\d?:\d\d(?::[\d.]+)?(?: ?[ap]m|z|[+-]\d\d:?\d\d)?"
_FIRST_YEAR, _LAST_YEAR = 1900, 2100


def read_dates(text: str, subject: str) -> set[str]:
    """Return the dates in a text, each in the form of USUAL_DATE."""
    text = re.sub(_TIME_OF_DAY, "", text.lower().replace("\u2013", "-"))
    for pattern in _IN_WORDS:
        text = re.sub(pattern, _in_figures, text)
    words = re.findall(r"[^,;\s]+", re.sub(r"(?<=\d\.) (?=\d)", "", text))
    return {_date(word, subject) for word in dict.fromkeys(words)}


def _in_figures(found: re.Match[str]) -> str:
    months = [n for n, name in enumerate(_MONTHS, start=1) if name.startswith(found["month"])]
    return f"{found['year']}-{months[0]}-{found['day']}" if months else found[0]


def _date(word: str, subject: str) -> str:
    orders = []
    if found := re.fullmatch(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)|(\d{4})(\d\d)(\d\d)", word):
        orders = [tuple(filter(None, found.groups()))]
    elif found := re.fullmatch(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4})", word):
        orders = [found.group(3, 2, 1), found.group(3, 1, 2)]
    readings = list(dict.fromkeys(filter(None, (_real_date(*map(int, each)) for each in orders))))
    if len(readings) > 1:
        raise UserError(
            f"{subject} has '{word}', which is ambiguous, as the day or the month may come first: "
            f"write {' or '.join(readings)}."
        )
    if not readings:
        raise UserError(
            f"{subject} has '{clipped(word)}', which is no date from {_FIRST_YEAR} to "
            f"{_LAST_YEAR}: write year, month and day, as in {USUAL_DATE}."
        )
    return readings[0]


def _real_date(year: int, month: int, day: int) -> str:
    try:
        return date(year, month, day).isoformat() if _FIRST_YEAR <= year <= _LAST_YEAR else ""
    except ValueError:
        return ""
