"""CityJSON."""

import json

import pytest
from map_files import at_height, refusal, square, volume, walls, written

from shape_evolution.core.imports.formats import read_files

PLAN, COURT = square(0, 0, 10), square(2, 2, 4)[::-1]
TRANSFORM = {"scale": [0.5, 0.5, 0.5], "translate": [1000, 2000, 30]}


def prism(height, *rings):
    sides = [[wall] for ring in rings for wall in walls(ring, 0, height)]
    return [*sides, [at_height(r, height) for r in rings], [at_height(r, 0)[::-1] for r in rings]]


def geometry(vertices, faces, lod, kind="Solid"):
    """Return a geometry of faces, and add their points to the vertices."""

    def numbers(ring):
        vertices.extend(ring[:-1])
        return list(range(len(vertices) - len(ring) + 1, len(vertices)))

    shell = [[numbers(ring) for ring in face] for face in faces]
    return {"type": kind, "lod": lod, "boundaries": [shell] if kind == "Solid" else shell}


def thing(kind, *geometries, **members):
    return {"type": kind, "geometry": geometries, **members}


def city(objects, vertices, **members):
    return {"type": "CityJSON", "CityObjects": objects, "vertices": vertices, **members}


def test_a_building_is_read_once_at_its_best_level_with_its_holes(tmp_path):
    points = []
    outline = geometry(points, [[at_height(PLAN, 0)]], 0, "MultiSurface")
    levels = [
        geometry(points, prism(h, PLAN, COURT), lod)
        for h, lod in ((4, "1.2"), (6, "2.2"), (8, "3"))
    ]
    objects = {
        "part": thing("BuildingPart", *levels, parents=["house"]),
        "house": thing("Building", outline, children=["part"], attributes={"year": 1900}),
    }
    metadata = {"referenceSystem": "https://www.opengis.net/def/crs/EPSG/0/7415"}
    path = written(
        tmp_path / "a.json", city(objects, points, transform=TRANSFORM, metadata=metadata)
    )
    (layer,) = read_files([path])
    assert (layer.crs, layer.fields) == ("EPSG:7415", {"id": ["house"], "year": [1900]})
    assert (layer.shapes[0].area, layer.shapes[0].bounds) == (84 / 4, (1000, 2000, 1005, 2005))
    assert volume(layer.models[0]) == pytest.approx(84 * 6 / 8)


def test_each_line_has_its_own_vertices(tmp_path):
    lines = [city({}, [], transform=TRANSFORM)]
    for x in (0, 20):
        points = []
        objects = {f"at {x}": thing("Building", geometry(points, prism(6, square(x, 0, 10)), "1"))}
        lines.append(city(objects, points, type="CityJSONFeature"))
    path = written(tmp_path / "a.city.jsonl", "\n".join(map(json.dumps, lines)))
    (layer,) = read_files([path])
    assert [model.bounds()[0].tolist() for model in layer.models] == [
        [1000, 2000, 30],
        [1010, 2000, 30],
    ]
    assert "first line" in refusal(written(path, lines[1]))


def test_parts_make_one_building_and_an_outline_makes_no_model(tmp_path):
    points = []
    objects = {
        "house": thing("Building", children=["a", "b"]),
        "a": thing("BuildingPart", geometry(points, prism(6, PLAN), 2)),
        "b": thing("BuildingPart", geometry(points, prism(3, square(10, 0, 5)), 1)),
        "shed": thing("Building", geometry(points, [[at_height(COURT, 0)]], 0, "MultiSurface")),
    }
    (layer,) = read_files([written(tmp_path / "a.json", city(objects, points))])
    assert [shape.area for shape in layer.shapes] == [125, 16]
    assert (volume(layer.models[0]), layer.models[1]) == (pytest.approx(675), None)


def test_a_template_is_scaled_and_stands_at_its_point(tmp_path):
    points = []
    templates = {"templates": [geometry(points, prism(3, PLAN), "2")], "vertices-templates": points}
    matrix = [2, 0, 0, 1, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]
    instance = {"type": "GeometryInstance", "template": 0, "boundaries": [0]}
    objects = {"hut": thing("Building", {**instance, "transformationMatrix": matrix})}
    whole = city(objects, [[20, 0, 0]], transform=TRANSFORM, **{"geometry-templates": templates})
    (layer,) = read_files([written(tmp_path / "a.json", whole)])
    assert layer.models[0].bounds().tolist() == [[1011, 2000, 30], [1031, 2010, 33]]


def test_land_is_terrain_and_no_building(tmp_path):
    points = []
    objects = {
        "road": thing("Road", geometry(points, [[at_height(PLAN, 2)]], 1, "MultiSurface")),
        "wood": thing("PlantCover", geometry(points, prism(20, COURT), 1)),
        "bridge": thing("Bridge", geometry(points, prism(9, COURT), 1)),
    }
    (layer,) = read_files([written(tmp_path / "a.json", city(objects, points))])
    assert (layer.use, sorted(layer.points.tolist())) == ("terrain", sorted(at_height(PLAN[:4], 2)))


def test_a_vertex_that_is_not_there_is_damage(tmp_path):
    points = []
    objects = {"house": thing("Building", geometry(points, prism(6, PLAN), 1))}
    assert "damaged" in refusal(written(tmp_path / "a.json", city(objects, points[:-1])))
