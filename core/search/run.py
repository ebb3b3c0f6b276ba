"""A run as a value: all that is needed to go on from a generation."""

from dataclasses import dataclass

from ..schema import Settings
from .designs import Designs


@dataclass
class Run:
    population: Designs
    champions: Designs  # best first
    kinds: Designs  # the best of each kind, best first
    generation: int = 0
    evaluations: int = 0
    seconds: float = 0.0  # of search alone
    genes_bred: int = 0
    genes_mutated: int = 0

    @property
    def actual_mutation_rate(self) -> float:
        return self.genes_mutated / max(1, self.genes_bred)

    def stop_reason(self, search: Settings) -> str | None:
        """The `[search]` key that ends the run here, if one does."""
        # Scores are sums of fractions, so a perfect one may fall short by a rounding error.
        best = self.champions.scores[0] + 1e-9
        stuck_for = self.generation - self.champions.born[0]
        reached = {"stop_score": best, "stop_seconds": self.seconds, "stop_stagnation": stuck_for}
        for key, value in reached.items():
            if search[key] and value >= search[key]:
                return key
        return "generations" if self.generation >= search["generations"] else None
