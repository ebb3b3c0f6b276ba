"""What an import guesses and asks, and what the user may tell it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ..site.map_place import MapPlace
from .layers import Use


class Reading(NamedTuple):
    """A Reading says what one layer is, and which of its fields are what. "" is no field."""

    use: Use
    height: str = ""  # of buildings; for terrain, the level, if that is not the shapes' own z
    storeys: str = ""
    width: str = ""  # of streets
    name: str = ""
    unit: str = ""  # of heights or widths: "m", "ft", "cm" or "mm"; "" is as the layer shows


class Answer(NamedTuple):
    value: str  # a reference system's code, or a unit such as "mm"
    meaning: str  # such as "Millimetres: the plot would be 58 mm wide"


class Question(NamedTuple):
    """A Question is a doubt about the units or the reference system of some files."""

    files: tuple[str, ...]
    text: str
    answers: tuple[Answer, ...]  # the likeliest first


@dataclass(frozen=True)
class Wishes:
    """Wishes are what the user has said. All that they leave open is guessed, or asked."""

    readings: Mapping[str, Reading] = field(default_factory=dict)  # by `Layer.key`
    systems: Mapping[str, str] = field(default_factory=dict)  # by file, or "" for all: an Answer
    at: tuple[float, float] | None = None  # latitude and longitude of the plot
    radius: float = 0.0  # m round that, or round the middle; 0 is the usual reach
    place: MapPlace | None = None  # of a scene that is on a map already
