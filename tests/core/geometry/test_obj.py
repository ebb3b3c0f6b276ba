import numpy as np
import pytest

from shape_evolution.core.errors import UserError
from shape_evolution.core.geometry.mesh import Mesh
from shape_evolution.core.geometry.obj import read_obj, write_obj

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
        (TRIANGLE + "f 1 2 0", "line 4: the face names a vertex"),
        (TRIANGLE + "f 1 2", "line 4: a face needs three"),
        ("v 1,5 2 3", "line 1: a vertex needs three finite numbers"),
        ("v nan 2 3", "line 1: a vertex needs three finite numbers"),
    ],
)
def test_a_bad_file_is_refused_by_line(tmp_path, text, words):
    with pytest.raises(UserError, match=words):
        read(tmp_path, text)
