"""How a run is shown, and the figures that the steering buttons use. None is part of a brief."""

from typing import Any

import bpy
from bpy.props import (
    BoolProperty,
    EnumProperty,
    FloatProperty,
    FloatVectorProperty,
    IntProperty,
    StringProperty,
)

from ...core.schema import Setting
from .declared import property_for, watched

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


LOCKS = (
    Setting(
        "flats",
        "Flats to lock",
        "The flats to lock, such as 1-4, 9, beside any selected",
        default="",
    ),
    Setting("floors", "Floors to lock", "The floors to lock; the ground floor is 0", default=""),
)


def genome_property(options: set[Any]) -> Any:
    tooltip = "A design's code, as exports give it. Leave it empty to add the selected design"
    return StringProperty(name="Genome", description=tooltip, options=options)


def _rearrange(settings: Any, _context: Any) -> None:
    from ..scene import display  # late, because it reads these settings

    display.arrange(settings.id_data)


def _switch(name: str, tooltip: str) -> Any:
    return BoolProperty(name=name, description=tooltip, default=True, options=set())


class Steering(bpy.types.PropertyGroup):
    __annotations__ = {
        **{setting.key: property_for(setting) for setting in (WILDNESS, SCORE, COPIES, *LOCKS)},
        "genome": genome_property(set()),
    }


class Gallery(bpy.types.PropertyGroup):
    __annotations__ = watched(
        {
            "mode": EnumProperty(
                name="Show",
                description="Which designs stand in the gallery",
                items=[
                    ("KINDS", "Best of Each Kind", "Good designs that differ at a glance"),
                    ("BEST", "Best", "The highest ranked, however alike they are"),
                ],
                options=set(),
            ),
            "size": IntProperty(
                name="Designs",
                description="How many designs stand beside the site, and make up a brood",
                default=12,
                min=0,
                max=48,
                options=set(),
            ),
            "turn": FloatProperty(
                name="Turn",
                description="Turn every design in the gallery on the spot",
                subtype="ANGLE",
                min=-3.141593,
                max=3.141593,
                options=set(),
                update=_rearrange,
            ),
            "offset": FloatVectorProperty(
                name="Offset",
                description="Move the gallery from its usual place beside the site",
                subtype="TRANSLATION",
                step=100,
                options=set(),
                update=_rearrange,
            ),
            "labels": _switch("Labels", "Write each design's rank and key figures under it"),
            "curves": _switch(
                "Progress", "Chart the champion's and the mean score; a click looks back"
            ),
            "trade_offs": _switch("Trade-offs", "Chart the designs by goal; a click selects one"),
            "pitch": FloatProperty(options={"HIDDEN"}),  # m from one column to the next
            "row_pitch": FloatProperty(options={"HIDDEN"}),
        }
    )


CLASSES = (Steering, Gallery)
