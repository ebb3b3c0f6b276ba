"""A built design as plain values, for Blender to show or keep.

Its meshes are about the brief's origin, so that single precision holds them on any site.
"""

from functools import lru_cache
from typing import Any

import numpy as np

from ..brief.model import Brief
from ..geometry.mesh import Mesh, merge
from ..languages.protocol import Model
from ..schema import Array
from ..search.problem import Problem


def _imprint(mesh: Mesh) -> list[float]:
    """A few figures by which to know a shape again, on any machine."""
    return [*mesh.vertices.mean(axis=0).tolist(), *mesh.vertices.std(axis=0).tolist()]


def model_value(brief: Brief, model: Model) -> dict[str, Any]:
    """The model comes in the brief's coordinates."""
    model = model.transformed(np.linalg.inv(brief.origin.matrix()))
    return {
        "body": model.body.as_value(),
        "trim": merge([model.trim, model.plinth]).as_value(),
        "pieces": {name: part.as_value() for name, part in model.parts.items()},
        "imprint": _imprint(model.body),
        **origin_value(brief),
    }


def origin_value(brief: Brief) -> dict[str, Any]:
    return {"origin": [*brief.origin.at, brief.origin.turn]}


def preview_value(problem: Problem, genome: Array) -> dict[str, Any]:
    brief, origin = problem.brief, problem.brief.origin
    if brief.language.has_drawings:
        mesh, captions = problem.drawn.captioned_preview(genome)
    else:
        mesh, captions = problem.language.preview(genome), []
    if brief.local_site.viewpoint[:2] != origin[:2]:
        mesh, turn = mesh.transformed(np.linalg.inv(origin.matrix())), np.radians(origin.turn)
        captions = [
            each._replace(at=origin.from_site(each.at).tolist(), angle=float(each.angle - turn))
            for each in captions
        ]
    return {"mesh": mesh.as_value(), "captions": captions, **origin_value(brief)}


@lru_cache(maxsize=1)
def eastern_edge(brief: Brief) -> float:
    """How far the site and its designs reach along the origin's x axis."""
    site, origin = brief.local_site, brief.origin
    design = dict(brief.design)
    if site.viewpoint[:2] != origin[:2]:
        site = site.seen_from(origin)
        if brief.language.has_outline:
            design["outline"] = origin.from_site(design["outline"])
            design["upper_outlines"] = list(map(origin.from_site, design["upper_outlines"]))
    edge = max((mesh.bounds()[1, 0] for mesh in site.bulky_meshes), default=0)
    return max(float(edge), brief.language.eastern_edge(design))
