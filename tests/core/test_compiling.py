"""Most of these compile a small package of their own, in new processes, into an empty cache."""

import shutil
import subprocess
import sys

import pytest
from command import shell
from edited_copy import EditedCopy
from filelock import FileLock

from shape_evolution.core.kernels import compiling
from shape_evolution.core.kernels.jit import kernel, unless_taken

pytestmark = pytest.mark.slow
SOURCES = {
    "__init__": "",
    "sizes": """
from typing import NamedTuple
STEP, MOST, MESSAGE = 3, 10, "Too far."

class Start(NamedTuple):
    here: int
    there: int
""",
    "steps": """
from shape_evolution.core.kernels.jit import inlined, subroutine
from .sizes import STEP

@inlined
def step(number):
    return number + STEP

@subroutine
def two_steps(number):
    if number < 0:
        raise ValueError("below zero")
    return step(step(number))
""",
    "walk": """
import numpy as np
from shape_evolution.core.kernels.jit import kernel
from . import (
    steps,
)

@kernel
def walk(start):
    return np.full(2, steps.step(steps.two_steps(start.here)))
""",
    "__main__": """
import gc, sys
import numba
exec(sys.argv[1])
from shape_evolution.core.kernels.jit import watching_compilation
from .sizes import Start
from .steps import two_steps
from .walk import walk

begun = []
with watching_compilation(begun.append):
    total = walk(Start(here=1, there=2)).sum()
try:
    walk(Start(-1, -1))
except ValueError as error:
    assert str(error) == "below zero" and gc.isenabled()
    runs_alone = any(r.library.get_pointer_to_function(r.fndesc.llvm_func_name)
                     for r in two_steps.overloads.values())
    print(total, "compiled" if "tiny.steps.step" in begun else "loaded", runs_alone)
""",
}


@pytest.fixture
def package(tmp_path):
    (folder := tmp_path / "tiny").mkdir()
    for name, text in SOURCES.items():
        (folder / f"{name}.py").write_text(text)
    return folder


def start(package, first="", cache="cache"):
    cache = str(package.parent / cache)
    choose = (
        f"from shape_evolution.core.kernels.cache import *; load_numba(Path({cache!r}));{first}"
    )
    command = [sys.executable, "-B", "-m", "tiny", choose]
    return subprocess.Popen(command, cwd=package.parent, stdout=subprocess.PIPE, text=True)


def outcome(process):
    return process.communicate(timeout=200)[0].split()


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def test_of_two_processes_one_compiles_and_an_edit_counts_only_if_the_kernel_uses_it(package):
    both = sorted(map(outcome, [start(package), start(package)]))
    assert [words[:2] for words in both] == [["20", "compiled"], ["20", "loaded"]]
    edit(package / "sizes.py", '10, "Too far."', '11, "That is too far."')
    edit(package / "walk.py", "@kernel", "# It is now a line lower.\n@kernel")
    assert outcome(start(package))[:2] == ["20", "loaded"]
    edit(package / "sizes.py", "= 3,", "= 4,")
    assert outcome(start(package))[:2] == ["26", "compiled"]
    edit(package / "sizes.py", "here: int\n    there: int", "there: int\n    here: int")
    assert outcome(start(package))[:2] == ["26", "compiled"]
    edit(package / "steps.py", "number + STEP", "number * STEP")
    assert outcome(start(package))[:2] == ["128", "compiled"]


EVOLVE = """
import json
from shape_evolution.core.kernels.cache import load_numba, user_cache
load_numba(user_cache())
from shape_evolution.core.cli.main import main
import numba.core.event

with numba.core.event.install_recorder("numba:compile") as recorder:
    for preset in ("tower", "canopy", "pavilion", "family_house", "bungalow"):
        assert main(["run", preset, "--out", preset, "--generations=1", "--population=4"]) == 0
print(json.dumps([str(event.data["dispatcher"]) for _, event in recorder.buffer]))
"""


def test_editing_a_message_a_limit_or_a_tooltip_compiles_nothing(tmp_path):
    (copy := EditedCopy(tmp_path)).answer(EVOLVE)
    copy.edit("core/errors.py", "ran out of memory", "has no more memory")
    copy.edit("core/limits.py", "Limit(5000, ", "Limit(6000, ")
    copy.edit("core/measures/registry.py", "Number of polygons", "The number of polygons")
    copy.edit("core/measures/neighbours.py", "next to no sun", "hardly any sun")
    assert copy.answer(EVOLVE) == []


def test_kernels_outlive_a_move_and_a_damaged_file_is_made_again(package, tmp_path):
    assert outcome(start(package))[:2] == ["20", "compiled"]
    moved = shutil.copytree(package, tmp_path / "elsewhere" / "tiny", copy_function=shutil.copy)
    assert outcome(start(moved, cache="../cache"))[:2] == ["20", "loaded"]
    for kind in ("nbc", "nbi"):
        (file,) = tmp_path.glob(f"cache/kernels/tiny.*/*.{kind}")
        file.write_bytes(file.read_bytes()[:40])
        assert outcome(start(package))[:2] == ["20", "compiled"]
    assert outcome(start(package))[:2] == ["20", "loaded"]
    assert outcome(start(package, "numba.config.BOUNDSCHECK = 1"))[:2] == ["20", "compiled"]


def test_numba_switched_off_is_refused_by_name():
    done = shell("check", "tower", NUMBA_DISABLE_JIT="1")
    assert done.returncode == 2 and "unset NUMBA_DISABLE_JIT" in done.stderr


def test_a_cache_that_cannot_be_made_or_filled_stops_nothing(package, tmp_path):
    (tmp_path / "cache").write_text("a file in the way")
    full_disk = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))"
    assert outcome(start(package, full_disk))[:2] == ["20", "compiled"]
    assert outcome(start(package))[:2] == ["20", "compiled"]
    assert outcome(start(package))[:2] == ["20", "loaded"]


def test_a_kernel_that_another_holds_can_be_passed_over_or_waited_out(monkeypatch):
    @kernel
    def passed_over():
        return 1

    calls = []
    monkeypatch.setattr(compiling, "_LONGEST_WAIT", 0.05)
    with FileLock(compiling.kernel_folder(passed_over.py_func, ()) / "lock"):
        with unless_taken():
            calls.append(passed_over())
        assert calls == [] and passed_over() == 1


@pytest.mark.parametrize(("version", "runs_alone"), [("0.68.1", "False"), ("9.0.0rc1", "True")])
def test_a_subroutine_gets_machine_code_only_from_an_untried_numba(package, version, runs_alone):
    words = outcome(start(package, f"numba.__version__ = '{version}'"))
    assert words == ["20", "compiled", runs_alone]
