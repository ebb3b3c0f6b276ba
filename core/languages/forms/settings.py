"""The settings of the forms language."""

from functools import partial
from pathlib import Path

from ...schema import Choice, Script, Setting, Settings, in_sections
from .notation import parse
from .tokens import LARGEST, MOST_DEPTH, MOST_PARAMETERS, MOST_PROCEDURES, OPERATORS

_in_metres = partial(Setting, default=1.0, low=0.001, high=1000, unit="m")

PROGRAM = Script(
    "program",
    "Program",
    "A program to run as it is. Cut to fit the encoding, it also seeds an elitist run",
    suffix=".program",
    check=parse,
    library=Path(__file__).parents[3] / "presets" / "programs",
)
ENCODING = Setting(
    "encoding",
    "Encoding",
    "What a program may do",
    default="mrh",
    choices=(
        Choice("simple", "Simple", "One list of operators"),
        Choice("m", "M", "Modules: the first procedure calls the others"),
        Choice("mr", "MR", "Modules, with repeats and several conditions"),
        Choice("mh", "MH", "Any procedure calls any, a limited number of times"),
        Choice("mrh", "MRH", "Modules, repeats and hierarchy"),
    ),
)
_SETS = {"growth": OPERATORS[:9], "p_cuboid": OPERATORS[:5], "p_growth": OPERATORS[:9]}


def operators_of(design: Settings) -> tuple[tuple[str, ...], bool]:
    """Return the operators in use, and whether they take amounts."""
    if design["operators"] == "ticked":
        return tuple(name for name in OPERATORS if design[name]), design["amounts"]
    return _SETS[design["operators"]], design["operators"] != "growth"


def _span(
    key: str, label: str, what: str, usual: tuple[int, int], low: int, high: int
) -> list[Setting]:
    return [
        Setting(f"{key}_{end}", f"{label}, {word}", f"The {word} {what}", value, low, high)
        for end, word, value in zip(("min", "max"), ("least", "most"), usual, strict=True)
    ]


_BUILDINGS = (
    Setting(
        "evolves",
        "Evolve",
        "What the search writes its programs in. A typed program may use either",
        default="auto",
        choices=(
            Choice("auto", "Automatic", "Faces if operators, programs or form filling are set up"),
            Choice(
                "buildings", "Buildings", "An architect's moves: twist, set back, bridge, reach"
            ),
            Choice("faces", "Faces", "The thesis's operators, which work on one face at a time"),
        ),
    ),
    Setting(
        "smooth",
        "Smooth finish",
        "Rounds every edge, for the goals too. Each level has four times the faces, and is slower",
        0,
        high=2,
        unit="levels",
    ),
)
_SOLID = (
    Setting(
        "operators",
        "Operators",
        "What a program can do to the active face",
        default="p_growth",
        choices=(
            Choice("growth", "Fixed Steps", "Extrude, move on, rotate and scale, in fixed steps"),
            Choice("p_cuboid", "Right Angles", "Extrude by any amount, and move on"),
            Choice("p_growth", "Free", "Extrude, move on, rotate and scale, by any amount"),
            Choice("ticked", "Ticked", "Those that you tick, one by one"),
        ),
    ),
    _in_metres(
        "seed_size",
        "Seed size",
        "The box that it starts from, unless there is a seed solid",
        low=0.01,
        per_axis=True,
    ),
    _in_metres("unit", "Extrusion step", "How far an amount of 1 extrudes"),
    Setting("turn", "Twist step", "How far an amount of 1 rotates", 10.0, 0, 90, "°"),
    _in_metres(
        "least_edge",
        "Shortest edge",
        "An operator that would leave a shorter edge is skipped",
        default=0.01,
    ),
    Setting("ground", "Stay above ground", "Nothing goes below the seed's own floor", True),
    Setting("avoid_itself", "Avoid itself", "Skip operators that would make faces cross", False),
    Setting(
        "most_faces", "Face budget", "Building stops at this many faces", 1600, 6, 200_000, "faces"
    ),
    Setting(
        "most_building_faces",
        "Budget with moves",
        "The face budget once a program has made an architect's move, if it is the larger",
        600,
        low=6,
        high=20_000,
        unit="faces",
    ),
    _in_metres(
        "storey_height",
        "Storey height",
        "For moves, floor area and floor lines",
        default=3.5,
        low=0.5,
    ),
    Setting(
        "samples",
        "Sun samples",
        "Each face is tried at a grid of this many points; fewer, where moves make many faces",
        4,
        low=1,
        high=32,
        unit="each way",
    ),
)
_TOOLTIPS = (
    "pull the face out along its normal",
    *(f"move on to the face {way}" for way in ("on its left", "on its right", "above", "below")),
    "rotate the face clockwise",
    "rotate the face anticlockwise",
    "make the face 10% larger",
    "make the face 10% smaller",
    "cut the face into a frame of four and a middle one, which becomes active",
    "operators take an amount, in place of 1",
)
_TICKS = tuple(
    Setting(key, key.replace("_", " ").capitalize(), f"With Ticked: {tooltip}", True)
    for key, tooltip in zip((*OPERATORS, "amounts"), _TOOLTIPS, strict=True)
)
_PROGRAMS = (
    ENCODING,
    Setting("procedures", "Procedures", "Number of procedures", 7, 1, MOST_PROCEDURES),
    Setting("arity", "Parameters", "Number of parameters of each procedure", 2, 0, MOST_PARAMETERS),
    Setting("conditions", "Conditions", "The most productions of one procedure", 2, 1, 8),
    Setting(
        "most_uses",
        "Most uses",
        "MH: calls to a procedure past this many do nothing",
        10,
        1,
        100_000,
    ),
    *_span("rewrite", "Depth", "depth of calls, in MH and MRH", (3, 4), 1, MOST_DEPTH),
    *_span("repeat", "Repeats", "count of a repeat", (2, 6), 1, LARGEST),
    *_span("constant", "Constants", "value of a constant", (1, 40), -LARGEST, LARGEST),
    Setting("length", "Program length", "Symbols past this are cropped", 900, 32, 5000, "symbols"),
    Setting("body_length", "Line length", "The same for one production", 900, 1, 5000, "symbols"),
    Setting(
        "most_operators",
        "Design length",
        "Rewriting stops at this many operators",
        3000,
        low=1,
        high=200_000,
        unit="operators",
    ),
)
SETTINGS = in_sections(
    {"": _BUILDINGS, "Faces": _SOLID, "Ticked Operators": _TICKS, "Programs": _PROGRAMS}
)


def makes_buildings(design: Settings) -> bool:
    """Tell whether the search uses moves. Unasked, it leaves a brief that is tuned for faces."""
    is_untuned = all(design[each.key] == each.default for each in (_SOLID[0], *_PROGRAMS))
    return bool(design["evolves"] == "buildings" or (design["evolves"] == "auto" and is_untuned))
