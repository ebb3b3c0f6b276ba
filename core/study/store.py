"""Finished trials, a file each, named by all that decides their result."""

import hashlib
import math
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import UserError
from ..storage.files import write_file
from ..storage.packing import compress, expand
from ..storage.stored import DAMAGE, LARGEST_FILE
from .code_version import code_version
from .model import Cell, Outcome, Study, Trial


class TrialStore:
    def __init__(self, folder: Path, study: Study) -> None:
        self._folder = folder / "trials"
        self._keys = {cell: _key(cell) for cell in study.cells}
        for path in (self._folder, *(self._folder / key for key in self._keys.values())):
            if path.is_symlink():
                raise UserError(f"{path} is a link, which could lead anywhere: remove it.")

    def save(self, trial: Trial, outcome: Outcome) -> None:
        write_file(self._folder / self._name(trial), compress([self._name(trial), outcome]))

    def load(self, trial: Trial) -> Outcome | None:
        """Return the outcome, or None if it is missing, damaged or another trial's."""
        path = self._folder / self._name(trial)
        try:
            if not path.is_file() or path.stat().st_size > LARGEST_FILE:
                return None
            name, values = expand(path.read_bytes())
            outcome = Outcome(*values)
            return outcome if name == self._name(trial) and _is_sound(outcome) else None
        except (OSError, *DAMAGE):
            return None

    def count_foreign(self) -> int:
        """Count the trials here that belong to no cell of this study."""
        keys = set(self._keys.values())
        return sum(path.parent.name not in keys for path in self._folder.glob("*/*.trial"))

    def _name(self, trial: Trial) -> str:
        return f"{self._keys[trial.cell]}/seed_{trial.seed}.trial"


def _is_sound(outcome: Outcome) -> bool:
    champion, curve = outcome.champion, outcome.curve
    counts: list[Any] = [outcome.generations, outcome.evaluations, champion["generation"]]
    numbers = [champion["score"], outcome.seconds, *champion["metrics"].values()]
    texts = [champion["genome"], outcome.stopped_by, *champion["unmet"], *outcome.warnings]
    return bool(
        all(type(count) is int and 0 <= count < 2**63 for count in counts)
        and all(map(math.isfinite, numbers))
        and all(isinstance(text, str) for text in texts)
        and curve.shape[1:] == (3,)
        and np.isfinite(curve).all()
        and curve[:, :2].min() >= 0
    )


def _key(cell: Cell) -> str:
    nameless = replace(cell.seeded(0), name="", description="", study=False)
    parts = nameless.digest, *code_version(cell.brief.language.key)
    return hashlib.sha256(" ".join(parts).encode()).hexdigest()[:16]
