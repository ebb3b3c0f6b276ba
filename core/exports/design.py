"""What an export format is given: one design, and the run that it comes from."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..errors import UserError
from ..geometry.drawing import Sheet
from ..geometry.mesh import Mesh
from ..languages.protocol import Invalid, Model
from ..schema import Genome
from ..search.designs import Designs
from ..search.gallery import choose_gallery
from ..search.problem import Problem
from ..search.search import Search
from .formats import Format

RESULT_FORMAT = 1
_GALLERY_SIZE = 12


@dataclass(eq=False)
class Design:
    """A Design is a valid genome, whose parts are made when asked for, in site coordinates."""

    problem: Problem
    genome: Genome
    results: Results | None = None  # of its run, which a report needs
    measured: Designs | None = None  # its one row, if a search has measured it

    @classmethod
    def read(cls, problem: Problem, text: str) -> Design:
        """Return the design that a genome's text describes."""
        if isinstance(genome := problem.language.read(text), Invalid):
            raise UserError(f"The design cannot be built: {genome.reason}.")
        return cls(problem, genome)

    # Meshes are not kept, as a run may have a thousand champions.
    def model(self) -> Model:
        """Build the body, with its trim, parts and plinth."""
        return self.problem.on_site.build(self.genome)

    def mesh(self) -> Mesh:
        """Build the geometry that the goals measured, with its plinth if it stands on ground."""
        return self.problem.on_site.exported(self.model())

    @cached_property
    def figures(self) -> dict[str, Any]:
        """Its score, metrics and genome are as `Problem.describe` gives them."""
        return self.problem.describe(self.measured or self.problem.evaluate(self.genome[None]), 0)

    @cached_property
    def details(self) -> dict[str, Any]:
        """These are the figures of its parts, ready for JSON."""
        return self.problem.on_site.details(self.genome)

    @cached_property
    def sheet(self) -> Sheet:
        """This is its plan, in a language that has drawings."""
        return self.problem.drawn.draw(self.genome)


@dataclass(eq=False)
class Results:
    """Results are what a search has found so far. Make new ones after it has gone on."""

    search: Search
    name: str = ""  # in place of the brief's
    written: Sequence[Format] = ()  # the files of each champion that lie beside the report

    @cached_property
    def champions(self) -> list[Design]:
        """The best comes first."""
        return designs_in(self.search.run.champions, self.search.problem, self)

    @cached_property
    def gallery(self) -> list[Design]:
        """These are the good designs that differ most, from the champion and from each other."""
        shown = choose_gallery(self.search.run, self.search.problem, _GALLERY_SIZE, varied=True)
        return designs_in(shown, self.search.problem, self)[1:]

    def champion(self, rank: int) -> Design:
        """Return one of the champions, counting from 1."""
        if not 1 <= rank <= (count := len(self.champions)):
            raise UserError(f"There is no champion {rank}: the run's ranks go from 1 to {count}.")
        return self.champions[rank - 1]

    @cached_property
    def summary(self) -> dict[str, Any]:
        """This is what result.json holds."""
        run, brief = self.search.run, self.search.brief
        rates = {"set": brief.search["mutation_rate"], "actual": run.actual_mutation_rate}
        return {
            "format": RESULT_FORMAT,
            "name": self.name or brief.name,
            "language": brief.language.key,
            "seed": brief.search["seed"],
            "generations": run.generation,
            "evaluations": run.evaluations,
            "seconds": run.seconds,
            "stopped_by": self.search.stop_reason or "interrupt",
            "algorithm": brief.search["algorithm"],
            "mutation_rate": rates,
            "warnings": self.search.warnings(),
            "notes": brief.notes(),
            "taste": run.taste.learnt.words(brief.language),
            "champions": [
                {"rank": n, **each.figures, "details": each.details, "mesh": champion_file(n)}
                for n, each in enumerate(self.champions, start=1)
            ],
            "gallery": [
                {**each.figures, "mesh": gallery_file(n)}
                for n, each in enumerate(self.gallery, start=1)
            ],
        }


def designs_in(table: Designs, problem: Problem, results: Results | None = None) -> list[Design]:
    """Return a copy of each row as a design, which later generations leave as it is."""
    rows = map(table.take, np.arange(table.size)[:, None])
    return [Design(problem, row.genomes[0], results, row) for row in rows]


def gallery_file(number: int) -> str:
    return f"gallery/design_{number:02}.obj"


def champion_file(rank: int, suffix: str = ".obj") -> str:
    """Return the name of a champion's file in a run folder."""
    return f"champion_{rank:02}{suffix}"
