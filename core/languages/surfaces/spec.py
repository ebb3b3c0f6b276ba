"""The metrics, goals and materials of the surfaces language."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ...goals.goal import Goal
from ...measures import registry
from ...measures.registry import fault_count, maximised, minimised
from ...schema import Material, Metric, Settings
from ...site.model import Site
from ...site.origin import WORLD
from ...site.standing import Foothold
from ..protocol import LanguageSpec
from ..workload import limit_product, points, suns
from .settings import GRAMMAR, SETTINGS

_NEAR = 10.0  # m
_SPLITS = 16  # faces that one step seldom makes of one face
_share = partial(maximised, unit="%", span=50)

METRICS = (
    Metric("size", "Size", "The mean of the extents along X and Y", "m", 20, {"target": 10}),
    Metric("size_x", "Size X", "Extent along X", "m", 20, {"target": 10}),
    Metric("size_y", "Size Y", "Extent along Y", "m", 20, {"target": 10}),
    Metric(
        "undulation", "Height range", "From its lowest point to its highest", "m", 10, {"target": 2}
    ),
    _share(
        "smoothness",
        "Smoothness",
        "100, less a vertex's mean height over or under its neighbours, in % of their distance",
        span=25,
    ),
    Metric(
        "subdivisions",
        "Edges per node",
        "Edges per vertex: 1 for a bare loop, nearly 2 for squares and nearly 3 for triangles",
        "edges",
        2,
        {"min": 1.8},
    ),
    _share("symmetry", "Symmetry", "How well the vertices match their mirror image in X or in Y"),
    _share(
        "cell_shape",
        "Cell shape",
        "How plump the cells are: 100 if none is thinner than an equilateral triangle",
    ),
    _share(
        "flatness",
        "Flat cells",
        "Cells whose corners are within 1% of their width of a plane",
        span=100,
    ),
    _share("even_cells", "Even cells", "How alike the cells are in area: 100 if all are equal"),
    Metric(
        "sharpest_fold",
        "Sharpest fold",
        "The greatest angle between two cells",
        "°",
        90,
        {"max": 45},
    ),
    Metric(
        "rim_corners",
        "Rim corners",
        "Places at which the rim turns by more than 20°",
        "corners",
        14,
        {"max": 8},
    ),
    Metric("largest_cell", "Largest cell", "Area of the largest cell", "m²", 20, {"max": 4}),
    fault_count(
        "self_intersections",
        "Self-intersections",
        "Cells that pass through the surface, or lie on it",
        "cells",
        span=20,
    ),
    maximised(
        "sheltered_area",
        "Sheltered area",
        "Ground with at least 2.2 m of headroom under the surface",
        "m²",
        200,
    ),
    maximised(
        "relative_shelter",
        "Shelter for its size",
        "Sheltered area over that of a usual plan, with a headroom that follows the eaves, so "
        "the same at any scale",
        "×",
        0.8,
    ),
    _share(
        "shade",
        "Shade",
        "The part of the shade areas that the design keeps from the sun",
        needs=("suns", "shade_areas"),
    ),
    minimised(
        "soft_boundary",
        "Out of bounds",
        "Edges that cross a wall or lie beyond one",
        "%",
        10,
        needs=("solids",),
        is_implied=lambda design, _present: design["walls"] == "soft",
    ),
    replace(registry.SURFACE_AREA, span=400),
    replace(registry.FACES, span=250, usual_goal={"min": 100}),
    replace(
        registry.SUN_EXPOSURE, span=100, is_implied=lambda _, present: "shade_areas" not in present
    ),
    # These two act on growth, so their goals are for the user to add.
    replace(registry.ATTRACTOR_DISTANCE, is_implied=lambda _design, _present: False),
    replace(registry.REPELLER_NEARNESS, is_implied=lambda _design, _present: False),
    *registry.NEIGHBOURS_SUN,
)

PANEL, RIB, COLUMN = range(3)
MATERIALS = (
    Material("panel", "Panel", (0.82, 0.78, 0.69)),
    Material("rib", "Rib", (0.50, 0.20, 0.06)),
    Material("column", "Column", (0.72, 0.72, 0.70)),
)


_MOST = {"aim": "max", "weight": 2}
_SOUND: dict[str, dict[str, Any]] = {
    "cell_shape": {"min": 80},
    "sharpest_fold": {"max": 120},
    "self_intersections": {"target": 0, "required": True},
    "faces": {"min": 250, "required": True},
}


def _usual_tables(design: Settings, _site: Site) -> dict[str, Any]:
    search = {"search": {"population": 40, "generations": 40}}
    if design["shapes"] == "grammar":
        return search
    # This is no default goal, which an older scene would gain unasked.
    return {**search, "goals": {**_SOUND, "relative_shelter": _MOST}}


def _conflicts(goals: Mapping[str, Goal], design: Settings) -> list[str]:
    notes = registry.face_budget_conflicts(goals, design)
    is_held = design["fixed_perimeter"] or design["pin_corners"]
    if is_held and np.broadcast_to(design["scale"], 3)[:2].max() > 1:
        notes.append("A scale above 1 folds the surface out past what holds it: set it to 1.")
    return notes


def _foothold(design: Settings, site: Site) -> Foothold:
    if not site.seeds:
        return Foothold(level=design["start"][2])
    outline = np.array(site.seeds[0].outline)
    return Foothold(level=float(outline[:, 2].mean()), drawn=outline[:, :2])


def is_placed(design: Settings, site: Site) -> bool:
    """Tell whether the brief says where it is: by a seed, or a start out by a distant origin."""
    # Such a start was not meant to be counted from that origin.
    at, start = np.array((site.origin or WORLD).at), np.array(design["start"])
    is_out_there = np.linalg.norm(at) > _NEAR and np.linalg.norm(start - at) < np.linalg.norm(start)
    return bool(site.seeds or is_out_there)


def _check_workload(design: Settings, site: Site, population: int) -> None:
    faces = min(design["most_faces"], _SPLITS ** design["steps"]), "faces (design.most_faces)"
    steps = design["steps"], "steps (design.steps)"
    limit_product(5e8, faces, (population, "designs (search.population)"))
    limit_product(2e7, faces, suns(site))
    limit_product(5e7, faces, points(site))
    limit_product(2e7, faces, steps, (design["uniform_cells"], "passes (design.uniform_cells)"))


SPEC = LanguageSpec(
    key="surfaces",
    label="Grown Surfaces",
    tooltip="Canopies, shells, pleats and screens that grow from a grammar",
    settings=SETTINGS,
    metrics=METRICS,
    default_goals={**_SOUND, "sheltered_area": _MOST},
    usual_tables=_usual_tables,
    gallery_measures=("undulation", "rim_corners", "subdivisions"),
    headline=("surface_area", "undulation", "faces"),
    materials=MATERIALS,
    added_settings={
        "openings": False,
        "shapes": "grammar",
        "scaled_forces": False,
        "shrink_to_fit": False,
    },
    foothold=_foothold,
    is_placed=is_placed,
    conflicts=_conflicts,
    check_workload=_check_workload,
    gene_type="uint16",
    own_site_keys=("seeds", "supports", "shade_areas"),
    script=GRAMMAR,
)
