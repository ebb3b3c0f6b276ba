"""The `[site.sun_path]` table."""

import math
from typing import Any

from .. import limits
from ..errors import UserError
from ..site.sun_path import SUN_PATH_SETTINGS, USUAL_DATE, usual_offset
from ..text.table import Table
from .dates import read_dates


def read_sun_path(site: Table) -> dict[str, Any] | None:
    if "sun_path" not in site:
        return None
    path = site.settings("sun_path", SUN_PATH_SETTINGS, "date", "dates")
    table = site.table("sun_path", None)
    if "latitude" not in table:
        raise table.refusal("latitude", "a number from -90 to 90")
    if "utc_offset" not in table:
        path["utc_offset"] = usual_offset(path["longitude"])
    if "date" in table and "dates" in table:
        raise UserError(f"{table.path} must have only one of date and dates.")
    key = "date" if "date" in table else "dates"
    dates = read_dates("; ".join(table.texts(key)), table.key_path(key))
    path["dates"] = sorted(dates or [USUAL_DATE])
    if path["from_hour"] >= path["to_hour"]:
        raise UserError(
            f"{table.key_path('from_hour')} must be before {table.key_path('to_hour')}."
        )
    in_a_day = math.ceil(60 * (path["to_hour"] - path["from_hour"]) / path["step_minutes"] - 1e-9)
    limits.SUN_PATH_STEPS.check(table.path, len(path["dates"]) * in_a_day)
    return path
