"""A built design as plain values, for Blender to show or keep."""

from typing import Any

from ..geometry.mesh import Mesh
from ..languages.protocol import Model
from ..schema import Array
from ..search.problem import Problem


def imprint(mesh: Mesh) -> list[float]:
    """A few figures by which to know a shape again, on any machine."""
    return [*mesh.vertices.mean(axis=0).tolist(), *mesh.vertices.std(axis=0).tolist()]


def model_value(model: Model) -> dict[str, Any]:
    return {
        "body": model.body.as_value(),
        "trim": model.trim.as_value(),
        "pieces": {name: part.as_value() for name, part in model.parts.items()},
    }


def preview_value(problem: Problem, genome: Array) -> dict[str, Any]:
    if not problem.brief.language.has_drawings:
        return {"mesh": problem.language.preview(genome).as_value(), "captions": []}
    mesh, captions = problem.drawn.captioned_preview(genome)
    return {"mesh": mesh.as_value(), "captions": captions}
