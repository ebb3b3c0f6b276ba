"""What the worker sends back. All are plain values, which `storage.packing` can pack.

An `origin` is a pose on the site: x, y and z in metres, then a turn in degrees.
"""

from typing import Any, NamedTuple, NotRequired, TypedDict

from ..schema import Floats, Genomes, Ints, Settings

MeshValue = dict[str, Any]  # see Mesh.as_value
Parts = dict[str, bytes]  # a stored run; see Search.as_parts
Notes = list[str]  # sentences for the user


class Figures(TypedDict):
    score: float
    metrics: dict[str, float]
    unmet: list[str]  # the required goals that the design misses


class ShownDesign(Figures):
    genome: str
    generation: int  # in which it was found
    scored_by_hand: bool
    features: NotRequired[list[str]]  # words for what is to be seen in it
    rank: int
    stamp: str  # designs with the same one have the same mesh
    mesh: NotRequired[MeshValue]  # unless it is drawn in its place already
    captions: NotRequired[list[Any]]
    origin: NotRequired[list[float]]


class Crowd(TypedDict):
    """The Crowd is the designs in the chart of trade-offs."""

    genomes: Genomes
    born: Ints  # (designs,) generations
    metrics: Floats  # (designs, metrics); NaN for a slow one that is neither a goal nor charted
    places: Ints  # (designs,) among the designs on show, or −1


class Snapshot(TypedDict):
    """A Snapshot is all that the add-on needs to draw one moment of a run.

    A .blend stores the last one, so earlier versions' may lack the keys that are not required.
    """

    name: str
    language: str
    lineage: str  # briefs with the same one can share genomes
    design: Settings
    goals: list[str]
    origin: NotRequired[list[float]]
    site_edge: float  # this and the next: see blender_values.surroundings
    ground_tops: NotRequired[list[tuple[float, float]]]
    full_score: float
    designs: list[ShownDesign]  # the champion, then the gallery
    crowd: Crowd
    viewed: int  # the generation on show
    generation: int  # the latest
    until: int
    evaluations: int
    seconds: float
    mutation_rate: float
    actual_mutation_rate: float
    favourites: int
    taste: NotRequired[list[str]]  # what has been learnt from picks, in words
    rounds: NotRequired[int]  # of picks, that it was learnt from
    stop_reason: str | None
    warnings: list[str]
    notes: NotRequired[Notes]
    statistics: Floats  # (some generations, journal.STATISTICS)
    marks: list[int]  # the generations in which the user steered


class BuiltModel(Figures):
    """A BuiltModel is a design in full detail, in metres about its origin."""

    body: MeshValue
    trim: MeshValue
    pieces: dict[str, MeshValue]
    origin: list[float]
    genome: NotRequired[str]  # not every script can be one
    generation: NotRequired[int]
    scored_by_hand: NotRequired[bool]
    features: NotRequired[list[str]]
    imprint: NotRequired[list[float]]  # by which to know the shape again


class Growth(Figures):
    mesh: MeshValue
    origin: list[float]
    steps: int  # how many the script has


class SunHours(TypedDict):
    mesh: MeshValue  # with the label "minutes"
    mean_hours: float
    day: float  # the hours for which the sun is up


class Branched(TypedDict):
    has_same_brief: bool  # as the run that it leaves has now
    notes: Notes


class Reply(NamedTuple):
    """A Reply is an answer, and if a view was asked for, the run as it then stands."""

    answer: Any
    snapshot: Snapshot | None
    parts: dict[str, bytes | None]  # None for a part that the add-on has already
