"""The settings of the surfaces language."""

from functools import partial
from pathlib import Path

from ...schema import Choice, Script, Setting, in_sections
from .notation import parse

MOST_FACES, MOST_EDGES = 100_000, 1_200_000
_in_metres = partial(Setting, default=0.0, high=1000, unit="m")

GRAMMAR = Script(
    "grammar",
    "Grammar",
    "A grammar to grow as it is. It also seeds an elitist run, if the BNF can express it",
    suffix=".grammar",
    check=parse,
    library=Path(__file__).parents[3] / "presets" / "grammars",
)
BNF = Setting(
    "bnf",
    "Rule family",
    "The kind of growth rules that evolve, known as a BNF. A change starts a new run",
    default="default",
    choices=(
        Choice("default", "Default", "The widest choice, with many branches"),
        Choice("symmetric", "Symmetric", "Mirror images of themselves, on an even site"),
        Choice("probabilistic", "By Chance", "Rules may have several successors, by chance"),
        Choice("reversible", "Easy to Edit", "The reversible BNF, whose rules are short"),
    ),
    restarts=True,
)

SHAPES = Setting(
    "shapes",
    "Shapes",
    "The family of shapes that evolve. Each reaches for attractors, and parts round repellers",
    default="any",
    choices=(
        Choice("any", "Any", "Roofs of every kind, and free growth"),
        Choice("roofs", "Roofs", "Canopies, tents, funnels, shells, vaults and pleats"),
        Choice("funnels", "Funnels", "Canopies that funnel down into their own columns"),
        Choice("shells", "Shells", "Shells and vaults with oculi, which land on the ground"),
        Choice("pleats", "Pleats", "Folded roofs and vaults"),
        Choice("walls", "Walls", "Undulating walls and screens"),
        Choice("free", "Free Growth", "Sheets that ruffle, curl and twist, and need not stand up"),
        Choice("grammar", "Grammar Alone", "As in GENR8: only the rules and the forces shape it"),
    ),
)

_GROWTH = (
    SHAPES,
    Setting("steps", "Steps", "Number of growth steps", 4, high=30),
    Setting(
        "scale",
        "Scale",
        "How much each step moves the vertices away from their centre, along x, y and z",
        1.5,
        low=0.1,
        high=10,
        unit="×",
        per_axis=True,
    ),
    BNF,
    Setting("depth", "Rule complexity", "How deeply an evolved rule's parts may nest", 5, 1, 12),
    Setting(
        "most_faces",
        "Face budget",
        "An evolved surface stops at the last step that stays within this",
        5000,
        low=1,
        high=MOST_FACES,
        unit="faces",
    ),
)
_SEED = (
    _in_metres(
        "start",
        "Start position",
        "The seed's centre",
        default=(0.0, 0.0, 0.0),
        low=-1e5,
        high=1e5,
        per_axis=True,
    ),
    _in_metres(
        "start_length",
        "Start length",
        "The side of the polygon that growth starts from",
        default=1.0,
        low=0.001,
    ),
    _in_metres(
        "start_width",
        "Start width",
        "The circle through that polygon's corners, in place of the start length; 0 turns it off",
    ),
    Setting(
        "shrink_to_fit",
        "Shrink to attractors",
        "Make a shape smaller than the start width, if two or more attractors are well within that",
        False,
    ),
    Setting("pin_corners", "Pin corners", "Make every corner of the seed a support", False),
    Setting("fixed_perimeter", "Fixed perimeter", "The rim stays where the seed put it", False),
    Setting("fixed_centre", "Fixed centre", "Forces stretch the surface but never move it", False),
)
_FORCES = (
    _in_metres(
        "force",
        "Force",
        "Multiplies every strength. At 1 a shape reaches its attractors. A grammar alone is pulled "
        "this far in a step, from 1 m away",
        default=1.0,
        high=1e5,
    ),
    Setting(
        "scaled_forces",
        "Scale forces",
        "Make the forces on a grammar alone grow with the scene, as those on a shape always do",
        False,
    ),
    _in_metres(
        "gravity",
        "Gravity",
        "How far vertices sink in each step; below 0 they rise",
        low=-100,
        high=100,
    ),
    _in_metres(
        "rise",
        "Rise",
        "After growth, lift the surface into a vault between its supports; below 0 it hangs",
        low=-1000,
    ),
    Setting(
        "walls",
        "Walls",
        "What boundaries, obstacles and context do to a vertex that meets them",
        "slide",
        choices=(
            Choice("slide", "Slide", "It slides along them"),
            Choice("cut_off", "Cut Off", "It stops for good"),
            Choice("soft", "Only Penalise", "It passes, at a cost on the goal Out of bounds"),
        ),
    ),
    Setting(
        "openings",
        "Open for masts",
        "Leave out any cell that a mast, a tower or a corner of the plot would pass through",
        True,
    ),
    _in_metres(
        "repelling_points",
        "Node repulsion",
        "How hard the vertices push each other apart: a step's push if all were 1 m away",
    ),
    Setting(
        "uniform_cells",
        "Evening out",
        "After each step, how often inner vertices move towards the middle of their neighbours",
        0,
        high=100,
        unit="rounds",
    ),
    _in_metres(
        "position_noise",
        "Random jolts",
        "The most that a step jolts a vertex along each axis",
        high=100,
    ),
    Setting(
        "type_noise",
        "Random edge types",
        "The chance that a step changes an edge's type",
        0.0,
        high=1,
        unit="per edge",
    ),
    Setting(
        "noise_seed",
        "Random seed",
        "Another gives other noise, and other draws of rules",
        1,
        high=2**31 - 1,
    ),
)
SETTINGS = in_sections({"": _GROWTH, "Seed": _SEED, "Forces": _FORCES})
