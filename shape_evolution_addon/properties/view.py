"""How a run is shown, and the figures that the steering buttons use. None is part of a brief."""

from collections.abc import Callable
from typing import Any

import bpy
from bpy.props import FloatProperty

from ...core.schema import Setting
from .declared import field, group, property_for

WILDNESS = Setting(
    "wildness",
    "Wildness",
    "How far the children stray from the picks, from small changes (0) to new designs (1)",
    default=0.4,
    high=1,
)
SCORE = Setting(
    "score",
    "Score",
    "The score to give the picks, in place of the one that the goals give them",
    default=0.0,
    low=-1e6,
    high=1e6,
    unit="points",
)
COPIES = Setting(
    "copies",
    "Copies",
    "How many times to add the design to the run",
    default=1,
    low=1,
    high=100_000,
    unit="designs",
)

GENOME = Setting(
    "genome",
    "Genome",
    "A design's code, as exports give it. Leave it empty to add the selected design",
    default="",
)
LOCKS = (
    Setting(
        "flats",
        "Flats to lock",
        "The flats to lock, such as 1-4, 9, beside any selected",
        default="",
    ),
    Setting("floors", "Floors to lock", "The floors to lock; the ground floor is 0", default=""),
)


class Steering(bpy.types.PropertyGroup):
    __annotations__ = {s.key: property_for(s) for s in (WILDNESS, SCORE, COPIES, GENOME, *LOCKS)}


def gallery_group(arrange: Callable[[Any], None]) -> type:
    """Return the gallery's settings. Those that move it call `arrange` with the scene."""

    def on_move(gallery: Any, _context: Any) -> None:
        arrange(gallery.id_data)

    properties = {
        "mode": field(
            "Show",
            "Which designs stand in the gallery",
            None,
            items=[
                ("KINDS", "Different Ideas", "Good designs that differ at a glance"),
                ("BEST", "Best", "The highest ranked, however alike they are"),
            ],
        ),
        "size": field(
            "Designs",
            "How many designs stand beside the site, and make up a brood",
            12,
            min=0,
            max=48,
        ),
        "turn": field(
            "Turn",
            "Turn every design in the gallery on the spot",
            0.0,
            subtype="ANGLE",
            min=-3.141593,
            max=3.141593,
            update=on_move,
        ),
        "offset": field(
            "Offset",
            "Move the gallery from its usual place beside the site",
            (0.0, 0.0, 0.0),
            subtype="TRANSLATION",
            step=100,
            update=on_move,
        ),
        "labels": field("Labels", "Write each design's rank and key figures under it", True),
        "curves": field(
            "Progress", "Chart the champion's and the mean score; a click looks back", True
        ),
        "trade_offs": field("Trade-offs", "Chart the designs by goal; a click selects one", True),
        "pitch": FloatProperty(options={"HIDDEN"}),  # m from one column to the next
        "row_pitch": FloatProperty(options={"HIDDEN"}),
    }
    return group("gallery", properties)
