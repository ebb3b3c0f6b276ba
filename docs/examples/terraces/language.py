"""The terraces language, as the engine sees it."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...errors import UserError
from ...geometry.mesh import Mesh, merge
from ...kernels.jit import kernel
from ...kernels.randomness import scramble_point
from ...schema import Array, Settings
from ...site.model import Site
from ...site.occupancy import forbidden_cells
from ..genes import REAL, STEPS, Genes, Segment
from ..plumbing import as_records, record_type
from ..protocol import Invalid, Language, Measured, Model, Variation
from .spec import METRICS

_RECORD = record_type(METRICS)
_STOREY = 3.0  # m
_MOST_SETBACK = 0.4  # of the storey below


class Terraces:
    def __init__(self, design: Settings, site: Site) -> None:
        self._side, self._storeys, self._site = design["side"], design["storeys"], site
        self._genes = Genes([Segment("setbacks in x and y", REAL, 2 * self._storeys)])

    def check_site(self) -> None:
        size = np.array([self._side, self._side, _STOREY * self._storeys])
        for solid in self._site.solids:
            if forbidden_cells(solid, size * (-0.5, -0.5, 0), size, (1, 1, 1)).any():
                raise UserError(f"The {solid} is in the way: lower design.side, or move it.")

    def seed(self, streams: Array, published: bool) -> Array:
        return self._genes.drawn(streams)

    def vary(
        self, mothers: Array, fathers: Array, streams: Array, variation: Variation
    ) -> tuple[Array, int]:
        return self._genes.varied(mothers, fathers, streams, variation)

    def repair(self, genomes: Array, streams: Array) -> Array:
        return self._genes.fitted(genomes)

    def read(self, text: str) -> Array | Invalid:
        return self._genes.read(text)

    def write(self, genome: Array) -> str:
        return self._genes.write(genome)

    def measure(self, genomes: Array) -> Measured:
        values, shapes = np.zeros((len(genomes), len(METRICS))), np.zeros(len(genomes), np.uint64)
        _measure(self._sizes(genomes), as_records(values, _RECORD), shapes)
        return Measured(values, shapes)

    def differences(self, genomes: Array, others: Array) -> Array:
        gaps = np.abs(self._sizes(genomes)[:, None] - self._sizes(others))
        return gaps.mean(axis=(2, 3)) / self._side

    def details(self, genome: Array) -> dict[str, Any]:
        return {"storeys": self._sizes(genome[None])[0].tolist()}

    def build(self, genome: Array) -> Model:
        no_trim = _painted(Mesh.from_faces(np.empty((0, 3)), []))
        return Model(self.preview(genome), no_trim, {})

    def preview(self, genome: Array) -> Mesh:
        boxes = [
            Mesh.box((-x / 2, -y / 2, n * _STOREY), (x / 2, y / 2, (n + 1) * _STOREY))
            for n, (x, y) in enumerate(self._sizes(genome[None])[0])
        ]
        return _painted(merge(boxes))

    def _sizes(self, genomes: Array) -> Array:
        """(designs, storeys, 2) Genes only shrink a storey, so every genome is valid."""
        shares = 1 - _MOST_SETBACK * (genomes / STEPS).reshape(-1, self._storeys, 2)
        return self._side * shares.cumprod(axis=1)


@kernel
def _measure(sizes: Array, records: Array, shapes: Array) -> None:
    for design in range(len(sizes)):
        record, below = records[design], 0.0
        for storey in range(sizes.shape[1]):
            x, y = sizes[design, storey, 0], sizes[design, storey, 1]
            record.floor_area += x * y
            record.terraces += below - x * y if storey else 0.0
            shapes[design] += scramble_point(x, y, float(storey))
            below = x * y


def _painted(mesh: Mesh) -> Mesh:
    return replace(mesh, labels={"material": np.zeros(mesh.face_count, np.int32)})


def create(design: Settings, site: Site) -> Language:
    return Terraces(design, site)
