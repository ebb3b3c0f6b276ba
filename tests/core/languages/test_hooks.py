import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from command import shell
from needs import need_bpy

from shape_evolution.core.storage.packing import expand
from shape_evolution.core.storage.run_store import read_run

pytestmark = pytest.mark.slow
EXAMPLES = Path(__file__).parents[3] / "docs" / "examples"
SEARCH = "[search]\npopulation = 30\ngenerations = 25\nchampions = 1\nmutation_rate = 0.2\n"


def run(folder, text, hooks=EXAMPLES):
    (folder / "brief.toml").write_text(text + SEARCH)
    done = shell(
        "run", folder / "brief.toml", "--out", folder / "out", SHAPE_EVOLUTION_HOOKS=str(hooks)
    )
    return (
        done
        if done.returncode
        else json.loads((folder / "out" / "result.json").read_text())["champions"][0]
    )


def test_the_example_goal_steers_the_search(tmp_path):
    best = run(tmp_path, 'language = "blocks"\ndesign.length = 20\ngoals.south_flats.min = 10\n')
    rooms = [flat for flat in best["details"]["flats"] if "S" in flat["living_aspect"]]
    assert best["metrics"]["south_flats"] == len(rooms) >= 10


def test_a_goal_that_is_not_asked_for_is_not_in_the_way(tmp_path):
    best = run(tmp_path, 'language = "blocks"\ndesign.length = 20\ngoals.height.aim = "max"\n')
    assert "height" in best["metrics"] and "south_flats" not in best["metrics"]


def test_a_goal_keeps_its_name_though_a_measure_has_it_too(tmp_path):
    body = "hooks.add_goal('plans', 'sun_exposure', lambda design: 7, span=1)"
    (tmp_path / "own.py").write_text(f"def register(hooks):\n    {body}\n")
    best = run(tmp_path, 'language = "plans"\ngoals.sun_exposure.min = 5\n', tmp_path)
    assert best["metrics"]["sun_exposure"] == 7


def test_the_example_language_evolves_inside_its_boundary(tmp_path):
    text = 'language = "stacked_boxes"\ngoals.surface_area.aim = "max"\n'
    best = run(tmp_path, text + "site.boundaries.box = [[-9, -13, 0], [9, 13, 30]]\n")
    # A width gene of 0.625 reaches 9 m from the middle.
    assert best["metrics"]["height"] == 24 and 0.5 < max(best["details"]["genes"][::2]) <= 0.626


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (
            "hooks.add_goal('blocks', 'mine', lambda d: 1 / 0, span=1)",
            "own.py, line 2, failed: ZeroDivisionError",
        ),
        (
            "hooks.add_goal('blocks', 'mine', lambda d: -1, span=1)",
            "own.py, gave -1.0: it must be 0 or more",
        ),
        ("hooks.add_goal('blocks', 'height', len, span=1)", "own.py is left out: 'height'"),
        ("raise SystemExit", "own.py is left out: SystemExit"),
        ("(", "own.py is left out: SyntaxError"),
    ],
)
def test_a_broken_hook_is_named(tmp_path, body, words):
    (tmp_path / "own.py").write_text(f"def register(hooks):\n    {body}\n")
    done = run(tmp_path, 'language = "blocks"\ngoals.mine.min = 1\n', tmp_path)
    assert done.returncode == 2 and words in done.stderr and "Traceback" not in done.stderr


def test_a_language_that_fails_names_its_file_and_leaves_a_run_to_resume(tmp_path):
    (tmp_path / "own.py").write_text(
        "calls = []\n"
        "def build(genes):\n"
        "    calls.append(1)\n"
        "    return [[0, 0, 0], [1, 0, 0], [0, 1, genes[0]]], [[0, 1, 2 + len(calls) // 200]]\n"
        "def register(hooks):\n"
        "    hooks.add_language('mine', build, genes=1)\n"
    )
    done = run(tmp_path, 'language = "mine"\ngoals.height.aim = "max"\n', tmp_path)
    assert done.returncode == 2 and "own.py, failed on the genes" in done.stderr
    assert expand(read_run(tmp_path / "out")["state"])["run"]["generation"] > 1


def test_both_examples_work_from_blender():
    need_bpy()
    script = """
import bpy, shape_evolution
shape_evolution.register()
ops, settings = bpy.ops.shape_evolution, bpy.context.scene.shape_evolution
for language, goal in (("blocks", "south_flats"), ("stacked_boxes", "surface_area")):
    settings.language, settings.search.population = language, 10
    ops.use_goal(metric=goal)
    ops.evolve(generations=2)
    ops.keep()
    print("kept", language, bpy.context.object["metrics"][goal] > 0, flush=True)
items = settings.bl_rna.properties["language"].enum_items
print("stored as", items["plans"].value, items["stacked_boxes"].value, flush=True)
shape_evolution.unregister()
"""
    environment = {**os.environ, "SHAPE_EVOLUTION_HOOKS": str(EXAMPLES)}
    done = subprocess.run(
        [sys.executable, "-c", script], env=environment, capture_output=True, text=True, timeout=300
    )
    assert "kept blocks True" in done.stdout and "kept stacked_boxes True" in done.stdout, (
        done.stderr
    )
    assert "stored as 4 5" in done.stdout  # as in a .blend of the first release
