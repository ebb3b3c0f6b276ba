"""OpenStreetMap's XML. A node's id here is its place: 203 is 2 steps east and 3 north."""

import pytest
import shapely
from map_files import refusal, written

from shape_evolution.core.imports.formats import read_files
from shape_evolution.core.imports.formats.osm_tags import metres

STEP = 1e-4  # degrees
NODES = "".join(
    f'<node id="{100 * x + y}" lon="{x * STEP}" lat="{y * STEP}"/>'
    for x in range(11)
    for y in range(11)
)
BLOCK, COURT = (0, 1000, 1010, 10, 0), (202, 402, 404, 204, 202)


def tagged(tags):
    return "".join(
        f'<tag k="{key.replace("__", ":")}" v="{value}"/>' for key, value in tags.items()
    )


def way(number, nodes, **tags):
    references = "".join(f'<nd ref="{node}"/>' for node in nodes)
    return f'<way id="{number}">{references}{tagged(tags)}</way>'


def relation(members, **tags):
    listed = "".join(f'<member type="way" ref="{n}" role="{role}"/>' for n, role in members.items())
    return f'<relation id="1">{listed}{tagged({"type": "multipolygon", **tags})}</relation>'


@pytest.fixture
def read(tmp_path):
    def layers(*elements, head=""):
        text = f'<?xml version="1.0"?>\n<osm version="0.6">{head}{NODES}{"".join(elements)}</osm>'
        return read_files([written(tmp_path / "map.xml", text)])

    return layers


def areas(layer):
    return (shapely.area(layer.shapes) / STEP**2).round(6).tolist()


@pytest.mark.parametrize(
    ("text", "length"),
    [
        *[("3m", 3), ("2,4", 2.4), (" 12.5 M", 12.5), ("12'6\"", 3.81), ("10 ft", 3.048)],
        *[("4;6", 6), ("3-4", 4), ("tall", None), ("-3", None), ("0", None), ("nan", None)],
    ],
)
def test_lengths_are_read_as_mappers_write_them(text, length):
    assert metres(text) == pytest.approx(length)


def test_split_ways_make_a_building_with_a_courtyard(read):
    (layer,) = read(
        way(1, (0, 1000, 1010)),
        way(2, (0, 10, 1010)),
        way(3, COURT),
        relation({3: "inner", 1: "outer", 2: "outer"}, building="yes", height="18 m", name="Hof"),
    )
    assert (areas(layer), layer.use, layer.crs, layer.notes) == ([96], "buildings", "EPSG:4326", ())
    assert (layer.fields["height"], layer.fields["name"]) == ([18], ["Hof"])


def test_an_outline_gives_way_to_its_parts(read):
    (layer,) = read(
        way(1, BLOCK, building="yes", height=30, name="Hall"),
        way(2, BLOCK, building__part="yes", height=10),
        way(3, COURT, building__part="yes", min_height=10),
    )
    assert (areas(layer), layer.fields["name"]) == ([100, 4], ["Hall", "Hall"])
    assert (layer.fields["height"], layer.fields["min_height"]) == ([10, 30], [None, 10])


def test_what_no_part_covers_stays(read):
    (layer,) = read(
        way(1, BLOCK, building="church", building__levels=2),
        way(2, COURT, building__part="yes", height=40),
    )
    assert (areas(layer), layer.fields["storeys"]) == ([96, 4], [2, None])


def test_what_does_not_stand_is_left_out(read):
    (layer,) = read(
        way(1, COURT, building="yes"),
        way(2, BLOCK, building="no"),
        way(3, BLOCK, building="yes", location="underground"),
        way(4, BLOCK, building="yes").replace("<way", '<way action="delete"'),
    )
    assert areas(layer) == [4]


def test_missing_nodes_are_counted_and_break_a_street(read):
    buildings, streets = read(
        way(1, (0, 1000, 1010, 9999, 0), building="yes"),
        way(2, (0, 9998, 9999, 0), building="yes"),
        way(3, (0, 100, 9999, 500, 700), highway="residential"),
    )
    assert areas(buildings) == [50]
    assert ["1 building" in note for note in buildings.notes] == [True, True]
    assert streets.shapes[0].length == pytest.approx(3 * STEP)


def test_only_real_streets_are_streets(read):
    (layer,) = read(
        way(1, (0, 10), highway="residential", width="7,5"),
        way(2, (0, 10), highway="service", service="alley"),
        way(3, (0, 10), highway="footway"),
        way(4, (0, 10), highway="primary", tunnel="yes"),
        way(5, (0, 10), highway="service", service="driveway"),
        way(6, BLOCK, highway="pedestrian", area="yes"),
    )
    assert (layer.use, layer.fields["width"]) == ("streets", [7.5, None])


def test_a_street_ends_100_m_beyond_the_bounds(read):
    bounds = '<bounds minlat="0" minlon="0" maxlat="0.001" maxlon="0.001"/>'
    far = '<node id="9999" lon="0" lat="0.5"/>'
    (layer,) = read(far, way(1, (0, 9999), highway="primary"), head=bounds)
    assert layer.shapes[0].length == pytest.approx(0.0019, abs=1e-5)


def test_overpass_may_give_places_in_place_of_nodes(read):
    spots = "".join(f'<nd lon="{n // 100 * STEP}" lat="{n % 100 * STEP}"/>' for n in BLOCK)
    whole = relation({7: "outer"}, building="yes").replace('"outer"/>', f'"outer">{spots}</member>')
    assert areas(read(whole)[0]) == [100]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('<!DOCTYPE osm [<!ENTITY a "b">]><osm>&a;</osm>', "never expanded"),
        ('<osm><node id="1" lat="0" lo', "cut short"),
        ("<osm>\n<way id='1'></osm>", "line 2"),
        ('<osm><node id="1" lat="north" lon="0"/></osm>', "damaged"),
        ("<osm/>", "no buildings and no streets"),
        (f"<osm>{way(1, BLOCK, building='yes')}</osm>", "out geom"),
        ("<osm><remark> runtime error: Query timed out</remark></osm>", "gave up"),
        ("<drawing/>", "not a map"),
    ],
    ids=range(8),
)
def test_refusals_name_the_cause(tmp_path, text, words):
    assert words in refusal(written(tmp_path / "map.osm", text))
