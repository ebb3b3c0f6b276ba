"""The `[site.sun_path]` table."""

import re
from datetime import date
from typing import Any

from ..errors import UserError
from ..site.sun_path import SUN_PATH_SETTINGS, USUAL_DATE
from ..table import Table

_MOST_STEPS = 2880  # day and night


def read_sun_path(site: Table) -> dict[str, Any] | None:
    if "sun_path" not in site:
        return None
    path = site.settings("sun_path", SUN_PATH_SETTINGS, "date", "dates")
    table = site.table("sun_path", None)
    if "latitude" not in table:
        raise table.refusal("latitude", "a number from -90 to 90")
    if "utc_offset" not in table:
        path["utc_offset"] = float(round(path["longitude"] / 15))
    if "date" in table and "dates" in table:
        raise UserError(f"{table.path} must have only one of date and dates.")
    key = "date" if "date" in table else "dates"
    words = [word for text in table.texts(key) for word in re.split(r"[,;\s]+", text) if word]
    path["dates"] = sorted({_date(word, table, key) for word in words}) or [USUAL_DATE]
    if path["from_hour"] >= path["to_hour"]:
        raise UserError(
            f"{table.key_path('from_hour')} must be before {table.key_path('to_hour')}."
        )
    steps = len(path["dates"]) * 60 * (path["to_hour"] - path["from_hour"]) / path["step_minutes"]
    if steps > _MOST_STEPS:
        raise UserError(
            f"{table.path} has {steps:,.0f} steps, and {_MOST_STEPS:,} is the limit: "
            "use fewer dates or a longer step."
        )
    return path


def _date(word: str, table: Table, key: str) -> str:
    try:
        day = date(*map(int, re.split("[-/.]", word)))
    except (ValueError, TypeError, OverflowError):
        day = date.min
    if not 1900 <= day.year <= 2100:
        raise UserError(
            f"{table.key_path(key)} has '{word}', which is no date from 1900 to 2100: "
            f"write year, month and day, as in {USUAL_DATE}."
        )
    return day.isoformat()
