"""Studies as TOML files, and the examples that ship."""

import math
from collections import Counter
from functools import cache
from itertools import product
from pathlib import Path
from typing import Any

from ..brief.files import meshes_beside, parse
from ..brief.paths import file_or_named
from ..brief.presets import briefs_in, find_brief
from ..brief.reader import read_brief
from ..brief.search_settings import SEED
from ..errors import UserError, blaming
from ..storage.files import read_text
from ..text.table import Table, shown
from ..text.toml_text import refuse_decimal_commas
from .changes import SECTIONS, as_understood, changed, read_changes
from .model import SCORE, Cell, Study

FORMAT = 1
_EXAMPLES = Path(__file__).parents[2] / "presets" / "studies"
_KEYS = ("format", "name", "description", "brief", "seeds", "compare", "grid", *SECTIONS)
_USUAL_SEEDS = 10
MOST_SEEDS, MOST_CELLS = 1000, 200


def examples() -> dict[str, Path]:
    return {path.stem: path for path in briefs_in(_EXAMPLES)}


def describe_examples() -> list[dict[str, Any]]:
    return [
        {
            "name": key,
            "title": study.name,
            "description": study.description,
            "trials": len(study.trials),
            "file": str(path),
        }
        for key, path in examples().items()
        for study in [load_study(str(path))]
    ]


def load_study(source: str) -> Study:
    """Read a TOML file, or else an example by its name."""
    path = file_or_named(source, Path(), examples, "example study")
    data = parse(path)
    with blaming(str(path)):
        refuse_decimal_commas(read_text(path))
        return _read_study(data, path)


def _read_study(data: dict[str, Any], path: Path) -> Study:
    (top := Table(data, "", None)).check_format("The study", FORMAT)
    if "language" in top and "brief" not in top:
        raise UserError('This is a brief: write a study that names it, as brief = "FILE".')
    top = Table(data, "", _KEYS)
    seeds, axes = _read_seeds(top), _read_axes(top)
    cells = _read_cells(top, axes, path)
    metrics = [metric.key for metric in cells[0].brief.language.metrics]
    return Study(
        name=top.text("name", path.stem).strip() or path.stem,
        description=top.text("description"),
        axes={key: _distinct([cell.settings[key] for cell in cells]) for key in axes},
        cells=cells,
        seeds=seeds,
        compared=top.choice("compare", [SCORE, *metrics], SCORE),
    )


def _read_seeds(top: Table) -> list[int]:
    given = top.entries().get("seeds", _USUAL_SEEDS)
    try:
        if isinstance(given, list):
            seeds = top.whole_numbers("seeds", len(given), SEED.low, SEED.high)
        else:
            count = top.number("seeds", 1, MOST_SEEDS) if "seeds" in top else float(given)
            seeds = list(range(1, int(count) + 1)) if count.is_integer() else []
    except UserError:
        seeds = []
    if not 1 <= len(seeds) <= MOST_SEEDS:
        raise top.refusal(
            "seeds",
            f"a count from 1 to {MOST_SEEDS:,}, or a list of up to that many whole numbers "
            f"from 0 to {SEED.high:,}",
        )
    seed, uses = Counter(seeds).most_common(1)[0]
    if uses > 1:
        raise UserError(f"seeds lists {seed} twice: keep one.")
    return seeds


def _read_axes(top: Table) -> dict[str, list[Any]]:
    axes = read_changes(top.table("grid", None).entries(), "grid.")
    for key, values in axes.items():
        if not isinstance(values, list) or not values:
            raise UserError(
                f"grid.{key} must be a list of the values to try, not {shown(values)}. "
                f"A value for every cell goes under [{key.partition('.')[0]}]."
            )
    if (count := math.prod(map(len, axes.values()))) > MOST_CELLS:
        raise UserError(f"grid has {count:,} cells, and {MOST_CELLS} is the limit.")
    return axes


def _read_cells(top: Table, axes: dict[str, list[Any]], path: Path) -> list[Cell]:
    if not (source := top.text("brief").strip()):
        raise top.refusal("brief", "a brief's file or a preset's name")
    with blaming("brief"):
        brief_path = find_brief(source, path.parent)
        data, meshes = parse(brief_path), cache(meshes_beside(brief_path))
        with blaming(str(brief_path)):
            base = read_brief(data, meshes, brief_path)
    fixed = read_changes({section: top.table(section, None).entries() for section in SECTIONS})
    cells: dict[str, Cell] = {}
    for number, values in enumerate(product(*axes.values()), start=1):
        settings = dict(zip(axes, values, strict=True))
        with blaming(cell_source(settings)):
            changes = [*fixed.items(), *settings.items()]
            brief = read_brief(changed(data, base, changes), meshes, path)
            brief.require_goals()
            if twin := cells.get(brief.digest):
                raise UserError(f"it repeats cell {twin.number}: give each value once.")
        cells[brief.digest] = Cell(number, as_understood(settings, brief), brief)
    return list(cells.values())


def _distinct(values: list[Any]) -> list[Any]:
    return [value for n, value in enumerate(values) if value not in values[:n]]


def cell_source(settings: dict[str, Any]) -> str:
    """Name a cell in the file's own words, for messages."""
    terms = ", ".join(f"{key} = {shown(value)}" for key, value in settings.items())
    return f"in the cell with {terms}" if terms else "in its brief"
