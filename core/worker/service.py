"""What the worker does for the add-on. It holds one run, and is sent another when needed."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from time import perf_counter
from typing import Any, cast

import numpy as np

from ..brief.model import Brief
from ..errors import UserError, blaming
from ..exports.blender_values import model_value
from ..exports.design import Design, Results
from ..exports.formats import export
from ..exports.results import RunFolder
from ..geometry.mesh import Mesh
from ..languages.workload import check_sunlit_mesh, check_workload
from ..measures.sun_map import map_sun
from ..search import revisiting, steering
from ..search.affordability import affordable_problem
from ..search.problem import Problem
from ..search.search import Search
from ..search.threads import usable_cores
from ..site.origin import Origin
from ..storage.run_store import BEFORE, before_changes
from . import precompile, requests
from .answers import Branched, BuiltModel, Growth, Notes, Parts, Reply, SunHours
from .snapshots import make_snapshot


class Service:
    _search: Search

    def __init__(self, is_overtaken: Callable[[], bool]) -> None:
        self._is_overtaken = is_overtaken
        self._delivered: Parts = {}  # the run as the add-on has it
        self._undelivered: Parts = {}  # the same, if it drops the last reply
        self._before_changes: Search | None = None  # of the brief, while no generation follows

    def begin(self, parts: Parts | None, overtakes: bool) -> None:
        """Get ready for a request, which may bring a stored run in place of the one held."""
        if overtakes:
            self._delivered = self._undelivered
        if parts is not None:
            self._search, self._delivered = revisiting.reopen(parts, usable_cores()), parts
            earlier = before_changes(parts)
            self._before_changes = revisiting.reopen(earlier, usable_cores()) if earlier else None
        self._undelivered = self._delivered

    def serve(self, request: requests.Request[Any], view: requests.View | None) -> Reply:
        """Carry a request out. With a view, add a snapshot and the parts that have changed.

        An Advance gives way to a newer request, and keeps only the generations that it finished.
        """
        if not isinstance(request, requests.Advance):
            return self._reply(request, view)
        with self._search.pool.giving_way(self._is_overtaken):
            return self._reply(request, view)
        return Reply([], None, {})

    def _reply(self, request: requests.Request[Any], view: requests.View | None) -> Reply:
        answer = self._answer(request)
        if view is None:
            return Reply(answer, None, {})
        snapshot, parts = make_snapshot(self._search, view), self._search.as_parts()
        if self._before_changes:
            base = self._before_changes.as_parts().items()
            parts |= {BEFORE + name: part for name, part in base if part != parts.get(name)}
        known, self._delivered = self._delivered, parts
        changed = {name: None if part == known.get(name) else part for name, part in parts.items()}
        return Reply(answer, snapshot, changed)

    def _answer(self, request: requests.Request[Any]) -> Any:
        if isinstance(request, requests.WithBrief) and not isinstance(request, requests.MapSun):
            own = request.brief
            check_workload(own.language, own.design, own.local_site, own.search["population"])
        if not isinstance(request, requests.OnRun):
            return _answer_without_run(request)
        if isinstance(request, requests.Query):
            return _answer_query(self._search, request)
        if not isinstance(request, requests.ChangeBrief):
            self._before_changes = None
        match request:
            case requests.Start(brief):
                precompile.measuring(brief)
                self._search = Search.start(affordable_problem(brief), usable_cores())
                self._delivered = {}
            case requests.ChangeBrief(brief):
                self._change_brief(brief)
            case requests.Branch(generation):
                return self._branch(generation)
            case _:
                return _steer(self._search, request)
        return []

    def _change_brief(self, brief: Brief) -> None:
        if _demands_of(brief) != _demands_of(self._search.brief):
            affordable_problem(brief)
        self._before_changes = self._before_changes or self._search
        changed = self._before_changes.fork()
        steering.change_brief(changed, brief)
        self._search = changed

    def _branch(self, generation: int) -> Branched:
        trunk = self._search
        self._search, self._delivered = revisiting.branch(trunk, generation, usable_cores()), {}
        is_same = self._search.brief.digest == trunk.brief.digest
        return {"has_same_brief": is_same, "notes": self._search.notes}


def _steer(search: Search, request: requests.OnRun[Notes]) -> Notes:
    match request:
        case requests.Step():
            search.step()
        case requests.Advance(seconds):
            deadline = perf_counter() + seconds
            while not search.stop_reason:
                search.step()
                if perf_counter() >= deadline or search.pool.is_overtaken():
                    break
        case requests.Resume(until):
            run = search.run
            further = run.generation + max(1, search.brief.search["generations"])
            planned = run.until if run.generation < run.until else further
            search.go_on(planned if until is None else until)
        case requests.Breed(genomes, wildness, count, shown):
            steering.breed(search, genomes, wildness, count, shown)
        case requests.Favour(genomes, shown):
            steering.favour(search, genomes, shown)
        case requests.ForgetTaste():
            steering.forget_taste(search)
        case requests.ScoreByHand(genomes, score):
            steering.score_by_hand(search, genomes, score)
        case requests.Inject(genomes, copies):
            return steering.inject(search, genomes, copies)
        case requests.InjectScript(title, text, copies):
            language = search.problem.scripted
            with blaming(title):
                steering.inject(search, [language.write(language.from_script(text))], copies)
        case requests.Mix(other):
            steering.mix(search, *revisiting.stored_population(other))
        case _:
            raise NotImplementedError(type(request).__name__)
    return []


def _answer_query(search: Search, request: requests.Query[Any]) -> Any:
    problem = search.problem
    if isinstance(request, requests.OnDesign):
        if (generation := request.design["generation"]) is not None:
            problem = revisiting.look_back(search, generation)[0]
        design = Design.read(problem, request.design["genome"])
    match request:
        case requests.Show():
            return []
        case requests.GetBrief():
            return search.brief
        case requests.GetGenomeText(genome):
            return problem.language.write(genome)
        case requests.GetScript(text):
            return problem.scripted.to_script(steering.read_genomes(search, [text])[0][0])
        case requests.ExportRun(folder, title, with_population):
            notes: Notes = []
            RunFolder(Path(folder), notes.append).write_results(search, title, with_population)
            return notes
        case requests.Build():
            return {**design.figures, **model_value(problem.brief, design.model())}
        case requests.GetInteriorBrief(part=part):
            return problem.interior_brief(design.genome, part)
        case requests.GetLock(parts=parts, floors=floors):
            return problem.lock(design.genome, parts, floors)
        case requests.Export(path=path, title=title):
            return export(Path(path), Design(problem, design.genome, Results(search, title)))
    raise NotImplementedError(type(request).__name__)


def _answer_without_run(request: requests.Request[Any]) -> Any:
    match request:
        case requests.Prepare(brief):
            precompile.first_generation(brief)
        case requests.CompileAllButMeasuring(brief):
            precompile.all_but_measuring(Problem(brief))
        case requests.CompileTheRest(language):
            precompile.the_rest(language)
        case requests.Grow(brief, step):
            return _grow(Problem(brief), step)
        case requests.BuildScript(brief, step):
            return _build_script(Problem(brief), step)
        case requests.MapSun(brief, mesh, origin):
            return _map_sun(brief, Mesh(**mesh), Origin.from_pose(origin))
        case _:
            raise NotImplementedError(type(request).__name__)
    return None


def _grow(problem: Problem, step: int | None) -> Growth:
    made, origin = problem.perform(step), problem.brief.origin
    mesh = made.model.whole().transformed(np.linalg.inv(origin.matrix()))
    shape = {"mesh": mesh.as_value(), "origin": origin.pose, "steps": made.steps}
    return cast(Growth, problem.judge(made.metrics) | shape)


def _build_script(problem: Problem, step: int | None) -> BuiltModel:
    made = problem.perform(step)
    model = cast(BuiltModel, problem.judge(made.metrics) | model_value(problem.brief, made.model))
    del model["imprint"]  # no run need be able to build it again
    with suppress(UserError):
        model["genome"] = problem.script_as_genome()
    return model


def _map_sun(brief: Brief, mesh: Mesh, origin: Origin) -> SunHours:
    site = brief.site.seen_from(origin)
    check_sunlit_mesh(mesh, site)
    mapped, day = map_sun(mesh, site), sum(sun.hours for sun, _ in site.daylight())
    return {"mesh": mapped.mesh.as_value(), "mean_hours": mapped.mean_hours, "day": day}


def _demands_of(brief: Brief) -> tuple[Any, ...]:
    """Return what could make a generation too long, so that a drag sets no site up twice."""
    search = brief.search
    return search["population"], search["ranking"], brief.shaping_design, len(brief.site.suns)
