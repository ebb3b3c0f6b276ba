"""A built-in language or metric gives its name up to a hook, and goes on under another.

Only the names of the first release are kept. A hook may be older than any other, so those that are
added in future give way too, without being listed.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeVar

from ..schema import Metric, Settings
from ..site.model import Site
from .protocol import LanguageSpec

ASIDE = "built_in_"  # before the key of what gave way
Named = TypeVar("Named", LanguageSpec, Metric)

# The first release's languages and their metrics. Never add to these.
_RESERVED = {
    "blocks": """
        flats apartments height footprint_x footprint_y view_px view_nx view_py view_ny no_view
        balconies circulation circulation_share dead_ends stairs descents cantilever overhang
        floor_area volume surface_area faces sun_exposure attractor_distance repeller_nearness
        sunlit neighbour_sun garden_sun landmark_views two_ways_out mix_error net_to_gross
        plot_ratio coverage longest_walk stacked_stairs entrances empty_floors dark_rooms
        envelope_ratio
    """,
    "surfaces": """
        size size_x size_y undulation smoothness subdivisions symmetry cell_shape flatness
        even_cells sharpest_fold rim_corners largest_cell self_intersections sheltered_area shade
        soft_boundary surface_area faces sun_exposure attractor_distance repeller_nearness
        neighbour_sun garden_sun
    """,
    "forms": """
        form_filling attractor_distance form_repulsion sun_exposure winter_sun summer_sun
        neighbour_sun garden_sun surface_area faces volume floor_area height size_x size_y overhang
        hanging skew lean modularity design_modularity reuse hierarchy program_size design_size
        logical_depth sophistication build_symbols grammar_size connectivity branches tree_height
    """,
    "houses": """
        floor_area size_error footprint compactness overhang terraces corners height roof_pitch
        size_x size_y volume surface_area faces sun_exposure attractor_distance repeller_nearness
        neighbour_sun garden_sun
    """,
    "plans": """
        no_entrance unreached narrowness windowless area_error room_fit hall_share exposed_doors
        kitchen_faults corners wishes_missed wall_length floor_area living_bearing core_bearing
        sunny_windows attractor_distance repeller_nearness habitable_rooms sunlit neighbour_sun
        garden_sun
    """,
}


def language_gives_way(spec: LanguageSpec) -> bool:
    return not (spec.parametric or spec.key in _RESERVED)


def metric_gives_way(spec: LanguageSpec, key: str) -> bool:
    is_users = spec.parametric or key in spec.own_goals
    return not (is_users or key in _RESERVED.get(spec.key, "").split())


def aside(named: Named) -> Named:
    return replace(named, key=ASIDE + named.key, label=f"{named.label} (built in)")


def with_metric_aside(spec: LanguageSpec, key: str) -> LanguageSpec:
    """Return a spec in which one metric, and each mention of it, has its other name."""

    def renamed(name: Any) -> Any:
        return ASIDE + key if name == key else name

    def goals(table: Mapping[str, Any]) -> dict[str, Any]:
        return {renamed(name): goal for name, goal in table.items()}

    def usual_tables(design: Settings, site: Site) -> dict[str, Any]:
        tables = spec.usual_tables(design, site).items()
        return {name: goals(table) if name == "goals" else table for name, table in tables}

    return replace(
        spec,
        metrics=tuple(
            replace(aside(each) if each.key == key else each, percent_of=renamed(each.percent_of))
            for each in spec.metrics
        ),
        gallery_measures=tuple(map(renamed, spec.gallery_measures)),
        headline=tuple(map(renamed, spec.headline)),
        default_goals=goals(spec.default_goals),
        last_resort_goals=goals(spec.last_resort_goals),
        usual_tables=usual_tables,
    )


def as_shipped(brief: dict[str, Any], specs: Mapping[str, LanguageSpec]) -> dict[str, Any]:
    """Return the data of a brief that ships, with names that still mean what is built in."""
    language = brief.get("language", "")
    if not (spec := specs.get(ASIDE + language) or specs.get(language)):
        return brief
    moved = {m.key.removeprefix(ASIDE): m.key for m in spec.metrics if m.key.startswith(ASIDE)}
    brief = {**brief, "language": spec.key}
    if "goals" in brief:
        brief["goals"] = {moved.get(key, key): goal for key, goal in brief["goals"].items()}
    if measures := brief.get("gallery", {}).get("measures"):
        brief["gallery"] = {"measures": [moved.get(key, key) for key in measures]}
    return brief
