import random

import numpy as np
import pytest
from saving import ENCODINGS, mangled, recased
from shapely import Polygon

from shape_evolution.core.brief.files import load_file
from shape_evolution.core.errors import UserError
from shape_evolution.core.geometry.mesh import Mesh
from shape_evolution.core.geometry.mesh_checks import check_mesh
from shape_evolution.core.geometry.obj import read_obj, write_obj
from shape_evolution.core.geometry.polygons import triangle_area_vectors, triangulate

TRIANGLE = "v 1 2 3\nv 4 5 6\nv 7 8 10\n"


def read(tmp_path, text, **options):
    path = tmp_path / "mesh.obj"
    path.write_text(text)
    return read_obj(path, **options)


def test_files_are_y_up_unless_told_otherwise(tmp_path):
    assert read(tmp_path, TRIANGLE + "f 1 2 3").vertices[0].tolist() == [1, -3, 2]
    assert read(tmp_path, TRIANGLE + "f 1 2 3", up="z").vertices[0].tolist() == [1, 2, 3]
    write_obj(tmp_path / "out.obj", Mesh.from_faces(np.array([[1, 2, 3]] * 3), [[0, 1, 2]]))
    assert (tmp_path / "out.obj").read_text().startswith("v 1 3 -2\n")


@pytest.mark.parametrize("face", ["f -3 -2 -1", "f 1/1/1 2//2 3/3", "g a\n\tf 1 \\\n2 3 # last"])
def test_other_ways_to_write_a_face(tmp_path, face):
    assert read(tmp_path, TRIANGLE + face).faces() == [[0, 1, 2]]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (TRIANGLE, "has no faces"),
        (TRIANGLE + "f 1 2 4", "line 4: the face names a vertex"),
        (TRIANGLE + "f 1 2 0", "line 4: the face names a vertex 0, but .* from 1"),
        (TRIANGLE + "f 1 \\\n2 3\nf -4 1 2", "line 6: the face names a vertex"),
        (TRIANGLE + "f 1 2 3\nsurf 0 1 0 1 1 2 3", "line 5: this is a NURBS surface"),
        ("v 1e300 2 3", "line 1: .* within 100,000,000 m"),
        (TRIANGLE + "f 1 2", "line 4: a face needs three"),
        ("v 1,5 2 3", "line 1: a vertex needs three finite numbers.* decimal comma"),
        ("v nan 2 3", "line 1: a vertex needs three finite numbers"),
    ],
)
def test_a_bad_file_is_refused_by_line(tmp_path, text, words):
    with pytest.raises(UserError, match=words):
        read(tmp_path, text)


def area(mesh):
    return np.linalg.norm(triangle_area_vectors(triangulate(mesh)[0]), axis=1).sum()


def any_mesh(chance):
    vertices = [[round(chance.uniform(-99, 99), 4) for _ in "xyz"] for _ in range(12)]
    return Mesh.from_faces(
        vertices, [chance.sample(range(12), chance.randint(3, 7)) for _ in range(5)]
    )


def exported(mesh, chance):
    """With all that the format allows and that says nothing of its polygons."""
    others = [
        "g a b",
        "o Café",
        "vt 0 1",
        "vn 0 1 0",
        "vp 0.5",
        "l 1 2",
        "p 1",
        "s off",
        "# C:\\a\\",
    ]
    lines = []
    for x, y, z in mesh.vertices.tolist():
        lines.append(f"v {x} {z:.10e} {-y}" + chance.choice(["", " 1.0", " 0.2 0.4 0.6", " # z"]))
    for face in mesh.faces():
        face = [*face, *chance.choice([[], face[:1], face[-1:]])]
        form = chance.choice(["{}", "{}/1", "{}//1", "{}/1/1"])
        words = (form.format(chance.choice([n + 1, n - 12])) for n in face)
        lines.append(
            "f " + "".join(word + chance.choice([" ", "\t", " \\\n"]) for word in words) + "#"
        )
    return "\n".join(f"{chance.choice(others)}\n{line}" for line in [*lines, "f 1 1 2 \\"])


def test_any_mesh_reads_back_however_it_was_exported(tmp_path):
    chance, path = random.Random(1), tmp_path / "a.obj"
    for _ in range(60):
        write_obj(path, mesh := any_mesh(chance))
        assert read_obj(path).digest == mesh.digest
        text = recased(exported(mesh, chance), chance).replace(
            "\n", chance.choice(["\r", " \r\n\t"])
        )
        path.write_bytes(text.encode(chance.choice(ENCODINGS)))
        assert read_obj(path).digest == mesh.digest


def test_a_mangled_file_gives_a_sound_mesh_or_a_refusal(tmp_path):
    chance, outcomes = random.Random(2), set()
    for _ in range(200):
        try:
            check_mesh(read(tmp_path, mangled(exported(any_mesh(chance), chance), chance)))
            outcomes.add("read")
        except UserError as error:
            assert "mesh.obj" in str(error)
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}


def test_concave_faces_in_any_plane_have_the_area_that_shapely_gives(tmp_path):
    chance = np.random.default_rng(3)
    for _ in range(40):
        angles = np.linspace(0, 2 * np.pi, 12, endpoint=False)
        flat = np.column_stack([np.cos(angles), np.sin(angles)]) * chance.uniform(1, 9, (12, 1))
        points = flat @ np.linalg.qr(chance.normal(size=(3, 3)))[0][:2]
        text = "".join(f"v {x} {y} {z}\n" for x, y, z in points) + "f 1 2 3 4 5 6 7 8 9 10 11 12"
        assert area(read(tmp_path, text)) == pytest.approx(Polygon(flat).area)


def test_a_bent_face_is_measured_as_its_triangles(tmp_path):
    bent = read(tmp_path, "v 0 0 0\nv 1 0 0\nv 1 1 1\nv 0 1 0\nf 1 2 3 4")
    assert area(bent) == pytest.approx(2**0.5)  # in plan it is 1, and by its outline 1.22


def test_a_face_around_a_hole_has_no_vertex_twice(tmp_path):
    corners = [(0, 0), (4, 0), (4, 4), (0, 4), (1, 1), (1, 3), (3, 3), (3, 1)]
    mesh = read(tmp_path, "".join(f"v {x} {y} 0\n" for x, y in corners) + "f 1 2 3 4 1 5 6 7 8 5")
    assert area(mesh) == pytest.approx(16 - 4)
    assert len(set(mesh.faces()[0])) == 10


def test_points_alone_make_attractors_but_no_solid(tmp_path):
    (tmp_path / "cloud.obj").write_text(TRIANGLE + "v 1 2 3\np 1 2 3")
    brief = tmp_path / "a.toml"
    brief.write_text('language = "forms"\n[site]\nattractors = [{ mesh = "cloud.obj", up = "Z" }]')
    assert [p.at for p in load_file(brief).site.attractors] == [(1, 2, 3), (4, 5, 6), (7, 8, 10)]
    brief.write_text(brief.read_text().replace("attractors", "context"))
    with pytest.raises(UserError, match=r"context\[1\].mesh: 'cloud.obj' has no faces"):
        load_file(brief)


def test_numbers_may_be_in_quotes(tmp_path):
    (tmp_path / "a.obj").write_text('v "0" "0" "0"\nv "2.5" 0 0\nv 0 "3" 0\nf "1" "2/1" "-1"\n')
    mesh = read_obj(tmp_path / "a.obj", "z")
    assert mesh.vertices.tolist() == [[0, 0, 0], [2.5, 0, 0], [0, 3, 0]]
    assert mesh.faces() == [[0, 1, 2]]
