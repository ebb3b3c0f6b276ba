"""The files that a run leaves, from the command line and from Blender alike."""

import csv
import io
import json
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from ..errors import UserError
from ..files import write_file
from ..geometry.drawing import Sheet
from ..geometry.obj import write_obj
from ..run_store import write_run
from ..search.journal import STATISTICS
from ..search.search import Search
from .page import render_report
from .sheets import as_dxf, as_svg

_RESULT_FORMAT = 1
_DRAWINGS = {".svg": as_svg, ".dxf": as_dxf}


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
    write_table(path, keys, values, "utf-8-sig")  # the mark tells a spreadsheet the encoding


def save_run(search: Search, folder: Path) -> None:
    write_run(folder, search.as_parts())


def write_results(search: Search, folder: Path) -> dict[str, Any]:
    """The run itself, the champions' OBJs, result.json, generations.csv and report.html."""
    save_run(search, folder)
    problem, run, settings = search.problem, search.run, search.brief.search
    champions, script = [], search.brief.language.script
    schedule = search.brief.language.schedule
    drawings = tuple(_DRAWINGS) if search.brief.language.has_drawings else ()
    for row, genome in enumerate(run.champions.genomes):
        mesh = f"champion_{row + 1:02}.obj"
        write_obj(folder / mesh, problem.language.build(genome).body)
        if script:
            write_file(
                (folder / mesh).with_suffix(script.suffix), problem.scripted.to_script(genome)
            )
        for suffix in drawings:
            write_drawing((folder / mesh).with_suffix(suffix), problem.drawn.draw(genome))
        figures = problem.describe(run.champions, row)
        details = problem.language.details(genome)
        if schedule:
            write_schedule((folder / mesh).with_suffix(".csv"), details[schedule])
        champions.append({"rank": row + 1, **figures, "details": details, "mesh": mesh})
    for suffix in (".obj", ".csv", *drawings, *([script.suffix] if script else [])):
        _remove_stale(folder, "champion_{:02}" + suffix, len(champions))
    result = {
        "format": _RESULT_FORMAT,
        "language": search.brief.language.key,
        "seed": settings["seed"],
        "generations": run.generation,
        "evaluations": run.evaluations,
        "seconds": run.seconds,
        "stopped_by": search.stop_reason or "interrupt",
        "algorithm": settings["algorithm"],
        "mutation_rate": {"set": settings["mutation_rate"], "actual": run.actual_mutation_rate},
        "warnings": search.warnings(),
        "champions": champions,
    }
    write_file(folder / "result.json", json.dumps(result, indent=2) + "\n")
    events = dict(search.journal.events())
    rows = (
        [*(f"{x:.10g}" for x in row), events.get(row[0], "")] for row in search.journal.statistics
    )
    write_table(folder / "generations.csv", [*STATISTICS, "event"], rows)
    write_file(folder / "report.html", render_report(search, result))
    return result


def write_population(search: Search, folder: Path) -> None:
    """An OBJ for each design, best first, and a table of their figures."""
    problem, population = search.problem, search.run.population
    rows = []
    for row, genome in enumerate(population.genomes):
        name = f"design_{row + 1:04}.obj"
        write_obj(folder / "population" / name, problem.language.build(genome).body)
        figures = problem.describe(population, row)
        rows.append([name, figures["score"], *figures["metrics"].values(), figures["genome"]])
    _remove_stale(folder / "population", "design_{:04}.obj", population.size)
    keys = figures["metrics"]
    write_table(folder / "population" / "designs.csv", ["mesh", "score", *keys, "genome"], rows)


def _remove_stale(folder: Path, pattern: str, count: int) -> None:
    """An earlier export may have numbered its files further."""
    while (stale := folder / pattern.format(count := count + 1)).is_file():
        stale.unlink()


def write_table(
    path: Path, header: Sequence[str], rows: Iterable[Sequence[Any]], encoding: str = "utf-8"
) -> None:
    text = io.StringIO()
    csv.writer(text).writerows(map(_as_text, row) for row in [header, *rows])
    write_file(path, text.getvalue().encode(encoding))


def _as_text(value: Any) -> Any:
    """A spreadsheet would run words that start like a formula."""
    is_formula = isinstance(value, str) and re.match(r"\s*[=+@-]|[\t\r]", value)
    return (
        f"'{value}" if is_formula and not re.fullmatch(r"-[0-9.]+(e[-+][0-9]+)?", value) else value
    )
