"""Most of these compile a small package of their own, in new processes, into an empty cache."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from command import shell

from shape_evolution.core.kernels.cache import folder_for
from shape_evolution.core.kernels.jit import kernel, unless_taken
from shape_evolution.core.storage.locks import holding

SOURCES = {
    "__init__": "",
    "sizes": "STEP = 3",
    "unrelated": "STEP = 5",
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
    return np.full(2, steps.step(steps.two_steps(start)))
""",
    "__main__": """
import gc, sys
import numba
exec(sys.argv[1])
from shape_evolution.core.kernels.jit import watching_compilation
from .steps import two_steps
from .walk import walk

begun = []
with watching_compilation(begun.append):
    total = walk(1).sum()
try:
    walk(-1)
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


def test_of_two_processes_one_compiles_and_an_edit_counts_only_if_it_is_imported(package):
    both = sorted(map(outcome, [start(package), start(package)]))
    assert [words[:2] for words in both] == [["20", "compiled"], ["20", "loaded"]]
    (package / "unrelated.py").write_text("STEP = 6")
    assert outcome(start(package))[:2] == ["20", "loaded"]
    (package / "sizes.py").write_text("STEP = 4")
    assert outcome(start(package))[:2] == ["26", "compiled"]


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


def test_a_kernel_that_another_process_holds_can_be_passed_over():
    @kernel
    def passed_over():
        return 1

    calls = []
    with holding(folder_for(Path(__file__)) / "passed_over.lock", 0, print), unless_taken():
        calls.append(passed_over())
    assert calls == [] and passed_over() == 1


@pytest.mark.parametrize(("version", "runs_alone"), [("0.68.1", "False"), ("9.0.0rc1", "True")])
def test_a_subroutine_gets_machine_code_only_from_an_untried_numba(package, version, runs_alone):
    words = outcome(start(package, f"numba.__version__ = '{version}'"))
    assert words == ["20", "compiled", runs_alone]
