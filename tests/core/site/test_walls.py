import making
import numpy as np
import pytest
from plain_rays import distances_to_hits

from shape_evolution.core.kernels.jit import kernel
from shape_evolution.core.site.walls import first_wall, make_walls


@kernel
def first_wall_from_python(walls, start, way):
    return first_wall(walls, start, way)


# The cache's key follows no absolute import, so this would go on testing an old `first_wall`.
first_wall_from_python._cache.disable()


@pytest.mark.parametrize(
    "boundary",
    [
        {"box": [[-8, -6, 0], [9, 7, 8]]},
        {"outline": [[-9, 0], [0, -8], [9, 0], [0, 8]], "height": 8},
        {"outline": [[-9, -9], [9, -9], [9, 3], [3, 3], [3, 9], [-9, 9]]},
        {"outline": [[-9, -9], [9, -9], [9, -3], [-3, -3], [-3, 9], [-9, 9]], "height": 8},
    ],
)
def test_the_first_wall_on_a_step_is_the_nearest_of_all_triangles(boundary):
    obstacle = {"box": [[-5, -5, 2], [-4, 2, 4]]}
    site = making.brief(site={"boundaries": [boundary], "obstacles": [obstacle]}).site
    walls, rng = make_walls(site.solids), np.random.default_rng(1)
    triangles, barred = np.concatenate([solid.triangles for solid in site.solids]), 0
    for start, way in zip(
        rng.uniform((-9, -9, -1), 9, (400, 3)), rng.normal(0, 2, (400, 3)), strict=True
    ):
        hits = [t for t in distances_to_hits(start, way, triangles) if 0 <= t <= 1]
        triangle, share = first_wall_from_python(walls, tuple(start), tuple(way))
        assert (triangle >= 0) == bool(hits)
        assert share == pytest.approx(min(hits, default=1))
        barred += bool(hits)
    assert barred > 40
