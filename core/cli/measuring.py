"""The answers of the measure command."""

import sys
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ..brief.files import save_brief
from ..brief.model import Brief
from ..errors import UserError, blaming
from ..files import read_text
from ..geometry.obj import read_obj, write_obj
from ..goals.mesh_measures import measure_mesh
from ..goals.scoring import Scorer
from ..goals.shared import MESH_METRICS
from ..languages.protocol import Invalid
from ..report.exports import write_drawing, write_schedule
from ..search.problem import Problem

_OF_A_GENOME = ("drawing", "plans", "schedule")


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
    texts = [options.genome] if options.genomes is None else _genome_lines(options.genomes)
    for flag in ("obj", *_OF_A_GENOME):
        if getattr(options, flag) and len(texts) > 1:
            raise UserError(
                f"--{flag} writes one design, but {options.genomes} holds {len(texts)}."
            )
    problem = Problem(brief)
    for text in texts:
        yield _genome_answer(problem, text, options)


def _genome_lines(path: Path) -> list[str]:
    lines = [line for line in map(str.strip, read_text(path).split("\n")) if line]
    if not lines:
        raise UserError(f"{path} holds no genomes: write one on each line.")
    return lines


def _genome_answer(problem: Problem, text: str, options: Namespace) -> dict[str, Any]:
    genome = problem.language.read(text)
    if isinstance(genome, Invalid):
        return {"valid": False, "reason": genome.reason}
    if options.obj:
        write_obj(options.obj, problem.language.build(genome).body)
    if options.drawing:
        write_drawing(options.drawing, problem.drawn.draw(genome))
    if options.schedule:
        write_schedule(options.schedule, problem.schedule(genome))
    if options.plans:
        save_brief(problem.sequel(genome, options.flat), options.plans)
    figures = problem.describe(problem.evaluate(genome[None]), 0)
    details = problem.language.details(genome)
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
        write_obj(obj, made.model.body)
    try:
        put_in = {"genome": problem.script_as_genome()}
    except UserError as error:
        put_in = {"no_genome": str(error)}
    return {"valid": True, **problem.judge(made.metrics), "details": made.details | put_in}


def _mesh_answer(brief: Brief, path: Path, obj: Path | None) -> dict[str, Any]:
    mesh = read_obj(path)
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
