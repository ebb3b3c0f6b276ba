"""A user's own language: a function from numbers between 0 and 1 to vertices and faces."""

import zlib
from collections.abc import Callable
from typing import Any

import numpy as np

from ..geometry.mesh import NOTHING, Mesh
from ..measures.design import Design, measure_design
from ..schema import Floats, Genome, Genomes
from ..site.model import Site
from ..site.walls import CLEARANCE, are_beyond, make_walls
from . import genes
from .hooks import PARAMETRIC_METRICS
from .protocol import Measured, Model

_KEYS = [metric.key for metric in PARAMETRIC_METRICS]


class Parametric(genes.GeneOperators):
    def __init__(self, build: Callable[[list[float]], Mesh], count: int, site: Site) -> None:
        self._build, self._site = build, site
        self._genes = genes.Genes([genes.Segment("genes", genes.REAL, count)])
        self._walls = make_walls(site.solids)

    def measure(self, genomes: Genomes) -> Measured:
        values = np.empty((len(genomes), len(_KEYS)))
        shapes = np.empty(len(genomes), np.uint64)
        for row, mesh in enumerate(map(self.preview, genomes)):
            # A hair inwards, so that a vertex may stand on a boundary's floor.
            inner = mesh.vertices + 100 * CLEARANCE * np.sign(
                mesh.vertices.mean(axis=0) - mesh.vertices
            )
            figures = measure_design(Design(mesh, self._site), _KEYS) | {
                "height": mesh.vertices[:, 2].max(),
                "trespass": 100 * are_beyond(self._walls, inner).mean(),
            }
            values[row] = [figures[key] for key in _KEYS]
            shapes[row] = zlib.crc32(mesh.digest.encode())
        return Measured(values, shapes)

    def differences(self, genomes: Genomes, others: Genomes) -> Floats:
        gaps = np.abs(genomes[:, None].astype(float) - others).mean(axis=2)
        return np.minimum(2 * gaps / genes.STEPS, 1)

    def details(self, genome: Genome) -> dict[str, Any]:
        return {"genes": (genome / genes.STEPS).tolist()}

    def build(self, genome: Genome) -> Model:
        return Model(self.preview(genome), NOTHING, {})

    def preview(self, genome: Genome) -> Mesh:
        return self._build((genome / genes.STEPS).tolist()).painted(0)
