"""An imported town as a brief, with its meshes beside it."""

import filecmp
import itertools
import json
import os
import re
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely import Polygon

from .. import limits
from ..geometry.mesh import Mesh, merge
from ..geometry.obj import write_obj
from ..imports.building_meshes import meshes_of
from ..imports.plots import standing_on
from ..imports.town import Building, Town
from ..schema import Floats
from ..site.sun_path import TOWN_STEP
from ..storage.file_sets import writing_together
from ..storage.files import write_file
from .files import SHIPPED, parse
from .reader import read_brief
from .starters import ON_A_PLOT, sized_for

BRIEF_FILE, SET_ASIDE_FILE, _GROUND_FILE = "brief.toml", "set_aside.obj", "ground.obj"
GUESSED = " (height guessed)"
_ROOM = 0.8 * limits.TEXT_SIZE.most * limits.MEGABYTE  # for buildings, in a brief's bytes
_BYTES_A_CORNER, _BYTES_AN_ENTRY = 22, 130


def write_town(town: Town, plot: Polygon | None, folder: Path, language: str) -> list[str]:
    """Write a brief that starts a language on the plot, and return sentences on what was done."""
    footprints = [building.footprint for building in town.buildings]
    is_aside = standing_on(plot, footprints) if plot else np.zeros(len(footprints), bool)
    aside = list(itertools.compress(town.buildings, is_aside))
    meshes: dict[str, Mesh] = {}
    site = _plot_entries(plot) if plot else {}
    site |= _surroundings(town, list(itertools.compress(town.buildings, ~is_aside)), meshes)
    data = _started(folder.resolve().name, language, site, meshes)
    text = _as_toml(data)
    limits.TEXT_SIZE._replace(cure="give a smaller radius").check(
        "The brief", len(text.encode()) / limits.MEGABYTE
    )

    notes = []
    if aside:
        meshes[SET_ASIDE_FILE] = merge(meshes_of(aside))
        what = "1 building stands" if len(aside) == 1 else f"{len(aside):,} buildings stand"
        notes.append(f"{what} on the plot: left out of context, and kept in {SET_ASIDE_FILE}.")
    with writing_together(folder) as drafts:
        for name, mesh in meshes.items():
            write_obj(drafts / name, Mesh(mesh.vertices.round(4), mesh.corners, mesh.starts))
        write_file(drafts / BRIEF_FILE, text)
        for name in (BRIEF_FILE, _GROUND_FILE, SET_ASIDE_FILE):
            if kept := _keep(folder / name, drafts / name):
                what = "brief" if name == BRIEF_FILE else name
                notes.append(f"The {what} that was there is kept as {kept}.")
    return notes


def _keep(old: Path, draft: Path) -> str:
    """Copy a file that a different draft would replace to a free name, and return that name."""
    if not (old.is_file() and draft.is_file()) or filecmp.cmp(old, draft, shallow=False):
        return ""
    names = (f"{old.stem}.{n}{old.suffix}" for n in itertools.count(1))
    kept = next(name for name in names if not os.path.lexists(old.with_name(name)))
    write_file(draft.with_name(kept), old.read_bytes())
    return kept


def _plot_entries(plot: Polygon) -> dict[str, Any]:
    entries = {"boundaries": [{"name": "Plot", "outline": _corners(plot.exterior)}]}
    holes = [ring for ring in plot.interiors if Polygon(ring).area > 0.1]
    if holes:
        entries["obstacles"] = [
            {"name": f"Hole {number} in the plot", "outline": _corners(ring)}
            for number, ring in enumerate(holes, start=1)
        ]
    return entries


def _corners(ring: shapely.LinearRing) -> list[list[float]]:
    """Return a ring's corners to the millimetre, unless it would then cross itself."""
    corners = shapely.get_coordinates(ring)[:-1]
    return _listed(corners, 3 if Polygon(corners.round(3)).is_valid else 9)


def _listed(points: Floats, digits: int = 3) -> list[list[float]]:
    rows: list[list[float]] = (points.round(digits) + 0.0).tolist()
    return rows


def _surroundings(town: Town, context: list[Building], meshes: dict[str, Mesh]) -> dict[str, Any]:
    site: dict[str, Any] = {}
    if town.latitude is not None and town.longitude is not None:
        place = {"latitude": town.latitude, "longitude": town.longitude, "north": town.north}
        place["step_minutes"] = TOWN_STEP
        site["sun_path"] = {k: round(v, 6) for k, v in place.items() if v or k != "north"}
    if town.place:
        site["map"] = town.place.as_data()
    if town.ground:
        meshes[_GROUND_FILE] = town.ground
        site["ground"] = [{"name": "Ground", "mesh": _GROUND_FILE}]
    site["streets"] = [
        {"name": street.name, "line": _listed(street.line[:, : 3 if town.ground else 2], 2)}
        | ({"width": round(street.width, 2)} if street.width else {})
        for street in town.streets
    ]
    site["context"] = _context(context, meshes)
    return {key: value for key, value in site.items() if value}


def _context(buildings: list[Building], meshes: dict[str, Mesh]) -> list[dict[str, Any]]:
    """Return an entry for each, nearest first. Those that a brief has no room for share a mesh."""
    footprints = np.array([building.footprint for building in buildings], object)
    order = np.argsort(shapely.distance(footprints, shapely.Point(0, 0)), kind="stable")
    counts = shapely.get_num_coordinates(footprints[order])
    fitting = int(((counts * _BYTES_A_CORNER + _BYTES_AN_ENTRY).cumsum() < _ROOM).sum())
    near, far = ([buildings[n] for n in rows] for rows in np.split(order, [fitting]))
    entries: list[dict[str, Any]] = []
    for number, building in enumerate(near, start=1):
        entry: dict[str, Any] = {"name": building.name + GUESSED * building.is_guessed}
        shape = building.footprint
        is_plain = isinstance(shape, Polygon) and not shape.interiors and not building.model
        if is_plain and counts[number - 1] <= limits.OUTLINE_POINTS.most:
            entry["outline"] = _corners(shape.exterior)
            entry["height"] = round(building.top - building.base, 3)
            entry |= {"level": building.base} if building.base or meshes.get(_GROUND_FILE) else {}
        else:
            entry["mesh"] = f"buildings/{number}.obj"
            meshes[entry["mesh"]] = meshes_of([building])[0]
        entries.append(entry)
    if far:
        entries.append({"name": "Far buildings", "mesh": "buildings/far.obj"})
        meshes["buildings/far.obj"] = merge(meshes_of(far))
    return entries


def _started(
    name: str, language: str, site: dict[str, Any], meshes: dict[str, Mesh]
) -> dict[str, Any]:
    """Return the brief's data: a language's starter on the site, with goals to suit the plot."""
    paths = (SHIPPED / "starters" / f"{language}{end}.toml" for end in (ON_A_PLOT, ""))
    starter: dict[str, Any] = next((parse(path) for path in paths if path.is_file()), {})
    tables: dict[str, Any] = {
        key: starter[key] for key in ("design", "search", "goals", "gallery") if key in starter
    }
    data: dict[str, Any] = {"name": name, "language": language, **tables}
    # Neighbours change no goal, and thousands would take seconds to read.
    bare = {key: value for key, value in site.items() if key != "context"}
    brief = read_brief({**data, "site": bare}, lambda file, _up: meshes[file])
    if "boundaries" in site and "goals" in data:
        goals = sized_for(brief, brief.site).goals
        data["goals"] = {
            key: given if goals[key] == brief.goals[key] else {**given, "target": goals[key].target}
            for key, given in data["goals"].items()
            if key in goals and brief.site.present >= set(brief.language.metric(key).needs)
        }
    return {**data, "site": site}


def _as_toml(data: dict[str, Any]) -> str:
    """Write each of the site's entries on one line, where tomli_w would take one for a number."""
    lines = []
    for key, value in data.items():
        if not isinstance(value, dict):
            lines.append(f"{key} = {_inline(value)}")
            continue
        lines += ["", f"[{key}]"]
        for name, part in value.items():
            if isinstance(part, list) and part and isinstance(part[0], dict):
                lines += [f"{name} = [", *(f"  {_inline(entry)}," for entry in part), "]"]
            else:
                lines.append(f"{name} = {_inline(part)}")
    return "\n".join(lines) + "\n"


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_inline(part)}" for key, part in value.items()) + " }"
    if isinstance(value, str):
        value = re.sub(r"[\x00-\x1f\x7f\ud800-\udfff]", " ", value)
    return json.dumps(value, ensure_ascii=False)
