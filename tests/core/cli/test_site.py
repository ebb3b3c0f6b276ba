"""The command `site`, and `import_site`."""

import json
import tomllib

import numpy as np
import pyproj
import pytest
import shapely
from shapely import box

import shape_evolution as se
from shape_evolution.core.brief import town_brief
from shape_evolution.core.brief.files import SHIPPED, load_file
from shape_evolution.core.cli.main import main
from shape_evolution.core.geometry.obj import read_obj

EARTH = pyproj.Geod(ellps="WGS84")
AT = "--at=-33.9,18.4"


def in_degrees(points):
    """Return the longitudes and latitudes that are so many metres east and north of `AT`."""
    x, y = points.T
    start = np.full(len(x), 18.4), np.full(len(x), -33.9)
    return np.column_stack(EARTH.fwd(*start, np.degrees(np.arctan2(x, y)), np.hypot(x, y))[:2])


def write(path, *features, place=in_degrees):
    listed = [
        {
            "type": "Feature",
            "geometry": shapely.transform(shape, place).__geo_interface__,
            "properties": properties,
        }
        for shape, properties in features
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": listed}))
    return str(path)


@pytest.fixture
def files(tmp_path):
    plot = box(-20, -15, 20, 15) - box(10, 5, 15, 10)
    court = box(-60, -15, -30, 15) - box(-50, -5, -40, 5)
    return [
        write(tmp_path / "lots.geojson", (plot, {"lot": 7}), (box(20, -15, 50, 15), {"lot": 8})),
        write(
            tmp_path / "buildings.geojson",
            (box(-5, -5, 5, 5), {"height": 6, "eaves": 5}),
            (box(19, -10, 40, 10), {"height": 12, "eaves": 10, "name": 'The "Öl" \\ Mill'}),
            (court, {}),
        ),
        write(tmp_path / "streets.geojson", (shapely.LineString([(-70, -22), (70, -22)]), {})),
    ]


def site(files, out, *options):
    assert main(["site", *files, "--out", str(out), *options]) == 0
    return tomllib.loads((out / "brief.toml").read_text(encoding="utf-8"))["site"]


def test_the_brief_has_the_plot_and_its_surroundings(files, tmp_path, capsys):
    written = site(files, out := tmp_path / "out", AT)
    plot = shapely.Polygon(written["boundaries"][0]["outline"])
    assert plot.hausdorff_distance(box(-20, -15, 20, 15)) < 0.002
    assert shapely.Polygon(written["obstacles"][0]["outline"]).area == pytest.approx(25, abs=0.02)
    mill, court = written["context"]
    assert (mill["name"], mill["height"]) == ('The "Öl" \\ Mill', 12)
    assert court["name"].endswith("(height guessed)")
    volume = np.linalg.det(read_obj(out / court["mesh"]).fans()[0]).sum() / 6
    assert volume == pytest.approx(800 * 9, rel=1e-3)  # the median of the others
    aside = read_obj(out / "set_aside.obj").bounds()
    np.testing.assert_allclose(aside, [(-5, -5, 0), (5, 5, 6)], atol=0.002)
    assert written["streets"][0]["line"] == [[-70, -22], [70, -22]]
    assert written["sun_path"] == {"latitude": -33.9, "longitude": 18.4, "step_minutes": 30}
    assert written["map"]["crs"] == "EPSG:32734"
    assert load_file(out / "brief.toml").goals["flats"].target == pytest.approx(1200 / 49, abs=1)
    assert (
        "buildings.geojson: 3 areas: buildings, with heights from height" in capsys.readouterr().err
    )


def test_guesses_can_be_overruled(files, tmp_path):
    told = "--height", "EAVES", "--height-unit", "ft", "--layer", "streets=none"
    written = site(files, tmp_path, AT, *told, "--language", "carving")
    assert written["context"][0]["height"] == 3.048
    assert "streets" not in written
    assert load_file(tmp_path / "brief.toml").language.key == "carving"


def test_parcels_are_joined_by_name(files, tmp_path):
    written = site(files, tmp_path, "--name", "lot", "--parcel", "7", "--parcel", "8")
    assert shapely.Polygon(written["boundaries"][0]["outline"]).area == pytest.approx(2100, abs=1)
    assert len(written["context"]) == 1


def test_with_no_parcel_there_the_site_is_still_written(files, tmp_path, capsys):
    written = site(files, tmp_path, "--at=-33,901; 18,4")
    assert "boundaries" not in written
    assert len(written["context"]) == 3
    assert "no plot: no parcel holds that place" in capsys.readouterr().err


def test_a_place_far_outside_the_files_is_refused(files, tmp_path, capsys):
    longitude, latitude = EARTH.fwd(18.4, -33.9, 0, 2000)[:2]
    assert (
        main(["site", *files, "--out", str(tmp_path / "out"), f"--at={latitude},{longitude}"]) == 2
    )
    assert " m outside " in capsys.readouterr().err and not (tmp_path / "out").exists()


def test_a_plot_in_pieces_apart_needs_a_place(tmp_path, capsys):
    file = write(tmp_path / "plot.geojson", (box(-9, -9, 9, 9), {}), (box(20, 0, 50, 30), {}))
    assert "boundaries" not in site([file], tmp_path)
    assert "11.0 m apart" in capsys.readouterr().err
    outline = site([file], tmp_path, AT)["boundaries"][0]["outline"]
    assert shapely.Polygon(outline).area == pytest.approx(324, abs=0.1)


def test_a_question_is_answered_by_a_flag(tmp_path, capsys):
    plot = write(
        tmp_path / "plot.json", (box(0, 0, 58, 40), {}), place=lambda p: np.add(p, (5e5, 55e5))
    )
    assert main(["site", plot, "--out", str(out := tmp_path / "out")]) == 2
    assert "--crs " in capsys.readouterr().err
    assert not out.exists()
    assert site([plot], out, "--crs", "EPSG:32633")["sun_path"]["longitude"] == pytest.approx(
        15, 1e-4
    )


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--layer", "lotz=parcels"], "no layer 'lotz'"),
        (["--layer", "lots=parcel"], "did you mean 'parcels'"),
        (["--layer", "lots=streets"], "must be centre lines"),
        (["--height", "hieght"], "did you mean 'height'"),
        (["--language", "block"], "did you mean 'blocks'"),
        (["--at=-33.91,18.4", "--radius", "50"], "give a larger radius"),
        ([AT, "--block"], "No streets enclose"),
    ],
)
def test_a_refusal_writes_nothing(files, tmp_path, capsys, options, words):
    assert main(["site", *files, "--out", str(tmp_path / "out"), *options]) == 2
    assert words in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_a_brief_and_a_mesh_that_were_there_are_kept(files, tmp_path):
    (tmp_path / "brief.toml").write_text("# mine")
    (tmp_path / "set_aside.obj").write_text("# mine too")
    for _ in range(2):
        site(files, tmp_path, AT)
    assert [path.read_text() for path in tmp_path.glob("brief.*.toml")] == ["# mine"]
    assert [path.read_text() for path in tmp_path.glob("set_aside.*.obj")] == ["# mine too"]


def test_buildings_that_a_brief_has_no_room_for_share_a_mesh(files, tmp_path, monkeypatch):
    monkeypatch.setattr(town_brief, "_ROOM", 300)
    names = [entry["name"] for entry in site(files[1:], tmp_path, AT)["context"]]
    assert names == ["Building 1", "Far buildings"]


def test_an_outline_stands_at_its_level():
    outline = [[20, 0], [30, 0], [30, 9]]
    data = {
        "language": "blocks",
        "site": {"context": [{"outline": outline, "height": 5, "level": -2}]},
    }
    assert se.read_brief(data)._brief.site.context[0].mesh.bounds()[:, 2].tolist() == [-2, 3]
    data["site"]["context"] = [{"box": [[9, 9, 0], [19, 19, 5]], "level": 2}]
    with pytest.raises(se.UserError, match="level is only for an outline"):
        se.read_brief(data)


def test_a_script_gets_the_same_brief(files, tmp_path):
    site(files, tmp_path / "a" / "out", AT)
    assert se.import_site(files, tmp_path / "b" / "out", at=(-33.9, 18.4)).language == "blocks"
    assert len({path.read_bytes() for path in tmp_path.glob("*/out/brief.toml")}) == 1
    with pytest.raises(se.UserError, match="at must be a latitude and a longitude"):
        se.import_site(files, tmp_path, at=(118, 33))


@pytest.mark.slow
def test_the_sample_town_evolves_on_its_plot(tmp_path):
    brief = se.import_site(SHIPPED / "town", tmp_path, at=(47.51131, 8.086514))
    run = se.evolve(brief, generations=3, population=40)
    written = tomllib.loads((tmp_path / "brief.toml").read_text(encoding="utf-8"))["site"]
    plot = shapely.Polygon(written["boundaries"][0]["outline"])
    assert plot.buffer(0.05).contains(shapely.multipoints(run.champions[0].mesh.vertices))
    assert run.champions[0].metrics["flats"] > 5
