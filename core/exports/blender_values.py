"""A built design as plain values, for Blender to show or keep.

Its meshes are about the brief's origin, so that single precision holds them on any site.
"""

from functools import lru_cache
from typing import Any

import numpy as np

from ..brief.model import Brief
from ..geometry.mesh import merge
from ..geometry.plan_grid import PlanGrid
from ..languages.protocol import Model
from ..schema import Genome
from ..search.problem import Problem

_FURTHEST_GALLERY = 300.0  # m: in a model of a whole city, it must still be in sight
_WIDEST = 600.0  # m of a gallery


def model_value(brief: Brief, model: Model) -> dict[str, Any]:
    """Return a model, which comes in the brief's coordinates, as values about the origin."""
    model = model.transformed(np.linalg.inv(brief.origin.matrix()))
    corners = model.body.vertices
    return {
        "body": model.body.as_value(),
        "trim": merge([model.trim, model.plinth]).as_value(),
        "pieces": {name: part.as_value() for name, part in model.parts.items()},
        # A few figures by which to know the shape again, on any machine.
        "imprint": [*corners.mean(axis=0).tolist(), *corners.std(axis=0).tolist()],
        "origin": brief.origin.pose,
    }


def preview_value(problem: Problem, genome: Genome) -> dict[str, Any]:
    """Return a design's quick mesh and its captions, as values about the origin."""
    brief, origin = problem.brief, problem.brief.origin
    if brief.language.has_drawings:
        mesh, captions = problem.drawn.captioned_preview(genome)
    else:
        mesh, captions = problem.language.preview(genome), []
    if brief.local_site.viewpoint.pose != origin.pose:
        mesh, turn = mesh.transformed(np.linalg.inv(origin.matrix())), np.radians(origin.turn)
        captions = [
            each._replace(at=origin.from_site(each.at).tolist(), angle=float(each.angle - turn))
            for each in captions
        ]
    return {"mesh": mesh.as_value(), "captions": captions, "origin": origin.pose}


@lru_cache(maxsize=1)
def surroundings(brief: Brief) -> dict[str, Any]:
    """Return what a gallery must stand clear of, in metres about the origin.

    `site_edge` is how far the site and its designs reach along x. `ground_tops` has pairs: the side
    of a square beyond that edge, and the highest ground in it.
    """
    site, origin, design = brief.local_site, brief.origin, dict(brief.design)
    if site.viewpoint.pose != origin.pose:
        site = site.seen_from(origin)
        if brief.language.has_outline:
            design["outline"] = origin.from_site(design["outline"])
            design["upper_outlines"] = list(map(origin.from_site, design["upper_outlines"]))
            design |= {key: origin.from_site(design[key]) for key in design.keys() & {"court"}}
    edge = max((mesh.bounds()[1, 0] for mesh in site.bulky_meshes), default=0)
    edge = min(max(float(edge), brief.language.eastern_edge(design)), _FURTHEST_GALLERY)
    grid = PlanGrid.over(
        np.array([edge, -_WIDEST / 2]), np.array([edge + _WIDEST, _WIDEST / 2]), 96
    )
    heights = np.fmax.reduce([np.zeros(grid.shape), *(grid.heights(s.drawn) for s in site.ground)])
    x, y = np.moveaxis(grid.nodes(), -1, 0)
    reaches = np.maximum(x - edge, 2 * np.abs(y)) - grid.step
    sides = np.geomspace(_WIDEST / 20, _WIDEST, 20).tolist()
    tops = [(side, float(heights[reaches <= side].max())) for side in sides]
    return {"origin": origin.pose, "site_edge": edge, "ground_tops": tops}
