"""The champions that a study puts on show, built again from their genomes."""

from typing import Any, NamedTuple

from ..brief.transfer import brief_to_value
from ..errors import blaming
from ..exports.blender_values import model_value, preview_value
from ..exports.design import Design
from ..exports.templates import picture_of
from ..geometry.mesh import Mesh
from ..search.problem import Problem
from .findings import Findings, Sample
from .model import Study

_GALLERY_PLACES = 12  # a study of fewer cells fills them with each cell's next best seeds


class Champion(NamedTuple):
    sample: Sample
    seed: int
    rank: int  # among its cell's seeds, from 0
    figures: dict[str, Any]
    mesh: Mesh  # as it is exported
    model: dict[str, Any]  # for Blender to keep
    picture: str  # a data URL
    preview: dict[str, Any]  # a mesh and its captions, for Blender


def build_champions(findings: Findings) -> list[Champion]:
    champions = []
    for sample in (sample for sample in findings.samples if sample.outcomes):
        problem = Problem(sample.cell.brief)
        for rank, seed in enumerate(sample.best_seeds[: _per_cell(findings.study)]):
            figures = sample.champions[seed]
            with blaming(f"On this machine, in cell {sample.cell.number} with seed {seed}"):
                genome = Design.read(problem, figures["genome"]).genome
            views = picture_of(problem, genome), preview_value(problem, genome)
            model = problem.on_site.build(genome)
            forms = problem.on_site.exported(model), model_value(problem.brief, model)
            champions.append(Champion(sample, seed, rank, figures, *forms, *views))
    return champions


def as_gallery(study: Study, champions: list[Champion]) -> dict[str, Any]:
    """Return all that Blender needs to show and keep them, with nothing to search or compile."""
    solids = study.brief.site.seen_from(study.brief.origin).bulky_meshes
    on_site = [*solids, *(Mesh(**champion.model["body"]) for champion in champions)]
    return {
        "name": study.name,
        "language": study.brief.language.key,
        "meshes": brief_to_value(study.brief)["meshes"],
        "western_edge": float(min((mesh.bounds()[0, 0] for mesh in on_site), default=0)),
        "champions": [
            {
                "cell": champion.sample.cell.number,
                "seed": champion.seed,
                "terms": champion.sample.cell.terms,
                "place": _place(study, champion),
                "brief": champion.sample.cell.seeded(champion.seed).as_data(),
                **champion.preview,
                "model": {**champion.figures, **champion.model},
            }
            for champion in champions
        ],
    }


def _per_cell(study: Study) -> int:
    return min(len(study.seeds), max(1, _GALLERY_PLACES // len(study.cells)))


def _place(study: Study, champion: Champion) -> tuple[int, int]:
    """Return its row and column: as in the grid, or with each cell's seeds in a column."""
    index = champion.sample.cell.number - 1
    if len(study.cells) == 1:
        return divmod(champion.rank, 4)
    if _per_cell(study) > 1:
        return champion.rank, index
    lengths = [len(values) for values in study.axes.values() if len(values) > 1]
    return divmod(index, lengths[-1] if len(lengths) > 1 else 6)
