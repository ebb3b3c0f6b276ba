"""The sun path over the viewport, and the legend for sun hours."""

import json
from functools import lru_cache
from typing import Any, NamedTuple

import bpy
import numpy as np
from mathutils import Matrix

from ...core.brief.sun_path_reader import read_sun_path as checked
from ...core.errors import UserError
from ...core.schema import Floats
from ...core.site.sun_path import daily_arcs, path_suns
from ...core.text.table import Table
from ..operators.view import pixel_size
from ..properties.scene_settings import settings_of
from ..properties.sun_path import read_sun_path
from ..scene import runs, sun_maps
from ..scene.coordinates import origin_object, units_per_metre, world_matrix
from ..scene.display import champion_place
from ..scene.placed import placed_objects
from .pen import BACKDROP, LINE, Pen, on_screen

_LABEL_SIZE = (40, LINE)  # pixels
_RADIUS = 48.0  # m


class Sky(NamedTuple):
    """A Sky is the sun path on a dome of radius 1, in the world's axes."""

    lines: list[tuple[str, Floats]]  # a style, and points (n, 3)
    labels: list[tuple[str, Floats]]
    summary: str


def path_in_view(scene: bpy.types.Scene) -> Sky:
    return _sky(json.dumps(read_sun_path(settings_of(scene).sun_path, Matrix.Identity(4))))


@lru_cache(maxsize=2)
def _sky(settings: str) -> Sky:
    try:
        path = checked(Table({"sun_path": json.loads(settings)}, "", None)) or {}
    except UserError as error:
        return Sky([], [], str(error))
    suns = path_suns(path)
    angles = np.radians(np.arange(0, 361, 5) + 90 + path["north"])
    horizon = np.column_stack([np.cos(angles), np.sin(angles), np.zeros(len(angles))])
    labels = [(way, 1.06 * horizon[18 * n]) for n, way in enumerate("NWSE")]
    arcs = daily_arcs(path_suns({**path, "step_minutes": 10}))
    lines = [("axis", horizon), *(("sun", np.array([sun.towards for sun in arc])) for arc in arcs)]
    for sun in path_suns({**path, "dates": path["dates"][:1], "step_minutes": 2}):
        if sun.time[14:16] == "01":
            labels.append((f"{int(sun.time[11:13])}:00", sun.direction))
    day = sum(sun.hours for sun in suns)
    return Sky(
        lines, labels, f"{len(suns)} suns, {day:.1f} h a day" if suns else "The sun is not up"
    )


def _middle(scene: Any) -> Floats:
    """Return the origin, or until a run finds one, the plot's middle, which is quick to read."""
    if not (runs.active(scene) or origin_object(scene)):
        plots = (each for each in placed_objects(scene) if each.role == "BOUNDARY")
        for obj in (each.obj for each in plots if not each.instancers):
            corners = np.pad(obj.bound_box, ((0, 0), (0, 1)), constant_values=1)
            x, y, z, _ = np.array(world_matrix(obj)) @ corners.T
            return np.array([x.mean(), y.mean(), z.min()])
    return np.array(champion_place(scene).translation)


def draw_path(context: Any) -> None:
    scene = context.scene
    if not settings_of(scene).sun_path.use:
        return
    sky, pen = path_in_view(scene), Pen(context)
    middle, radius = _middle(scene), _RADIUS * units_per_metre(scene)
    for style, points in sky.lines:
        spots, is_seen = on_screen(context, middle + radius * points)
        pen.lines(np.stack([spots[:-1], spots[1:]], axis=1)[is_seen[:-1] & is_seen[1:]], style)
    written: list[Floats] = []
    for text, point in sky.labels:
        (spot,), (is_seen,) = on_screen(context, middle + radius * point[None])
        is_crowded = any((np.abs(spot - other) < _LABEL_SIZE).all() for other in written)
        if is_seen and not is_crowded and np.abs(spot).max() < 1e5:
            written.append(spot)
            pen.text(text, spot[0], spot[1] + 5, 0.5, "sun" if ":" in text else "chosen")


def draw_legend(context: Any) -> None:
    if not (maps := sun_maps.standing(context.scene)):
        return
    band, count = maps[0]["band_hours"], len(sun_maps.COLOURS)
    height = LINE * (count + 1) + 16
    pen = Pen(context, 64, context.region.height / pixel_size(context) - 120 - height)
    pen.boxes(np.zeros((1, 2)), (128, height), BACKDROP)
    pen.text("Hours of sun", 10, height - 18, 0, "chosen")
    for n, colour in enumerate(sun_maps.COLOURS):
        red, green, blue = (part ** (1 / 2.2) for part in colour)
        pen.boxes(np.array([[10, 8 + LINE * n]]), (22, LINE), (red, green, blue, 1.0))
        end = "or more" if n == count - 1 else f"to {(n + 1) * band:g}"
        pen.text(f"{n * band:g} {end}", 40, 12 + LINE * n, 0, "axis")
