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


LATER_NAMES = """
def register(hooks):
    triangle = [[0, 0, 0], [1, 0, 0], [0, 1, 5]], [[0, 1, 2]]
    hooks.add_language("carving", lambda genes: triangle, genes=1)
    hooks.add_goal("forms", "floor_depth", lambda design: 777, span=1)
    for language in ("forms", "houses"):
        hooks.add_goal(language, "target_fit", lambda design: 777, span=1)
"""


def with_later_names(folder, script):
    (folder / "own.py").write_text(LATER_NAMES)
    environment = {**os.environ, "SHAPE_EVOLUTION_HOOKS": str(folder)}
    done = subprocess.run(
        [sys.executable, "-c", script], env=environment, capture_output=True, text=True, timeout=300
    )
    assert done.returncode == 0, done.stderr


def test_names_from_after_the_first_release_give_way_and_go_on_working(tmp_path):
    script = """
from shape_evolution.core.brief.presets import load_preset
from shape_evolution.core.brief.reader import read_brief
from shape_evolution.core.kernels.randomness import Purpose, streams
from shape_evolution.core.languages import HOOK_FAULTS
from shape_evolution.core.search.problem import Problem

def metrics(language, **tables):
    problem = Problem(brief := read_brief({"language": language, **tables}, None))
    seeds = problem.language.seed(streams(1, 0, Purpose.SEEDING, 1), False)
    return brief.goals, problem.describe(problem.evaluate(seeds), 0)["metrics"]

assert not HOOK_FAULTS
assert metrics("carving")[1]["height"] == 5
assert metrics("built_in_carving")[1]["envelope_used"] > 0
assert load_preset("sunny_square").language.key == "built_in_carving"
for goals in (metrics("forms")[0], load_preset("pavilion").goals):
    assert goals["built_in_floor_depth"].max == 7 and "floor_depth" not in goals
_, found = metrics("forms", goals={"floor_depth": {"min": 1}})
assert found["floor_depth"] == 777 and 0 < found["built_in_floor_depth"] < 100
site = {"targets": [{"box": [[-20, -20, 0], [20, 20, 20]]}]}
for language in ("forms", "houses"):
    goals, found = metrics(language, site=site, goals={"target_fit": {"min": 1}})
    assert "built_in_target_fit" in goals
    assert found["target_fit"] == 777 and 0 < found["built_in_target_fit"] < 100
"""
    with_later_names(tmp_path, script)


def test_blender_offers_a_hook_s_language_and_the_one_that_gave_way(tmp_path):
    need_bpy()
    script = """
import bpy, shape_evolution
shape_evolution.register()
ops, settings = bpy.ops.shape_evolution, bpy.context.scene.shape_evolution
items = settings.bl_rna.properties["language"].enum_items
assert items["carving"].value == 5  # as in a .blend of the first release
for language in ("carving", "built_in_carving", "forms"):
    ops.choose_language(language=language)
    settings.search.population, settings.search.ideas = 6, 0
    ops.evolve(generations=1)
    champion = bpy.data.objects["Champion"]
    assert (len(champion.data.vertices) == 3) == (language == "carving")
assert settings.forms.goals.built_in_floor_depth.use and not settings.forms.goals.floor_depth.use
shape_evolution.unregister()
"""
    with_later_names(tmp_path, script)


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
        ("hooks.add_language('plans', len, genes=1)", "own.py is left out: 'plans'"),
        (
            "[hooks.add_goal('forms', 'floor_depth', len, span=1) for _ in 'ab']",
            "'floor_depth' must",
        ),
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
