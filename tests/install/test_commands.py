"""The README's commands. CI itself runs `test` in a new clone."""

import sys
import zipfile

import environment
import installing
import pytest
import wheels
from installing import run
from needs import need_bpy


@pytest.fixture
def only(tmp_path, monkeypatch):
    """Hides every Python, but for those that are then put on the path."""
    real = {version: installing.python(version) for version in ("3.11", "3.13")}
    executables = {
        version: run(*command, "-c", "import sys; print(sys.executable)", cwd=tmp_path).strip()
        for version, command in real.items()
    }
    for name in ("PATH", "PYENV_ROOT", "UV_PYTHON_INSTALL_DIR"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.setattr(sys, "executable", str(tmp_path / "missing"))
    return lambda version, name: (tmp_path / name).symlink_to(executables[version])


def test_a_python_is_chosen_by_what_it_is_and_not_by_its_name(only, tmp_path):
    with pytest.raises(SystemExit, match=r"install 3\.11 or 3\.13"):
        environment.base_python()
    only("3.13", "python3.11")
    only("3.13", "python3.13")
    assert environment.base_python() == [str(tmp_path / "python3.13")]


def test_build_sets_itself_up_and_needs_no_bpy(repository):
    wheels.fetch(platform := wheels.this_platform())
    (repository / "build").mkdir(exist_ok=True)
    (repository / "build" / "wheels").symlink_to(environment.ROOT / "build" / "wheels")
    assert platform in run(*installing.python("3.13"), "tools/dev.py", "build", cwd=repository)
    (built,) = (repository / "dist").iterdir()
    with zipfile.ZipFile(built) as archive:
        assert archive.testzip() is None and "blender_manifest.toml" in archive.namelist()
    assert not (repository / ".venv").exists()


def test_with_no_display_the_demo_renders_a_kept_design(repository):
    bpy = need_bpy()
    run(sys.executable, "tools/demo.py", cwd=repository)
    folder = repository / "build" / "demo"
    with bpy.data.libraries.load(str(folder / "demo.blend")) as (saved, _):
        assert "Kept Design" in saved.objects
    picture = bpy.data.images.load(str(folder / "demo.png"))
    reds = picture.pixels[:][::4]
    bpy.data.images.remove(picture)
    assert max(reds) - min(reds) > 0.5
