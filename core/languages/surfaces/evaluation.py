"""Growing and measuring surfaces, from genomes or from one typed grammar."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...errors import UserError
from ...kernels.jit import kernel, subroutine
from ...kernels.randomness import scramble
from ...measures.points import point_table
from ...measures.sunlight import daylight_on
from ...schema import Array, Settings
from ...site.model import Site
from ...site.walls import Walls, make_walls
from ..plumbing import as_records, record_type
from . import forces, metrics, vaulting
from .bnf_tables import Bnf, universe
from .derivation import GENES, MOST_WORDS, Derivation, blank_derivation, derive
from .environment import Environment, make_environment
from .growth import plant, subdivide
from .likeness import LOOK, fingerprint, note_look
from .net import Buds, Net, blank_net
from .notation import as_tokens
from .program import Program, assemble, blank_program
from .spec import METRICS, MOST_EDGES, MOST_FACES
from .welding import weld

_RECORD = record_type(METRICS)
_EDGES_PER_FACE, _EFFORT_PER_EDGE = 4, 100  # the room that an evolved surface gets
_SMALL_ROOM = 20_000, 50_000  # faces and edges that a typed grammar is tried in first


class Outcome(NamedTuple):
    metrics: Array  # (designs, metrics)
    shapes: Array  # only if thorough
    looks: Array  # only if not
    steps: Array  # how many steps each design completed
    net: Net  # the last design


class _Task(NamedTuple):
    steps: int
    depth_limit: int
    typed_words: int  # in the program already, or 0 to read the genomes
    is_thorough: bool  # whether to take the costly measures


class Evaluator:
    def __init__(self, design: Settings, site: Site) -> None:
        self._design = design
        self._walls = make_walls(site.solids)
        self._environment = make_environment(design, site, self._walls)
        points = point_table(site.attractors), point_table(site.repellers)
        is_soft, (grid, heights) = design["walls"] == "soft", site.relief
        self._around = metrics.Surroundings(
            daylight_on(site),
            *points,
            may_trespass=is_soft,
            opens=design["openings"] and not is_soft and bool(site.solids),
            ground=heights,
            grid=(float(grid.axes.origin[0]), float(grid.axes.origin[1]), grid.step),
        )

    def evaluate(self, genomes: Array, is_thorough: bool) -> Outcome:
        """A design that would pass its budget keeps the last step that did not."""
        faces = self._design["most_faces"]
        task = _Task(self._design["steps"], self._design["depth"], 0, is_thorough)
        room = faces, _EDGES_PER_FACE * faces + len(self._environment.outline) + 2 * GENES
        return self._evaluate(np.ascontiguousarray(genomes), blank_program(MOST_WORDS), task, *room)

    def evaluate_typed(self, words: Sequence[str], steps: int) -> Outcome:
        program = blank_program(len(words))._replace(tokens=as_tokens(words))
        task = _Task(steps, 0, len(words), True)
        for room in (_SMALL_ROOM, (MOST_FACES, MOST_EDGES)):
            outcome = self._evaluate(np.zeros((1, GENES), np.uint16), program, task, *room)
            if outcome.steps[0] == steps:
                return outcome
        counts = outcome.net.counts[0]
        cause = "is too intricate: its cells have too many branches to join"
        if counts["faces"] == MOST_FACES:
            cause = f"passes the limit of {MOST_FACES:,} faces"
        elif counts["edges"] > MOST_EDGES - len(words):
            cause = f"passes the limit of {MOST_EDGES:,} edges"
        raise UserError(
            f"At step {outcome.steps[0] + 1} of {steps} the surface {cause}. "
            f"Stop at step {outcome.steps[0]}."
        )

    def _evaluate(
        self, genomes: Array, program: Program, task: _Task, faces: int, edges: int
    ) -> Outcome:
        count, (net, buds) = len(genomes), blank_net(faces, edges)
        outcome = Outcome(
            np.zeros((count, len(METRICS))),
            np.zeros(count, np.uint64),
            np.zeros(count, LOOK),
            np.zeros(count, np.int64),
            net,
        )
        _evaluate_all(
            genomes,
            task,
            universe(self._design["bnf"]).bnf,
            blank_derivation(),
            program,
            outcome._replace(metrics=as_records(outcome.metrics, _RECORD)),
            buds,
            self._environment,
            self._walls,
            metrics.blank_survey(net),
            self._around,
        )
        return outcome


@kernel
def _evaluate_all(
    genomes: Array,
    task: _Task,
    bnf: Bnf,
    derivation: Derivation,
    program: Program,
    outcome: Outcome,
    buds: Buds,
    environment: Environment,
    walls: Walls,
    survey: metrics.Survey,
    around: metrics.Surroundings,
) -> None:
    """One kernel for every use, because each that called these parts would compile them again."""
    net, stream = outcome.net, np.empty(1, np.uint64)
    targets, table = np.empty((len(net.edges), 3)), np.empty((len(net.edges), vaulting.COLUMNS))
    for design in range(len(genomes)):
        word_count, steps = task.typed_words, task.steps
        if not word_count:
            derive(bnf, task.depth_limit, genomes[design], derivation)
            word_count = derivation.counts[0].words
            for n in range(word_count):
                program.tokens[n] = bnf.tokens[derivation.words[n]]
        assemble(program, word_count)
        while True:
            stream[0] = scramble(np.uint64(environment.noise_seed))
            outcome.steps[design] = _grow(
                net, buds, program, environment, walls, steps, table, targets, stream
            )
            if outcome.steps[design] == steps:
                break
            if task.typed_words:
                return
            steps = outcome.steps[design]
        triangles = metrics.measure_cells(net, survey, walls, around, outcome.metrics, design)
        metrics.measure_folds(net, outcome.metrics, design)
        low, size = metrics.measure_vertices(net, survey.bins, outcome.metrics, design)
        if task.is_thorough:
            metrics.measure_in_place(net, survey, triangles, walls, around, outcome.metrics, design)
            outcome.shapes[design] = fingerprint(net)
        else:
            note_look(net, low, size, outcome.looks, design)


@subroutine
def _grow(
    net: Net,
    buds: Buds,
    program: Program,
    environment: Environment,
    walls: Walls,
    steps: int,
    table: Array,
    targets: Array,
    stream: Array,
) -> int:
    """Returns the steps completed. If that is not all of them, the net is of no use."""
    plant(net, program, environment, walls)
    net.counts[0].effort = _EFFORT_PER_EDGE * len(net.edges)
    for step in range(1, steps + 1):
        forces.aim_growth(net, environment, table, targets, stream)
        forces.move(net, environment, walls, targets)
        if not subdivide(net, buds, program, environment, walls, step, stream):
            return step - 1
        for _ in range(environment.uniform_cells):
            forces.aim_evenly(net, targets)
            forces.move(net, environment, walls, targets)
    if environment.rise:
        vaulting.aim_vault(net, environment.rise, environment.fixed_perimeter, table, targets)
        forces.move(net, environment, walls, targets)
    if environment.has_hard_walls or len(environment.poles):
        weld(net)
    return steps
