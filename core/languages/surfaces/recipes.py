"""The families of shapes, as ranges for their genes. It loads no numba.

A recipe makes a shape from its own ranges, one of its outlines and one of its accents.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

from .shape_genes import CANOPY, FREE_FORM, FUNNELS, SHELL, TENT, VAULT, WALL

Ranges = Mapping[str, Any]  # a gene's one value, or its least and its most


class Recipe(NamedTuple):
    own: Ranges
    outlines: tuple[Ranges, ...]
    accents: tuple[Ranges, ...]


COMMON: Ranges = {
    "size": (75, 115),
    "turn": (-180, 180),
    "reach": (50, 90),
    "point": (5, 100),
    "grip": (0, 1),
    "parting": (28, 42),
}

_TRIANGLE: Ranges = {"corners": 3, "bulge": (-45, 40)}
_SQUARE: Ranges = {"bulge": (-30, 20), "stretch": (100, 150)}
_ROUND: Ranges = {"corners": (4, 6), "bulge": 100, "stretch": (100, 160)}
_STAR: Ranges = {"corners": (4, 6), "bulge": (-100, -55)}
_CLOVER: Ranges = {"corners": (3, 5), "bulge": 100, "lobes": (30, 60)}
_LONG: Ranges = {"stretch": (250, 400), "bulge": (-25, 60)}
_WEDGE: Ranges = {"stretch": (140, 185), "taper": (45, 75), "bulge": (-20, 70)}
_FAN: Ranges = {"stretch": (195, 260), "bend": (90, 140)}
_CRESCENT: Ranges = {"stretch": (350, 520), "bend": (130, 200), "bulge": (0, 90)}
_RING: Ranges = {"stretch": (700, 900), "bend": (260, 320)}
_SNAKE: Ranges = {"stretch": (400, 600), "snake": (35, 60), "bulge": (0, 50)}
_COMPACT = _TRIANGLE, _SQUARE, _ROUND, _STAR, _CLOVER
_STRIPS = _LONG, _WEDGE, _FAN, _CRESCENT, _RING, _SNAKE

_WAVY: Ranges = {"waves": (2, 4), "swell": (60, 110), "sway": (-70, 70)}
_RUFFLED: Ranges = {"ruffles": (3, 7), "swell": (70, 120)}
_TILTED: Ranges = {"tilt": (60, 120)}
_OCULUS: Ranges = {"oculi": 1, "opening": (30, 42)}
_OCULI: Ranges = {"oculi": (3, 7), "opening": (19, 24)}
_PERFORATED: Ranges = {"oculi": (10, 18), "opening": (7, 11)}
_PLEATS: Ranges = {"pleats": (5, 10), "depth": (90, 140)}
_PLEAT_KINDS: tuple[Ranges, ...] = {}, {"chevrons": 1}, {"tilt": (40, 70)}
_STRAIGHT_STRIPS = tuple({**each, "bulge": (-10, 10)} for each in (_SQUARE, *_STRIPS))

_CANOPY = Recipe(
    {"shape": CANOPY, "eaves": (90, 140), "rise": (70, 190), "arches": (25, 90)},
    (*_COMPACT, _STAR, _LONG, _WEDGE, _FAN),
    ({}, _WAVY, _RUFFLED, _OCULUS, _OCULI, _TILTED, {"saddle": (70, 130), "rise": (0, 40)}),
)
_TENT = Recipe(
    {"shape": TENT, "eaves": (75, 100), "rise": (260, 420), "props": (1, 3), "arches": (10, 50)},
    (
        _STAR,
        _STAR,
        {**_TRIANGLE, "bulge": (-60, -30)},
        {**_LONG, "corners": 6, "bulge": (-70, -40)},
    ),
    ({}, {"saddle": (40, 90)}),
)
_SHELL = Recipe(
    {"shape": SHELL, "eaves": (80, 120), "rise": (110, 240), "arches": (45, 100)},
    (*_COMPACT, _TRIANGLE, _STAR, _WEDGE, {**_LONG, "corners": 6}, {**_CRESCENT, "corners": 8}),
    (
        _OCULUS,
        _OCULI,
        _OCULI,
        _PERFORATED,
        {"oculi": 1, "opening": (36, 48)},
        {**_OCULI, "tilt": (35, 70)},
    ),
)
_SPRINGING: Ranges = {"shape": VAULT, "eaves": (80, 110), "rise": (30, 130), "arches": (60, 100)}
_VAULT = Recipe(
    {**_SPRINGING, "oculi": (3, 5), "opening": (24, 38)},
    (*_STRIPS, {"corners": 6, "bulge": (-40, 30)}),
    ({}, _WAVY, {"tilt": (35, 55)}),
)
_FUNNELS = Recipe(
    {"shape": FUNNELS, "eaves": (120, 165), "rise": (10, 70), "props": (3, 5), "arches": (20, 60)},
    (*_COMPACT, *_STRIPS),
    ({}, {}, {"tilt": (35, 55)}, {**_WAVY, "swell": (40, 60)}),
)
_UMBRELLA = Recipe(
    {**_FUNNELS.own, "props": (1, 2), "rise": (40, 110)},
    (*_COMPACT, _CLOVER),
    ({}, {"tilt": (35, 55)}, {"ruffles": (4, 7), "swell": (50, 80)}),
)
_PLEATED_ROOF = Recipe(
    {**_CANOPY.own, **_PLEATS, "rise": (0, 130), "arches": (20, 60)},
    _STRAIGHT_STRIPS[:4],
    (
        *_PLEAT_KINDS,
        {"flips": (1, 3), "pleats": (5, 7)},
        {"chevrons": 2},
        {"saddle": (60, 110), "rise": (0, 30)},
    ),
)
_PLEATED_VAULT = Recipe({**_SPRINGING, **_PLEATS}, _STRAIGHT_STRIPS, _PLEAT_KINDS)
_FOLDED = _PLEATED_ROOF._replace(accents=({}, _TILTED, {"chevrons": 1}))
_WALL = Recipe(
    {"shape": WALL, "eaves": (140, 210), "rise": 0, "waves": (4, 9), "swell": (120, 200)},
    (
        *({"arches": (85, 100)}, {"arches": (0, 30)}, {"sway": (70, 110), "arches": (0, 30)}),
        {"bend": (100, 170), "swell": (90, 150)},
        {"bend": (250, 310), "swell": (70, 120), "size": (115, 150)},
        {"snake": (50, 85), "swell": (60, 110)},
        {"curl": (300, 400), "swell": (50, 80), "size": (115, 150)},
    ),
    (
        *({}, {"tilt": (90, 170), "eaves": (80, 120)}, {"rise": (250, 450), "eaves": (90, 130)}),
        {"saddle": (60, 120), "props": (2, 5), "eaves": (110, 150)},
        {"oculi": (5, 7), "opening": (35, 50)},
        {"oculi": (11, 17), "opening": (8, 14)},
        {"cup": (60, 110)},
        {"twist": (70, 130)},
    ),
)
_FREE = Recipe(
    {
        "shape": FREE_FORM,
        "size": (70, 115),
        "reach": (35, 80),
        "ruffles": (3, 8),
        "swell": (70, 170),
    },
    (_ROUND, _CLOVER, _STAR, _TRIANGLE, _WEDGE),
    (
        *(
            {"cup": (60, 110)},
            {"cup": (-100, -60)},
            {"cup": (50, 90), **_OCULUS, "sway": (60, 150)},
        ),
        {"curl": (170, 260)},
        {"curl": (-260, -170)},
        {"twist": (110, 200), "swell": (50, 110)},
    ),
)
_RIBBON = Recipe(
    {**_FREE.own, "ruffles": 0, "waves": (2, 6), "swell": (50, 110), "sway": (-120, 120)},
    ({**_LONG, "bulge": (30, 100)}, _SNAKE, _CRESCENT),
    ({"twist": (140, 260)}, {"curl": (200, 300)}, {"curl": (-280, -180), "twist": (40, 110)}),
)

_ROOFS = _CANOPY, _CANOPY, _TENT, _FUNNELS, _UMBRELLA, _SHELL, _SHELL, _VAULT, _FOLDED
FAMILIES: dict[str, tuple[Recipe, ...]] = {
    "any": (*_ROOFS, _FREE),
    "roofs": _ROOFS,
    "funnels": (_FUNNELS, _FUNNELS, _FUNNELS, _UMBRELLA),
    "shells": (_SHELL, _SHELL, _SHELL, _SHELL, _VAULT),
    "pleats": (_PLEATED_ROOF, _PLEATED_VAULT),
    "walls": (_WALL,),
    "free": (_FREE, _FREE, _RIBBON),
}
