"""Finished trials, a file each, named by all that decides their result."""

import hashlib
import zlib
from dataclasses import replace
from pathlib import Path

from ..files import write_file
from ..packing import compress, expand
from .edition import edition_for
from .model import Cell, Outcome, Study, Trial


class TrialStore:
    def __init__(self, folder: Path, study: Study) -> None:
        self._folder = folder / "trials"
        self._keys = {cell: _key(cell) for cell in study.cells}

    def save(self, trial: Trial, outcome: Outcome) -> None:
        write_file(self._folder / self._name(trial), compress([self._name(trial), outcome]))

    def load(self, trial: Trial) -> Outcome | None:
        """None if it is missing, damaged or another trial's: it is then run again."""
        try:
            name, values = expand((self._folder / self._name(trial)).read_bytes())
            return Outcome(*values) if name == self._name(trial) else None
        except (OSError, ValueError, TypeError, zlib.error):
            return None

    def count_foreign(self) -> int:
        """The trials here that belong to no cell of this study."""
        keys = set(self._keys.values())
        return sum(path.parent.name not in keys for path in self._folder.glob("*/*.trial"))

    def _name(self, trial: Trial) -> str:
        return f"{self._keys[trial.cell]}/seed_{trial.seed}.trial"


def _key(cell: Cell) -> str:
    nameless = replace(cell.seeded(0), name="", description="", study=False)
    parts = nameless.digest, *edition_for(cell.brief.language.key)
    return hashlib.sha256(" ".join(parts).encode()).hexdigest()[:16]
