import pytest

from shape_evolution.core.brief.files import load_file, save_brief
from shape_evolution.core.brief.reader import read_brief
from shape_evolution.core.errors import UserError

PLACE = {"crs": "EPSG:2154", "at": [352000.1234, 6787000.5678, 31.5], "turn": -3.39, "scale": 1.0}


def brief_with(**site):
    return read_brief({"language": "blocks", "site": site}, None)


def test_a_place_on_the_map_is_written_and_stored_but_shapes_nothing(tmp_path):
    plain, placed = brief_with(), brief_with(map=PLACE)
    assert "map" not in plain.as_data()["site"] and placed.as_data()["site"]["map"] == PLACE
    assert placed.digest != plain.digest and placed.ground_digest == plain.ground_digest
    save_brief(placed, tmp_path / "brief.toml")
    assert load_file(tmp_path / "brief.toml").site.map == placed.site.map
    assert read_brief(placed.as_data(), None, is_stored=True).digest == placed.digest
    assert brief_with(map={"crs": 2154, "at": [1, 2, 3]}).site.map == ("EPSG:2154", (1, 2, 3), 0, 1)


@pytest.mark.parametrize(
    ("key", "value"), [("crs", "France"), ("crs", "epsg:4326"), ("at", [1, 2]), ("scale", 0)]
)
def test_a_place_that_cannot_be_is_refused_by_its_key(key, value):
    with pytest.raises(UserError, match=rf"site\.map\.{key} must be"):
        brief_with(map=PLACE | {key: value})
