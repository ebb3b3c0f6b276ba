"""A brief made ready to measure and score designs."""

from typing import Any

import numpy as np

from ..brief.model import Brief
from ..goals.scoring import Scorer
from ..languages import open_language
from ..schema import Array
from .designs import Designs


class Problem:
    def __init__(self, brief: Brief) -> None:
        self.brief = brief
        self.language = open_language(brief.language, brief.design, brief.site)
        self.scorer = Scorer(brief.goals, brief.language.metrics, brief.design)

    def check(self) -> None:
        """Raise UserError if a search could not start."""
        self.brief.require_goals()
        self.language.check_site()

    def evaluate(self, genomes: Array, generation: int = 0) -> Designs:
        metrics, shapes = self.language.measure(genomes)
        born = np.full(len(genomes), generation)
        return Designs(genomes, metrics, shapes, self.scorer.scores(metrics), born)

    def describe(self, designs: Designs, row: int) -> dict[str, Any]:
        """One design's figures, ready for JSON."""
        values = zip(self.brief.language.metrics, designs.metrics[row].tolist(), strict=True)
        return {
            "score": float(designs.scores[row]),
            "generation": int(designs.born[row]),
            "genome": self.language.write(designs.genomes[row]),
            "metrics": {
                metric.key: int(value) if value.is_integer() else value for metric, value in values
            },
        }
