"""The time that each step of an import takes, for 5,000 made-up buildings on a hill.

Given a folder, it imports the files in that instead.
"""

import json
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import shapely

from shape_evolution.core.brief.town_brief import write_town
from shape_evolution.core.imports.asking import Wishes
from shape_evolution.core.imports.building import build_town
from shape_evolution.core.imports.building_meshes import meshes_of
from shape_evolution.core.imports.formats import read_files
from shape_evolution.core.imports.guessing import guess, split

_CORNER = np.array([500_000, 5_500_000])
_CRS = {"type": "name", "properties": {"name": "EPSG:32633"}}


def make_town(folder: Path) -> None:
    """Write 100 by 50 parcels with a house on each, a fifth with no height, streets and a hill."""
    random = np.random.default_rng(1)
    x, y = (_CORNER + 25 * np.indices((100, 50)).reshape(2, -1).T).T
    houses = shapely.box(x + 4, y + 4, x + 21, y + 21) - shapely.box(x, y, x + 9, y + 11)
    houses[::20] -= shapely.box(x + 12, y + 12, x + 17, y + 17)[::20]
    heights = np.where(random.random(5000) < 0.2, 0, random.uniform(6, 24, 5000)).round(1)
    streets = shapely.linestrings(np.array([[x, y], [x + 25, y]]).transpose(2, 0, 1)[::4])
    layers = {
        "parcels": (shapely.box(x, y, x + 25, y + 25), {}),
        "buildings": (houses, {"height": heights}),
        "streets": (streets, {}),
    }
    for name, (shapes, fields) in layers.items():
        features = [
            {
                "type": "Feature",
                "geometry": shape.__geo_interface__,
                "properties": {key: values[n] for key, values in fields.items()},
            }
            for n, shape in enumerate(shapes)
        ]
        collection = {"type": "FeatureCollection", "crs": _CRS, "features": features}
        (folder / f"{name}.geojson").write_text(json.dumps(collection))
    rows, columns = np.indices((126, 251))
    header = f"ncols 251\nnrows 126\nxllcorner {_CORNER[0]}\nyllcorner {_CORNER[1]}\ncellsize 10"
    hill = 300 + 20 * np.sin(rows / 30) * np.cos(columns / 40)
    np.savetxt(folder / "terrain.asc", hill, "%.2f", header=header, comments="")


@contextmanager
def timed(step: str) -> Iterator[None]:
    start = time.process_time()
    yield
    print(f"{step:<20}{time.process_time() - start:6.2f} s")


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(sys.argv[1] if sys.argv[1:] else scratch)
        if not sys.argv[1:]:
            make_town(folder)
        with timed("Reading"):
            layers = split(read_files([folder]))
        with timed("Guessing"):
            readings = guess(layers)
        with timed("Building the town"):
            town = build_town(layers, Wishes(readings))
        with timed("Making meshes"):
            meshes_of(town.buildings)
        with timed("Writing the brief"):
            write_town(town, None, Path(scratch) / "out", "blocks")
    print(f"{len(town.buildings):,} buildings, {len(town.parcels):,} parcels")


if __name__ == "__main__":
    main()
