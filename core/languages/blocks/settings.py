"""The design settings of the blocks language. Their defaults are the thesis's."""

import zlib
from dataclasses import replace
from functools import partial
from typing import Any

from ...measures import registry
from ...schema import Setting, Settings, in_sections
from .rulebook import PUBLISHED, rulebook_of, wanted_mix
from .siting import MOST_CELLS

LONGEST = 4096
_switch = partial(Setting, default=False)

_MAIN = (
    Setting(
        "length",
        "Flats + corridors",
        "The size of a design: each piece is one flat, or one cell of corridor or stair",
        default=48,
        low=1,
        high=LONGEST,
        unit="pieces",
    ),
    _switch(
        "fit_flats",
        "Grow with the Flats goal",
        "Flats + corridors, and the entrances to find, rise to suit the flats that are asked for",
    ),
    _switch(
        "variable_length",
        "Allow fewer pieces",
        "A design may have any number of pieces, up to that of Flats + corridors",
    ),
    replace(
        registry.MIN_SUN_HOURS,
        tooltip="The hours of sun on its living room that make a flat count as sunlit",
    ),
    Setting(
        "view_distance",
        "View distance",
        "Context that is further away than this does not block a view",
        default=200.0,
        high=100_000,
        unit="m",
    ),
)
_LATTICE = (
    Setting(
        "module",
        "Cell size",
        "The width and depth of a structural bay, and the height of a storey",
        default=4.0,
        low=1,
        high=50,
        unit="m",
        per_axis=True,
    ),
    Setting(
        "lattice",
        "Grid size",
        "How many cells there are each way, centred on the origin in plan",
        default=(16, 16, 16),
        low=2,
        high=MOST_CELLS,
        unit="cells",
        per_axis=True,
    ),
    _switch(
        "fit_plot",
        "Fit to the plot",
        "The grid covers the boundaries, and rises to their height if they have one",
    ),
    _switch(
        "square_to_plot",
        "Square to the plot",
        "The cells line up with the plot's main edge, and start from its own ground",
    ),
    _switch(
        "ground_floor",
        "Build on the ground",
        "Flats and corridors may stand on the ground. Otherwise the block is on columns",
    ),
)
_CIRCULATION = (
    _switch("branching", "Branching corridors", "Corridors may branch, cross and loop"),
    Setting(
        "entrances",
        "Extra entrances",
        "The most that the search may place, beside the site's. With neither, one is at the origin",
        default=0,
        high=64,
    ),
)
_FLATS = (
    Setting(
        "mix",
        "Unit mix",
        "A share for each type of flat, such as 20 50 30; if empty, as the types themselves say",
        default="",
    ),
    Setting(
        "locked",
        "Locked",
        "The pieces that every design keeps, by their codes. Lock, under Flats, writes them",
        default="",
    ),
)
SETTINGS = in_sections(
    {"": _MAIN, "Grid and Ground": _LATTICE, "Circulation": _CIRCULATION, "Flats": _FLATS}
)


def checked(design: Settings) -> dict[str, Any]:
    wanted_mix(design)
    return dict(design)


def grammar_identity(design: Settings) -> str:
    """Return a name for the rules, as their numbers mean the same only in equal grammars."""
    rules = rulebook_of(design).rules
    if rules == PUBLISHED.rules:
        return ""
    return f"{len(rules)} rules of flats ({zlib.crc32(repr(rules).encode()):08x})"
