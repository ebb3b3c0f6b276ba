"""What the worker does for the add-on."""

from time import perf_counter
from typing import Any

from ..brief.transfer import brief_from_value
from ..errors import UserError
from ..languages.protocol import Invalid
from ..search.gallery import varied_gallery
from ..search.problem import Problem
from ..search.search import Search
from ..search.threads import usable_cores


class Service:
    _search: Search

    def answer(self, call: str, arguments: dict[str, Any]) -> dict[str, Any]:
        calls: dict[str, Any] = {"start": self.start, "advance": self.advance, "build": self.build}
        answer: dict[str, Any] = calls[call](**arguments)
        return answer

    def start(self, brief: dict[str, Any], gallery: int) -> dict[str, Any]:
        self._search = Search(Problem(brief_from_value(brief)), usable_cores())
        return self._frame(gallery, [])

    def advance(self, seconds: float, gallery: int, drawn: list[str]) -> dict[str, Any]:
        """Run one generation, and more until the time is up."""
        deadline = perf_counter() + seconds
        while not self._search.stop_reason:
            self._search.step()
            if perf_counter() >= deadline:
                break
        return self._frame(gallery, drawn)

    def build(self, brief: dict[str, Any], genome: str) -> dict[str, Any]:
        problem = Problem(brief_from_value(brief))
        rules = problem.language.read(genome)
        if isinstance(rules, Invalid):
            raise UserError(f"The design cannot be built: {rules.reason}.")
        model = problem.language.build(rules)
        return {
            **problem.describe(problem.evaluate(rules[None]), 0),
            "body": vars(model.body),
            "trim": vars(model.trim),
            "parts": {name: vars(part) for name, part in model.parts.items()},
        }

    def _frame(self, gallery: int, drawn: list[str]) -> dict[str, Any]:
        """The run's state, with a mesh for each place whose genome differs from `drawn`."""
        search = self._search
        run, problem = search.run, search.problem
        shown = varied_gallery(run, problem.language, gallery)
        designs = [problem.describe(shown, row) for row in range(shown.size)]
        for row, design in enumerate(designs):
            if drawn[row : row + 1] != [design["genome"]]:
                design["mesh"] = vars(problem.language.preview(shown.genomes[row]))
        return {
            "generation": run.generation,
            "evaluations": run.evaluations,
            "seconds": run.seconds,
            "full_score": problem.scorer.full_score,
            "actual_mutation_rate": run.actual_mutation_rate,
            "stop_reason": search.stop_reason,
            "designs": designs,
        }
