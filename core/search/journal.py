"""A run's past, in chapters.

A chapter opens every hundred generations and at each intervention. It holds the brief and the run
as they then stood, each generation's statistics, and the designs that became champions, ideas or
the best of their kind. A closed chapter is compressed and never changes, so saving costs the same
at any generation.
"""

from __future__ import annotations

import bisect
import copy
import itertools
from typing import Any

import numpy as np

from ..brief.model import Brief
from ..brief.transfer import brief_from_value, brief_to_value
from ..geometry.mesh_checks import stored_mesh
from ..goals.figures import BORN, SCORE
from ..kernels.jit import kernel, subroutine
from ..schema import Floats, Genomes
from ..storage.packing import LARGEST, compress, expand
from ..storage.stored import require
from .run import Run

STATISTICS = ("generation", "champion", "best", "mean", "worst", "evaluations", "mutation_rate")
NO_IDEA = -1  # in place of the row that a design took among the ideas
_CHAPTER_LENGTH = 100


class Journal:
    def __init__(self) -> None:
        self._parts: dict[str, bytes] = {}  # closed chapters, and meshes by their digest
        self._starts: list[int] = []
        self._events: list[str] = []
        self._open: dict[str, Any] = {}
        self._statistics = np.empty((_CHAPTER_LENGTH, len(STATISTICS)))
        self._rows = 0
        self._stored: tuple[Brief, dict[str, Any]] | None = None  # the last answer of `_store`

    @property
    def statistics(self) -> Floats:
        """They are (generations, STATISTICS), from generation 0."""
        return self._statistics[: self._rows]

    def events(self) -> list[tuple[int, str]]:
        return [pair for pair in zip(self._starts, self._events, strict=True) if pair[1]]

    def record(self, run: Run, brief: Brief) -> None:
        """Note the generation that has just been made."""
        self._make_room(self._rows + 1)
        led_before, rate = self._statistics[self._rows - 1, 1], run.mutation_rate(brief.search)
        tables = run.population.figures, run.champions.figures, run.kinds.figures
        news = _summarise(
            *tables, run.generation, run.evaluations, rate, self._statistics, self._rows
        )
        self._rows += 1
        if self._starts:
            for table in itertools.compress((run.champions, run.kinds), news):
                self._note(table.genomes[table.figures[:, BORN] == run.generation], run.generation)
            if len(rows := np.flatnonzero(run.ideas.figures[:, BORN] == run.generation)):
                self._note(run.ideas.genomes[rows], run.generation, rows.tolist())
            # By rank-sum, an older design can take the lead as the company around it changes.
            has_new_lead = self._statistics[self._rows - 1, 1] != led_before
            if has_new_lead and (born := int(run.champions.born[0])) < run.generation:
                self._note(run.champions.genomes[:1], born)
        if not self._starts or run.generation - self._starts[-1] >= _CHAPTER_LENGTH:
            self.open_chapter(run, brief, "")

    def open_chapter(self, run: Run, brief: Brief, event: str) -> None:
        if self._starts and self._starts[-1] == run.generation:
            self._starts.pop()
            earlier = self._events.pop().split(", ")
            event = ", ".join(dict.fromkeys(filter(None, [*earlier, event])))
        elif self._starts:
            self._parts[f"chapter {len(self._starts) - 1}"] = self._packed_open_chapter()
        self._starts.append(run.generation)
        self._events.append(event)
        # Packed now, because the run's arrays go on changing. It shrinks with its chapter.
        checkpoint = compress(run.as_value(), level=0)
        self._open = {
            "brief": self._store(brief),
            "checkpoint": checkpoint,
            "found": [],
            "born": [],
            "idea": [],
        }

    def as_parts(self, run: Run, brief: Brief) -> dict[str, bytes]:
        """Return the whole run. Parts that have not changed are the same objects as last time."""
        state = {"run": run.as_value(), "brief": self._store(brief), "chapters": len(self._starts)}
        latest = f"chapter {len(self._starts) - 1}"
        return {**self._parts, latest: self._packed_open_chapter(), "state": compress(state)}

    @classmethod
    def from_parts(cls, parts: dict[str, bytes], chapters: int, genes: int) -> Journal:
        journal = cls()
        require(chapters > 0, "it has no history")
        for number in range(chapters):
            name = f"chapter {number}"
            chapter = _expanded(parts[name])
            _check_chapter(chapter, journal._rows)
            journal._starts.append(int(chapter["start"]))
            journal._events.append(str(chapter["event"]))
            journal._append(chapter["statistics"])
            for mesh in chapter["brief"]["meshes"].values():
                if mesh not in journal._parts:
                    stored_mesh(expand(parts[mesh]))  # damage shows now, not on looking back
                    journal._parts[mesh] = parts[mesh]
            if number < chapters - 1:
                journal._parts[name] = parts[name]
        found = chapter["found"]
        require(not len(found) or found.shape[1] == genes, "its genomes have the wrong length")
        journal._open = {
            **{key: chapter[key] for key in ("brief", "checkpoint")},
            "found": [found] * bool(len(found)),
            "born": chapter["born"].tolist(),
            "idea": chapter["idea"].tolist(),
        }
        return journal

    def fork(self) -> Journal:
        """Return a copy that can go its own way. Closed chapters are shared, being fixed."""
        journal = Journal()
        vars(journal).update({name: copy.copy(value) for name, value in vars(self).items()})
        journal._open.update({key: list(self._open[key]) for key in ("found", "born", "idea")})
        return journal

    def chapter_at(self, generation: int) -> dict[str, Any]:
        """Return the chapter that holds a generation, with its checkpoint unpacked."""
        number = bisect.bisect_right(self._starts, generation) - 1
        chapter = _expanded(self._parts.get(f"chapter {number}") or self._packed_open_chapter())
        checkpoint = expand(chapter["checkpoint"])
        require(checkpoint["generation"] == chapter["start"], "its history has gaps")
        return {**chapter, "number": number, "checkpoint": checkpoint}

    def rewound_to(self, chapter: dict[str, Any]) -> Journal:
        """Return a copy that ends where a chapter opens."""
        parts = {**self._parts, f"chapter {len(self._starts) - 1}": self._packed_open_chapter()}
        genes = chapter["checkpoint"]["population"]["genomes"].shape[1]
        journal = Journal.from_parts(parts, chapter["number"] + 1, genes)
        journal._rows = chapter["start"] + 1
        journal._open.update(found=[], born=[], idea=[])
        return journal

    def brief(self, stored: dict[str, Any]) -> Brief:
        return stored_brief(stored, self._parts)

    def _store(self, brief: Brief) -> dict[str, Any]:
        """Return the brief with each mesh by reference, so that an unchanged one is stored once."""
        if self._stored and self._stored[0] is brief:
            return self._stored[1]
        value = brief_to_value(brief)
        for name, mesh in brief.meshes().items():
            part = f"mesh {mesh.digest}"
            if part not in self._parts:
                self._parts[part] = compress(value["meshes"][name])
            value["meshes"][name] = part
        self._stored = brief, value
        return value

    def _note(self, genomes: Genomes, born: int, ideas: list[int] | None = None) -> None:
        self._open["found"].append(genomes)
        self._open["born"] += [born] * len(genomes)
        self._open["idea"] += ideas or [NO_IDEA] * len(genomes)

    def _make_room(self, rows: int) -> None:
        if rows > len(self._statistics):
            self._statistics = np.resize(self._statistics, (2 * rows, len(STATISTICS)))

    def _append(self, rows: Floats) -> None:
        self._make_room(end := self._rows + len(rows))
        self._statistics[self._rows : end] = rows
        self._rows = end

    def _packed_open_chapter(self) -> bytes:
        first_row = self._starts[-1] + 1 if len(self._starts) > 1 else 0
        return compress(
            {
                **self._open,
                "start": self._starts[-1],
                "event": self._events[-1],
                "statistics": self.statistics[first_row:],
                "found": np.concatenate(self._open["found"] or [np.empty(0)]),
                "born": np.array(self._open["born"], np.int64),
                "idea": np.array(self._open["idea"], np.int64),
            }
        )


@kernel
def _summarise(
    population: Floats,
    champions: Floats,
    kinds: Floats,
    generation: int,
    evaluations: int,
    mutation_rate: float,
    statistics: Floats,
    at: int,
) -> tuple[bool, bool]:
    """Fill a row of statistics, and return whether the champions, and the kinds, have a newborn."""
    best, total, worst = -np.inf, 0.0, np.inf
    for score in population[:, SCORE]:
        best, total, worst = max(best, score), total + score, min(worst, score)
    row = statistics[at]
    row[0], row[1], row[2], row[3] = generation, champions[0, SCORE], best, total / len(population)
    row[4], row[5], row[6] = worst, evaluations, mutation_rate
    return _has_newborn(champions, generation), _has_newborn(kinds, generation)


@subroutine
def _has_newborn(figures: Floats, generation: int) -> bool:
    count = 0
    for row in range(len(figures)):
        count += figures[row, BORN] == generation
    return count > 0


def stored_brief(stored: dict[str, Any], parts: dict[str, bytes]) -> Brief:
    meshes, size = {}, 0
    for name, part in stored["meshes"].items():
        mesh = stored_mesh(value := expand(parts[part]))
        size += mesh.vertices.nbytes + mesh.corners.nbytes + mesh.starts.nbytes
        require(size <= LARGEST, "its site is too large")
        meshes[name] = {**value, "vertices": mesh.vertices.astype(float, copy=False)}
    return brief_from_value({"data": stored["data"], "meshes": meshes})


def _expanded(part: bytes) -> dict[str, Any]:
    chapter = expand(part)
    return {"idea": np.full(len(chapter["born"]), NO_IDEA), **chapter}


def _check_chapter(chapter: dict[str, Any], rows_before: int) -> None:
    statistics, found, born = chapter["statistics"], chapter["found"], chapter["born"]
    require(
        statistics.shape[1:] == (len(STATISTICS),)
        and len(statistics) <= _CHAPTER_LENGTH + 1
        and np.isfinite(statistics).all()
        and chapter["start"] == max(0, rows_before - 1)
        and (statistics[:, 0] == rows_before + np.arange(len(statistics))).all(),
        "its history has gaps",
    )
    is_listed = all(
        a.shape == (len(found),) and a.dtype.kind == "i" for a in (born, chapter["idea"])
    )
    require(is_listed and (found.ndim == 2 or not len(found)), "its past champions do not tally")
