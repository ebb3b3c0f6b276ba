"""The settings, metrics and materials of the carving language."""

from dataclasses import replace
from typing import Any

from ...measures import registry
from ...measures.registry import maximised, minimised
from ...schema import Choice, Material, Metric, Setting, Settings
from ...site.model import Site
from ...site.standing import Foothold
from ..protocol import LanguageSpec

SETTINGS = (
    Setting(
        "method",
        "Moves",
        "Whether a design may build up again, within the envelope",
        default="carving",
        choices=(
            Choice("carving", "Carve Only", "Cut courts, terraces, passages and slopes"),
            Choice("hybrid", "Hybrid: Carve and Add", "Also add towers, wings and bridges"),
        ),
    ),
    Setting(
        "size",
        "Block",
        "What is carved where there is no boundary, stretched to span the attractors. Its height "
        "also serves a boundary that has none",
        default=(54.0, 42.0, 28.0),
        low=3,
        high=2000,
        unit="m",
        per_axis=True,
    ),
    Setting("storey_height", "Storey height", "Cuts end at floor levels", 3.5, 2, 20, "m"),
    Setting(
        "longest_cantilever",
        "Longest cantilever",
        "A move that would leave a floor further than this from the storey below is skipped",
        default=10.0,
        high=100,
        unit="m",
    ),
    Setting(
        "daylight_depth",
        "Daylight depth",
        "How far from an outside wall a floor counts as daylit",
        default=7.5,
        low=1,
        high=100,
        unit="m",
    ),
    Setting("refuse_slivers", "Refuse slivers", "Require that no cut leaves a fin or a slit", True),
)

METRICS = (
    Metric(
        "envelope_used",
        "Envelope used",
        "Floor area, as a share of what the uncarved envelope would hold",
        "%",
        50,
        {"min": 40, "max": 60},
    ),
    Metric(
        "floor_area",
        "Floor area",
        "Its sections halfway up each storey",
        "m²",
        10_000,
        {"min": 8000},
    ),
    Metric(
        "daylit_floor",
        "Daylit floor",
        "The share of the floor area within the daylight depth of an outside wall",
        "%",
        100,
        {"min": 90},
    ),
    Metric(
        "terraces",
        "Terraces",
        "Level roofs below the top, sky gardens included, as a share of the floor area",
        "%",
        30,
        {"min": 10},
    ),
    Metric(
        "terraced_storeys",
        "Storeys with a terrace",
        "The share of the upper storeys that have 40 m² or more of terrace or sky garden",
        "%",
        100,
        {"min": 50},
    ),
    Metric(
        "sky_gardens",
        "Sky gardens",
        "Terraces with floors over them, as a share of the floor area",
        "%",
        10,
        {"min": 3},
    ),
    Metric("height", "Height", "From the lowest floor to the highest point", "m", 70, {"min": 30}),
    Metric(
        "footprint", "Footprint", "The area that stands on the ground", "m²", 2000, {"max": 1000}
    ),
    maximised("volume", "Volume", "Enclosed volume", "m³", 40_000),
    replace(registry.SURFACE_AREA, span=20_000),
    minimised("form_factor", "Form factor", "Surface area for each m² of floor", "m²/m²", 4),
    Metric(
        "cantilever",
        "Cantilever",
        "The furthest that a floor reaches from the storey below",
        "m",
        20,
        {"max": 6},
    ),
    Metric(
        "slivers",
        "Slivers",
        "Carved faces that are within 2 m of an opposite one, as in a fin or a slit",
        "m²",
        1000,
        {"max": 0, "required": True},
        enforced_by="refuse_slivers",
    ),
    Metric(
        "scraps",
        "Scraps",
        "Cut faces under 20 m² or 1.2 m wide, and storeys with a part that is too slight",
        "scraps",
        40,
        {"max": 0},
    ),
    Metric(
        "added",
        "Added parts",
        "The share of the surface that a hybrid's towers, wings and bridges make",
        "%",
        50,
        {"min": 15},
    ),
    Metric("moves", "Moves", "The cuts and additions that can be seen", "moves", 8, {"max": 4}),
    # Designs reach and avoid points by construction, so these need not outweigh the other goals.
    replace(registry.ATTRACTOR_DISTANCE, span=50),
    replace(registry.REPELLER_NEARNESS, span=100),
    # The most sun falls on the block that is not carved at all.
    replace(registry.SUN_EXPOSURE, is_implied=lambda _design, _present: False),
    *registry.NEIGHBOURS_SUN,
    registry.FACES,
)

OUTER_WALL, CUT_WALL, ROOF, GARDEN, GLAZING, TREE, PLINTH = range(7)
MATERIALS = (
    Material("outer_wall", "Outer Wall", (0.86, 0.84, 0.79)),
    Material("carved_wall", "Carved Wall", (0.70, 0.38, 0.20)),
    Material("top_roof", "Top Roof", (0.58, 0.58, 0.56)),
    Material("roof_garden", "Roof Garden", (0.26, 0.44, 0.13)),
    Material("ribbon_window", "Ribbon Window", (0.14, 0.22, 0.28), roughness=0.2),
    Material("tree", "Tree", (0.08, 0.24, 0.06)),
    Material("plinth", "Plinth", (0.42, 0.40, 0.37)),
)

_GOALS: dict[str, dict[str, Any]] = {
    "envelope_used": {"min": 40, "max": 56, "weight": 3},
    "daylit_floor": {"min": 90, "weight": 2},
    "terraced_storeys": {"min": 70, "weight": 0.6},
    "form_factor": {"aim": "min", "weight": 0.5},
    "cantilever": {"max": 6, "weight": 2},
    "scraps": {"max": 0, "weight": 2},
    "moves": {"max": 3, "weight": 2},
}


def _usual_tables(_design: Settings, site: Site) -> dict[str, Any]:
    goals = _GOALS
    if site.entries("targets"):  # it says how much to keep, and may take every move to reach
        goals = {key: _GOALS[key] for key in ("cantilever", "scraps")}
    return {"search": {"population": 60, "generations": 50}, "goals": goals}


SPEC = LanguageSpec(
    key="carving",
    label="Carved and Hybrid",
    tooltip="Buildings carved from the site's envelope. The hybrid also adds towers and bridges",
    settings=SETTINGS,
    metrics=METRICS,
    gallery_measures=("terraces", "footprint", "envelope_used"),
    headline=("floor_area", "height", "daylit_floor"),
    materials=MATERIALS,
    default_goals=_GOALS,
    usual_tables=_usual_tables,
    foothold=lambda _design, _site: Foothold(is_square=True),
)
