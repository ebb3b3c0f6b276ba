"""What the add-on can ask of the worker. It loads no numba.

To add a request, give it a class here and a case in `service.py`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypedDict, TypeVar, dataclass_transform

from ..brief.model import Brief
from ..brief.transfer import brief_from_value, brief_to_value
from ..schema import Genome
from .answers import Branched, BuiltModel, Growth, MeshValue, Notes, Parts, SunHours

Answer = TypeVar("Answer")
HeldDesign = tuple[int, str, int]  # the place, genome and generation of one that stays put
_KINDS: dict[str, type["Request[Any]"]] = {}


class View(NamedTuple):
    """A View says which designs a snapshot is to show."""

    generation: int | None  # None for the latest
    size: int  # of the gallery
    varied: bool  # the best of each kind, and not simply the best
    charted: list[str]  # the metrics that the crowd needs beside the goals
    held: Sequence[HeldDesign] = ()
    drawn: Sequence[str] = ()  # the stamp of what stands in each place now


class DesignRef(TypedDict):
    genome: str
    generation: int | None  # under whose brief it is read; None for the latest


@dataclass_transform(eq_default=False, frozen_default=True)
class Request(Generic[Answer]):
    """Each kind of Request is a frozen dataclass. The type argument is that of its answer."""

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        _KINDS[cls.__name__] = dataclass(eq=False, frozen=True)(cls)


class WithBrief(Request[Answer]):
    brief: Brief


class OnRun(Request[Answer]):
    """It concerns the run that the worker holds."""


class Query(OnRun[Answer]):
    """It leaves the run as it is."""


class OnDesign(Query[Answer]):
    design: DesignRef


class Change(OnRun[Notes]):
    """It changes the run, and is answered with any remarks on how that went."""


class Prepare(WithBrief[None]):
    """It loads or compiles the kernels of a first generation."""


class CompileAllButMeasuring(WithBrief[None]):
    """It is for a second process, while the worker compiles measuring."""


class CompileTheRest(Request[None]):
    language: str


class Grow(WithBrief[Growth]):
    step: int | None  # of the brief's script; None for the last


class BuildScript(WithBrief[BuiltModel]):
    step: int | None


class MapSun(WithBrief[SunHours]):
    mesh: MeshValue
    origin: list[float]  # the pose on the brief's site about which the mesh is


class Start(WithBrief[Notes], Change):
    """It begins a new run, in place of the one that the worker holds."""


class ChangeBrief(WithBrief[Notes], Change):
    """Several in a row start from one state, so a wall dragged in and out wrecks nothing."""


class Step(Change):
    """It runs one generation, even past the run's end."""


class Advance(Change):
    seconds: float  # after one generation, more follow until the time is up or the run stops


class Resume(Change):
    until: int | None  # None: to the planned end, or from there as far again


class Breed(Change):
    genomes: list[str]
    wildness: float
    count: int
    shown: list[str] | None = None  # the gallery's genomes; None for the run's usual gallery


class Favour(Change):
    genomes: list[str]
    shown: list[str] | None = None


class ForgetTaste(Change):
    """It clears what the run has learnt from picks."""


class ScoreByHand(Change):
    genomes: list[str]
    score: float | None  # None leaves it to the goals again


class Inject(Change):
    genomes: list[str]
    copies: int


class InjectScript(Change):
    title: str
    text: str
    copies: int


class Mix(Change):
    other: Parts


class Branch(OnRun[Branched]):
    generation: int


class Show(Query[Notes]):
    """It asks for nothing but a snapshot."""


class GetBrief(Query[Brief]):
    """It asks for the brief that the run has now."""


class GetGenomeText(Query[str]):
    genome: Genome


class GetScript(Query[str]):
    genome: str


class ExportRun(Query[Notes]):
    folder: str
    title: str
    with_population: bool


class Build(OnDesign[BuiltModel]):
    """It asks for a design in full detail."""


class GetInteriorBrief(OnDesign[Brief]):
    part: int  # the flat to plan, in a design that has several


class GetLock(OnDesign[str]):
    """It asks for the value of the language's `lock_key` that holds these parts and floors."""

    parts: list[int]
    floors: list[int]


class Export(OnDesign[None]):
    path: str  # its ending names the format
    title: str  # of the run


def encode(value: Any) -> tuple[str, Any]:
    """Return a request or an answer as its kind and a value that can be packed."""
    if isinstance(value, Request):
        return type(value).__name__, {key: encode(field) for key, field in vars(value).items()}
    return ("Brief", brief_to_value(value)) if isinstance(value, Brief) else ("", value)


def decode(kind: str, value: Any) -> Any:
    """Return what `encode` was given."""
    if kind in _KINDS:
        return _KINDS[kind](**{key: decode(*field) for key, field in value.items()})
    return brief_from_value(value) if kind == "Brief" else value
