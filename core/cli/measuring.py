"""The answers of the measure command."""

import re
from argparse import Namespace
from collections.abc import Iterable
from itertools import islice
from pathlib import Path
from typing import Any

from .. import limits
from ..api import measuring
from ..api.arguments import as_mesh
from ..api.measuring import Measurement
from ..brief.files import save_brief
from ..brief.model import Brief
from ..brief.paths import locate
from ..errors import UserError, blaming
from ..exports.design import Design
from ..exports.formats import format_of
from ..languages.protocol import Invalid
from ..languages.workload import check_workload
from ..search.problem import Problem
from ..storage.files import read_text
from ..text.words import plain_genome
from .console import warn

_OF_A_GENOME = ("drawing", "plans", "schedule")
# Not a note, nor a spreadsheet's empty row.
_GENOME_LINE = re.compile(r"^(?![^\S\n]*(?:#|//))(?=.*[^\s,;]).+", re.MULTILINE)


def answers(brief: Brief, options: Namespace) -> Iterable[dict[str, Any]]:
    """Return an answer for each design that the options name, and write the files they ask for."""
    flags = [flag for flag in ("obj", *_OF_A_GENOME) if getattr(options, flag)]
    has_genomes = options.genome is not None or options.genomes is not None
    if not has_genomes and (needy := [flag for flag in flags if flag in _OF_A_GENOME]):
        raise UserError(f"--{needy[0]} needs a design: give --genome.")
    if options.mesh:
        measured = measuring.of_mesh(brief, as_mesh(options.mesh), warn)
        return [_answer(measured, options.obj, ("score", "metrics"))]
    with blaming(options.brief):
        check_workload(brief.language, brief.design, brief.local_site)
        if not has_genomes:
            measured = measuring.of_script(Problem(brief), "--genome, --genomes or --mesh")
            return [_answer(measured, options.obj, ("score", "metrics", "unmet"))]
    texts = _genome_lines(options.genomes) if options.genomes else [plain_genome(options.genome)]
    if flags and len(texts) > 1:
        raise UserError(
            f"--{flags[0]} writes one design, but {options.genomes} holds {len(texts)}."
        )
    problem = Problem(brief)
    return (_genome_answer(problem, text, options) for text in texts)


def _genome_lines(path: Path) -> list[str]:
    text = read_text(locate(str(path), Path()), limits.GENOME_LIST_SIZE, may_be_pipe=True)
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
    if options.drawing:
        _ = design.sheet  # so that a language with no drawings says so, whatever the name
        format_of(options.drawing.name, "drawing").write(options.drawing, design)
    if options.schedule:
        format_of(".csv").write(options.schedule, design)
    if options.plans:
        save_brief(problem.interior_brief(genome, options.flat), options.plans)
    answer, unmet = _answer(design, options.obj, ("score", "metrics")), design.figures["unmet"]
    return {**answer, "unmet": unmet} if unmet else answer


def _answer(design: Design | Measurement, obj: Path | None, keys: Iterable[str]) -> dict[str, Any]:
    if obj:
        measuring.write(format_of(".obj"), obj, design)
    return {"valid": True, **{key: design.figures[key] for key in keys}, "details": design.details}
