"""The command as pip installs it, far from the checkout, with no Blender and no extras."""

import json
import shutil
import subprocess
import tomllib
from pathlib import Path

import installing
import pytest
from environment import PIP_INSTALL, ROOT, python_in
from installing import PRESETS, SCRIPTS, run


def new_environment(version, folder):
    run(*installing.python(version), "-m", "venv", "environment", cwd=folder)
    return python_in(folder / "environment")


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pip")
    yield new_environment("3.13", folder)
    shutil.rmtree(folder)


@pytest.fixture(scope="module", params=["wheel", "git"])
def command(request, python, repository, tmp_path_factory):
    folder, source = tmp_path_factory.mktemp(request.param), f"git+{repository.as_uri()}"
    if request.param == "wheel":
        run(python, "-m", "pip", "wheel", "--no-deps", repository, cwd=folder)
        (source,) = folder.glob("*.whl")
    run(python, *PIP_INSTALL, source, cwd=folder)
    yield python.with_name("shape-evolution")
    run(python, "-m", "pip", "uninstall", "--yes", "shape-evolution", cwd=folder)


@pytest.mark.newest
def test_it_holds_the_whole_product_and_nothing_else(command, python, tmp_path):
    probe = "import numpy, shape_evolution as s; print(numpy.__version__, s.__file__, end='')"
    numpy, file = run(python, "-c", probe, cwd=tmp_path).split(" ", 1)
    package = Path(file).parent
    files = (path for path in package.rglob("*") if path.is_file() and path.suffix != ".pyc")
    assert {path.relative_to(package).as_posix() for path in files} == installing.product_files()
    assert package.is_relative_to(python.parents[1]) and int(numpy.split(".")[0]) >= 2


@pytest.mark.newest
def test_every_preset_evolves(command, python, tmp_path):
    listed = run(command, "presets", cwd=tmp_path)
    assert all(f'"{name}"' in listed for name in PRESETS)
    run(python, "-W", "error", SCRIPTS / "every_preset.py", *PRESETS, cwd=tmp_path)
    for name in PRESETS:
        result = json.loads((tmp_path / name / "result.json").read_text("utf-8"))
        waits_for_picks = name in ("house_by_picks", "extruded_houses")
        assert result["generations"] == (not waits_for_picks), name
        assert "\nf " in (tmp_path / name / result["champions"][0]["mesh"]).read_text("utf-8")
        assert "<svg" in (tmp_path / name / "report.html").read_text("utf-8")


@pytest.mark.newest
def test_a_study_names_the_extra_that_it_needs(command, tmp_path):
    study = [command, "study", "chouchoulas_tower", "--out", tmp_path]
    done = subprocess.run(study, capture_output=True, text=True, timeout=120)
    assert done.returncode == 2 and "[study]" in done.stderr


@pytest.mark.newest
@pytest.mark.parametrize("command", ["git"], indirect=True)
def test_without_bpy_the_demo_writes_a_report(command, python, repository):
    assert "report.html" in run(python, "tools/demo.py", cwd=repository)
    assert "<svg" in (repository / "build" / "demo" / "report.html").read_text("utf-8")


def test_the_oldest_libraries_compile_from_cold_and_evolve(repository, tmp_path):
    """That numba is also the one in the zip for Intel Macs."""
    python = new_environment("3.11", tmp_path)
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    oldest = [f"{line.replace('>=', '==')}.*" for line in declared["dependencies"] if ">=" in line]
    run(python, *PIP_INSTALL, repository, *oldest, cwd=tmp_path)
    evolve = ("run", "five_rooms", "--out", "out", "--generations", 2, "--population", 8)
    command = python.with_name("shape-evolution")
    assert "Compiling" in run(command, *evolve, cwd=tmp_path, SHAPE_EVOLUTION_CACHE="cold")
    assert "Compiling" not in run(command, *evolve, cwd=tmp_path, SHAPE_EVOLUTION_CACHE="cold")
    assert json.loads((tmp_path / "out" / "result.json").read_text("utf-8"))["champions"]
    town = ("site", ROOT / "presets" / "town", "--at=47.51131,8.086514", "--out", "town")
    run(command, *town, cwd=tmp_path)
    assert tomllib.loads((tmp_path / "town" / "brief.toml").read_text("utf-8"))["site"]["ground"]
    shutil.rmtree(python.parents[1])
