"""The files that a study leaves."""

import json
from collections.abc import Callable
from itertools import product
from pathlib import Path
from typing import Any

from ..brief.files import save_brief
from ..exports.tables import write_json, write_table
from ..geometry.obj import write_obj
from ..storage.files import write_file
from ..storage.result_folder import RESULT_FILE, replacing_results
from .champions import as_gallery, build_champions
from .findings import Comparison, Findings, Sample, overall_test
from .gallery_file import write_gallery
from .model import Cell, Failure, Outcome, Trial, value_label
from .page import render_report
from .remarks import caveats
from .statistics import Summary

_RESULT_FORMAT = 1
_TRIAL_KEYS = ("generations", "evaluations", "seconds", "stopped_by")


def write_study(
    findings: Findings, folder: Path, supersedes: bool, tell: Callable[[str], None]
) -> dict[str, Any]:
    """Write the results and return them. Earlier ones move aside, unless these supersede them."""
    champions, result = build_champions(findings), _result(findings)
    with replacing_results(folder, supersedes, tell) as drafts:
        _write_tables(findings, drafts)
        for cell in findings.study.cells:
            save_brief(cell.brief, drafts / f"{_stem(cell)}.toml")
        for best in (champion for champion in champions if champion.rank == 0):
            write_obj(drafts / f"{_stem(best.sample.cell)}.obj", best.mesh)
        write_json(drafts / RESULT_FILE, result)
        write_gallery(drafts, as_gallery(findings.study, champions))
        write_file(drafts / "report.html", render_report(findings, champions, result))
    return result


def _result(findings: Findings) -> dict[str, Any]:
    study = findings.study
    return {
        "format": _RESULT_FORMAT,
        "name": study.name,
        "language": study.brief.language.key,
        "seeds": study.seeds,
        "compare": study.compared,
        "trials": len(study.trials),
        "finished": findings.finished,
        "failures": [
            {"cell": trial.cell.number, "seed": trial.seed, "reason": reason}
            for trial, reason in findings.failures.items()
        ],
        "warnings": caveats(findings),
        "cells": list(map(_cell_result, findings.samples)),
        "groups": [
            {
                "cells": [sample.cell.number for sample in group],
                "kruskal_wallis": {"h": test[0], "p": test[1]} if test else None,
            }
            for group in findings.groups
            for test in [overall_test(group)]
        ],
        "comparisons": [comparison._asdict() for comparison in findings.comparisons],
    }


def _cell_result(sample: Sample) -> dict[str, Any]:
    stem = _stem(sample.cell)
    best = ({"seed": s, **sample.champions[s], "mesh": f"{stem}.obj"} for s in sample.best_seeds)
    return {
        "cell": sample.cell.number,
        "settings": json.loads(json.dumps(sample.cell.settings, default=str)),  # TOML has dates
        "brief": f"{stem}.toml",
        "finished": len(sample.outcomes),
        **(sample.summary._asdict() if sample.summary else dict.fromkeys(Summary._fields)),
        "champion": next(best, None),
    }


def _stem(cell: Cell) -> str:
    return f"cells/cell_{cell.number:02}"


def _write_tables(findings: Findings, folder: Path) -> None:
    study = findings.study
    metrics = [metric.key for metric in study.brief.language.metrics]
    of_trial = ["status", "score", *_TRIAL_KEYS, "unmet", *metrics, "genome", "error"]
    trials = (
        [*_settings(cell), seed, *map(entry.get, of_trial)]
        for cell, seed in product(study.cells, study.seeds)
        for entry in [_trial_entry(findings.results.get(Trial(cell, seed)))]
    )
    write_table(folder / "trials.csv", ["cell", *study.axes, "seed", *of_trial], trials)
    blank = [None] * len(Summary._fields)
    cells = (
        [*_settings(sample.cell), study.compared, len(sample.outcomes), *(sample.summary or blank)]
        for sample in findings.samples
    )
    header = ["cell", *study.axes, "compare", "finished", *Summary._fields]
    write_table(folder / "cells.csv", header, cells)
    write_table(folder / "comparisons.csv", Comparison._fields, findings.comparisons)


def _settings(cell: Cell) -> list[Any]:
    return [cell.number, *map(value_label, cell.settings.values())]


def _trial_entry(result: Outcome | Failure | None) -> dict[str, Any]:
    if result is None:
        return {"status": "not run"}
    if isinstance(result, Failure):
        return {"status": "failed", "error": result.reason}
    figures = {**result.champion["metrics"], **result._asdict(), **result.champion}
    return {**figures, "status": "finished", "unmet": " ".join(result.champion["unmet"])}
