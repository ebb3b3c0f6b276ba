"""Layers of a made-up town, drawn in metres about a place on the middle line of a UTM zone."""

import numpy as np
import shapely

from shape_evolution.core.imports.layers import Layer

EAST, NORTH, CRS = 500_000, 5_500_000, "EPSG:32633"
_KINDS = {0: "points", 1: "lines", 2: "areas"}


def on_map(points):
    return np.add(points, (EAST, NORTH, 0)[: np.shape(points)[-1]])


def layer(name, shapes, models=(), use=None, file="map.gpkg", **fields):
    moved = np.array([shapely.transform(s, on_map, include_z=s.has_z) for s in shapes], object)
    kind = _KINDS[shapely.get_dimensions(moved[0])]
    return Layer(file, name, kind, moved, fields, models=models, crs=CRS, use=use)


def slope(level=400, rise=0.1):
    """Return a terrain that rises to the east, and is at `level` where x is 0."""
    x, y = np.meshgrid(np.arange(-100.0, 201, 10), np.arange(-100.0, 201, 10))
    points = on_map(np.stack([x, y, level + rise * x], axis=-1))
    return Layer(
        "dem.asc", "", "points", np.empty(0, object), points=points, crs=CRS, use="terrain"
    )


def tiles(side=20, count=5, inset=0):
    steps = range(0, side * count, side)
    return [
        shapely.box(x + inset, y + inset, x + side - inset, y + side - inset)
        for x in steps
        for y in steps
    ]


def street_grid(step=50, count=3):
    ends = [(n * step, m * step) for n in range(count) for m in range(count - 1)]
    along = [[(a, b), (a, b + step)] for a, b in ends]
    return [
        shapely.LineString(line) for line in along + [[p[::-1] for p in each] for each in along]
    ]
