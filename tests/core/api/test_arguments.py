"""Briefs and meshes as a script makes them, and what a script gets wrong."""

from pathlib import Path

import numpy as np
import pytest

import shape_evolution as se

ROOF = [(0, 0, 3), (4, 0, 3), (4, 5, 3), (0, 5, 3)], [(0, 1, 2, 3)]
ROOF_OBJ = "v 0 3 0\nv 4 3 0\nv 4 3 -5\nv 0 3 -5\nf 1 2 3 4\n"


def under_the_sun(**site):
    goals = {"sun_exposure": {"min": np.float32(15), "max": None, "required": True}}
    suns = ({"towards": np.array([0, 0, 1])},)
    return se.read_brief({"language": "blocks", "goals": goals, "site": {"suns": suns, **site}})


@pytest.mark.parametrize("mesh", [ROOF, se.Mesh(*map(np.array, ROOF)), "a.obj", Path("a.obj")])
def test_a_mesh_is_measured_and_casts_shade_however_it_is_given(mesh, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.obj").write_text(ROOF_OBJ)
    roof = se.measure(under_the_sun(), mesh=mesh)
    assert roof.metrics["sun_exposure"] == pytest.approx(20) and (roof.genome, roof.unmet) == (
        "",
        [],
    )
    se.export(roof, "b.obj")
    assert Path("b.obj").read_text() == ROOF_OBJ

    shaded = under_the_sun(context=[{"mesh": se.Mesh(*ROOF) if mesh is ROOF else mesh}])
    floor = se.measure(shaded, mesh=(np.subtract(ROOF[0], [0, 0, 2]), ROOF[1]))
    assert (floor.metrics["sun_exposure"], floor.unmet) == (0, ["sun_exposure"])


def test_with_neither_genome_nor_mesh_the_briefs_own_grammar_is_measured():
    text = "Edge0 + Edge0 + Edge0\nEdge0 -> Edge0 - Edge0 + + Edge0 - Edge0\nAngle 60\n"
    flake = se.measure({"language": "surfaces", "design": {"grammar_text": text, "steps": 2}})
    assert flake.mesh.vertices.shape == (3 * 4 * 4, 3)


def measuring(vertices=ROOF[0], faces=ROOF[1]):
    return lambda: se.measure("tower", mesh=(vertices, faces))


MISTAKES = {
    "did you mean 'tower'": lambda: se.read_brief("towr"),
    "a preset's name, a path or a dict, not 7": lambda: se.read_brief(7),
    "Unknown key '3'": lambda: se.read_brief({"language": "blocks", 3: 4}),
    "generations must be a whole number from 0, not 2.5": lambda: se.evolve(
        "tower", generations=2.5
    ),
    "seed must be a whole number from 0, not True": lambda: se.evolve("tower", seed=True),
    "population must be a number from 2": lambda: se.evolve("tower", population=1),
    "threads must be a whole number from 1 to 1024": lambda: se.evolve("tower", threads=0),
    "out must be a path, not ''": lambda: se.evolve("tower", out=""),
    "on_generation must be a function": lambda: se.evolve("tower", on_generation=3),
    "run must be a Run or a path, not <Brief": lambda: se.resume(se.read_brief("tower")),
    "nowhere is not a run folder": lambda: se.open_run("nowhere"),
    "run must be a Run, not 'a'": lambda: se.save_run("a", "b"),
    "nothing to measure: give a genome or a mesh": lambda: se.measure("tower"),
    "not both": lambda: se.measure("tower", genome="1", mesh=ROOF),
    "genome must be text": lambda: se.measure("tower", genome=[1, 2]),
    "cannot be built": lambda: se.measure("tower", genome="99"),
    "A mesh must be an OBJ file's path, or a pair": lambda: se.measure("tower", mesh=3),
    "have the shape .6, 2.": measuring(vertices=np.zeros((6, 2))),
    "not finite": measuring(vertices=np.full((4, 3), np.nan)),
    "does not have": measuring(faces=[(1, 2, 3, 4)]),
    "fewer than three": measuring(faces=[(0, 1)]),
    "no faces": measuring(faces=[]),
    "as an integer": measuring(faces=[(0, 1, 2.5)]),
    "a Design or a Run, not 'a.obj'": lambda: se.export("a.obj", "b.obj"),
    "no genome can be saved as .obj": lambda: se.export(measuring()(), "a.json"),
    "export the run": lambda: se.export(se.evolve("tower", generations=0).champions[0], "a.html"),
}


@pytest.mark.parametrize("words", MISTAKES)
def test_a_mistake_gets_a_sentence_and_writes_nothing(words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(se.UserError, match=words):
        MISTAKES[words]()
    assert not list(tmp_path.iterdir())
