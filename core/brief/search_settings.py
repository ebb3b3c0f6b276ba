"""The `[search]` table."""

from ..schema import Choice, Setting


def _one_of(key: str, label: str, tooltip: str, usual: Choice, *others: Choice) -> Setting:
    return Setting(key, label, tooltip, usual.key, choices=(usual, *others))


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

IDEAS = Setting(
    "ideas",
    "Ideas",
    "Different designs that are improved beside the population, for the gallery. "
    "0 turns it off, for a quicker run",
    default=14,
    high=100,
    unit="designs",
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
    IDEAS,
    _one_of(
        "algorithm",
        "Algorithm",
        "How each generation comes from the last",
        Choice(
            "elitist", "Elitist", "The best survive; children are varied freely and then repaired"
        ),
        Choice(
            "thesis",
            "Thesis",
            "As published: children replace their parents, and invalid changes are cancelled",
        ),
    ),
    _one_of(
        "ranking",
        "Ranking",
        "How several goals combine into one order of designs",
        Choice("weighted", "Weighted Score", "Add up the weighted misses"),
        Choice("rank_sum", "Rank-Sum", "Add up each design's normalised rank on each goal"),
        Choice("pareto", "Pareto", "Keep a spread of the designs that no other beats outright"),
    ),
    _one_of(
        "selection",
        "Selection",
        "How parents are drawn from the ranked population",
        Choice("tournament", "Tournament", "The best of a few drawn at random"),
        Choice("universal", "Universal", "Stochastic universal sampling: each rank its share"),
    ),
    Setting(
        "clone_penalty",
        "Clone penalty",
        "Elitist: how far a copy of another design drops, from not at all (0) to last place (1)",
        default=1.0,
        high=1,
        unit="share",
    ),
    Setting(
        "adaptive_mutation",
        "Adaptive mutation",
        "Raise the mutation rate while the search is stuck, and lower it when it makes progress",
        default=False,
    ),
    Setting(
        "shake_after",
        "Shake if stuck for",
        "Elitist, weighted: after this long with no better champion, bend who survives for a "
        "while, to get off a false peak. Scores and champions stay true. 0 turns it off",
        default=100,
        high=10_000_000,
        unit="generations",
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
        "pick_weight",
        "Pick weight",
        "How much likeness to the designs that you favour counts; at 1, as much as all the goals",
        default=0.5,
        high=1000,
        unit="×",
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

# These say where a run ends, and have no say in the designs that it finds on the way.
STOP_KEYS = ("stop_score", "stop_seconds", "stop_stagnation", "generations")
