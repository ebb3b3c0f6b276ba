"""What the engine asks of a design language.

Genomes are the rows of one 2D array, and calls take many at once, so that Python's cost is per
generation and not per design. Calls on different rows may run on different threads.
"""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, runtime_checkable

import numpy as np

from ..geometry.drawing import Sheet
from ..geometry.mesh import NOTHING, Mesh, merge
from ..goals.goal import Goal
from ..schema import (
    Floats,
    Genome,
    Genomes,
    Ints,
    Listing,
    Material,
    Metric,
    Script,
    Setting,
    Settings,
    Streams,
)
from ..site.model import Site
from ..site.standing import Foothold

if TYPE_CHECKING:
    from ..site.trespass import Bulk
    from .batch import Batch


@dataclass(frozen=True)
class LanguageSpec:
    """A LanguageSpec is all that can be known of a language without compiling it."""

    key: str
    label: str
    tooltip: str
    settings: tuple[Setting, ...]
    metrics: tuple[Metric, ...]
    # Measures by which designs differ at a glance, best first.
    gallery_measures: tuple[str, ...]
    headline: tuple[str, ...]  # the metrics that sum a design up
    materials: tuple[Material, ...]
    # One sentence for each goal, or set of goals, that no design of these settings can meet.
    conflicts: Callable[[Mapping[str, Goal], Settings], list[str]] = lambda _goals, _design: []
    # For a brief that lists none.
    default_goals: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    gene_type: str = "int16"  # so that kernels can be compiled before there are genomes
    part_label: str = ""  # what one of a model's parts is called, if it has any
    own_site_keys: tuple[str, ...] = ()  # site lists that it reads, beyond those that all do
    script: Script | None = None  # if there is one, the language is a ScriptedLanguage
    rulebook: Script | None = None  # in place of a script: a text that says what genes mean
    listing: Listing | None = None
    has_outline: bool = False  # `[design]` holds an outline for each storey, and their level
    # Fills in what follows from the design settings, or raises UserError.
    complete: Callable[[Settings], dict[str, Any]] = dict
    # Returns the design settings that follow from the goals.
    suit_goals: Callable[[Settings, Mapping[str, Goal]], Settings] = lambda _design, _goals: {}
    # Settings that a stored run may lack, each with the value that does what that run did.
    added_settings: Mapping[str, Any] = field(default_factory=dict)
    # For a brief that lists no goals, and that has neither default goals nor any from its site.
    last_resort_goals: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    # The `search` keys and the `goals` table for a brief that lacks them, if its settings decide.
    usual_tables: Callable[[Settings, Site], Mapping[str, Any]] = lambda _design, _site: {}
    # The goals of its starter for a plot, sized for the plot that a site has.
    goals_on_plot: Callable[[dict[str, Goal], Site], dict[str, Goal]] = lambda goals, _site: goals
    foothold: Callable[[Settings, Site], Foothold] = lambda _design, _site: Foothold()
    # Whether the brief itself says where the design is, so that the site's own axes are kept.
    is_placed: Callable[[Settings, Site], bool] = lambda _design, _site: False
    place_keys: tuple[str, ...] = ()  # the keys in its details that hold points
    genome_size: Callable[[Settings], str] = lambda _design: ""  # if more than a setting decides it
    eastern_edge: Callable[[Settings], float] = lambda _design: 0.0  # of where designs may stand
    picks_suffice: bool = False  # a run needs no goals
    quick_search: Mapping[str, Any] = field(default_factory=dict)  # when it follows another
    litters: int = 2  # the most that breeding tries, to find children that meet the requirements
    brood_trials: int = 48  # designs that it can try for a brood, in about 0.1 s
    # Rounds between two close looks at an idea, which build meshes. 0 keeps no ideas.
    idea_interval: int = 1
    keeps_parts: bool = False  # Keep always gives its parts
    has_drawings: bool = False  # it is a DrawnLanguage
    interior_label: str = ""  # what can be designed inside a design; it is then a HostLanguage
    schedule: str = ""  # the list in its details that makes a table
    lock_key: str = ""  # the setting that holds locked parts; it is then a LockingLanguage
    # Given the population too, it raises UserError if the settings are too much work together.
    check_workload: Callable[[Settings, Site, int], None] = lambda _design, _site, _designs: None
    # Its own metrics come first, then the user's goals, then those left to the registered measures.
    own_goals: Mapping[str, Callable[[Any], float]] = field(default_factory=dict)
    registered: tuple[str, ...] = ()
    # For a user's own language: what builds a mesh from its genes, and how many those are.
    parametric: tuple[Callable[[list[float]], Any], int] | None = None

    @property
    def text(self) -> Script | None:
        return self.script or self.rulebook

    def lineage(self, design: Settings) -> str:
        """Return words that are equal for two runs only if each can read the other's genomes."""
        fixed = [f"{s.key} {design[s.key]}" for s in self.settings if s.restarts]
        return " with ".join(filter(None, [self.key, *fixed, self.genome_size(design)]))

    def metric(self, key: str) -> Metric:
        return self.metrics[self._columns[key]]

    def in_goal_units(self, keys: Iterable[str], metrics: Floats, design: Settings) -> Floats:
        """Return a column of (designs, metrics) for each key, in the unit of its goal."""
        values = dict(design)
        for metric in (wanted := list(map(self.metric, keys))):
            for key in {metric.key, metric.percent_of or ""} & self._columns.keys():
                values[key] = metrics[:, self._columns[key]]
        return np.column_stack([metrics[:, :0], *(m.in_goal_unit(values) for m in wanted)])

    @cached_property
    def _columns(self) -> dict[str, int]:
        return {metric.key: column for column, metric in enumerate(self.metrics)}


class Variation(NamedTuple):
    published: bool  # use the paper's operators, which take rows 2n and 2n + 1 as a pair
    mutation_rate: float
    crossover_rate: float


class Measured(NamedTuple):
    metrics: Floats  # (designs, metrics), in the order of the spec
    shapes: Ints  # (designs,) uint64, equal where two genomes build the same shape


class Invalid(NamedTuple):
    """This is the answer for a genome that cannot be built."""

    reason: str
    parsed: Genome | None = None  # what the text said, if `repair` could work on it


class Model(NamedTuple):
    """A Model is a design to go on modelling."""

    body: Mesh  # the geometry that the goals measured
    trim: Mesh  # decoration
    parts: dict[str, Mesh]  # the body again, in named closed pieces
    plinth: Mesh = NOTHING  # from the body down to sloping ground

    def whole(self) -> Mesh:
        return merge([self.body, self.trim, self.plinth])

    def transformed(self, matrix: Floats) -> "Model":
        body, trim, plinth = (m.transformed(matrix) for m in (self.body, self.trim, self.plinth))
        parts = {name: part.transformed(matrix) for name, part in self.parts.items()}
        return Model(body, trim, parts, plinth)


class Performance(NamedTuple):
    """This is what a script makes when it is run as it is."""

    metrics: Floats  # in the order of the spec
    details: dict[str, Any]
    model: Model
    step: int  # of its making, from 0
    steps: int


class Language(Protocol):
    """A Language is set up for one site and one set of design settings."""

    def check_site(self) -> None:
        """Raise UserError, naming the objects at fault, if no design can stand here."""

    def seed(self, streams: Streams, published: bool) -> Genomes:
        """Return one valid random genome for each stream."""

    def vary(
        self, mothers: Genomes, fathers: Genomes, streams: Streams, variation: Variation
    ) -> tuple[Genomes, int]:
        """Return one valid child for each row, and the number of genes that mutated."""

    def measure(self, genomes: Genomes) -> Measured:
        """Build and measure valid genomes."""

    def repair(self, genomes: Genomes, streams: Streams) -> Genomes:
        """Return the nearest valid genomes to any, from another site or from a damaged file.

        A valid genome comes back as it is.
        """

    def differences(self, genomes: Genomes, others: Genomes) -> Floats:
        """Return how unlike each design looks to each other, (n, m), from 0 for the same to 1."""

    def read(self, text: str) -> Genome | Invalid:
        """Return the genome on one line of text, taken as it is."""

    def write(self, genome: Genome) -> str: ...

    def details(self, genome: Genome) -> dict[str, Any]:
        """Return the figures that belong to the design's parts, ready for JSON."""

    def build(self, genome: Genome) -> Model: ...

    def preview(self, genome: Genome) -> Mesh:
        """Return the whole model as one mesh that is quick to draw."""


@runtime_checkable
class WarnsOfSite(Protocol):
    """The language learns, in setting itself up, what the site will not allow."""

    def site_warnings(self, goals: Mapping[str, Goal]) -> list[str]: ...


@runtime_checkable
class SizesToGoals(Protocol):
    """The language makes new designs of about the size that the goals ask for."""

    def size_to(self, goals: Mapping[str, Goal]) -> None: ...


@runtime_checkable
class GivesAdvice(Protocol):
    """The language can say what would bring a finished run's champion nearer to its goals."""

    def advice(self, goals: Mapping[str, Goal], metrics: Mapping[str, float]) -> list[str]: ...


@runtime_checkable
class HasOwnBulk(Protocol):
    """The language's designs take other space than their body and their plinth do."""

    def bulk(self, genome: Genome) -> "Bulk": ...


@runtime_checkable
class HasOwnSkin(Protocol):
    """The language has a quicker way to a design's outside, or its bodies are more than that."""

    def skin(self, genome: Genome) -> Mesh: ...


@runtime_checkable
class NamesFeatures(Protocol):
    """The language can say in a few plain words what is to be seen in a design."""

    def features(self, genome: Genome) -> tuple[str, ...]:
        """Return up to four, such as "courtyard" and "gabled", the most telling first."""


@runtime_checkable
class FillsCells(Protocol):
    """The language's designs are cells of a lattice, which it lists far sooner than a skin."""

    def cells(self, genomes: Genomes) -> tuple[Ints, Floats, Floats]:
        """Return rows of cell numbers that end in zeros, every cell's lowest corner, and its size.

        They are (designs, most), (cells, 3) and (3,), in metres.
        """


@runtime_checkable
class ChecksDesigns(Protocol):
    """The language has a test of a design that is too slow to be one of its metrics."""

    def works(self, genome: Genome) -> bool:
        """Return whether the design is fit to be shown."""


@runtime_checkable
class SkipsSlowMetrics(Protocol):
    """The language has metrics that are too slow to measure unless they are wanted."""

    def measure_wanted(self, genomes: Genomes, wanted: Collection[str]) -> Measured:
        """Any metric that is not wanted may be NaN."""


@runtime_checkable
class BatchBreeding(Protocol):
    """The language is so quick that its threads cannot afford to come back to Python."""

    def batch_worker(
        self, batch: "Batch", wanted: Collection[str], thread: int
    ) -> Callable[[], None]:
        """Return one thread's part in breeding, measuring and scoring each batch that is posted.

        It gives what `vary` and `measure_wanted` would.
        """


class LockingLanguage(Language, Protocol):
    def lock(self, genome: Genome, parts: Collection[int], floors: Collection[int]) -> str:
        """Return the lock setting that holds these parts of a design, and those held already."""


class ScriptedLanguage(Language, Protocol):
    """The language's designs can be read and edited as text. A fault in it raises UserError."""

    def to_script(self, genome: Genome) -> str: ...

    def from_script(self, text: str) -> Genome:
        """Return the genome that has this script."""

    def perform(self, text: str, step: int | None = None) -> Performance:
        """Run any script, even one that no genome has, to a step or to its end."""


class Caption(NamedTuple):
    lines: list[str]
    at: list[float]  # its middle, in the preview
    angle: float  # of its lines, anticlockwise from x
    size: list[float]  # the width and depth that it may take up
    material: int


class DrawnLanguage(Language, Protocol):
    """The language's designs read best as drawings."""

    def draw(self, genome: Genome) -> Sheet: ...

    def captioned_preview(self, genome: Genome) -> tuple[Mesh, list[Caption]]: ...


class Inside(NamedTuple):
    """This is what a brief for the inside of a design says, in a brief's own keys."""

    name: str
    language: str
    design: dict[str, Any]
    site: dict[str, list[dict[str, Any]]]  # in addition to the design's own
    meshes: dict[str, Mesh]


class HostLanguage(Language, Protocol):
    """The language's designs have an inside, for another language to design."""

    def inside(self, genome: Genome, part: int) -> Inside:
        """Return the inside of the design, or of one of its parts, which count from 1."""
