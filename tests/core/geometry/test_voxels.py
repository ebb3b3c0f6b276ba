import numpy as np
import pytest

from shape_evolution.core.geometry.mesh import Mesh, merge
from shape_evolution.core.geometry.polygons import triangulate
from shape_evolution.core.geometry.voxels import crossed_cells, enclosed_cells

LATTICE = (np.zeros(3), np.ones(3), (7, 8, 9))
BOX = Mesh.box((1, 2, 0), (4, 6, 5))


def block(*slices):
    cells = np.zeros(LATTICE[2], bool)
    cells[slices] = True
    return cells


def with_faces(faces):
    return Mesh.from_faces(BOX.vertices, faces)


@pytest.mark.parametrize(
    "mesh",
    [
        BOX,
        with_faces([face[::-1] for face in BOX.faces()]),
        with_faces([face[::-1] if n % 2 else face for n, face in enumerate(BOX.faces())]),
        with_faces(BOX.faces()[:5]),
        merge([Mesh.box((1, 2, 0), (4, 5, 5)), Mesh.box((1, 3, 0), (4, 6, 5))]),
    ],
    ids=["clean", "inside out", "some faces flipped", "no floor", "overlapping shells"],
)
def test_a_box_on_cell_edges_encloses_its_cells_and_crosses_none(mesh):
    triangles = triangulate(mesh)[0]
    assert (enclosed_cells(triangles, *LATTICE) == block(*np.s_[1:4, 2:6, 0:5])).all()
    assert not crossed_cells(triangles, *LATTICE).any()


def test_a_pole_thinner_than_a_cell_is_still_seen():
    triangles = triangulate(Mesh.box((2.1, 3.1, 0), (2.2, 3.2, 4)))[0]
    assert (crossed_cells(triangles, *LATTICE) == block(*np.s_[2:3, 3:4, 0:4])).all()


def test_an_octahedron_agrees_with_its_equation():
    middle, radius = np.array([3.3, 4.1, 4.4]), 3.65
    signs = [(x, y, z) for x in (-1, 1) for y in (-1, 1) for z in (-1, 1)]
    triangles = np.array([(middle + radius * np.diag(s))[:: np.prod(s)] for s in signs])
    offsets = np.abs(np.indices(LATTICE[2]).transpose(1, 2, 3, 0) + 0.5 - middle)
    nearest, furthest = np.maximum(offsets - 0.5, 0).sum(axis=3), (offsets + 0.5).sum(axis=3)
    assert (enclosed_cells(triangles, *LATTICE) == (offsets.sum(axis=3) < radius)).all()
    assert (crossed_cells(triangles, *LATTICE) == (nearest < radius) & (radius < furthest)).all()
