"""Suns from a place and its dates."""

import math
from collections.abc import Sequence
from datetime import UTC, date, datetime, time, timedelta, timezone
from itertools import pairwise

from astral import refraction_at_zenith
from astral.julian import julianday, julianday_to_juliancentury
from astral.sun import eq_of_time, sun_declination

from ..schema import Setting, Settings
from .entries import Sun
from .origin import Vector

SUN_PATH_SETTINGS = (
    Setting("latitude", "Latitude", "North of the equator; south is below 0", 51.5, -90, 90, "°"),
    Setting("longitude", "Longitude", "East of Greenwich; west is below 0", 0.0, -180, 180, "°"),
    Setting("north", "North", "Where north is, anticlockwise from +Y", 0.0, -360, 360, "°"),
    Setting("utc_offset", "UTC offset", "How far the clocks are ahead of UTC", 0.0, -14, 14, "h"),
    Setting("from_hour", "From", "Earlier sun does not count", 0.0, 0, 24, "h"),
    Setting("to_hour", "To", "Later sun does not count", 24.0, 0, 24, "h"),
    Setting("step_minutes", "Step", "The time that each sun stands for", 10.0, 1, 720, "min"),
)
USUAL_DATE = "2027-03-21"
TOWN_STEP = 30.0  # min: among many neighbours, the number of suns decides the time of a run


def usual_offset(longitude: float) -> float:
    return float(round(longitude / 15))


def clock_warnings(path: Settings | None) -> list[str]:
    """Warn unless clocks run from about 1.5 h behind the sun to 3 h ahead, or less if on UTC."""
    if path is None:
        return []
    offset, longitude = path["utc_offset"], path["longitude"]
    ahead = (offset - longitude / 15 + 12) % 24 - 12  # near the date line, a whole day is no error
    if -1.75 <= ahead <= (3.25 if offset else 2.25):
        return []
    hour, minute = divmod(round(60 * (12 + ahead)) % 1440, 60)
    return [
        f"The UTC offset is {offset:g} h, which at longitude {longitude:g}° puts midday at about "
        f"{hour}:{minute:02}: set it to the place's own, near {usual_offset(longitude):g} h."
    ]


def path_suns(path: Settings) -> list[Sun]:
    """Return a sun for the middle of each step in which it is up. Their hours make a mean day."""
    zone, suns = timezone(timedelta(minutes=round(60 * path["utc_offset"]))), []
    first, last, step = 60 * path["from_hour"], 60 * path["to_hour"], path["step_minutes"]
    for day in map(date.fromisoformat, path["dates"]):
        for start in (first + n * step for n in range(math.ceil((last - first) / step - 1e-9))):
            minutes = min(step, last - start)
            seconds = round(60 * (start + minutes / 2))
            moment = datetime.combine(day, time(), zone) + timedelta(seconds=seconds)
            towards = _towards(moment, path["latitude"], path["longitude"], path["north"])
            if towards[2] > 0:
                hours, name = minutes / 60 / len(path["dates"]), f"{moment:%Y-%m-%d %H:%M}"
                suns.append(Sun(name, towards, hours, time=moment.isoformat()))
    return suns


def _towards(moment: datetime, latitude: float, longitude: float, north: float) -> Vector:
    """Work out the sun's unit vector, as astral's azimuth is wrong at the zenith and the poles."""
    utc = moment.astimezone(UTC)
    century = julianday_to_juliancentury(julianday(utc))
    solar_minutes = 60 * utc.hour + utc.minute + utc.second / 60 + eq_of_time(century)
    angle = math.radians(solar_minutes / 4 + longitude - 180)
    tilt, place = math.radians(sun_declination(century)), math.radians(latitude)
    outward, polar = math.cos(tilt) * math.cos(angle), math.sin(tilt)
    east = -math.cos(tilt) * math.sin(angle)
    northward = polar * math.cos(place) - outward * math.sin(place)
    up = polar * math.sin(place) + outward * math.cos(place)
    zenith = math.degrees(math.atan2(math.hypot(east, northward), up))
    zenith = math.radians(zenith - refraction_at_zenith(zenith))
    turn = math.atan2(northward, east) + math.radians(north)
    x, y = math.sin(zenith) * math.cos(turn), math.sin(zenith) * math.sin(turn)
    # Rounded, so that a run goes the same way with another system's mathematics.
    return round(x, 8), round(y, 8), round(math.cos(zenith), 8)


def daily_arcs(suns: Sequence[Sun]) -> list[list[Sun]]:
    """Split a path's suns into runs that are not broken by a night."""
    arcs = [[first] for first in suns[:1]]
    for before, sun in pairwise(suns):
        if before.time[:10] != sun.time[:10] or before.direction @ sun.direction <= math.cos(0.6):
            arcs.append([])
        arcs[-1].append(sun)
    return arcs
