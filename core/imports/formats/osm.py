"""OpenStreetMap's XML: buildings with their parts and courtyards, and streets."""

import math
from collections import defaultdict
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from ... import limits
from ...schema import Array
from ...text.numerals import counted
from ..layers import Layer
from . import osm_tags
from .features import columns_of, layers_of
from .files import NothingToRead, expecting
from .mending import mended
from .osm_xml import Element, Extract
from .parts import LINE, Part, Parts, nested

_CRS = "EPSG:4326"
_DEGREE = 111_320  # m of latitude
_MARGIN = 100  # m of street that is kept beyond the bounds
_SLIVER = 0.5  # m: half the width of what is too thin to be the rest of a building


def read(path: Path) -> list[Layer]:
    with expecting(path, "OpenStreetMap's XML"):
        extract = Extract(path)
    notes = []
    if extract.is_partial:
        notes.append(f"{path.name} may lack much, as the server gave up: ask for a smaller area.")
    layers = [*_buildings(path.name, extract, notes), *_streets(path.name, extract)]
    if layers:
        return layers
    if extract.is_partial:
        raise NothingToRead(notes[0])
    if extract.ways and not extract.spots:
        raise NothingToRead(
            f"{path.name} has ways but not their nodes: end the Overpass query with 'out geom;'."
        )
    raise NothingToRead(f"{path.name} has no buildings and no streets.")


def _buildings(file: str, extract: Extract, notes: list[str]) -> list[Layer]:
    outlines = _outlines(extract)
    limits.FEATURES.check(file, len(outlines))
    parts: list[Part] = []
    is_cut = np.zeros(len(outlines), bool)
    for row, (_, runs) in enumerate(outlines):
        rings = [[extract.spots[n] for n in run if n in extract.spots] for run in runs]
        is_cut[row] = not runs or any(
            len(ring) < len(run) or run[0] != run[-1] for ring, run in zip(rings, runs, strict=True)
        )
        parts += [(row, role, rings[number]) for role, number in nested(rings)]
    shapes = Parts.of(parts).shapes(len(outlines))
    for row in np.flatnonzero(~shapely.is_valid(shapes) & ~shapely.is_missing(shapes)):
        shapes[row] = mended(shapes[row])
    is_there = ~shapely.is_missing(shapes)
    if count := int((is_cut & is_there).sum()):
        notes.append(
            f"{file} lacks some corners of {counted(count, 'building')}: the rest were joined."
        )
    if count := int((~is_there).sum()):
        notes.append(
            f"{file}: left out {counted(count, 'building')} with too few corners in the file."
        )
    tags = [outline[0] for outline, there in zip(outlines, is_there, strict=True) if there]
    shapes, records = shapes[is_there], [osm_tags.building_fields(each) for each in tags]
    is_part = np.array([osm_tags.is_part(each) for each in tags], bool)
    _give_way_to_parts(shapes, records, is_part)
    rows = np.flatnonzero(~shapely.is_missing(shapes))
    fields = columns_of([records[row] for row in rows])
    return layers_of(file, "buildings", shapes[rows], fields, _CRS, use="buildings", notes=notes)


def _outlines(extract: Extract) -> list[tuple[osm_tags.Tags, list[list[str]]]]:
    """Return the tags of each building or part, and the nodes of its rings."""
    outlines: list[tuple[osm_tags.Tags, list[list[str]]]] = []
    taken: set[str] = set()
    for relation in extract.relations.values():
        if relation.tags.get("type") != "multipolygon":
            continue
        outer = [key for key, role in relation.members if role != "inner"]
        # Before 2017, the tags were often on the outer way.
        is_old = len(relation.tags) == 1 and len(outer) == 1
        tags = extract.ways[outer[0]].tags if is_old else relation.tags
        if not osm_tags.is_building(tags):
            continue
        inner = [key for key, role in relation.members if role == "inner"]
        shells, holes = (
            _joined([extract.ways[key] for key in dict.fromkeys(keys)]) for keys in (outer, inner)
        )
        has_shell = any(sum(node in extract.spots for node in run) > 2 for run in shells)
        outlines.append((tags, shells + holes if has_shell else []))
        if len(outer) == 1 and osm_tags.is_part(extract.ways[outer[0]].tags) == osm_tags.is_part(
            tags
        ):
            taken.add(outer[0])
    ways = (way for key, way in extract.ways.items() if way.nodes and key not in taken)
    return outlines + [(way.tags, [way.nodes]) for way in ways if osm_tags.is_building(way.tags)]


def _joined(ways: list[Element]) -> list[list[str]]:
    """Return the runs of nodes that ways make end to end: rings, unless some are missing."""
    left = {number: way.nodes for number, way in enumerate(ways) if len(way.nodes) > 1}
    ending_at = defaultdict(list)
    for number, nodes in left.items():
        if nodes[0] != nodes[-1]:
            ending_at[nodes[0]].append(number)
            ending_at[nodes[-1]].append(number)
    runs = []
    while left:
        run = list(left.popitem()[1])
        for _ in range(2):
            while run[0] != run[-1] and (onward := [n for n in ending_at[run[-1]] if n in left]):
                nodes = left.pop(onward[0])
                run += nodes[1:] if nodes[0] == run[-1] else nodes[-2::-1]
            run.reverse()
        runs.append(run)
    return runs


def _give_way_to_parts(shapes: Array, records: list[dict[str, Any]], is_part: Array) -> None:
    """Leave of each outline only what its parts do not cover, and give them what they lack."""
    parts, wholes = np.flatnonzero(is_part), np.flatnonzero(~is_part)
    inner, outer = shapely.STRtree(shapes[wholes]).query(shapes[parts], predicate="intersects")
    inner, outer = parts[inner], wholes[outer]
    shared = shapely.area(shapely.intersection(shapes[inner], shapes[outer]))
    is_within = shared > 0.5 * shapely.area(shapes[inner])
    parts_of = defaultdict(list)
    for part, whole in zip(inner[is_within], outer[is_within], strict=True):
        parts_of[whole].append(part)
    for whole, own in parts_of.items():
        record, outline = records[whole], shapes[whole]
        for part in (records[row] for row in own):
            part["name"] = part["name"] or record["name"]
            if not part["height"] and not part["storeys"]:
                part.update(height=record["height"], storeys=record["storeys"])
        # Mappers often draw only a tower or a dome, and leave the rest to the outline.
        standing = [row for row in own if not records[row]["min_height"]]
        rest = shapely.difference(outline, shapely.union_all(shapes[own]))
        if standing and rest.area < 0.1 * outline.area:
            shapes[whole] = None
        elif standing:
            pieces = shapely.get_parts(
                shapely.difference(outline, shapely.union_all(shapes[standing]))
            )
            pieces = pieces[~shapely.is_empty(shapely.buffer(pieces, -_SLIVER / _DEGREE))]
            shapes[whole] = shapely.union_all(pieces) if len(pieces) else None
        elif rest.area < 0.1 * outline.area:
            # Its parts are all raised, as roofs are: it stands below them.
            record.update(height=min(records[row]["min_height"] for row in own), storeys=None)
            if record["height"] <= (record["min_height"] or 0):
                shapes[whole] = None


def _streets(file: str, extract: Extract) -> list[Layer]:
    parts: list[Part] = []
    records: list[dict[str, Any]] = []
    for way in extract.ways.values():
        if "highway" in way.tags and osm_tags.is_street(way.tags):
            # Where nodes are missing the street breaks off, rather than cut a corner.
            for is_there, run in groupby(way.nodes, extract.spots.__contains__):
                if is_there:
                    parts.append((len(records), LINE, [extract.spots[node] for node in run]))
            records.append(osm_tags.street_fields(way.tags))
    limits.FEATURES.check(file, len(records))
    shapes = Parts.of(parts).shapes(len(records))
    if extract.bounds:
        # A download has the whole of every way that enters it, which may run on for miles.
        boxes = np.array(extract.bounds)
        margin = _MARGIN / _DEGREE / np.array([math.cos(math.radians(boxes[0, 1])), 1])
        box = (*boxes[:, :2].min(axis=0) - margin, *boxes[:, 2:].max(axis=0) + margin)
        clipped = shapely.intersection(shapes, shapely.box(*box))
        if (shapely.length(clipped) > 0).any():
            shapes = np.where(shapely.covers(shapely.box(*box), shapes), shapes, clipped)
    rows = np.flatnonzero(shapely.length(shapes) > 0)
    fields = columns_of([records[row] for row in rows])
    return layers_of(file, "streets", shapes[rows], fields, _CRS, use="streets")
