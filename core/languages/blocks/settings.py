"""The design settings of the blocks language. Their defaults are the thesis's."""

import zlib
from dataclasses import replace
from typing import Any

from ...goals import shared
from ...schema import Setting, Settings, in_sections
from .lattice import MOST_CELLS
from .rulebook import PUBLISHED, rulebook_of, wanted_mix

LONGEST = 4096

_MAIN = (
    Setting(
        "length",
        "Size",
        "Number of rules in a design; each adds one flat or one cell of corridor or stair",
        default=48,
        low=1,
        high=LONGEST,
        unit="rules",
    ),
    Setting(
        "fit_flats",
        "Size from the Flats goal",
        "The size and the entrances to find grow to suit the number of flats that is asked for",
        default=False,
    ),
    Setting(
        "variable_length",
        "Up to that size",
        "A design may have any number of rules up to the size",
        default=False,
    ),
    replace(
        shared.MIN_SUN_HOURS,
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
        "Cell",
        "The width, depth and height of a cell",
        default=4.0,
        low=1,
        high=50,
        unit="m",
        per_axis=True,
    ),
    Setting(
        "lattice",
        "Lattice",
        "How many cells there are each way, centred on the origin in plan",
        default=(16, 16, 16),
        low=2,
        high=MOST_CELLS,
        unit="cells",
        per_axis=True,
    ),
    Setting(
        "fit_plot",
        "Fit to the plot",
        "The lattice covers the boundaries, and rises to their height if they have one",
        default=False,
    ),
    Setting(
        "square_to_plot",
        "Square to the plot",
        "The cells line up with the plot's main edge, and start from its own ground",
        default=False,
    ),
    Setting(
        "ground_floor",
        "Ground floor",
        "Flats and corridors may stand on the ground. Otherwise the block is on columns",
        default=False,
    ),
)
_CIRCULATION = (
    Setting(
        "branching",
        "Branching",
        "A step may lead into circulation that is built, so corridors branch, cross and loop",
        default=False,
    ),
    Setting(
        "entrances",
        "Entrances to find",
        "The most that the search may place, beside the site's. With neither, one is at the origin",
        default=0,
        high=64,
    ),
)
_FLATS = (
    Setting(
        "mix",
        "Mix",
        "A share for each of the grammar's types of flat, such as 20 50 30; if empty, its own",
        default="",
    ),
    Setting(
        "locked",
        "Locked",
        "Genes that every design holds, in this order. Lock writes them",
        default="",
    ),
)
SETTINGS = in_sections(
    {"": _MAIN, "Lattice": _LATTICE, "Circulation": _CIRCULATION, "Flats": _FLATS}
)


def checked(design: Settings) -> dict[str, Any]:
    wanted_mix(design)
    return dict(design)


def rule_count(design: Settings) -> str:
    """A rule's number means the same only where the grammars have the same rules."""
    rules = rulebook_of(design).rules
    if rules == PUBLISHED.rules:
        return ""
    return f"{len(rules)} rules of flats ({zlib.crc32(repr(rules).encode()):08x})"
