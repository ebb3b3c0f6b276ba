"""The settings, metrics and materials of the surfaces language."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from ...goals.goal import Goal
from ...measures import registry
from ...measures.registry import fault_count, maximised, minimised
from ...schema import Choice, Material, Metric, Script, Setting, Settings, in_sections
from ...site.model import Site
from ...site.origin import WORLD
from ...site.standing import Foothold
from ..protocol import LanguageSpec
from ..workload import limit_product, points, suns
from .notation import parse

MOST_FACES, MOST_EDGES = 100_000, 1_200_000
_NEAR = 10.0  # m
_SPLITS = 16  # faces that one step seldom makes of one face
_in_metres = partial(Setting, default=0.0, high=1000, unit="m")
_share = partial(maximised, unit="%", span=50)

GRAMMAR = Script(
    "grammar",
    "Grammar",
    "A grammar to grow as it is. It also seeds an elitist run, if the BNF can express it",
    suffix=".grammar",
    check=parse,
    library=Path(__file__).parents[3] / "presets" / "grammars",
)
BNF = Setting(
    "bnf",
    "Rule family",
    "The kind of growth rules that evolve, known as a BNF. A change starts a new run",
    default="default",
    choices=(
        Choice("default", "Default", "The widest choice, with many branches"),
        Choice("symmetric", "Symmetric", "Mirror images of themselves, on an even site"),
        Choice("probabilistic", "By Chance", "Rules may have several successors, by chance"),
        Choice("reversible", "Easy to Edit", "The reversible BNF, whose rules are short"),
    ),
    restarts=True,
)

SHAPES = Setting(
    "shapes",
    "Shapes",
    "The family of shapes that evolve. Each reaches for attractors, and parts round repellers",
    default="any",
    choices=(
        Choice("any", "Any", "Roofs of every kind, and free growth"),
        Choice("roofs", "Roofs", "Canopies, tents, funnels, shells, vaults and pleats"),
        Choice("funnels", "Funnels", "Canopies that funnel down into their own columns"),
        Choice("shells", "Shells", "Shells and vaults with oculi, which land on the ground"),
        Choice("pleats", "Pleats", "Folded roofs and vaults"),
        Choice("walls", "Walls", "Undulating walls and screens"),
        Choice("free", "Free Growth", "Sheets that ruffle, curl and twist, and need not stand up"),
        Choice("grammar", "Grammar Alone", "As in GENR8: only the rules and the forces shape it"),
    ),
)

_GROWTH = (
    SHAPES,
    Setting("steps", "Steps", "Number of growth steps", 4, high=30),
    Setting(
        "scale",
        "Scale",
        "How much each step moves the vertices away from their centre, along x, y and z",
        1.5,
        low=0.1,
        high=10,
        unit="×",
        per_axis=True,
    ),
    BNF,
    Setting("depth", "Rule complexity", "How deeply an evolved rule's parts may nest", 5, 1, 12),
    Setting(
        "most_faces",
        "Face budget",
        "An evolved surface stops at the last step that stays within this",
        5000,
        low=1,
        high=MOST_FACES,
        unit="faces",
    ),
)
_SEED = (
    _in_metres(
        "start",
        "Start position",
        "The seed's centre",
        default=(0.0, 0.0, 0.0),
        low=-1e5,
        high=1e5,
        per_axis=True,
    ),
    _in_metres(
        "start_length",
        "Start length",
        "The side of the polygon that growth starts from",
        default=1.0,
        low=0.001,
    ),
    _in_metres(
        "start_width",
        "Start width",
        "The circle through that polygon's corners, in place of the start length; 0 turns it off",
    ),
    Setting("pin_corners", "Pin corners", "Make every corner of the seed a support", False),
    Setting("fixed_perimeter", "Fixed perimeter", "The rim stays where the seed put it", False),
    Setting("fixed_centre", "Fixed centre", "Forces stretch the surface but never move it", False),
)
_FORCES = (
    _in_metres(
        "force",
        "Force",
        "Multiplies every strength. At 1 a shape reaches its attractors. A grammar alone is pulled "
        "this far in a step, from 1 m away",
        default=1.0,
        high=1e5,
    ),
    Setting(
        "scaled_forces",
        "Scale forces",
        "Make the forces on a grammar alone grow with the scene, as those on a shape always do",
        False,
    ),
    _in_metres(
        "gravity",
        "Gravity",
        "How far vertices sink in each step; below 0 they rise",
        low=-100,
        high=100,
    ),
    _in_metres(
        "rise",
        "Rise",
        "After growth, lift the surface into a vault between its supports; below 0 it hangs",
        low=-1000,
    ),
    Setting(
        "walls",
        "Walls",
        "What boundaries, obstacles and context do to a vertex that meets them",
        "slide",
        choices=(
            Choice("slide", "Slide", "It slides along them"),
            Choice("cut_off", "Cut Off", "It stops for good"),
            Choice("soft", "Only Penalise", "It passes, at a cost on the goal Out of bounds"),
        ),
    ),
    Setting(
        "openings",
        "Open for masts",
        "Leave out any cell that a mast, a tower or a corner of the plot would pass through",
        True,
    ),
    _in_metres(
        "repelling_points",
        "Node repulsion",
        "How hard the vertices push each other apart: a step's push if all were 1 m away",
    ),
    Setting(
        "uniform_cells",
        "Evening out",
        "After each step, how often inner vertices move towards the middle of their neighbours",
        0,
        high=100,
        unit="rounds",
    ),
    _in_metres(
        "position_noise",
        "Random jolts",
        "The most that a step jolts a vertex along each axis",
        high=100,
    ),
    Setting(
        "type_noise",
        "Random edge types",
        "The chance that a step changes an edge's type",
        0.0,
        high=1,
        unit="per edge",
    ),
    Setting(
        "noise_seed",
        "Random seed",
        "Another gives other noise, and other draws of rules",
        1,
        high=2**31 - 1,
    ),
)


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
    settings=in_sections({"": _GROWTH, "Seed": _SEED, "Forces": _FORCES}),
    metrics=METRICS,
    default_goals={
        "cell_shape": {"min": 80},
        "sharpest_fold": {"max": 120},
        "self_intersections": {"target": 0, "required": True},
        "sheltered_area": {"aim": "max", "weight": 2},
        "faces": {"min": 250, "required": True},
    },
    usual_tables=lambda _design, _site: {"search": {"population": 40, "generations": 40}},
    gallery_measures=("undulation", "rim_corners", "subdivisions"),
    headline=("faces", "surface_area", "undulation"),
    materials=MATERIALS,
    added_settings={"openings": False, "shapes": "grammar", "scaled_forces": False},
    foothold=_foothold,
    is_placed=is_placed,
    conflicts=_conflicts,
    check_workload=_check_workload,
    gene_type="uint16",
    own_site_keys=("seeds", "supports", "shade_areas"),
    script=GRAMMAR,
)
