"""Small maps in each format, written as their specifications say."""

import json
import sqlite3
import struct
from contextlib import closing
from itertools import pairwise

import numpy as np
import pytest
import shapefile

from shape_evolution.core.errors import UserError
from shape_evolution.core.imports.formats import read_files


def square(x, y, side):
    """Return a closed ring that turns anticlockwise."""
    return [[x, y], [x + side, y], [x + side, y + side], [x, y + side], [x, y]]


def at_height(ring, z):
    return [[x, y, z] for x, y in ring]


def walls(ring, low, high):
    """Return closed rings that look to the right of a ring's way round."""
    sides = pairwise(ring)
    return [[[*a, low], [*b, low], [*b, high], [*a, high], [*a, low]] for a, b in sides]


def volume(mesh):
    triangles = mesh.fans()[0] - mesh.vertices[0]
    return np.linalg.det(triangles).sum() / 6


def refusal(*paths):
    with pytest.raises(UserError) as caught:
        read_files(paths)
    return str(caught.value)


def written(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    text = content if isinstance(content, str | bytes) else json.dumps(content)
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return path


def feature(*rings, **properties):
    geometry = {"type": "Polygon", "coordinates": rings}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def collection(*features, **members):
    return {"type": "FeatureCollection", "features": features, **members}


def write_shapefile(path, shapes, method="poly", name="Rue", encoding="utf-8"):
    """Write a record for each shape, whose heights are 7.5, 8.5 and so on."""
    with shapefile.Writer(str(path), encoding=encoding) as writer:
        writer.field("NAME", "C", 40)
        writer.field("HEIGHT", "N", 8, 2)
        for number, shape in enumerate(shapes):
            getattr(writer, method)(*shape) if isinstance(shape, tuple) else getattr(
                writer, method
            )(shape)
            writer.record(name, 7.5 + number)
    return path


def write_geopackage(path, tables, system=2154):
    """Write tables of well-known binary, each row with a height of 12."""
    with closing(sqlite3.connect(path)) as database, database:
        database.executescript("""
            CREATE TABLE gpkg_contents (table_name, data_type);
            CREATE TABLE gpkg_geometry_columns (table_name, column_name, srs_id);
            CREATE TABLE gpkg_spatial_ref_sys
                (srs_id, organization, organization_coordsys_id, definition);
            INSERT INTO gpkg_spatial_ref_sys
                VALUES (2154, 'epsg', 2154, ''), (-1, 'NONE', -1, 'undefined');
        """)
        header = struct.pack("<2sBBi4d", b"GP", 0, 0b11, system, 0, 0, 0, 0)
        for name, wkbs in tables.items():
            database.execute("INSERT INTO gpkg_contents VALUES (?, 'features')", (name,))
            database.execute(
                "INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', ?)", (name, system)
            )
            database.execute(f"CREATE TABLE [{name}] (geom, height)")
            rows = [(wkb and header + wkb,) for wkb in wkbs]
            database.executemany(f"INSERT INTO [{name}] VALUES (?, 12)", rows)
    return path
