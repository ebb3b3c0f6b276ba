import json
from datetime import date, datetime

import making
import numpy as np
import pytest
from command import answer

from shape_evolution.core.brief.files import load_file, save_brief
from shape_evolution.core.brief.reader import read_brief
from shape_evolution.core.errors import UserError

# Azimuth and apparent elevation from pvlib 0.16's get_solarposition, at sea level.
PVLIB = [
    (51.38, -2.36, "2027-03-21T09:05:00+00:00", 125.078, 24.936),
    (-33.87, 151.21, "2027-06-21T15:35:00+10:00", 309.996, 12.8),
    (78.22, 15.65, "2027-06-21T00:25:00+01:00", 6.077, 11.801),
    (-90, 0, "2027-12-21T06:05:00+00:00", 88.202, 23.47),
    (27.7, 85.3, "2027-12-21T07:15:00+05:45", 119.194, 4.266),
    (23.44, 0, "2027-06-21T12:05:00+00:00", 269.948, 89.259),
]


def brief(**path):
    return making.brief(site={"sun_path": path})


def hours(**path):
    return sum(sun.hours for sun in brief(**path).site.suns)


@pytest.mark.parametrize(("latitude", "longitude", "time", "azimuth", "elevation"), PVLIB)
def test_positions_agree_with_pvlib(latitude, longitude, time, azimuth, elevation):
    offset = datetime.fromisoformat(time).utcoffset().total_seconds() / 3600
    site = brief(
        latitude=latitude, longitude=longitude, date=time[:10], utc_offset=offset, north=30
    ).site
    (sun,) = (sun for sun in site.suns if sun.time == time)
    turn, rise = np.radians([azimuth - 30, elevation])
    expected = np.sin(turn) * np.cos(rise), np.cos(turn) * np.cos(rise), np.sin(rise)
    assert np.degrees(np.linalg.norm(sun.direction - expected)) < 0.02


def test_hours_are_those_of_a_mean_day():
    assert hours(latitude=80, date="2027-06-21", step_minutes=7) == pytest.approx(24)
    assert hours(latitude=80, dates=["2027-06-21", "2027-12-21"]) == pytest.approx(12)
    assert hours(latitude=40, date="2027-12-21", from_hour=9, to_hour=15) == pytest.approx(6)
    assert hours(latitude=0, longitude=170) == pytest.approx(12.1, abs=0.2)


def test_polar_night_is_a_warning():
    night = brief(latitude=80, date=date(2027, 12, 21))
    assert not night.site.suns and "not up" in night.warnings()[0]


@pytest.mark.parametrize(
    ("path", "words"),
    [
        ({}, "sun_path.latitude is missing"),
        ({"latitude": 91}, "sun_path.latitude must be"),
        ({"latitude": 0, "date": "21/03/27"}, "'21/03/27', which is no date"),
        ({"latitude": 0, "date": "2027-02-30"}, "no date"),
        ({"latitude": 0, "from_hour": 15, "to_hour": 9}, "must be before"),
    ],
)
def test_bad_input_is_named(path, words):
    with pytest.raises(UserError, match=words):
        brief(**path)


def test_saving_and_checking_never_count_a_sun_twice(tmp_path):
    original = making.brief(site={"sun_path": {"latitude": 50}, "suns": [{"towards": [0, 0, 1]}]})
    save_brief(original, tmp_path / "brief.toml")
    printed = answer("check", tmp_path / "brief.toml")
    assert printed["site"]["suns"][1]["time"].startswith("2027-03-21T06:")
    assert load_file(tmp_path / "brief.toml").site.suns == original.site.suns
    assert read_brief(json.loads(json.dumps(printed)), None).site.suns == original.site.suns


@pytest.mark.parametrize(
    ("longitude", "offset", "words"),
    [
        (-74, 0, "is 0 h, which at longitude -74° puts midday at about 16:56"),
        (72.9, 0, "near 5 h"),
        (-43.2, 0, "near -3 h"),
        (151.2, -10, "near 10 h"),
        (-74, -4, None),  # New York in summer
        (76, 8, None),  # Kashgar
        (-8.7, 2, None),  # Vigo in summer
        (-21.9, 0, None),  # Reykjavik
        (-157.4, 14, None),  # Kiritimati
        (-171.8, 13, None),  # Apia
    ],
)
def test_a_clock_that_is_hours_from_the_sun_is_named(longitude, offset, words):
    warnings = brief(latitude=10, longitude=longitude, utc_offset=offset).warnings()
    assert [words in each for each in warnings if "UTC offset" in each] == [True] * bool(words)
