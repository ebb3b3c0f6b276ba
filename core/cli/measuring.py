"""The answers of the measure command."""

import re
import sys
from argparse import Namespace
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from .. import limits
from ..brief.files import save_brief
from ..brief.model import Brief
from ..brief.paths import locate
from ..errors import UserError, blaming
from ..exports.design import Design
from ..exports.formats import format_of
from ..geometry.obj import read_obj, write_obj
from ..goals.scoring import Scorer
from ..languages.protocol import Invalid
from ..languages.workload import check_sunlit_mesh
from ..measures.mesh_measures import measure_mesh
from ..measures.shared import MESH_METRICS
from ..search.problem import Problem
from ..storage.files import read_text
from ..text.words import plain_genome

_OF_A_GENOME = ("drawing", "plans", "schedule")
# Not a note, nor a spreadsheet's empty row.
_GENOME_LINE = re.compile(r"^(?![^\S\n]*(?:#|//))(?=.*[^\s,;]).+", re.MULTILINE)


def answers(brief: Brief, options: Namespace) -> Iterator[dict[str, Any]]:
    for flag in _OF_A_GENOME:
        if getattr(options, flag) and options.genome is None and options.genomes is None:
            raise UserError(f"--{flag} needs a design: give --genome.")
    if options.mesh:
        yield _mesh_answer(brief, options.mesh, options.obj)
        return
    if options.genome is None and options.genomes is None:
        with blaming(options.brief):
            yield _script_answer(Problem(brief), options.obj)
        return
    texts = _genome_lines(options.genomes) if options.genomes else [plain_genome(options.genome)]
    for flag in ("obj", *_OF_A_GENOME):
        if getattr(options, flag) and len(texts) > 1:
            raise UserError(
                f"--{flag} writes one design, but {options.genomes} holds {len(texts)}."
            )
    problem = Problem(brief)
    for text in texts:
        yield _genome_answer(problem, text, options)


def _found(path: Path) -> Path:
    return locate(str(path), Path())


def _genome_lines(path: Path) -> list[str]:
    text = read_text(_found(path), limits.GENOME_LIST_SIZE, may_be_pipe=True)
    found = _GENOME_LINE.finditer(text)
    with blaming(str(path)):
        lines = [plain_genome(line[0]) for line in islice(found, limits.GENOMES.most + 1)]
    if len(lines) > limits.GENOMES.most:
        raise UserError(limits.GENOMES.passed_by(path))
    if not lines:
        raise UserError(f"{path} holds no genomes: write one on each line.")
    return lines


def _genome_answer(problem: Problem, text: str, options: Namespace) -> dict[str, Any]:
    genome = problem.language.read(text)
    if isinstance(genome, Invalid):
        return {"valid": False, "reason": genome.reason}
    design = Design(problem, genome)
    if options.obj:
        format_of(".obj").write(options.obj, design)
    if options.drawing:
        format_of(options.drawing.name, "drawing").write(options.drawing, design)
    if options.schedule:
        format_of(".csv").write(options.schedule, design)
    if options.plans:
        save_brief(problem.interior_brief(genome, options.flat), options.plans)
    figures, details = design.figures, design.details
    return {
        "valid": True,
        "score": figures["score"],
        "metrics": figures["metrics"],
        "details": details,
        **({"unmet": figures["unmet"]} if figures["unmet"] else {}),
    }


def _script_answer(problem: Problem, obj: Path | None) -> dict[str, Any]:
    script = problem.brief.language.script
    if not problem.brief.script:
        own = f", or name a file in design.{script.key}" if script else ""
        raise UserError(f"There is nothing to measure: give --genome, --genomes or --mesh{own}.")
    made = problem.perform()
    if obj:
        write_obj(obj, problem.on_site.exported(made.model))
    try:
        put_in = {"genome": problem.script_as_genome()}
    except UserError as error:
        put_in = {"no_genome": str(error)}
    return {"valid": True, **problem.judge(made.metrics), "details": made.details | put_in}


def _mesh_answer(brief: Brief, path: Path, obj: Path | None) -> dict[str, Any]:
    mesh = read_obj(_found(path))
    check_sunlit_mesh(mesh, brief.site)
    known = {metric.key for metric in brief.language.metrics}
    known |= {metric.key for metric in MESH_METRICS}
    values = {key: value for key, value in measure_mesh(mesh, brief.site).items() if key in known}
    goals = {key: goal for key, goal in brief.goals.items() if key in values}
    if skipped := [key for key in brief.goals if key not in values]:
        print(
            f"warning: The score leaves out goals that need a genome: {', '.join(skipped)}.",
            file=sys.stderr,
        )
    scorer = Scorer(goals, [brief.language.metric(key) for key in goals], brief.design)
    score = float(scorer.scores(np.array([[values[key] for key in goals]], float))[0])
    if obj:
        write_obj(obj, mesh)
    return {"valid": True, "score": score, "metrics": values, "details": {}}
