"""The metrics, goals and materials of the forms language."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ...goals.goal import Goal
from ...measures import registry
from ...measures.registry import maximised, minimised
from ...schema import Material, Metric, Settings
from ...site.model import Site
from ...site.standing import Foothold
from ..protocol import LanguageSpec
from ..workload import limit_product, points, suns
from .settings import PROGRAM, SETTINGS, makes_buildings, operators_of

_USUAL_SPREAD = 35  # m across the attractors


def _usual_tables(design: Settings, site: Site) -> dict[str, Any]:
    if not makes_buildings(design):
        return {}
    # A building that spans attractors far apart is a larger one.
    points = np.reshape([point.at for point in site.attractors] or [(0, 0, 0)], (-1, 3))
    scale = min(max(1, round(np.ptp(points[:, :2], axis=0).max() / _USUAL_SPREAD)), 50)
    goals: dict[str, Any] = {
        "overhang": {"aim": "min", "weight": 0.6 / scale**2},
        "surface_area": {"aim": "min", "weight": 0.5 / scale**2},
    }
    if not site.entries("targets"):
        areas = {"min": 1600 * scale**2, "max": min(4500 * scale**3, 1e9)}
        goals["floor_depth"] = {"max": 7 * scale, "weight": 0.6 / scale}
        goals |= {"floor_area": {**areas, "weight": 2}, "height": {"max": 42 * scale}}
    return {"search": {"population": 60, "generations": 40}, "goals": goals}


def _season(name: str, aim: str) -> Metric:
    return replace(
        registry.SUN_EXPOSURE,
        key=f"{name}_sun",
        label=f"{name.capitalize()} sun",
        tooltip=f"Sun exposure from the suns of the season {name} alone",
        usual_goal={"aim": aim},
        needs=(f"{name}_suns",),
    )


METRICS = (
    minimised(
        "form_filling",
        "Gap to attractors",
        "Form filling: each attractor's mean distance to its nearest faces' far corners, summed",
        "m",
        100,
        needs=("attractors",),
        is_implied=lambda design, _present: not makes_buildings(design),
    ),
    replace(
        registry.ATTRACTOR_DISTANCE,
        span=5,
        usual_goal={"max": 0.3, "weight": 4},
        is_implied=lambda design, _present: makes_buildings(design),
    ),
    maximised(
        "form_repulsion",
        "Gap to repellers",
        "The same as for attractors, but to the nearest point of each face",
        "m",
        50,
        needs=("repellers",),
    ),
    replace(
        registry.SUN_EXPOSURE,
        is_implied=lambda _, present: not {"winter_suns", "summer_suns"} & present,
    ),
    _season("winter", "max"),
    _season("summer", "min"),
    *registry.NEIGHBOURS_SUN,
    registry.SURFACE_AREA,
    replace(registry.FACES, span=lambda design: design["most_faces"]),
    maximised("volume", "Volume", "Enclosed volume", "m³", 20_000),
    Metric(
        "floor_area", "Floor area", "Its sections halfway up each storey", "m²", 5000, {"min": 1000}
    ),
    Metric("height", "Height", "The highest point", "m", 70, {"target": 30}),
    Metric("size_x", "Size X", "Extent along X", "m", 50, {"max": 30}),
    Metric("size_y", "Size Y", "Extent along Y", "m", 50, {"max": 30}),
    Metric(
        "overhang",
        "Overhang",
        "Faces above the ground that look downwards, by their area in plan",
        "m²",
        500,
        {"max": 100},
    ),
    Metric(
        "hanging",
        "Hanging parts",
        "The furthest that a part hangs below what holds it",
        "m",
        20,
        {"max": 1},
    ),
    Metric(
        "skew",
        "Slanted faces",
        "Surface that faces more than 5° off every axis",
        "%",
        100,
        {"min": 30},
    ),
    Metric(
        "lean", "Lean", "From the seed's middle to the centre of mass, in plan", "m", 10, {"max": 2}
    ),
    maximised("modularity", "Modularity", "Procedures that the design uses", "procedures", 7),
    maximised(
        "design_modularity", "Design modularity", "Calls that were carried out", "calls", 100
    ),
    maximised("reuse", "Reuse", "Operators in the design for each in the program", "×", 10),
    maximised("hierarchy", "Hierarchy", "The deepest nesting of calls", "levels", 7),
    maximised(
        "program_size",
        "Program size",
        "Information content: symbols and lines in use",
        "symbols",
        200,
    ),
    maximised("design_size", "Design size", "Operators after rewriting", "operators", 1000),
    maximised("logical_depth", "Logical depth", "Symbols read while rewriting", "symbols", 2000),
    maximised(
        "sophistication", "Sophistication", "Calls, conditions and repeats met", "symbols", 200
    ),
    maximised("build_symbols", "Build symbols", "Operators in the lines in use", "operators", 100),
    maximised("grammar_size", "Grammar size", "Lines in use", "lines", 14),
    maximised(
        "connectivity",
        "Connectivity",
        "Calls beyond the fewest that reach every module",
        "calls",
        14,
    ),
    maximised(
        "branches", "Branches", "Lines and brackets in use with two items or more", "lists", 50
    ),
    maximised(
        "tree_height", "Tree height", "The deepest nesting of calls and brackets", "levels", 14
    ),
    registry.TARGET_FIT,
    Metric(
        "floor_depth",
        "Floor depth",
        "Twice the volume over the area of wall: a long wing's width, or half a square tower's",
        "m",
        10,
        {"max": 7},
    ),
)

_BULK = ("surface_area", "volume", "floor_area")
_GROW_WITH_SIZE = (*_BULK, "sun_exposure", "winter_sun", "summer_sun", "height", "size_x", "size_y")

FACADE, ROOF, SOFFIT, FLOOR_LINE, PLINTH, COURT = range(6)
MATERIALS = (
    Material("facade", "Facade", (0.16, 0.30, 0.40), roughness=0.3),
    Material("terrace", "Terrace", (0.72, 0.72, 0.66)),
    Material("soffit", "Soffit", (0.62, 0.36, 0.16)),
    Material("floor_line", "Floor Line", (0.90, 0.88, 0.83)),
    Material("plinth", "Plinth", (0.42, 0.40, 0.37)),
    Material("court", "Court", (0.20, 0.36, 0.12)),
)


def _conflicts(goals: Mapping[str, Goal], design: Settings) -> list[str]:
    notes = registry.face_budget_conflicts(goals, design)
    largest_amount = design["constant_max"] if operators_of(design)[1] else 1
    if design["least_edge"] > design["unit"] * largest_amount:
        notes.append("No extrusion is as long as the shortest edge: raise the extrusion step.")
    return notes


def runaway_warnings(goals: Mapping[str, Goal], site: Site) -> list[str]:
    """Warn of goals that a bigger form always meets better, where nothing holds it back."""
    wanted = {key: goal for key, goal in goals.items() if goal.weight or goal.required}
    capped = {
        key
        for key, goal in wanted.items()
        if goal.weight >= 0 and goal.aim != "max" and goal.interval()[1] < np.inf
    }
    is_fenced = bool(site.boundaries) or capped >= {"size_x", "size_y"}
    is_roofed = "height" in capped or any(plot.has_top for plot in site.boundaries)
    greedy = [
        metric.label.lower()
        for metric in METRICS
        if metric.key in _GROW_WITH_SIZE and (goal := wanted.get(metric.key))
        if goal.aim == ("max" if goal.weight >= 0 else "min")
    ]
    if not greedy or (is_fenced and is_roofed) or capped & set(_BULK):
        return []
    cure = "give the boundary a height" if site.boundaries else "add a boundary with a height"
    return [
        f"Nothing limits the form's size, so more {greedy[0]} only means a bigger form: {cure}, "
        "or add a goal with a most for its floor area or volume."
    ]


def _foothold(design: Settings, site: Site) -> Foothold:
    if site.seed_solids:
        return Foothold(drawn=site.seed_solids[0].mesh.vertices[:, :2])
    x, y = (np.broadcast_to(design["seed_size"], 3)[:2] / 2).tolist()
    return Foothold((x, y))


def _check_workload(design: Settings, site: Site, _population: int) -> None:
    budget = max(("most_faces", "most_building_faces"), key=lambda key: design[key])
    smoothed = ", times 4 for each of design.smooth" * (design["smooth"] > 0)
    faces = design[budget] * 4 ** design["smooth"], f"faces (design.{budget}{smoothed})"
    limit_product(400_000, faces)
    samples = design["samples"] ** 2, "samples on each (design.samples, squared)"
    limit_product(3e8, faces, samples, suns(site))
    limit_product(1e8, faces, points(site))


SPEC = LanguageSpec(
    key="forms",
    label="Free Forms",
    tooltip="Towers and pavilions that a program twists, steps, splits and sends out in wings",
    settings=SETTINGS,
    metrics=METRICS,
    gallery_measures=("height", "size_x", "size_y"),
    headline=("height", "floor_area", "faces"),
    materials=MATERIALS,
    last_resort_goals={
        "floor_area": {"min": 1000, "max": 2500, "weight": 4},
        "height": {"max": 40},
        "size_x": {"max": 44},
        "size_y": {"max": 44},
        "overhang": {"max": 150, "weight": 2},
        "surface_area": {"aim": "min"},
        "hanging": {"max": 1, "required": True},
    },
    usual_tables=_usual_tables,
    suit_goals=lambda design, goals: (
        {"evolves": "faces"} if design["evolves"] == "auto" and "form_filling" in goals else {}
    ),
    added_settings={"evolves": "faces", "smooth": 0, "most_building_faces": 600},
    foothold=_foothold,
    is_placed=lambda _design, site: bool(site.seed_solids),
    conflicts=_conflicts,
    check_workload=_check_workload,
    gene_type="int64",
    own_site_keys=("seed_solids",),
    script=PROGRAM,
)
