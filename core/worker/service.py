"""What the worker does for the add-on. It holds one run, and is sent another when needed."""

from contextlib import suppress
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np

from ..brief.model import Brief
from ..brief.transfer import brief_from_value, brief_to_value
from ..errors import UserError, blaming
from ..exports import results as exports
from ..exports.handover import model_value
from ..geometry.mesh import Mesh
from ..languages.protocol import Invalid
from ..languages.workload import check_sunlit_mesh, check_workload
from ..measures.sun_map import map_sun
from ..schema import Array
from ..search import revisiting, steering
from ..search.affordability import affordable_problem
from ..search.problem import Problem
from ..search.search import Search
from ..search.threads import usable_cores
from ..site.model import Origin
from ..storage.run_store import BEFORE, before_changes
from . import warming
from .frames import make_frame

_STEERING = ("breed", "favour", "inject", "score_by_hand")
_READING = (
    "show",
    "brief",
    "write",
    "export",
    "build",
    "perform",
    "script",
    "sequel",
    "map_sun",
    "save_drawing",
    "save_schedule",
    "lock",
    "prepare",
)


class Service:
    _search: Search

    def __init__(self) -> None:
        self._delivered: dict[str, bytes] = {}  # the run's parts as the add-on has them
        self._before_changes: Search | None = None

    def answer(self, call: str, arguments: dict[str, Any]) -> dict[str, Any]:
        """With `run`, open it first. With `view`, add a frame and the parts, None if unchanged."""
        if (parts := arguments.pop("run", None)) is not None:
            self._search, self._delivered = revisiting.reopen(parts, usable_cores()), parts
            earlier = before_changes(parts)
            self._before_changes = revisiting.reopen(earlier, usable_cores()) if earlier else None
        if call not in ("change_brief", *_READING):
            self._before_changes = None
        view = arguments.pop("view", None)
        if call in _STEERING:
            answer = {"notes": getattr(steering, call)(self._search, **arguments) or []}
        else:
            answer = getattr(self, f"_{call}")(**arguments) or {}
        if view is not None:
            answer["frame"] = make_frame(self._search, view)
            parts = self._search.as_parts()
            if self._before_changes:
                base = self._before_changes.as_parts().items()
                parts |= {BEFORE + name: part for name, part in base if part != parts.get(name)}
            known = self._delivered
            answer["parts"] = {
                name: None if part == known.get(name) else part for name, part in parts.items()
            }
            self._delivered = parts
        return answer

    def _prepare(self, brief: dict[str, Any]) -> None:
        warming.first_generation(_checked(brief))

    def _compile_all_but_measuring(self, brief: dict[str, Any]) -> None:
        warming.all_but_measuring(Problem(_checked(brief)))

    def _compile_the_rest(self, language: str) -> None:
        warming.the_rest(language)

    def _start(self, brief: dict[str, Any]) -> None:
        warming.measuring(own := _checked(brief))
        self._search = Search.start(affordable_problem(own), usable_cores())
        self._delivered = {}

    def _show(self) -> None:
        """Nothing changes but the view."""

    def _advance(self, seconds: float) -> None:
        """Run one generation, and more until the time is up."""
        deadline = perf_counter() + seconds
        while not self._search.stop_reason:
            self._search.step()
            if perf_counter() >= deadline:
                break

    def _step(self) -> None:
        self._search.step()

    def _go_on(self, until: int | None) -> None:
        """Without a generation to reach: to the planned end, or from there as far again."""
        run = self._search.run
        further = run.generation + max(1, self._search.brief.search["generations"])
        planned = run.until if run.generation < run.until else further
        self._search.go_on(planned if until is None else until)

    def _change_brief(self, brief: dict[str, Any]) -> None:
        """Changes in a row start from one state, so a wall dragged in and out wrecks nothing."""
        own = _checked(brief)
        if _demands_of(own) != _demands_of(self._search.brief):
            affordable_problem(own)
        self._before_changes = self._before_changes or self._search
        changed = self._before_changes.fork()
        steering.change_brief(changed, own)
        self._search = changed

    def _mix(self, other: dict[str, bytes]) -> None:
        steering.mix(self._search, *revisiting.stored_population(other))

    def _branch(self, generation: int) -> dict[str, Any]:
        trunk = self._search
        self._search = revisiting.branch(trunk, generation, usable_cores())
        self._delivered = {}
        is_same = self._search.brief.digest == trunk.brief.digest
        return {"has_same_brief": is_same, "notes": self._search.notes}

    def _brief(self) -> dict[str, Any]:
        return {"brief": brief_to_value(self._search.brief)}

    def _write(self, genome: Array) -> dict[str, Any]:
        return {"genome": self._search.problem.language.write(genome)}

    def _export(self, folder: str, title: str, population: bool) -> dict[str, Any]:
        notes: list[str] = []
        exports.RunFolder(Path(folder), notes.append).write_results(self._search, title, population)
        return {"notes": notes}

    def _script(self, genome: str) -> dict[str, Any]:
        genomes = steering.read_genomes(self._search, [genome])[0]
        return {"text": self._search.problem.scripted.to_script(genomes[0])}

    def _inject_script(self, title: str, text: str, copies: int) -> None:
        language = self._search.problem.scripted
        with blaming(title):
            steering.inject(self._search, [language.write(language.from_script(text))], copies)

    def _perform(self, brief: dict[str, Any], step: int | None, to_keep: bool) -> dict[str, Any]:
        """Run a brief's own script, apart from any run."""
        problem = Problem(_checked(brief))
        made = problem.perform(step)
        answer = {**problem.judge(made.metrics), "step": made.step, "steps": made.steps}
        if not to_keep:
            mesh = made.model.whole().transformed(np.linalg.inv(problem.brief.origin.matrix()))
            return {**answer, "mesh": mesh.as_value(), "origin": problem.brief.origin.pose}
        with suppress(UserError):
            answer["genome"] = problem.script_as_genome()
        model = model_value(problem.brief, made.model)
        del model["imprint"]  # no run need be able to build it again
        return {**answer, **model}

    def _map_sun(
        self, brief: dict[str, Any], mesh: dict[str, Any], origin: list[float]
    ) -> dict[str, Any]:
        """The mesh is about an origin (x, y, z, turn) on the brief's site."""
        site = brief_from_value(brief).site.seen_from(Origin.from_pose(origin))
        check_sunlit_mesh(Mesh(**mesh), site)
        mapped, day = map_sun(Mesh(**mesh), site), sum(sun.hours for sun, _ in site.daylight())
        return {"mesh": mapped.mesh.as_value(), "mean_hours": mapped.mean_hours, "day": day}

    def _build(self, genome: str, generation: int | None) -> dict[str, Any]:
        problem, rules = self._design(genome, generation)
        figures = problem.describe(problem.evaluate(rules[None]), 0)
        return {**figures, **model_value(problem.brief, problem.on_site.build(rules))}

    def _sequel(self, genome: str, generation: int | None, part: int) -> dict[str, Any]:
        problem, rules = self._design(genome, generation)
        brief = problem.interior_brief(rules, part)
        return {"brief": brief_to_value(brief)}

    def _save_drawing(self, genome: str, generation: int | None, path: str) -> None:
        problem, rules = self._design(genome, generation)
        exports.write_drawing(Path(path), problem.drawn.draw(rules))

    def _save_schedule(self, genome: str, generation: int | None, path: str) -> None:
        problem, rules = self._design(genome, generation)
        exports.write_schedule(Path(path), problem.schedule(rules))

    def _lock(
        self, genome: str, generation: int | None, parts: list[int], floors: list[int]
    ) -> dict[str, Any]:
        problem, rules = self._design(genome, generation)
        return {"value": problem.lock(rules, parts, floors)}

    def _design(self, genome: str, generation: int | None) -> tuple[Problem, Array]:
        problem = self._search.problem
        if generation is not None:
            problem = revisiting.look_back(self._search, generation)[0]
        rules = problem.language.read(genome)
        if isinstance(rules, Invalid):
            raise UserError(f"The design cannot be built: {rules.reason}.")
        return problem, rules


def _checked(value: dict[str, Any]) -> Brief:
    brief = brief_from_value(value)
    check_workload(brief.language, brief.design, brief.local_site, brief.search["population"])
    return brief


def _demands_of(brief: Brief) -> tuple[Any, ...]:
    """What could make a generation too long. Dragging an object must not set the site up twice."""
    search = brief.search
    return search["population"], search["ranking"], brief.shaping_design, len(brief.site.suns)
