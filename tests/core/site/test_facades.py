"""Finding the neighbours' facades that face the plot."""

import numpy as np
import pytest

from shape_evolution.core.brief.files import load_file, save_brief
from shape_evolution.core.brief.reader import read_brief
from shape_evolution.core.brief.transfer import brief_from_value, brief_to_value
from shape_evolution.core.errors import UserError
from shape_evolution.core.geometry.mesh import Mesh, merge

PLOT = {"name": "Plot", "box": [[-20, -15, 0], [20, 15, 12]]}
OPPOSITE = Mesh.box((-10, 27, -6), (10, 39, 9))


def brief_of(*context, **more):
    site = {"boundaries": [PLOT], "context": [{"mesh": "town"}], "protect_neighbours": True}
    meshes = {"town": merge(context), "slope": more.pop("slope", None)}
    site |= {"sun_path": {"latitude": 50}, **more}
    return read_brief({"language": "carving", "site": site}, lambda name, _up: meshes[name])


def middles(*context, **more):
    (found,) = brief_of(*context, **more).site.windows
    return found.mesh.vertices.reshape(-1, 4, 3).mean(axis=1).round(2)


def rows(points):
    return sorted(map(tuple, points.tolist()))


# Five bays of 4 m and three storeys, just before the wall.
EXPECTED = [(x, 26.9, z) for x in (-8, -4, 0, 4, 8) for z in (1.6, 4.6, 7.6)]


def test_only_the_front_that_sees_the_plot_gets_windows():
    behind, far = Mesh.box((-8, 42, 0), (8, 48, 8)), Mesh.box((-8, -80, 0), (8, -70, 8))
    party = Mesh.box((19.8, -15, 0), (32, 15, 9))
    fence = Mesh.box((-30, -20.2, 0), (30, -20, 1.8))
    assert rows(middles(OPPOSITE, behind, far, party, fence)) == EXPECTED


def test_triangles_that_face_either_way_give_the_same():
    triangles = OPPOSITE.fans()[0]
    triangles[::3] = triangles[::3, ::-1]
    soup = Mesh.from_faces(triangles.reshape(-1, 3), np.arange(36).reshape(-1, 3).tolist())
    assert rows(middles(soup)) == EXPECTED


def test_a_tower_has_no_windows_inside_its_podium():
    found = middles(Mesh.box((-10, 27, 0), (10, 45, 6)), Mesh.box((-6, 31, 0), (6, 40, 30)))
    assert sorted({(y, z) for _, y, z in found.tolist()}) == [
        *((26.9, 1.6), (26.9, 4.6), (30.9, 7.6), (30.9, 10.6))
    ]


def test_a_curved_front_of_narrow_faces_has_windows_on_it():
    angles = np.linspace(0, 2 * np.pi, 200, endpoint=False)
    drum = np.column_stack([12 * np.cos(angles), 40 + 12 * np.sin(angles)])
    brief = brief_of(Mesh.box((90, 90, 0), (91, 91, 1)), context=[{"outline": drum.tolist()}])
    x, y, _ = brief.site.windows[0].mesh.vertices.T
    assert len(x) > 4 * 4 * 4 and y.max() < 40
    np.testing.assert_allclose(np.hypot(x, y - 40), 12.1, atol=0.05)


def test_windows_are_above_a_sloping_ground():
    corners = np.array([(-99, -99, -9.9), (99, -99, 9.9), (99, 99, 9.9), (-99, 99, -9.9)])
    slope = Mesh.from_faces(corners, [range(4)])
    x, _, z = middles(OPPOSITE, slope=slope, ground=[{"mesh": "slope"}]).T
    assert (z - x / 10).min() == pytest.approx(1.6, abs=0.1) and z.max() < 9


def test_a_crowd_of_facades_keeps_within_the_limit_and_keeps_the_lowest():
    plot = {"box": [[-150, -150, 0], [150, 150, 30]]}
    walls = [Mesh.box((-150, y, 0), (150, y + 10, 40)) for y in (-170, 160)]
    found = middles(*walls, boundaries=[plot])
    assert len(found) == 300 and set(found[:, 2]) == {1.6, 4.6}


def test_they_bring_their_goal_and_are_found_only_once(tmp_path):
    brief = brief_of(OPPOSITE)
    assert brief.goals["neighbour_sun"].required
    assert brief_from_value(brief_to_value(brief)).digest == brief.digest
    save_brief(brief, tmp_path / "brief.toml")
    assert [s.mesh.face_count for s in load_file(tmp_path / "brief.toml").site.windows] == [15]


def test_with_no_plot_or_no_facade_it_says_so():
    with pytest.raises(UserError, match=r"protect_neighbours: .* role Boundary"):
        brief_of(OPPOSITE, boundaries=[])
    with pytest.raises(UserError, match="No facade within 36 m faces 'Plot'"):
        brief_of(Mesh.box((20, -15, 0), (32, 15, 9)))
