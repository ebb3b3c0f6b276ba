"""The settings, metrics and materials of the blocks language."""

import math
from dataclasses import replace
from functools import partial

from ...measures import registry
from ...measures.registry import fault_count, maximised, minimised
from ...schema import Material, Metric, Settings
from ...site.model import Site
from ..protocol import LanguageSpec
from ..workload import limit_product, points, protected_spots, suns
from .conflicts import conflicts
from .lattice import Lattice
from .rulebook import GRAMMAR
from .settings import SETTINGS, checked, grammar_identity
from .siting import foothold, is_placed
from .sizing import goals_on_plot, sized_to_goals

_share_of_flats = partial(
    Metric, unit="flats", span=None, usual_goal={"target": 100}, percent_of="flats"
)


def _most_flats(design: Settings) -> float:
    # A circulation cell serves four flats at most.
    return max(1, int(design["length"]) * 4 // 5)


def _percentage(key: str, label: str, tooltip: str, goal: Settings, span: float = 50) -> Metric:
    return Metric(key, label, tooltip, "%", span, goal)


def _view(key: str, direction: str) -> Metric:
    tooltip = f"Flats whose living room looks towards {direction} past the building and the context"
    return _share_of_flats(key, f"View to {direction}", tooltip)


def _footprint(axis: str) -> Metric:
    tooltip = f"Extent of the whole building along {axis}"
    return Metric(f"footprint_{axis.lower()}", f"Footprint {axis}", tooltip, "m", 60, {"max": 24})


METRICS = (
    Metric("flats", "Flats", "Number of flats", "flats", _most_flats, {"target": 30}),
    Metric(
        "apartments",
        "Share of flats",
        "Flats as a share of all pieces, the rest being corridor and stair; 80% is the limit",
        "flats",
        _most_flats,
        {"target": 80},
        percent_of="length",
    ),
    Metric("height", "Height", "Top of the highest cell", "m", 56, {"max": 32}),
    _footprint("X"),
    _footprint("Y"),
    _view("view_px", "+X"),
    _view("view_nx", "−X"),
    _view("view_py", "+Y"),
    _view("view_ny", "−Y"),
    _share_of_flats(
        "no_view",
        "No view",
        "Flats whose living room has none of the four views",
        usual_goal={"target": 0},
    ),
    _share_of_flats("balconies", "Balconies", "Flats whose living room opens onto a roof below"),
    minimised(
        "circulation",
        "Circulation",
        "Cells of corridor and stair, with the entrances'",
        "cells",
        lambda design: design["length"],
    ),
    _percentage(
        "circulation_share",
        "Circulation share",
        "Corridors and stairs as a share of the floor area",
        {"max": 15},
        span=40,
    ),
    fault_count(
        "dead_ends",
        "Dead ends",
        "Cells of corridor or stair that lead to no flat, no loop and no way out",
        "cells",
    ),
    Metric(
        "stairs",
        "Stair cores",
        "Places in plan at which the circulation changes floor",
        "cores",
        8,
        {"max": 2},
    ),
    fault_count(
        "descents",
        "Stairs back down",
        "Flights that lead down again, on the way in from the entrance",
        "flights",
    ),
    Metric(
        "cantilever",
        "Cantilever",
        "Longest reach along a floor from a cell that has a cell, the ground or a column under it",
        "m",
        16,
        {"max": 4},
    ),
    _percentage(
        "overhang",
        "Overhang",
        "Share of the cells that have a gap somewhere between them and the ground or their column",
        {"max": 10},
    ),
    maximised(
        "floor_area",
        "Floor area",
        "Gross floor area",
        "m²",
        lambda design: 64 * _most_flats(design),
    ),
    maximised("volume", "Volume", "Built volume", "m³", lambda design: 256 * _most_flats(design)),
    replace(registry.SURFACE_AREA, span=lambda design: 128 * design["length"]),
    replace(registry.FACES, span=lambda design: 8 * design["length"]),
    replace(registry.SUN_EXPOSURE, span=lambda design: 16 * design["length"]),
    # Heavy, or a wing to one attractor would not be worth its corridor and its overhang.
    replace(registry.ATTRACTOR_DISTANCE, usual_goal={"aim": "min", "weight": 6}),
    registry.REPELLER_NEARNESS,
    _share_of_flats(
        "sunlit",
        "Sunlit flats",
        "Flats whose living room gets the sun needed",
        needs=("suns",),
        is_implied=lambda _design, _present: False,
    ),
    *registry.NEIGHBOURS_SUN,
    _share_of_flats(
        "landmark_views",
        "Landmark views",
        "Flats whose living room sees a landmark",
        needs=("landmarks",),
    ),
    _share_of_flats(
        "two_ways_out", "Two ways out", "Flats with two ways to the outdoors that share no cell"
    ),
    _percentage(
        "mix_error",
        "Unit mix deviation",
        "Flats that are beyond their type's share of the mix",
        {"max": 5},
    ),
    _percentage(
        "net_to_gross", "Net to gross", "Flats as a share of the floor area", {"min": 80}, span=40
    ),
    Metric(
        "plot_ratio",
        "Plot ratio",
        "Floor area over the plot's area, or the grid's if there is no boundary",
        "",
        2,
        {"max": 2},
    ),
    _percentage(
        "coverage", "Coverage", "The share of that plot that has a cell over it", {"max": 50}
    ),
    Metric(
        "longest_walk",
        "Longest walk",
        "Along a corridor, from a flat's door to the nearest stair or entrance",
        "m",
        30,
        {"max": 15},
    ),
    _percentage(
        "stacked_stairs",
        "Stacked stairs",
        "The share of the flights that lead straight down to the ground floor",
        {"min": 100},
    ),
    Metric("entrances", "Entrances", "Number of entrances", "entrances", 8, {"max": 4}),
    fault_count(
        "empty_floors",
        "Empty floors",
        "Floors that could have flats, but have only circulation",
        "floors",
    ),
    fault_count(
        "dark_rooms",
        "Dark rooms",
        "Cells of flats with no outside wall, service cells aside",
        "cells",
        span=12,
    ),
    minimised("envelope_ratio", "Envelope to volume", "Surface area over volume", "m²/m³", 0.5),
)

# The first three are also the values of the face attribute `role`.
FLAT, LIVING_ROOM, CIRCULATION, WINDOW, BALCONY, STRUCTURE, ROOF = range(7)
MATERIALS = (
    Material("flat", "Flat", (0.90, 0.85, 0.76)),
    Material("living_room", "Living Room", (0.80, 0.30, 0.13)),
    Material("circulation", "Circulation", (0.95, 0.66, 0.12)),
    Material("window", "Window", (0.035, 0.09, 0.15), roughness=0.15),
    Material("balcony", "Balcony", (0.17, 0.42, 0.13)),
    Material("structure", "Structure", (0.60, 0.59, 0.56)),
    Material("roof", "Roof", (0.50, 0.50, 0.49)),
)


def _check_workload(design: Settings, site: Site, _population: int) -> None:
    """Limit the work on the site, which is done for every cell before there is any design."""
    shape = Lattice(design, site).shape
    key = "design.fit_plot" if design["fit_plot"] and site.boundaries else "design.lattice"
    cells = math.prod(shape), f"cells ({key})"
    across = sum(shape), f"cells along the three sides ({key})"
    limit_product(1e8, cells, suns(site))
    limit_product(5e7, cells, points(site))
    limit_product(2e6, (design["length"], "pieces (design.length)"), suns(site))
    limit_product(1e8, protected_spots(site), suns(site), across)


SPEC = LanguageSpec(
    key="blocks",
    label="Apartment Blocks",
    tooltip="Flats and circulation on a grid of cells",
    settings=SETTINGS,
    metrics=METRICS,
    default_goals={
        "no_view": {"target": 0, "weight": 3},
        "balconies": {"min": 30},
        "circulation_share": {"max": 15, "weight": 2},
        "dead_ends": {"target": 0, "weight": 2},
        "stairs": {"max": 2, "weight": 2},
        "descents": {"target": 0},
        # Heavy, or lesser ideas would differ by their arms, and not by their massing.
        "cantilever": {"max": 4, "weight": 6},
        "overhang": {"max": 5, "weight": 8},
    },
    gallery_measures=("height", "footprint_x", "footprint_y"),
    headline=("flats", "height", "floor_area"),
    materials=MATERIALS,
    own_site_keys=("entrances", "landmarks"),
    rulebook=GRAMMAR,
    complete=checked,
    suit_goals=sized_to_goals,
    added_settings={"fit_flats": False, "square_to_plot": False},
    goals_on_plot=goals_on_plot,
    foothold=foothold,
    is_placed=is_placed,
    place_keys=("living_room",),
    genome_size=grammar_identity,
    schedule="flats",
    brood_trials=10_000,
    idea_interval=14,
    lock_key="locked",
    part_label="flat",
    interior_label="Plans for a Flat",
    conflicts=partial(conflicts, METRICS),
    check_workload=_check_workload,
)
