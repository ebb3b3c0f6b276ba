"""The public names, as docs/python.md gives them."""

import inspect
import re
import subprocess
import sys

import manual
import pytest

import shape_evolution as se

PAGE = manual.ROOT / "docs" / "python.md"


def test_the_table_of_names_is_what_the_package_offers():
    rows = re.findall(r"^\| `(\w+)(\(.*?\))?` \| (.*) \|$", manual.text_of(PAGE), re.M)
    assert sorted(name for name, _, _ in rows) == se.__all__
    assert {name for name in dir(se) if name[0] != "_"} == {*se.__all__, "register", "unregister"}
    for name, arguments, meaning in rows:
        offered = getattr(se, name)
        if arguments:
            stated = inspect.signature(eval(f"lambda {arguments[1:-1]}: 0")).parameters.values()
            real = inspect.signature(offered).parameters.values()
            assert [(p.name, p.kind) for p in real] == [(p.name, p.kind) for p in stated]
        elif meaning.startswith("Has"):
            public = {member for member in dir(offered) if member[0] != "_"}
            assert public == set(re.findall("`(.*?)`", meaning))
    assert not hasattr(se, "Problem")


def test_the_examples_run_in_order(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec("\n".join(text for kind, text in manual.examples(PAGE) if kind == "python"), {})
    written = {path.name for path in tmp_path.iterdir()}
    assert written == {"pavilion.obj", "flats.csv", "tower", "longer", "report.html"}


def test_importing_and_reading_a_brief_load_neither_bpy_nor_numba():
    script = """if True:
        import sys
        from shape_evolution import *
        print(read_brief("city_site").language, *{"bpy", "numba"} & sys.modules.keys())"""
    printed = subprocess.check_output([sys.executable, "-c", script], text=True, timeout=120)
    assert printed == "blocks\n"


@pytest.mark.slow
def test_it_works_under_the_name_that_blender_gives_it(tmp_path):
    (repository := tmp_path / "bl_ext" / "user_default").mkdir(parents=True)
    (repository / "shape_evolution").symlink_to(manual.ROOT)
    script = """if True:
        import sys
        from bl_ext.user_default import shape_evolution as se
        print(se.evolve("bungalow", generations=2, population=8).champions[0].genome)
        print("shape_evolution" in sys.modules)"""
    words = [sys.executable, "-c", script]
    printed = subprocess.check_output(words, cwd=tmp_path, text=True, timeout=600)
    genome = se.evolve("bungalow", generations=2, population=8).champions[0].genome
    assert printed.splitlines() == [genome, "False"]
