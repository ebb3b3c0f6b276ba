"""Growing and measuring surfaces, from genomes or from one typed grammar."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...errors import UserError
from ...geometry.vectors import moved
from ...kernels.jit import kernel
from ...measures.points import point_table
from ...measures.sunlight import daylight_on
from ...schema import Array, Bools, Genomes, Ints, Settings
from ...site.model import Site
from ..plumbing import as_records, record_type
from . import metrics
from .bnf_tables import Bnf, rule_family
from .derivation import GENES, MOST_WORDS, Derivation, blank_derivation, derive
from .environment import Environment, make_environment
from .growth import grow
from .likeness import LOOK, shape_key, write_look
from .net import GrowthWork, Net, blank_growth_work, blank_net
from .notation import as_tokens
from .outline import USUAL_AREA
from .program import Program, assemble, blank_program
from .relief import ground_of
from .settings import MOST_EDGES, MOST_FACES
from .spec import METRICS
from .surroundings import survey

_RECORD = record_type(METRICS)
_EDGES_PER_FACE = 4  # the room that an evolved surface gets
_SMALL_ROOM = 20_000, 50_000  # faces and edges that a typed grammar is tried in first
_NO_GENOME, _NO_POINTS = np.zeros((1, GENES), np.uint16), point_table([])
_IDLE = blank_derivation(), blank_program(0), blank_growth_work(blank_net(0, 0))  # never written


class Outcome(NamedTuple):
    metrics: Array  # (designs, metrics), which the kernel sees as records
    shapes: Ints  # (designs,) uint64, only if thorough
    looks: Array  # (designs,) of LOOK, only if not
    steps: Ints  # (designs,) how many steps each completed
    net: Net  # the last design


class _Task(NamedTuple):
    steps: int
    typed_words: int  # in the program already, or 0 to read the genomes
    is_thorough: bool  # whether to take the costly measures
    is_grown: bool = False  # the net is ready, and is only to be measured


class Evaluator:
    def __init__(self, design: Settings, site: Site) -> None:
        self._design, self._bnf = design, rule_family(design["bnf"], design["depth"]).bnf
        self._environment = make_environment(design, site)
        self._surroundings = around = survey(design, site, self._environment)
        points = point_table(site.attractors), point_table(site.repellers)
        is_soft, ground = design["walls"] == "soft", ground_of(site)
        self._site = metrics.SiteTables(
            self._environment.walls,
            daylight_on(site),
            *points,
            may_trespass=is_soft,
            opens=design["openings"] and not is_soft and bool(site.solids),
            ground=ground.heights,
            grid=ground.grid,
            usual_headroom=around.headroom,
            usual_area=USUAL_AREA * around.radius**2,
        )
        self._pointless_site = self._site._replace(attractors=_NO_POINTS, repellers=_NO_POINTS)

    def evaluate(self, genomes: Genomes, is_thorough: bool = False) -> Outcome:
        """Grow each design, as far as the last step that stays within its budget."""
        faces = self._design["most_faces"]
        task = _Task(self._design["steps"], 0, is_thorough)
        net = blank_net(faces, _EDGES_PER_FACE * faces + len(self._environment.outline) + 2 * GENES)
        return self._evaluate(np.ascontiguousarray(genomes), blank_program(MOST_WORDS), task, net)

    def evaluate_typed(self, words: Sequence[str], steps: int) -> Outcome:
        program = blank_program(len(words))._replace(tokens=as_tokens(words))
        task = _Task(steps, len(words), True)
        for room in (_SMALL_ROOM, (MOST_FACES, MOST_EDGES)):
            outcome = self._evaluate(_NO_GENOME, program, task, blank_net(*room))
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

    def measure_net(self, net: Net, cuts: Bools, is_thorough: bool, has_points: bool) -> Outcome:
        """Measure a net as it is, without the cells that `cuts` (faces,) marks."""
        outcome, records = _blank_outcome(1, net)
        work = *_IDLE, metrics.blank_metric_work(net, cuts)
        task = _Task(0, 0, is_thorough, is_grown=True)
        site = self._site if has_points else self._pointless_site
        _evaluate_all(_NO_GENOME, task, self._bnf, self._environment, site, work, records)
        return outcome

    def _evaluate(self, genomes: Genomes, program: Program, task: _Task, net: Net) -> Outcome:
        outcome, records = _blank_outcome(len(genomes), net)
        metric_work = metrics.blank_metric_work(net, np.empty(0, np.bool_))
        work = blank_derivation(), program, blank_growth_work(net), metric_work
        _evaluate_all(genomes, task, self._bnf, self._environment, self._site, work, records)
        return outcome


def _blank_outcome(count: int, net: Net) -> tuple[Outcome, Outcome]:
    """Return an outcome to fill, and the same as the kernel sees it."""
    shapes, steps = np.zeros(count, np.uint64), np.zeros(count, np.int64)
    outcome = Outcome(np.zeros((count, len(METRICS))), shapes, np.zeros(count, LOOK), steps, net)
    return outcome, outcome._replace(metrics=as_records(outcome.metrics, _RECORD))


@kernel
def _evaluate_all(
    genomes: Genomes,
    task: _Task,
    bnf: Bnf,
    environment: Environment,
    site: metrics.SiteTables,
    work: tuple[Derivation, Program, GrowthWork, metrics.MetricWork],
    outcome: Outcome,
) -> None:
    """Fill the outcome. One kernel serves every use, as each would compile these parts again."""
    net, (derivation, program, growth_work, metric_work) = outcome.net, work
    for design in range(len(genomes)):
        word_count, steps, out = task.typed_words, task.steps, outcome.metrics[design]
        if not (word_count or task.is_grown):
            derive(bnf, genomes[design], derivation)
            word_count = derivation.counts[0].words
            for n in range(word_count):
                program.tokens[n] = bnf.tokens[derivation.words[n]]
        if not task.is_grown:
            assemble(program, word_count)
        while not task.is_grown:
            outcome.steps[design] = grow(net, growth_work, program, environment, steps)
            if outcome.steps[design] == steps:
                break
            if task.typed_words:
                return
            steps = outcome.steps[design]
        metrics.measure_cells(net, metric_work, site, out)
        metrics.measure_folds(net, metric_work.cuts, out)
        low, size = metrics.measure_vertices(net, metric_work.bins, out)
        if task.is_thorough:
            metrics.measure_on_site(net, metric_work, site, (low, moved(low, size, 1.0)), out)
            outcome.shapes[design] = shape_key(net)
        else:
            write_look(net, low, size, outcome.looks[design])
