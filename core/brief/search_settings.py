"""The `[search]` table."""

from ..schema import Choice, Setting

GENERATIONS = Setting(
    "generations",
    "Generations",
    "Stop after this many generations",
    default=500,
    high=10_000_000,
)
SEED = Setting(
    "seed",
    "Seed",
    "The same seed gives the same designs; another gives other designs",
    default=1,
    high=2**31 - 1,
)

SEARCH_SETTINGS = (
    Setting(
        "population",
        "Population",
        "Number of designs in each generation",
        default=200,
        low=2,
        high=100_000,
        unit="designs",
    ),
    GENERATIONS,
    SEED,
    Setting(
        "algorithm",
        "Algorithm",
        "How each generation comes from the last",
        default="elitist",
        choices=(
            Choice(
                "elitist",
                "Elitist",
                "The best survive; children are varied freely and then repaired",
            ),
            Choice(
                "thesis",
                "Thesis",
                "As published: children replace their parents, and invalid changes are cancelled",
            ),
        ),
    ),
    Setting(
        "mutation_rate",
        "Mutation rate",
        "Thesis: the chance that a gene is redrawn. Elitist: the most moves made, per gene",
        default=0.05,
        high=1,
        unit="per gene",
    ),
    Setting(
        "crossover_rate",
        "Crossover rate",
        "Elitist: the chance that a child has two parents. The thesis crosses every pair",
        default=0.2,
        high=1,
        unit="per child",
    ),
    Setting(
        "champions",
        "Champions",
        "Number of distinct all-time best designs to keep",
        default=10,
        low=1,
        high=1000,
        unit="designs",
    ),
    Setting(
        "stop_score",
        "Stop at score",
        "Stop once the champion scores this much; 0 turns it off",
        default=0.0,
        low=-1e6,
        high=1e6,
        unit="points",
    ),
    Setting(
        "stop_seconds",
        "Stop after",
        "Stop after this much search time, not counting start-up or drawing; 0 turns it off",
        default=0.0,
        high=1e7,
        unit="s",
    ),
    Setting(
        "stop_stagnation",
        "Stop if stuck for",
        "Stop after this many generations with no better champion; 0 turns it off",
        default=0,
        high=10_000_000,
        unit="generations",
    ),
)
