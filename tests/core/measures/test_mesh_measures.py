import making
import numpy as np
from pytest import approx

from shape_evolution.core.geometry.mesh import Mesh
from shape_evolution.core.measures.mesh_measures import measure_mesh


def measure(mesh, towards, **site):
    return measure_mesh(mesh, making.brief(site={"suns": [{"towards": towards}], **site}).site)


def test_a_cube_shows_its_silhouette_to_the_sun():
    values = measure(Mesh.box((0, 0, 0), (2, 2, 2)), [1, 1, 1])
    expected = {"sun_exposure": 4 * 3**0.5, "surface_area": 24, "faces": 6, "form_filling": 0}
    expected |= {"neighbour_sun": 100, "garden_sun": 100}
    assert {key: values[key] for key in expected} == approx(expected)


def test_a_concave_face_has_its_own_area_and_shades_nothing_outside_it():
    corners = [(6, 0), (6, 2), (2, 2), (2, 6), (0, 6), (0, 0)]
    under_the_notch = [(2, 2, 0), (6, 2, 0), (6, 6, 0), (2, 6, 0)]
    vertices = np.array([(x, y, 5) for x, y in corners] + under_the_notch)
    values = measure(Mesh.from_faces(vertices, [range(6), range(6, 10)]), [0, 0, 1])
    assert (values["surface_area"], values["sun_exposure"]) == approx((36, 36))


def test_a_canopy_over_half_a_square_however_the_square_is_divided():
    square = np.array([(0, 0, 0), (20, 0, 0), (20, 20, 0), (0, 20, 0)])
    canopy = [{"box": [[-1, -1, 5], [10, 21, 6]]}]
    for faces in ([[0, 1, 2, 3]], [[0, 1, 2], [0, 2, 3]]):
        values = measure(Mesh.from_faces(square, faces), [0, 0, 1], context=canopy)
        assert values["sun_exposure"] == approx(200, rel=0.01)
