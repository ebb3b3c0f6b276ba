"""What Windows and Ubuntu do to a program, as far as it can be brought about here."""

import errno
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import manual
import pytest
from platformdirs import windows
from studying import study_file

from shape_evolution.core.api import searching
from shape_evolution.core.cli.console import as_argument
from shape_evolution.core.cli.main import main
from shape_evolution.core.errors import UserError
from shape_evolution.core.kernels import cache
from shape_evolution.core.search.revisiting import reopen
from shape_evolution.core.storage import files
from shape_evolution.core.storage.file_sets import move_all
from shape_evolution.core.storage.run_store import read_run


def hold(monkeypatch, method, times, is_held=lambda _target: True):
    """Another program has the file open, for so many tries. Returns those that were refused."""
    usual, refused = getattr(Path, method), []

    def attempt(source, target):
        if is_held(target) and len(refused) < times:
            refused.append(target)
            raise PermissionError(errno.EACCES, "In use")
        return usual(source, target)

    monkeypatch.setattr(Path, method, attempt)
    monkeypatch.setattr(files, "_WAITS", [0] * 3)
    return refused


def test_a_folder_that_denies_access_is_tried_once(tmp_path, monkeypatch):
    tries = []

    def deny(path, *_others):
        tries.append(path)
        assert len(tries) == 1
        raise PermissionError(errno.EACCES, "Access is denied")

    with monkeypatch.context() as patch, pytest.raises(UserError, match="Access is denied"):
        patch.setattr(os, "open", deny)
        files.require_writable(tmp_path)
    files.require_writable(tmp_path)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("system", "homes"),
    [
        ("linux", (".cache", "elsewhere")),
        ("darwin", ("Library/Caches", "Library/Application Support")),
        ("win32", ("CSIDL_LOCAL_APPDATA", "CSIDL_APPDATA")),
    ],
)
def test_our_folders_are_where_the_first_release_had_them(system, homes, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "elsewhere"))
    monkeypatch.delenv("XDG_CACHE_HOME", raising=False)
    monkeypatch.setattr(sys, "platform", system)
    if system == "win32":
        monkeypatch.setattr(files, "PlatformDirs", windows.Windows)
        monkeypatch.setattr(windows, "get_win_folder", lambda name: str(tmp_path / name))
    found = list(map(files.user_folder, ("cache", "settings")))
    assert found == [tmp_path / home / "shape_evolution" for home in homes]


def test_tempfile_is_never_given_a_folder():
    """On Windows it takes a refusal for a name that is taken. Its own folder it has tried."""
    homes = [manual.ROOT / name for name in ("core", "shape_evolution_addon", "tools")]
    sources = [path for home in homes for path in home.rglob("*.py")]
    given = re.compile(r"(Temporary\w+|mk[sd]temp)\(.*\bdir=")
    assert sources and not [path for path in sources if given.search(path.read_text("utf-8"))]


def test_a_file_that_is_held_for_a_moment_is_waited_for(tmp_path, monkeypatch):
    refused = hold(monkeypatch, "replace", 3), hold(monkeypatch, "rename", 3)
    files.write_file(tmp_path / "one", "text")
    monkeypatch.setattr(sys, "platform", "win32")
    move_all([(tmp_path / "one", tmp_path / "two")])
    assert list(map(len, refused)) == [3, 3]
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("two", "text")]


def test_a_run_that_cannot_save_itself_warns_once_and_goes_on(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(searching, "_SAVE_EVERY", 0)
    monkeypatch.setattr(searching, "_SEARCH_PER_SAVE", 0)
    refused = hold(monkeypatch, "replace", 99, lambda target: target == tmp_path / "run.json")
    words = ["run", "tower", "--out", str(tmp_path), "--generations", "3", "--population", "4"]
    assert main(words) == 0 and len(refused) == 3 * 4
    assert capsys.readouterr().err.count("run.json: In use. The search goes on") == 1
    assert reopen(read_run(tmp_path)).run.generation == 3


def test_a_trial_that_cannot_be_saved_still_counts(tmp_path, monkeypatch, capsys):
    study = study_file(tmp_path, "seeds = 1\nsearch = { population = 3, generations = 1 }")
    hold(monkeypatch, "replace", 99, lambda target: target.suffix == ".trial")
    assert main(["study", str(study), "--out", str(tmp_path / "out"), "--workers", "1"]) == 0
    printed, said = capsys.readouterr()
    assert json.loads(printed)["finished"] == 1 and "In use. The trial counts" in said


@pytest.mark.parametrize(
    ("system", "folder", "typed"),
    [
        ("win32", r"C:\Runs\José", r"C:\Runs\José"),
        ("win32", r"C:\My Runs", r'"C:\My Runs"'),
        ("win32", "R&D", '"R&D"'),
        ("darwin", "My Runs", "'My Runs'"),
    ],
)
def test_a_hint_quotes_a_folder_for_the_systems_shell(monkeypatch, system, folder, typed):
    monkeypatch.setattr(sys, "platform", system)
    assert as_argument(Path(folder)) == typed


def test_without_the_cpp_runtime_blenders_is_lent_and_the_message_names_it(tmp_path, monkeypatch):
    (runtime := tmp_path / "blender.crt").mkdir()
    (tmp_path / "numba.py").write_text("raise OSError('Could not load llvmlite.dll')")
    lent = []
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "numba")
    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setattr(sys, "executable", str(tmp_path / "4.5/python/bin/python.exe"))
    monkeypatch.setattr(os, "add_dll_directory", lent.append, raising=False)
    with pytest.raises(UserError, match=r"llvmlite.dll.*Visual C\+\+ Redistributable"):
        cache.load_numba(tmp_path)
    assert lent == [str(runtime)]


def test_writing_a_dxf_reads_no_font_and_leaves_nothing_at_home(tmp_path):
    script = """if True:
        import os, sys
        from shape_evolution.core.geometry.drawing import Sheet, Text
        from shape_evolution.core.exports.formats.dxf import as_dxf

        assert "Hall" in as_dxf(Sheet([], [Text("Hall", (0, 0), 0.2)]))
        fonts = sys.modules["ezdxf.fonts.fonts"].font_manager
        print(len(fonts._font_cache), os.environ.get("XDG_CACHE_HOME"))"""
    environment = {key: value for key, value in os.environ.items() if "XDG" not in key}
    done = subprocess.run(
        [sys.executable, "-c", script],
        env={**environment, "HOME": str(tmp_path)},
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert done.stdout.split() == ["0", "None"], done.stderr
    assert not list(tmp_path.iterdir())
