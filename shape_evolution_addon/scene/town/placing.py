"""Putting a town in the scene, in place of what the last import made, and taking it away."""

import json
from collections.abc import Callable
from typing import Any

import bpy
import numpy as np

from ....core.errors import UserError
from ....core.imports.town import Town
from ....core.site.sun_path import TOWN_STEP
from ....core.text.numerals import counted
from ...properties.scene_settings import settings_of
from .. import georeference
from ..site_building import clear_site
from . import marks, objects, plot
from .parts import parts_of
from .reading import Read, write_record


def place_town(scene: bpy.types.Scene, read: Read, step: Callable[[float], None]) -> list[str]:
    """Return what there is to tell. All that can be refused is done before the first change."""
    job, town = read.job, read.town
    spare, kept = _spare_and_kept(scene, with_plot=job.starts_anew)
    if not (job.is_whole or job.starts_anew):
        spare, kept = [], spare + kept
    # A copy holds the same features as its original, and does not stand in for that.
    parts = parts_of(town, _keys(kept) - _keys(spare) if job.is_whole else ())
    step(0.8)

    if not settings_of(scene).imported.paths:
        clear_site(scene)
    plot.keep_settings(scene, spare)
    marks.remove(scene, spare)
    for obj in () if job.is_whole else kept:
        marks.let_go(obj)
    for part in parts:
        objects.add(scene, part)
    georeference.write_place(scene, town.place)
    _set_sun(scene, town, job.starts_anew)
    write_record(scene, read)
    said = [f"Imported {_contents(town)}."]
    if kept and (job.is_whole or job.starts_anew):
        said.append(f"It left {counted(len(kept), 'edited object')} untouched.")
    try:
        said += _settle_plot(scene, town)
    except UserError as error:
        said.append(str(error))
    return said


def remove_town(scene: bpy.types.Scene) -> int:
    """Take away what is as it was imported. Return how many objects the user has made theirs."""
    spare, kept = _spare_and_kept(scene, with_plot=True)
    plot.keep_settings(scene, spare)
    marks.remove(scene, spare)
    for obj in kept:
        marks.let_go(obj)
    settings_of(scene).property_unset("imported")
    if not kept:
        georeference.write_place(scene, None)
    return len(kept)


def _spare_and_kept(scene: bpy.types.Scene, with_plot: bool) -> tuple[list[Any], list[Any]]:
    # `Object.children` would search the whole file for each.
    needed = {obj.parent for obj in bpy.data.objects} | {settings_of(scene).origin}
    # A linked copy of the scene would lose them too.
    needed.update(obj for other in bpy.data.scenes if other != scene for obj in other.objects)
    picked = marks.plot_of(scene)
    spare: list[Any] = []
    kept: list[Any] = []
    for obj in marks.imported(scene):
        if obj != picked or with_plot:
            is_unedited = plot.is_as_picked(obj) if obj == picked else marks.is_as_made(obj)
            (spare if is_unedited and obj not in needed else kept).append(obj)
    return spare, kept


def _keys(holders: list[Any]) -> set[str]:
    return {key for obj in holders for _, key in marks.features_of(obj).values()}


def _set_sun(scene: bpy.types.Scene, town: Town, starts_anew: bool) -> None:
    """Give the sun a new place. While the town's stays, so does what the user has set."""
    path, record = settings_of(scene).sun_path, settings_of(scene).imported
    before = json.loads(record.sun or "[]")
    if town.latitude is None or town.longitude is None:
        if before and starts_anew:
            path.use, record.sun = False, ""
        return
    place = town.latitude, town.longitude, town.north
    if not (before and np.allclose(before, place, rtol=0, atol=1e-3)):
        if not (path.use or path.is_property_set("step_minutes")):
            path.step_minutes = TOWN_STEP
        path.use, record.sun = True, json.dumps(place)
        path.latitude, path.longitude, path.north = place


def _settle_plot(scene: bpy.types.Scene, town: Town) -> list[str]:
    """Clear the plot that the scene has, or else take the one that the files name."""
    if (obj := marks.plot_of(scene)) is None:
        return [plot.set_plot(scene, [town.parcels[n] for n in town.plot])] if town.plot else []
    if plot.is_as_picked(obj):
        return [plot.set_plot(scene, plot.parcels_of(scene))]  # the ground may be new
    plot.clear_ground(scene, plot.outline_of(scene, obj))
    return []


def _contents(town: Town) -> str:
    lists = {"parcel": town.parcels, "building": town.buildings, "street": town.streets}
    words = [counted(len(each), noun) for noun, each in lists.items() if each]
    *others, last = words + ["the ground"] * bool(town.ground)
    return f"{', '.join(others)} and {last}" if others else last
