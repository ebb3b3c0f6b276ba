"""Measuring what has no genome: any mesh, or a brief's own grammar or program."""

from collections.abc import Callable
from itertools import compress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..brief.model import Brief
from ..errors import UserError
from ..exports.design import Design
from ..exports.formats import Format
from ..geometry.mesh import Mesh
from ..geometry.obj import write_obj
from ..goals.figures import MET
from ..goals.scoring import Scorer
from ..languages.workload import check_sunlit_mesh
from ..measures.mesh_measures import measure_mesh
from ..measures.registry import MESH_METRICS
from ..search.problem import Problem


class Measurement(NamedTuple):
    """A Measurement stands in for a `Design` where there is no genome to build one from."""

    figures: dict[str, Any]  # score, metrics and unmet
    details: dict[str, Any]
    mesh: Callable[[], Mesh]


def write(chosen: Format, path: Path, design: Design | Measurement) -> None:
    """Write a design in a format. Of one with no genome, there is only the mesh to write."""
    if isinstance(design, Design):
        chosen.write(path, design)
    elif chosen.suffix == ".obj":
        write_obj(path, design.mesh())
    else:
        raise UserError(f"A design with no genome can be saved as .obj, not as {path.name}.")


def of_script(problem: Problem, others: str) -> Measurement:
    """Measure the brief's own script. `others` names what could be given in its place."""
    script = problem.brief.language.script
    if not problem.brief.script:
        own = f", or name a file in design.{script.key}" if script else ""
        raise UserError(f"There is nothing to measure: give {others}{own}.")
    made = problem.perform()
    try:
        details = made.details | {"genome": problem.script_as_genome()}
    except UserError as error:
        details = made.details | {"no_genome": str(error)}
    figures = problem.judge(made.metrics)
    return Measurement(figures, details, lambda: problem.on_site.exported(made.model))


def of_mesh(brief: Brief, mesh: Mesh, warn: Callable[[str], None]) -> Measurement:
    """Measure a mesh in site coordinates, and score it on the goals that need no genome."""
    check_sunlit_mesh(mesh, brief.site)
    known = {metric.key for metric in (*brief.language.metrics, *MESH_METRICS)}
    values = {key: value for key, value in measure_mesh(mesh, brief.site).items() if key in known}
    goals = {key: goal for key, goal in brief.goals.items() if key in values}
    if skipped := [key for key in brief.goals if key not in values]:
        warn(f"The score leaves out goals that need a genome: {', '.join(skipped)}.")
    scorer = Scorer(goals, [brief.language.metric(key) for key in goals], brief.design)
    row = np.array([[values[key] for key in goals]], float)
    unmet = [key for key in compress(goals, scorer.misses(row)[0] > MET) if goals[key].required]
    figures = {"score": float(scorer.scores(row)[0]), "metrics": values, "unmet": unmet}
    return Measurement(figures, {}, lambda: mesh)
