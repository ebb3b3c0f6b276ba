"""What is special to CAD drawings, whose many layers mostly hold symbols, edges and notes."""

from collections.abc import Mapping

import numpy as np
import shapely

from ..schema import Array, Floats
from .guessing_fields import sampled
from .guessing_words import LAYERS, says
from .layers import Layer, Use

# A survey gives these a z, which is not the ground's.
_OFF_THE_GROUND = """<te?xt <anno <dim <label <roof <dach <toit ridge eave <first <trauf <wall mauer
    <murs?> <muros?> fence zaun clotur <rail guard <pipe <sewer invert kanal cable wire <power <tree
    canop <baum bridge <pont> bru?e?cke 가드레일 휀스 담장 교량"""
_FEWEST_LEVELS = 8


def refined(said: Mapping[Layer, Use | None], told: set[Layer]) -> dict[Layer, Use | None]:
    """Return the uses that names gave, put right for drawings. None is still to be guessed."""
    uses = dict(said)
    for file in {layer.file for layer in uses if layer.is_drawn}:
        own = {layer: use for layer, use in uses.items() if layer.file == file}
        free = [layer for layer in own if layer not in told]
        _leave_out_symbols(own, free)
        _find_levels(own, free)
        uses |= own
    return uses


def _leave_out_symbols(uses: dict[Layer, Use | None], free: list[Layer]) -> None:
    shapes = [layer.shapes for layer in uses if len(layer.shapes)]
    box = shapely.total_bounds(np.concatenate(shapes)) if shapes else np.zeros(4)
    for layer in free:
        is_unknown = layer.kind == "areas" and not uses[layer]
        if is_unknown and _are_symbols(layer.shapes, (box[2:] - box[:2]).max()):
            uses[layer] = "none"


def _are_symbols(areas: Array, extent: float) -> bool:
    """Return whether areas are specks, or are small and repeat, as manholes and trees do."""
    widths = np.sqrt(shapely.area(areas)) / extent
    repeats = len(np.unique(np.log(widths).round(3))) <= len(areas) / 3
    return bool(widths.max() < 1 / 400 or (repeats and np.median(widths) < 1 / 50))


def _find_levels(uses: dict[Layer, Use | None], free: list[Layer]) -> None:
    """With few contours and spot heights, the ground is in all that was surveyed on it."""
    for layer in free:
        if "level" in layer.fields and uses[layer] != "terrain":
            is_named = says(layer.name.replace("(written levels)", ""), LAYERS["terrain"])
            uses[layer] = (
                "terrain" if is_named or (not uses[layer] and _vary_gently(layer)) else "none"
            )
        elif layer.kind == "lines" and not uses[layer] and _are_contours(layer):
            uses[layer] = "terrain"
        elif layer.kind == "areas" and uses[layer] == "terrain" and not layer.models:
            uses[layer] = "none"  # Its lines have the levels.
    named = [layer for layer, use in uses.items() if use == "terrain"]
    made = sum(len(_levels(x)) for x in named if x.kind == "points" or _are_level(x))
    levels = {
        layer: _levels(layer)
        for layer in free
        if layer.kind != "areas" and uses[layer] in (None, "none")
        if not says(layer.name, f"{_OFF_THE_GROUND} {LAYERS['buildings']}")
    }
    levels = {
        layer: z[z != 0]
        for layer, z in levels.items()
        if len(np.unique(z)) > _FEWEST_LEVELS and (z != 0).mean() > 0.5
    }
    if sum(map(len, levels.values())) > 3 * made:
        low, high = np.percentile(np.concatenate(list(levels.values())), [25, 75])
        for layer, z in levels.items():
            if (np.abs(z - (low + high) / 2) < 4 * (high - low)).mean() > 0.95:
                uses[layer] = "terrain"
    if "terrain" in uses.values():  # A frame or a note that was drawn at some level is no contour.
        for layer in free:
            if layer.kind == "lines" and not uses[layer] and len(np.unique(_levels(layer))) > 1:
                uses[layer] = "none"


def _levels(layer: Layer) -> Floats:
    points = layer.points
    points = shapely.get_coordinates(layer.shapes, include_z=True) if points is None else points
    return np.nan_to_num(points[:, 2])


def _are_level(layer: Layer) -> bool:
    """Return whether most of a layer's lines are level, as contours are."""
    points, line = shapely.get_coordinates(layer.shapes, include_z=True, return_index=True)
    return bool((np.diff(points[:, 2])[np.diff(line) == 0] == 0).mean() > 0.9)


def _are_contours(layer: Layer) -> bool:
    """Return whether lines are level, at several levels that are whole steps apart."""
    levels = np.unique(_levels(layer).round(3))
    if len(steps := np.diff(levels[levels != 0])) < 2 or not _are_level(layer):
        return False
    return bool(
        steps.max() < 6 * steps.min()
        and np.allclose((steps / steps.min() + 0.5) % 1, 0.5, atol=0.02)
    )


def _vary_gently(layer: Layer) -> bool:
    """Return whether written numbers are like their neighbours, as levels are and sizes are not."""
    values = np.array(layer.fields["level"], float)
    if len(values) < _FEWEST_LEVELS:
        return False
    rows = sampled(np.arange(len(values)))
    tree = shapely.STRtree(layer.shapes)
    asked, nearest = tree.query_nearest(layer.shapes[rows], exclusive=True, all_matches=False)
    steps = np.abs(values[rows[asked]] - values[nearest])
    return bool(len(steps) and steps.mean() < max(0.7 * values.std(), abs(values.mean()) / 100))
