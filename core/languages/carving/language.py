"""The carving language, as the engine sees it."""

from collections.abc import Collection
from typing import Any

import numpy as np

from ...geometry.mesh import Mesh, merge
from ...schema import Floats, Genome, Genomes, Settings, Streams
from ...site.model import Site
from ...site.trespass import Bulk
from ..plumbing import for_both, partners
from ..protocol import Invalid, Language, Measured, Model, Variation
from . import breeding, modelling, moves
from .envelope import envelope_of
from .evaluation import COLUMNS, FIGURES, FLOORS, SKIN, SUNLIGHT, Evaluator
from .floors import unshared
from .welding import welded
from .words import words_for

_UNLIKE = 0.6  # the share of their floors that two designs which are nothing alike do not share


class Carving:
    def __init__(self, design: Settings, site: Site) -> None:
        self._site, self._evaluator = site, Evaluator(design, site, envelope_of(design, site))
        self._block = self._evaluator.block

    def check_site(self) -> None:
        """Accept any site that has an envelope."""

    def seed(self, streams: Streams, published: bool) -> Genomes:
        return breeding.seed(self._evaluator, streams, len(self._site.gardens + self._site.windows))

    def vary(
        self, mothers: Genomes, fathers: Genomes, streams: Streams, variation: Variation
    ) -> tuple[Genomes, int]:
        fathers = partners(mothers, fathers, variation.published)
        return breeding.vary(mothers, fathers, streams, variation, self._block)

    def measure(self, genomes: Genomes) -> Measured:
        return self.measure_wanted(genomes, COLUMNS)

    def measure_wanted(self, genomes: Genomes, wanted: Collection[str]) -> Measured:
        is_sunlit = "sun_exposure" in wanted
        values, shapes, _, _ = self._evaluator.evaluate(genomes, SUNLIGHT if is_sunlit else FIGURES)
        if not is_sunlit:
            values[:, COLUMNS["sun_exposure"]] = np.nan
        values[:, COLUMNS["faces"]] = (
            [welded(self._painted(g)).face_count for g in genomes] if "faces" in wanted else np.nan
        )
        return Measured(values, shapes)

    def repair(self, genomes: Genomes, streams: Streams) -> Genomes:
        return moves.fitted(genomes)

    def differences(self, genomes: Genomes, others: Genomes) -> Floats:
        shares = np.empty((len(genomes), len(others)))
        unshared(*for_both(self._floors, genomes, others), shares)
        return np.minimum(shares / _UNLIKE, 1.0)

    def read(self, text: str) -> Genome | Invalid:
        return moves.read(text)

    def write(self, genome: Genome) -> str:
        return moves.write(genome)

    def details(self, genome: Genome) -> dict[str, Any]:
        return {"moves": [moves.as_text(move) for share, move in self._seen(genome) if share]}

    def features(self, genome: Genome) -> tuple[str, ...]:
        return words_for(self._seen(genome))

    def skin(self, genome: Genome) -> Mesh:
        return self._evaluator.skin(genome)

    def build(self, genome: Genome) -> Model:
        skin, frame = self._painted(genome), self._block.frame
        body = welded(skin)
        plinth = modelling.plinth_under(body, frame, self._site)
        return Model(body, modelling.trim(skin, frame), {}, plinth)

    def bulk(self, genome: Genome) -> Bulk:
        body = welded(self._painted(genome))
        feet = modelling.plinth_under(body, self._block.frame, self._site).vertices
        return Bulk(body, feet=feet, is_sharp=True)

    def preview(self, genome: Genome) -> Mesh:
        if self._site.ground:
            return self.build(genome).whole()
        skin = self._painted(genome)
        return merge([skin, modelling.trim(skin, self._block.frame)])

    def _painted(self, genome: Genome) -> Mesh:
        return modelling.painted(self.skin(genome), genome[:: moves.COLUMNS], self._block.frame)

    def _floors(self, genomes: Genomes) -> Genomes:
        floors = self._evaluator.evaluate(genomes, FLOORS).floors
        return floors.reshape(len(genomes), self._block.allowed.size)

    def _seen(self, genome: Genome) -> list[tuple[float, moves.Move]]:
        """Return each move after the share of the surface that it made."""
        areas = self._evaluator.evaluate(genome[None], SKIN).seen[0]
        shares = (areas[:-1] / areas.sum())[genome[:: moves.COLUMNS] != moves.NONE]
        return list(zip(shares.tolist(), moves.moves_of(genome), strict=True))


def create(design: Settings, site: Site) -> Language:
    return Carving(design, site)
