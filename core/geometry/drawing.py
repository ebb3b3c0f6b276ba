"""A flat drawing in metres, which the report can write as SVG or as DXF."""

from typing import NamedTuple

Point = tuple[float, float]
LAYERS = ("rooms", "furniture", "walls", "windows", "doors", "stairs", "notes")  # lowest first


class Shape(NamedTuple):
    layer: str
    points: list[Point]
    is_closed: bool = True
    fill: tuple[float, float, float] | None = None  # linear RGB


class Text(NamedTuple):
    words: str
    at: Point  # its middle
    height: float
    is_upright: bool = False  # it reads from the bottom up


class Sheet(NamedTuple):
    shapes: list[Shape]
    texts: list[Text]
