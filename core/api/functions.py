"""The public functions. Each imports kernels only after numba is loaded."""

from __future__ import annotations

import atexit
import gc
import logging
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..brief import reader
from ..brief.files import meshes_beside
from ..brief.presets import load_brief
from ..errors import UserError
from ..exports.formats import format_of
from ..kernels.cache import load_numba, user_cache
from ..languages import HOOK_FAULTS
from ..search.threads import usable_cores
from ..text.words import plain_genome
from .arguments import as_count, as_mesh, as_path, as_toml_value, refusal
from .objects import Brief, Design, Mesh, Run

if TYPE_CHECKING:
    from ..search.search import Search

FilePath = str | os.PathLike[str]
Callback = Callable[[Run], object]
BriefSource = Brief | FilePath | Mapping[str, Any]
_MOST_THREADS = 1024
_warn = logging.getLogger("shape_evolution").warning
# Compiling freezes every object then alive, and bpy hangs at exit unless it can be collected.
atexit.register(gc.unfreeze)


def read_brief(source: BriefSource) -> Brief:
    """Read and check a brief.

    Args:
        source: A preset's name, a TOML file's path, or a dict with such a file's keys. A dict's
            files are found from the working folder, and a `Mesh` may stand for an OBJ's name.

    Raises:
        UserError: The brief cannot be found or has a fault, which the message names.
    """
    if isinstance(source, Brief):
        return source
    with naming_broken_hooks(_warn):
        if not isinstance(source, Mapping):
            as_path("The brief", source, "a preset's name, a path or a dict")
            return Brief(load_brief(os.fspath(source)))
        meshes: dict[str, Mesh] = {}
        data, files = as_toml_value(source, meshes), meshes_beside(path := Path("Untitled"))
        return Brief(
            reader.read_brief(
                data, lambda n, up: as_mesh(meshes[n]) if n in meshes else files(n, up), path
            )
        )


def evolve(
    brief: BriefSource,
    *,
    generations: int | None = None,
    seed: int | None = None,
    population: int | None = None,
    threads: int | None = None,
    out: FilePath | None = None,
    on_generation: Callback | None = None,
) -> Run:
    """Evolve designs for a brief, as `shape-evolution run` does, and return the run.

    Ctrl-C ends the search after the generation in hand. The run is still written and returned.

    Args:
        brief: A `Brief`, or anything that `read_brief` takes.
        generations: The generation to stop at, in place of the brief's.
        seed: The seed of the random numbers, in place of the brief's.
        population: The number of designs in a generation, in place of the brief's.
        threads: The number of threads, by default one for each core. It changes no design.
        out: A run folder, in which the search saves itself as it goes and leaves its results.
        on_generation: A function that is given the run after each generation. It may return True
            to stop the search.

    Raises:
        UserError: An argument is wrong, no design can stand on the site, or writing fails.
    """
    checked = read_brief(brief)._brief
    given = {"generations": generations, "seed": seed, "population": population}
    settings = {key: as_count(key, value) for key, value in given.items()}
    threads, path = _check_options(threads, out, on_generation)
    with engine():
        from .searching import start

        return _run(start(checked, settings, threads), on_generation, path)


def resume(
    run: Run | FilePath,
    *,
    generations: int | None = None,
    threads: int | None = None,
    out: FilePath | None = None,
    on_generation: Callback | None = None,
) -> Run:
    """Go on with a run, and return a new one with the very designs of an unbroken search.

    Args:
        run: A `Run`, which stays as it is, or a run folder, which is brought up to date.
        generations: The generation to go on to, by default the one that was planned.
        threads: As for `evolve`.
        out: A run folder to write, in place of any that the run comes from.
        on_generation: As for `evolve`.

    Raises:
        UserError: An argument is wrong, the folder holds no sound run, or writing fails.
    """
    until = as_count("generations", generations)
    threads, path = _check_options(threads, out, on_generation)
    source = ""
    with engine():
        from ..search.revisiting import reopen
        from . import searching

        if isinstance(run, Run):
            search = reopen(run._search.as_parts(), threads)
        else:
            search, file = searching.open_stored(as_path("run", run, "a Run or a path"), threads)
            if path is None or path.resolve() == file.parent.resolve():
                path, source = file.parent, file.name
        searching.set_end(search, until, "The run", "generations")
        return _run(search, on_generation, path, source)


def open_run(folder: FilePath) -> Run:
    """Open a run folder that a script, the command or Blender wrote, and change nothing in it.

    Raises:
        UserError: The folder holds no run, or one that is damaged or of a newer format.
    """
    with engine():
        from .searching import open_stored

        return Run(open_stored(as_path("folder", folder))[0])


def save_run(run: Run, folder: FilePath) -> None:
    """Write a run folder, with the report and each champion's files, as `evolve` does for `out`.

    Raises:
        UserError: The folder cannot be written. The files that were there are then unchanged.
    """
    if not isinstance(run, Run):
        raise refusal("run", "a Run", run)
    with engine():
        from ..exports.results import RunFolder

        RunFolder(as_path("folder", folder), _warn).write_results(run._search)


def measure(
    brief: BriefSource,
    *,
    genome: str | None = None,
    mesh: FilePath | tuple[ArrayLike, Iterable[Iterable[int]]] | None = None,
) -> Design:
    """Measure and score a genome or a mesh on a brief's site, or else the brief's own script.

    Args:
        brief: A `Brief`, or anything that `read_brief` takes. A `Brief` sets its site up only once.
        genome: A genome's text, such as a champion's.
        mesh: An OBJ file with y up, a `Mesh`, or a pair like one: vertices, (n, 3) in metres with
            z up, and faces. Its score leaves out the goals that need a genome.

    Raises:
        UserError: The genome cannot be built, the mesh is unsound, or there is nothing to measure.
    """
    brief = read_brief(brief)
    if genome is not None and mesh is not None:
        raise UserError("Give a genome or a mesh to measure, not both.")
    if not isinstance(genome, str | None):
        raise refusal("genome", "text, such as a Design's genome", genome)
    with engine():
        from ..exports import design
        from . import measuring

        if mesh is not None:
            return Design(measuring.of_mesh(brief._brief, as_mesh(mesh), _warn))
        if genome is None:
            return Design(measuring.of_script(brief._problem, "a genome or a mesh"))
        measured = design.Design.read(brief._problem, plain_genome(genome))
        _ = measured.figures  # so that a hook's error is raised here
        return Design(measured)


def export(subject: Design | Run, path: FilePath) -> None:
    """Write a design to a file, in the format that the ending of its name says.

    Args:
        subject: A `Design`, or a `Run` for its best champion or its report.
        path: The file, such as "tower.obj". One that is there already is replaced.

    Raises:
        UserError: The ending is unknown or does not suit the language, or writing fails.
    """
    if not isinstance(subject, Design | Run):
        raise refusal("What is exported", "a Design or a Run", subject)
    chosen = format_of((file := as_path("path", path)).name)
    with engine():
        from ..exports.design import Results
        from .measuring import write

        if isinstance(subject, Run):
            chosen.write(file, Results(subject._search).champion(1))
        else:
            write(chosen, file, subject._source)


@contextmanager
def naming_broken_hooks(warn: Callable[[str], None]) -> Iterator[None]:
    """Warn of broken hooks if the block fails, as a brief may name a goal that one was to give."""
    try:
        yield
    except UserError:
        for fault in HOOK_FAULTS:
            warn(fault)
        raise


@contextmanager
def engine(tell: Callable[[str], None] = _warn) -> Iterator[None]:
    """Load numba for a block that imports kernels, and say once if it has to compile."""
    load_numba(user_cache())
    from ..kernels.jit import watching_compilation

    begun = count()
    with watching_compilation(
        lambda _function: None if next(begun) else tell("Compiling, on first use only...")
    ):
        yield


def _check_options(threads: Any, out: Any, on_generation: Any) -> tuple[int, Path | None]:
    if on_generation is not None and not callable(on_generation):
        raise refusal("on_generation", "a function that takes the run", on_generation)
    path = None if out is None else as_path("out", out)
    return as_count("threads", threads, 1, _MOST_THREADS) or usable_cores(), path


def _run(search: Search, callback: Callback | None, out: Path | None, source: str = "") -> Run:
    from ..exports.results import RunFolder
    from . import searching

    run, folder = Run(search), RunFolder(out, _warn, source) if out else None
    with searching.deferred_interrupt() as interrupted:
        for _ in searching.generations(search, folder, interrupted, _warn):
            try:
                answer = callback and callback(run)
            except BaseException:
                searching.try_to_save(search, folder)
                raise
            # Not any true value: a lambda passes on whatever its last call returns.
            if answer is True or answer is np.True_:
                break
        if folder:
            folder.write_results(search)
    if interrupted.is_set():
        _warn(f"Interrupted at generation {run.generation}. To go on, give the run to resume().")
    return run
