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
from ..schema import Floats, Genome
from ..search.problem import Problem
from ..site.entries import overlapping, triangulate_together
from ..site.model import Site
from ..site.role_settings import HEIGHT

_FURTHEST_GALLERY = 150.0  # m past the plot: any further, and one view could not show both
_BARE_PLOT = 30.0  # m along x that designs may take where no boundary says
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

    `site_edge` is how far the site and its designs reach along x, or in a town, the plot.
    `ground_tops` has pairs: the side of a square beyond that edge, and the highest ground or roof.
    """
    site, origin, design = brief.local_site, brief.origin, dict(brief.design)
    if site.viewpoint.pose != origin.pose:
        site = site.seen_from(origin)
        if brief.language.has_outline:
            design["outline"] = origin.from_site(design["outline"])
            design["upper_outlines"] = list(map(origin.from_site, design["upper_outlines"]))
            design |= {key: origin.from_site(design[key]) for key in design.keys() & {"court"}}
    own = brief.language.eastern_edge(design)
    plot = min((solid.mesh.bounds()[1, 0] for solid in site.boundaries), default=_BARE_PLOT)
    edge = max((mesh.bounds()[1, 0] for mesh in site.bulky_meshes), default=0)
    edge = float(max(edge if edge <= max(plot, own) + _FURTHEST_GALLERY else plot, own))
    grid = PlanGrid.over(
        np.array([edge, -_WIDEST / 2]), np.array([edge + _WIDEST, _WIDEST / 2]), 96
    )
    heights = np.fmax.reduce([np.zeros(grid.shape), *(grid.heights(s.drawn) for s in site.ground)])
    x, y = np.moveaxis(grid.nodes(), -1, 0)
    reaches = np.maximum(x - edge, 2 * np.abs(y)) - grid.step
    roof_reaches, roofs = _roofs_beyond(site, edge)
    reaches, heights = np.append(reaches, roof_reaches), np.append(heights, roofs)
    sides = np.geomspace(_WIDEST / 20, _WIDEST, 20).tolist()
    tops = [(side, float(heights[reaches <= side].max())) for side in sides]
    return {"origin": origin.pose, "site_edge": edge, "ground_tops": tops}


def _roofs_beyond(site: Site, edge: float) -> tuple[Floats, Floats]:
    """Return the side of the square that first meets each triangle, and its top, both (n,) in m."""
    square = np.array([(edge, -_WIDEST / 2), (edge + _WIDEST, _WIDEST / 2)])
    solids = [s for s in overlapping(site.obstacles + site.context, square) if not s.is_ground]
    triangulate_together(solids)
    corners = np.concatenate([np.empty((0, 3, 3)), *(solid.triangles for solid in solids)])
    (west, south, _), (east, north, top) = (
        pick(pick(corners[:, 0], corners[:, 1]), corners[:, 2]).T
        for pick in (np.minimum, np.maximum)
    )
    # A plan that rises without limit shows only as its lines.
    is_met = (east > edge) & (top < HEIGHT.high / 2)
    return np.maximum(west - edge, 2 * np.maximum(south, -north))[is_met], top[is_met]
