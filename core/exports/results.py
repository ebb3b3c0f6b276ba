"""The files that a run leaves, from the command line and from Blender alike."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..search.journal import STATISTICS, Journal
from ..search.search import Search
from ..storage.file_sets import move_all
from ..storage.files import require_writable
from ..storage.result_folder import RESULT_FILE, replacing_results, spare_folder
from ..storage.run_store import RUN_FILE, UNFINISHED_FILE, write_run
from .design import Results, champion_file, designs_in, gallery_file
from .formats import export, formats_for
from .tables import write_json, write_table

_POPULATION_TABLE = Path("population", "designs.csv")


class RunFolder:
    """A RunFolder is where one run is written. What is there already stays whole, come what may."""

    def __init__(self, path: Path, tell: Callable[[str], None] = print, source: str = "") -> None:
        """Make the folder ready. `source` names the file in it that the run was opened from."""
        require_writable(path)
        self.path, self._tell = path, tell
        self._is_resumed, self._owned = source == RUN_FILE, {source} - {""}
        self._had_population = bool(source) and (path / _POPULATION_TABLE).is_file()
        if source != UNFINISHED_FILE and os.path.lexists(path / UNFINISHED_FILE):
            move_all([(path / UNFINISHED_FILE, (earlier := spare_folder(path)) / RUN_FILE)])
            tell(f"The unfinished run that was in {path} is now in {earlier}.")
        in_the_way = (RESULT_FILE,) if self._is_resumed else (RESULT_FILE, RUN_FILE)
        self.is_vacant = not any(os.path.lexists(path / name) for name in in_the_way)

    def save_progress(self, search: Search) -> None:
        """Save the run alone, apart from any run that the folder's results belong to."""
        is_apart = UNFINISHED_FILE in self._owned or not self.is_vacant
        write_run(self.path, search.as_parts(), name := UNFINISHED_FILE if is_apart else RUN_FILE)
        self._owned.add(name)

    def write_results(
        self, search: Search, name: str = "", with_population: bool = False
    ) -> dict[str, Any]:
        """Write the run and all its files, and return what result.json holds."""
        formats = [each for each in formats_for(search.brief.language) if each.in_run_folder]
        results = Results(search, name, [each for each in formats if not each.is_of_run])
        with replacing_results(self.path, self._is_resumed, self._tell, self._owned) as drafts:
            write_run(drafts, search.as_parts())
            for rank, design in enumerate(results.champions, start=1):
                for each in results.written:
                    each.write(drafts / champion_file(rank, each.suffix), design)
            for number, design in enumerate(results.gallery, start=1):
                export(drafts / gallery_file(number), design)
            write_json(drafts / RESULT_FILE, results.summary)
            _write_generations(search.journal, drafts / "generations.csv")
            for each in (each for each in formats if each.is_of_run):
                each.write(drafts / (each.kind + each.suffix), results.champion(1))
            if with_population or self._had_population:
                _write_population(search, drafts / _POPULATION_TABLE)
        return results.summary


def _write_generations(journal: Journal, path: Path) -> None:
    events = dict(journal.events())
    rows = ([*(f"{x:.10g}" for x in row), events.get(row[0], "")] for row in journal.statistics)
    write_table(path, [*STATISTICS, "event"], rows)


def _write_population(search: Search, table: Path) -> None:
    """Write a table of the designs' figures, best first, and an OBJ for each beside it."""
    rows = []
    for number, design in enumerate(designs_in(search.run.population, search.problem), start=1):
        export(table.with_name(name := f"design_{number:04}.obj"), design)
        figures = design.figures
        rows.append([name, figures["score"], *figures["metrics"].values(), figures["genome"]])
    write_table(table, ["mesh", "score", *figures["metrics"], "genome"], rows)
