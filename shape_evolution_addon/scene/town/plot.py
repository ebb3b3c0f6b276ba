"""The plot: a boundary made of parcels, with what stood on it set aside."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

import bpy
import numpy as np
import shapely

from ....core.errors import UserError
from ....core.imports import plots
from ....core.imports.town import Parcel
from ....core.schema import Material
from ....core.site.role_settings import HEIGHT
from ....core.site.roles import ROLES
from ...properties.site_object import site_properties
from .. import ownership
from ..coordinates import origin_object, units_per_metre, world_matrix
from ..meshes import add_polyline, material_for
from ..placed import placed_objects
from . import marks
from .land import Buildings, Land, ground_of
from .objects import split_out

_PARCELS, _DRAWN, _HOMES = (f"shape_evolution_{key}" for key in ("parcels", "drawn", "homes"))
_LINE = Material("plot", "Plot", (0.9, 0.12, 0.05))
_THICKNESS = 0.2  # m
_NEAR, _MOST_NEAR = 40.0, 60  # m from the plot, and how many buildings there get an object each


def parcels_of(scene: bpy.types.Scene) -> list[Parcel]:
    """Return those that the plot was picked from."""
    stored = json.loads(plot.get(_PARCELS, "[]")) if (plot := marks.plot_of(scene)) else []
    return [Parcel(name, shapely.from_wkb(outline)) for name, outline in stored]


def toggled(parcels: Sequence[Parcel], land: Land, x: float, y: float) -> list[Parcel]:
    """Return the parcels without the one at a point, or if it is not among them, with it."""
    if (held := plots.parcel_at(parcels, (x, y))) is not None:
        return [parcel for n, parcel in enumerate(parcels) if n != held]
    return [*parcels, required_at(land, x, y)]


def required_at(land: Land, x: float, y: float) -> Parcel:
    if (parcel := land.at(x, y)) is None:
        raise UserError(f"Nothing at ({x:.1f}, {y:.1f}) m can be a plot: choose {land.noun}.")
    return parcel


def set_plot(scene: bpy.types.Scene, parcels: Sequence[Parcel]) -> str:
    """Make these parcels the plot, and say what came of it. With none, there is no plot."""
    outline = plots.join(parcels) if parcels else None
    if (obj := marks.plot_of(scene)) and not is_as_picked(obj):
        _keep_edited(scene, obj)
    count = clear_ground(scene, outline)
    if outline is None:
        marks.remove(scene, [obj] if obj else [])
        return "There is no plot now."
    if obj is None:
        data = bpy.data.curves.new("Plot", "CURVE")
        data.materials.append(material_for(_LINE))
        obj = bpy.data.objects.new("Plot", data)
        site_properties(obj).role, obj.hide_render = "BOUNDARY", True
        marks.collection(scene, marks.TOP).objects.link(obj)
        marks.mark(obj, marks.PLOT, {})
    _draw(scene, obj, outline)
    obj[_PARCELS] = json.dumps([(each.name, each.outline.wkb_hex) for each in parcels])
    aside = f", and {count} building{' is' if count == 1 else 's are'} set aside" * bool(count)
    return f"The plot is {outline.area:,.0f} m²{aside}."


def _draw(scene: bpy.types.Scene, obj: Any, outline: shapely.Polygon) -> None:
    """Reshape the same object, so that its height and its setbacks stay."""
    rings, scale = ground_of(scene).rings(outline), units_per_metre(scene)
    middle = np.append(rings[0][:, :2].mean(axis=0), rings[0][:, 2].min()).round(2)
    obj.data.splines.clear()
    for ring in rings:
        add_polyline(obj.data, (ring - middle) * scale, is_closed=True)
    obj.data.bevel_depth = min(_THICKNESS, np.ptp(rings[0], axis=0).max() / 100) * scale
    obj.parent, obj.location = None, middle * scale
    obj.rotation_euler, obj.scale = (0, 0, 0), (1, 1, 1)
    obj[_DRAWN] = _drawn(obj)


def is_as_picked(obj: Any) -> bool:
    return bool(obj.get(_DRAWN) == _drawn(obj))


def _drawn(obj: Any) -> str:
    return repr((ownership.shape_of(obj.data), np.array(world_matrix(obj)).tolist()))


def keep_settings(scene: bpy.types.Scene, going: Sequence[Any]) -> None:
    """Set a copy of the plot aside, if it is among these and has a height or the like."""
    if (plot := marks.plot_of(scene)) in going:
        values = site_properties(plot)
        keys = (each.key for each in (HEIGHT, *ROLES["BOUNDARY"].settings))
        if plot.modifiers or any(map(values.is_property_set, keys)):
            _keep_edited(scene, plot)


def _keep_edited(scene: bpy.types.Scene, plot: Any) -> None:
    earlier = plot.copy()
    earlier.name, site_properties(earlier).role = "Earlier Plot", "NONE"
    marks.collection(scene, marks.SET_ASIDE).objects.link(earlier)
    plot.data = plot.data.copy()


def outline_of(scene: bpy.types.Scene, plot: Any) -> Any:
    """Return a plot in plan through its control points, wherever the user has put those."""
    matrix, scale = world_matrix(plot), units_per_metre(scene)
    outline: Any = shapely.Polygon()
    for spline in plot.data.splines:
        points = [
            (matrix @ each.co.xyz).xy / scale for each in (*spline.points, *spline.bezier_points)
        ]
        if len(points) > 2:
            outline ^= shapely.Polygon(np.array(points)).buffer(0)
    return None if outline.is_empty else outline


def clear_ground(scene: bpy.types.Scene, outline: Any) -> int:
    """Set aside the buildings on a plot, and bring back all others. Return how many are aside."""
    standing = set() if outline is None else _standing_on(scene, outline)
    aside = marks.found_collection(scene, marks.SET_ASIDE)
    known = {scene.collection, *scene.collection.children_recursive}
    for obj in aside.objects[:] if aside else ():
        if _HOMES in obj and obj not in standing and site_properties(obj).role == "NONE":
            homes = [home for home in obj[_HOMES].values() if home]
            del obj[_HOMES]
            homes = [home for home in homes if home in known] or [scene.collection]
            _move(obj, "CONTEXT", known, homes)
    for obj in (obj for obj in standing if site_properties(obj).role == "CONTEXT"):
        homes = [home for home in obj.users_collection if not home.is_embedded_data]
        obj[_HOMES] = {str(n): home for n, home in enumerate(homes)}
        _move(obj, "NONE", known, [marks.collection(scene, marks.SET_ASIDE)])
    marks.remove(scene, [])
    return sum(_HOMES in obj for obj in standing)


def _standing_on(scene: bpy.types.Scene, outline: Any) -> set[Any]:
    """Return the objects on a plot, once the buildings on it and near it have one each."""
    buildings = Buildings(scene)
    touching = buildings.footprints_at(outline)
    is_on = plots.standing_on(outline, list(touching.values()))
    on_it = [row for row, is_chosen in zip(touching, is_on, strict=True) if is_chosen]
    distances = buildings.distances(outline)
    nearest = np.argsort(distances, kind="stable")[: _MOST_NEAR + len(on_it)]
    wanted: dict[str, list[int]] = {}
    for row in sorted({*on_it, *nearest[distances[nearest] < _NEAR].tolist()}):
        name, number = buildings.rows[row]
        wanted.setdefault(name, []).append(number)
    held = [name for name, _ in buildings.rows]
    objects = {(name, numbers[0]): scene.objects[name] for name, numbers in wanted.items()}
    for name, numbers in wanted.items():
        if held.count(name) > 1:
            split = split_out(scene.objects[name], numbers)
            objects |= {(name, number): obj for number, obj in zip(numbers, split, strict=True)}
    return {objects[buildings.rows[row]] for row in on_it}


def _move(obj: Any, role: str, known: set[Any], homes: Sequence[Any]) -> None:
    """Refile it among the collections that this scene knows, and leave it in any others."""
    with marks.changing(obj):
        for home in known.intersection(obj.users_collection):
            home.objects.unlink(obj)
        for home in homes:
            home.objects.link(obj)
        site_properties(obj).role = role


def warnings(scene: bpy.types.Scene) -> Iterator[str]:
    """Yield what else in the scene would keep designs off the plot."""
    if (plot := marks.plot_of(scene)) is None or (outline := outline_of(scene, plot)) is None:
        return
    for other in (each for each in placed_objects(scene, "BOUNDARY") if each.obj != plot):
        yield f"Designs must stay inside '{other.name}' too, unless you take its role away."
    if origin := origin_object(scene):
        place = world_matrix(origin).translation.xy / units_per_metre(scene)
        if not outline.intersects(shapely.Point(place[:])):
            yield f"The origin '{origin.name}' is off the plot: move it there, or clear Origin."
