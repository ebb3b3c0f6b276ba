"""What a .blend remembers of a run: its brief, and the figures of the designs on show.

They are custom properties of a text block. On the scene itself, Blender would copy them at every
redraw, and a brief can hold a city's worth of triangles.
"""

import json
from functools import lru_cache
from typing import Any

import bpy

from ...core.brief.model import Brief
from ...core.brief.transfer import brief_to_value
from ...core.packing import pack, unpack
from ..properties.scene_settings import settings_of


def exists(scene: bpy.types.Scene) -> bool:
    return settings_of(scene).run is not None


def begin(scene: bpy.types.Scene, brief: Brief) -> None:
    settings = settings_of(scene)
    if settings.run is None:
        settings.run = bpy.data.texts.new("Shape Evolution Run")
        settings.run.write("Shape Evolution stores a run in this text's custom properties.\n")
    settings.run["brief"] = pack(brief_to_value(brief))
    settings.run["about"] = json.dumps(
        {
            "language": brief.language.key,
            "generations": brief.search["generations"],
            "mutation_rate": brief.search["mutation_rate"],
            "design": dict(brief.design),
            "warnings": brief.warnings(),
        }
    )


def write_frame(scene: bpy.types.Scene, frame: dict[str, Any]) -> None:
    run = settings_of(scene).run
    designs = [{k: v for k, v in design.items() if k != "mesh"} for design in frame["designs"]]
    run["frame"] = json.dumps({**_parsed(run["about"]), **frame, "designs": designs})


def read_frame(scene: bpy.types.Scene) -> dict[str, Any] | None:
    run = settings_of(scene).run
    return _parsed(run["frame"]) if run and "frame" in run else None


def read_brief_value(scene: bpy.types.Scene) -> Any:
    return unpack(settings_of(scene).run["brief"])


@lru_cache(maxsize=4)
def _parsed(text: str) -> dict[str, Any]:
    parsed: dict[str, Any] = json.loads(text)
    return parsed
