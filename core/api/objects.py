"""The public classes. They wrap the engine's own, so that those are free to change."""

from __future__ import annotations

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from ..brief import model
    from ..exports import design
    from ..search.problem import Problem
    from ..search.search import Search
    from .measuring import Measurement


class Mesh(NamedTuple):
    """A Mesh is a set of polygons in site coordinates: metres, with z up."""

    vertices: NDArray[np.float64]  # (vertices, 3)
    faces: Sequence[Sequence[int]]  # vertex numbers from 0, anticlockwise as seen from outside


class Brief:
    """A Brief is a language, its settings, the goals and the site. `read_brief` makes one."""

    def __init__(self, checked: model.Brief) -> None:
        self._brief = checked

    def __repr__(self) -> str:
        return f"<Brief {self.name!r}: {self.language}>"

    @property
    def name(self) -> str:
        """This is the name that the brief gives itself, or else its file's."""
        return self._brief.name

    @property
    def language(self) -> str:
        """This is the key of its design language, such as "blocks"."""
        return self._brief.language.key

    @property
    def warnings(self) -> list[str]:
        """Each is a sentence on something that is allowed, but is unlikely to be meant."""
        return self._brief.warnings()

    @cached_property
    def _problem(self) -> Problem:
        """It is kept, so that measuring many genomes sets the site up once."""
        from ..languages.workload import check_workload
        from ..search.problem import Problem

        check_workload(self._brief.language, self._brief.design, self._brief.local_site)
        return Problem(self._brief)


class Design:
    """A Design is one of a run's champions or gallery, or what `measure` returns."""

    def __init__(self, source: design.Design | Measurement) -> None:
        self._source = source

    def __repr__(self) -> str:
        return f"<Design: score {self.score:.4g}>"

    @property
    def genome(self) -> str:
        """This is its genome as a line of text. It is empty for a measured mesh or script."""
        return self._source.figures.get("genome", "")

    @property
    def score(self) -> float:
        """The higher its score, the nearer it is to the brief's goals."""
        return self._source.figures["score"]

    @property
    def metrics(self) -> dict[str, float]:
        """These are its measures by key, in the units that the reference gives."""
        return dict(self._source.figures["metrics"])

    @property
    def unmet(self) -> list[str]:
        """These are the keys of the required goals that it misses."""
        return list(self._source.figures["unmet"])

    @property
    def features(self) -> tuple[str, ...]:
        """These are a few words for what is to be seen in it, such as "courtyard"."""
        return tuple(self._source.figures.get("features", ()))

    @cached_property
    def details(self) -> dict[str, Any]:
        """These are the figures of its parts, such as flats or rooms, as in result.json."""
        return deepcopy(self._source.details)

    @cached_property
    def mesh(self) -> Mesh:
        """This is the geometry that its OBJ holds, but with z up."""
        built = self._source.mesh()
        return Mesh(np.array(built.vertices, float), built.faces())


class Run:
    """A Run is a search and what it has found. `evolve`, `resume` and `open_run` make one."""

    def __init__(self, search: Search) -> None:
        self._search = search
        self._lists: dict[tuple[str, int], tuple[Design, ...]] = {}  # of the last generation

    def __repr__(self) -> str:
        return f"<Run of {self._search.brief.name!r}: generation {self.generation}>"

    @cached_property
    def brief(self) -> Brief:
        """This is its brief, with the seed, population and generations that it began with."""
        return Brief(self._search.brief)

    @property
    def generation(self) -> int:
        """This is the last generation that was made. The first, random one is 0."""
        return self._search.run.generation

    @property
    def stopped_by(self) -> str | None:
        """This is the `[search]` key that ended it, or None if it has not reached an end."""
        return self._search.stop_reason

    @property
    def champions(self) -> tuple[Design, ...]:
        """These are the best distinct designs of all its generations, best first."""
        return self._listed("champions")

    @property
    def gallery(self) -> tuple[Design, ...]:
        """These are up to twelve good designs that differ from the champion and from each other."""
        return self._listed("gallery")

    def _listed(self, name: str) -> tuple[Design, ...]:
        from ..exports.design import Results

        if (key := (name, self.generation)) not in self._lists:
            listed = getattr(Results(self._search), name)
            self._lists = {k: kept for k, kept in self._lists.items() if k[1] == self.generation}
            self._lists[key] = tuple(Design(replace(each, results=None)) for each in listed)
        return self._lists[key]

    @property
    def history(self) -> dict[str, NDArray[np.float64]]:
        """These are the numeric columns of generations.csv by name, each (generation + 1,)."""
        from ..search.journal import STATISTICS

        return dict(zip(STATISTICS, self._search.journal.statistics.T.copy(), strict=True))

    @property
    def warnings(self) -> list[str]:
        """Each is a sentence on the brief, the site or the champion, as in result.json."""
        return self._search.warnings()
