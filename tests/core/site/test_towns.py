"""What makes a large site quick must change no result."""

import numpy as np
import pytest

from shape_evolution.core.brief.reader import read_brief
from shape_evolution.core.geometry.mesh import Mesh, merge
from shape_evolution.core.geometry.polygons import triangle_area_vectors, triangulate_each
from shape_evolution.core.geometry.two_sided import look_over, one_sided

L_SHAPE = np.array([(8, 1), (1, 1), (1, 8), (-8, 8), (-8, -8), (8, -8)])  # 207 m²
PLOT = {"outline": [[100, 0], [140, 0], [140, 40], [100, 40]]}


def site_of(context, mesh=None):
    data = {"language": "blocks", "site": {"boundaries": [PLOT], "context": context}}
    return read_brief(data, lambda *_: mesh).local_site


def test_a_reading_makes_again_only_the_neighbours_that_changed():
    house = {"outline": L_SHAPE.tolist(), "height": 9}
    entries = [house, house, {"mesh": "barn"}, house]
    before = site_of(entries, Mesh.box((0, 50, 0), (5, 55, 5))).context
    entries[3] = house | {"height": 12}
    after = site_of(entries, Mesh.box((0, 50, 0), (5, 55, 7))).context
    assert [new is old for new, old in zip(after, before, strict=True)] == [1, 1, 0, 0]
    assert [solid.triangles[..., 2].max() for solid in after] == [9, 9, 7, 12]
    assert [solid.name for solid in after] == ["Context 1", "Context 2", "barn", "Context 4"]


def test_the_plot_is_near_wherever_one_looks_and_a_neighbour_only_where_it_stands():
    site = site_of([{"name": "Shed", "box": [[150, 0, 0], [160, 9, 3]]}])
    x, y, _ = site.context[0].mesh.bounds()[1]
    assert len(site.solids_near(np.array([[x, y], [x + 9, y + 9]]))) == 2
    assert site.solids_near(np.array([[x + 0.1, y], [x + 9, y + 9]])) == list(site.boundaries)


def test_meshes_that_are_triangulated_together_each_keep_their_own_faces():
    flat = Mesh.from_faces(np.pad(L_SHAPE, ((0, 0), (0, 1))), [range(6)])
    upright = Mesh.from_faces(2 * flat.vertices[:, ::-1], [range(6)])
    first, box, last = triangulate_each([flat, Mesh.box((0, 0, 0), (1, 1, 1)), upright])
    assert len(box) == 12 and box.max() == 1
    for triangles, normal in ((first, (0, 0, 207)), (last, (-828, 0, 0))):
        vectors = triangle_area_vectors(triangles)
        assert vectors.sum(axis=0) == pytest.approx(normal) and (vectors @ normal > 0).all()


def test_meshes_that_are_looked_over_together_are_not_welded_to_each_other():
    front = Mesh.box((3, 1, 4), (15, 9, 26))
    back = Mesh.from_faces(front.vertices, [face[::-1] for face in front.faces()])
    look_over(meshes := [front, back, merge([front, back])])
    assert [one_sided(mesh).face_count for mesh in meshes] == [6, 6, 6]
