import making
import numpy as np
import pytest
from plain_rays import hits_a_triangle

from shape_evolution.core.geometry.mesh import Mesh
from shape_evolution.core.geometry.polygons import triangulate
from shape_evolution.core.geometry.shadows import as_samples, in_shadow, indexed
from shape_evolution.core.site.shade import sunlight_on


def scattered(rng):
    triangles = rng.uniform(-9, 9, (150, 1, 3)) + rng.normal(0, 1.5, (150, 3, 3))
    return rng.uniform(-9, 9, (500, 3)), triangles


def parallel_slivers(rng):
    points, triangles = scattered(rng)
    triangles = triangles[:, :1] + (triangles - triangles[:, :1]) / 10
    triangles[:, 2] += (14, 9, 5)
    return points, triangles


def wide_triangles(rng):
    return rng.uniform(-9, 9, (3000, 3)), rng.uniform(-15, 15, (6, 3, 3))


def detail_on_a_plain(rng):
    points, triangles = scattered(rng)
    return np.vstack([points / 50, rng.uniform(-900, 900, (20, 3))]), triangles / 50


def far_away(rng):
    points, triangles = scattered(rng)
    return points + 4e5, triangles + 4e5


def in_a_line(rng):
    return np.linspace((-9, 0, 0), (9, 0, 0), 300), scattered(rng)[1]


def some_without_area(rng):
    points, triangles = scattered(rng)
    triangles[::3, 1] = triangles[::3, 0]
    triangles[::6, 2] = triangles[::6, 0]
    return points, triangles


SCENES = [scattered, parallel_slivers, wide_triangles, detail_on_a_plain, far_away, in_a_line]


@pytest.mark.parametrize("scene", [*SCENES, some_without_area])
@pytest.mark.parametrize("towards", [(0, 0, 1), (0, -1, 0), (0.48, -0.6, 0.64)])
def test_shadows_equal_a_test_of_every_triangle(scene, towards):
    (points, triangles), towards = scene(np.random.default_rng(5)), np.array(towards, float)
    expected = [hits_a_triangle(point, towards, triangles) for point in points]
    assert 0 < sum(expected) < len(points)
    assert in_shadow(points, triangles, towards).tolist() == expected


def test_no_ray_slips_between_triangles_and_none_is_shaded_by_its_own():
    roof = triangulate(Mesh.box((0, 0, 2), (4, 4, 3)))[0]
    points = np.array([(1, 1, 0), (2, 2, 0), (1, 3, 0), (2, 2, 3), (5, 5, 0)], float)
    assert in_shadow(points, roof, np.eye(3)[2]).tolist() == [True, True, True, False, False]
    assert in_shadow(points[:1], roof, np.eye(3)[2]).tolist() == [True]


def test_hours_and_exposure_among_context_equal_a_test_of_every_triangle():
    rng, box = np.random.default_rng(2), [[2, -20, -9], [20, -12, 9]]
    triangles = scattered(rng)[1]
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    spots, areas = triangles.mean(axis=1), rng.uniform(1, 2, len(triangles))
    suns = {1: (0.6, -0.8, 0), 2: (0, -0.8, 0.6), 4: (-0.36, 0.48, 0.8)}
    entries = [{"towards": list(way), "hours": hours} for hours, way in suns.items()]
    site = making.brief(site={"suns": entries, "context": [{"box": box}]}).site

    casters = np.concatenate([triangles, triangulate(Mesh.box(*box))[0]])
    exposure, hours = 0, np.zeros(len(spots))
    for own_hours, way in suns.items():
        for n, cosine in enumerate(normals @ way):
            if cosine > 0 and not hits_a_triangle(spots[n], np.array(way), casters):
                hours[n] += own_hours
                exposure += own_hours / 7 * cosine * areas[n]
    found = sunlight_on(as_samples(spots, normals, areas), *indexed(triangles), site)
    assert (found[0], found[1].tolist()) == (pytest.approx(exposure), hours.tolist())
