"""The files that a run leaves, from the command line and from Blender alike."""

import json
import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from ..errors import UserError
from ..geometry.drawing import Sheet
from ..geometry.obj import write_obj
from ..search.journal import STATISTICS
from ..search.search import Search
from ..storage.file_sets import move_all
from ..storage.files import require_writable, write_file
from ..storage.result_folder import RESULT_FILE, replacing_results, spare_folder
from ..storage.run_store import RUN_FILE, UNFINISHED_FILE, write_run
from .page import render_report
from .sheets import as_dxf, as_svg
from .tables import write_table

POPULATION_TABLE = Path("population", "designs.csv")
_RESULT_FORMAT = 1
_DRAWINGS = {".svg": as_svg, ".dxf": as_dxf}


class RunFolder:
    """Where one run is written. What is there already stays whole, whatever goes wrong."""

    def __init__(self, path: Path, tell: Callable[[str], None], source: str = "") -> None:
        """`source` is the file in it that the run was opened from."""
        require_writable(path)
        self.path, self._tell = path, tell
        self._is_resumed, self._owned = source == RUN_FILE, {source} - {""}
        if source != UNFINISHED_FILE and os.path.lexists(path / UNFINISHED_FILE):
            move_all([(path / UNFINISHED_FILE, (earlier := spare_folder(path)) / RUN_FILE)])
            tell(f"The unfinished run that was in {path} is now in {earlier}.")
        in_the_way = (RESULT_FILE,) if self._is_resumed else (RESULT_FILE, RUN_FILE)
        self.is_vacant = not any(os.path.lexists(path / name) for name in in_the_way)

    def save_progress(self, search: Search) -> None:
        is_apart = UNFINISHED_FILE in self._owned or not self.is_vacant
        write_run(self.path, search.as_parts(), name := UNFINISHED_FILE if is_apart else RUN_FILE)
        self._owned.add(name)

    def write_results(
        self, search: Search, name: str = "", with_population: bool = False
    ) -> dict[str, Any]:
        """Returns what result.json holds. A run with no name of its own has its brief's."""
        with replacing_results(self.path, self._is_resumed, self._tell, self._owned) as drafts:
            write_run(drafts, search.as_parts())
            ranks = range(1, search.run.champions.size + 1)
            champions = [_write_champion(search, rank, drafts) for rank in ranks]
            result = _result(search, name or search.brief.name, champions)
            write_file(drafts / RESULT_FILE, json.dumps(result, indent=2) + "\n")
            _write_generations(search, drafts / "generations.csv")
            write_file(drafts / "report.html", render_report(search, result))
            if with_population:
                _write_population(search, drafts / POPULATION_TABLE)
        return result


def write_results(search: Search, folder: Path) -> dict[str, Any]:
    """The run itself, the champions' OBJs, result.json, generations.csv and report.html."""
    return RunFolder(folder, lambda _sentence: None).write_results(search)


def write_drawing(path: Path, sheet: Sheet) -> None:
    if path.suffix.lower() not in _DRAWINGS:
        raise UserError(f"Cannot save a drawing as {path.name}: end the name with .svg or .dxf.")
    write_file(path, _DRAWINGS[path.suffix.lower()](sheet))


def write_schedule(path: Path, rows: Sequence[dict[str, Any]]) -> None:
    """The entries' plain values, as a table."""
    keys = [key for row in rows[:1] for key, value in row.items() if not isinstance(value, list)]
    values = (
        [round(x, 2) if isinstance(x, float) else x for x in map(row.get, keys)] for row in rows
    )
    write_table(path, keys, values)


def _write_champion(search: Search, rank: int, folder: Path) -> dict[str, Any]:
    """Returns its entry in the result."""
    problem, spec, champions = search.problem, search.brief.language, search.run.champions
    genome, path = champions.genomes[rank - 1], folder / f"champion_{rank:02}.obj"
    details = problem.on_site.details(genome)
    write_obj(path, problem.on_site.exported(problem.on_site.build(genome)))
    if spec.script:
        write_file(path.with_suffix(spec.script.suffix), problem.scripted.to_script(genome))
    if spec.has_drawings:
        sheet = problem.drawn.draw(genome)
        for suffix in _DRAWINGS:
            write_drawing(path.with_suffix(suffix), sheet)
    if spec.schedule:
        write_schedule(path.with_suffix(".csv"), details[spec.schedule])
    figures = problem.describe(champions, rank - 1)
    return {"rank": rank, **figures, "details": details, "mesh": path.name}


def _result(search: Search, name: str, champions: list[dict[str, Any]]) -> dict[str, Any]:
    run, settings = search.run, search.brief.search
    return {
        "format": _RESULT_FORMAT,
        "name": name,
        "language": search.brief.language.key,
        "seed": settings["seed"],
        "generations": run.generation,
        "evaluations": run.evaluations,
        "seconds": run.seconds,
        "stopped_by": search.stop_reason or "interrupt",
        "algorithm": settings["algorithm"],
        "mutation_rate": {"set": settings["mutation_rate"], "actual": run.actual_mutation_rate},
        "warnings": search.warnings(),
        "notes": search.brief.notes(),
        "champions": champions,
    }


def _write_generations(search: Search, path: Path) -> None:
    events = dict(search.journal.events())
    rows = (
        [*(f"{x:.10g}" for x in row), events.get(row[0], "")] for row in search.journal.statistics
    )
    write_table(path, [*STATISTICS, "event"], rows)


def _write_population(search: Search, table: Path) -> None:
    """A table of the designs' figures, best first, and an OBJ for each beside it."""
    problem, population = search.problem, search.run.population
    rows = []
    for row, genome in enumerate(population.genomes):
        name = f"design_{row + 1:04}.obj"
        write_obj(table.with_name(name), problem.on_site.exported(problem.on_site.build(genome)))
        figures = problem.describe(population, row)
        rows.append([name, figures["score"], *figures["metrics"].values(), figures["genome"]])
    write_table(table, ["mesh", "score", *figures["metrics"], "genome"], rows)
