"""A study's report.html: one file that needs no network."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from ..exports.scales import LogScale, Scale
from ..exports.templates import render
from ..schema import Metric, figure
from . import charts, remarks
from .champions import Champion
from .charts import Progress
from .findings import Comparison, Findings, Sample, overall_test, testable
from .model import Cell, Study, key_label, value_label

_COLOURS = ("#3a7bbf", "#d9622b", "#3c9a4e", "#8d5bb5", "#c79a12", "#1b9aa0", "#c2457d", "#646b74")
_MOST_IN_MATRIX = 25  # cells
_STRIP_WIDTH, _PANEL_HEIGHT = 400, 280


class Panel(NamedTuple):
    title: str
    width: int
    across: Scale
    up: Scale
    curves: list[tuple[Cell, Progress]]


def render_report(findings: Findings, champions: list[Champion], result: dict[str, Any]) -> str:
    study = findings.study
    goals = {key for cell in study.cells for key in cell.brief.goals}
    efforts = {cell.brief.search["population"] for cell in study.cells}
    progress = {"generation": _panels(findings, charts.GENERATIONS)}
    if len(efforts) > 1:
        progress["designs tried"] = _panels(findings, charts.EVALUATIONS)
    return render(
        Path(__file__).with_name("study.html.jinja"),
        study.name,
        study.brief,
        study=study,
        findings=findings,
        result=result,
        groups=[_group(findings, group) for group in findings.groups],
        progress=progress,
        pairs=_both_ways(findings.comparisons),
        goal_metrics=[metric for metric in study.brief.language.metrics if metric.key in goals],
        champions=champions,
        trial_warnings=remarks.trial_warnings(findings),
        wants_less=remarks.wants_less(study),
        colour=lambda cell: _colour(study, cell),
        dots=charts.dots,
        figure=figure,
        heading=_heading,
        key_label=key_label,
        value_label=value_label,
        most_in_matrix=_MOST_IN_MATRIX,
        strip_width=_STRIP_WIDTH,
        panel_height=_PANEL_HEIGHT,
    )


def _group(findings: Findings, samples: list[Sample]) -> dict[str, Any]:
    values = [value for sample in samples for value in sample.observed]
    # Enough decimals to tell the values apart.
    spread = max(values, default=0) - min(values, default=0)
    decimals = min(6, max(0, 2 - math.floor(math.log10(spread)))) if spread > 1e-9 else 2
    return {
        "samples": samples,
        "tested": testable(samples),
        "scale": Scale.over(values, 14, _STRIP_WIDTH - 14, margin=0.03),
        "number": lambda value: "" if value is None else f"{value:z,.{decimals}f}",
        "verdict": remarks.verdict(findings, samples),
        "overall": overall_test(samples),
    }


def _both_ways(comparisons: list[Comparison]) -> dict[tuple[int, int], Comparison]:
    mirrored = [
        c._replace(first=c.second, second=c.first, difference=-c.difference, effect=1 - c.effect)
        for c in comparisons
    ]
    return {(c.first, c.second): c for c in (*comparisons, *mirrored)}


def _heading(metric: Metric) -> str:
    """Return the label with the values' unit. A goal may be a percentage, though it is a count."""
    return replace(metric, percent_of=None).title


def _colour(study: Study, cell: Cell) -> str:
    """Return the colour of the cell's value on the grid's last axis."""
    lengths = [1, *map(len, study.axes.values())]
    return _COLOURS[(cell.number - 1) % lengths[-1] % len(_COLOURS)]


def _panels(findings: Findings, column: int) -> list[Panel]:
    """Return one for each run of the grid's last axis. Only like scores share a scale."""
    families = []
    for samples in findings.scales:
        family: dict[str, list[tuple[Cell, Progress]]] = {}
        for sample in (sample for sample in samples if sample.outcomes):
            title = ", ".join(sample.cell.terms[:-1])
            family.setdefault(title, []).append((sample.cell, Progress.of(sample, column)))
        families += [family] if family else []
    count = sum(map(len, families))
    width = 1000 if count == 1 else 490 if count in (2, 4) else 325
    panels = []
    for family in families:
        curves = [curve for listed in family.values() for _, curve in listed]
        first = min(round(curve.along[0]) for curve in curves)
        last = max(first + 1, *(round(curve.along[-1]) for curve in curves))
        across = LogScale(first, last, 52, width - 20)
        up = charts.score_scale(curves, _PANEL_HEIGHT - 40, 10)
        panels += [Panel(title, width, across, up, listed) for title, listed in family.items()]
    return panels
