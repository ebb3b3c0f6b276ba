"""A mesh with a back for each face reads as the same mesh without them."""

from dataclasses import replace

import numpy as np
import pytest
from making import finished

from shape_evolution.core.brief.reader import read_brief
from shape_evolution.core.geometry.mesh import Mesh, merge
from shape_evolution.core.geometry.polygons import is_sheet, triangulate
from shape_evolution.core.geometry.two_sided import one_sided
from shape_evolution.core.geometry.voxels import enclosed_cells

HOUSE, NEXT_DOOR = Mesh.box((1, 1, 0), (5, 6, 4)), Mesh.box((5, 1, 0), (8, 6, 4))
SHAPES = {
    "a box": HOUSE,
    "with no floor": HOUSE.only(np.arange(6) < 5),
    "a terrace": merge([HOUSE, NEXT_DOOR]),
    "overlapping": merge([HOUSE, Mesh.box((3, 3, 1), (9, 8, 6))]),
}


def doubled(mesh, way):
    faces = mesh.faces()
    backs = [face[::-1] for face in faces]
    if way == "cut the other way":
        faces = [face[:3] for face in faces] + [[face[0], *face[2:]] for face in faces]
        backs = [face[:3] for face in backs] + [[face[0], *face[2:]] for face in backs]
    every = faces + backs
    order = np.random.default_rng(1).permutation(len(every))
    both = Mesh.from_faces(mesh.vertices, [every[n] for n in order])
    if way == "loose":
        return Mesh(both.vertices[both.corners], np.arange(len(both.corners)), both.starts)
    return both


def inside(mesh):
    return enclosed_cells(triangulate(mesh)[0], np.zeros(3), np.ones(3), (10, 10, 7))


@pytest.mark.parametrize("way", ["shuffled", "loose", "cut the other way"])
@pytest.mark.parametrize("name", SHAPES)
def test_it_has_the_inside_of_the_one_sided_mesh(name, way):
    both = doubled(SHAPES[name], way)
    assert not inside(both).any() and inside(SHAPES[name]).sum() >= 4 * 5 * 4
    assert (inside(one_sided(both)) == inside(SHAPES[name])).all()


def test_other_meshes_and_other_pieces_stay_whole():
    assert all(one_sided(mesh) is mesh for mesh in SHAPES.values())
    mirrored = merge([HOUSE, replace(HOUSE, vertices=(10, 0, 0) + HOUSE.vertices * (-1, 1, 1))])
    assert one_sided(mirrored) is mirrored
    shed = Mesh.box((7, 7, 0), (9, 9, 2))
    assert inside(one_sided(merge([doubled(HOUSE, "loose"), shed]))).sum() == 4 * 5 * 4 + 2 * 2 * 2


def test_two_sided_ground_is_a_sheet():
    points = np.array([(-9, -9, 0), (9, -9, 1), (9, 9, 2), (-9, 9, 1), (0, 0, 3)], float)
    hill = Mesh.from_faces(points, [(0, 1, 4), (1, 2, 4), (2, 3, 4), (3, 0, 4)])
    assert is_sheet(mended := one_sided(doubled(hill, "shuffled"))) and mended.face_count == 4


@pytest.mark.parametrize(
    ("key", "box"),
    [
        ("context", Mesh.box((7, -12, 0), (27, 12, 15))),
        ("obstacles", Mesh.box((7, -12, 0), (27, 12, 15))),
        ("boundaries", Mesh.box((-18, -14, 0), (18, 14, 15))),
    ],
)
def test_a_run_gives_the_same_champion(key, box):
    data = {
        "language": "houses",
        "design": {"lot": [60, 40]},
        "search": {"population": 20, "generations": 4},
        "site": {key: [{"mesh": "it"}], "attractors": [{"at": [17, 0, 5]}]},
    }
    one, two = (finished(read_brief(data, lambda *_, m=m: m)) for m in (box, doubled(box, "loose")))
    assert (one.run.champions.genomes == two.run.champions.genomes).all()
    assert one.run.champions.scores[0] == two.run.champions.scores[0]
