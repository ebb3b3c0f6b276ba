"""A study's champions as a gallery."""

from typing import Any

import bpy
from bpy_extras.io_utils import ImportHelper

from ...core.brief.transfer import brief_from_value
from ...core.errors import UserError
from ...core.study.gallery_file import GALLERY_FILE, read_gallery
from ..scene import studies
from .base import Operator
from .briefs import apply_brief
from .paths import file_properties, path_to_read
from .view import corners_of, frame_points


def _frame_study(context: Any) -> None:
    if context.screen:
        context.view_layer.update()
        objects = studies.objects(context.scene)
        for label in [obj for obj in objects if obj.type == "FONT"][:1]:
            frame_points(context, corners_of(objects), label.matrix_world.to_quaternion())


class LoadStudy(Operator, ImportHelper):  # type: ignore[misc]
    """Show the champions in a study's folder beside the site, labelled by their settings"""

    __annotations__ = file_properties(GALLERY_FILE)

    def act(self, context: Any) -> None:
        packed = read_gallery(path_to_read(self.properties.filepath))
        if context.mode != "OBJECT":
            bpy.ops.object.mode_set(mode="OBJECT")
        studies.load(context.scene, packed)
        _frame_study(context)


class ClearStudy(Operator):
    """Take the study's gallery away. Designs that you have kept, moved or edited stay"""

    def act(self, context: Any) -> None:
        studies.clear(context.scene)


class FrameStudy(Operator):
    """Look at the study's gallery"""

    bl_options = set()

    def act(self, context: Any) -> None:
        _frame_study(context)


class UseStudyBrief(Operator):
    """Load the site, settings and seed that gave the study's selected champion"""

    bl_label = "Use Its Brief"

    def act(self, context: Any) -> None:
        if (chosen := studies.chosen(context)) is None:
            raise UserError("Select one of the study's champions first.")
        gallery, champion = studies.champion_of(context.scene, chosen)
        value = {"data": champion["brief"], "meshes": gallery["meshes"]}
        apply_brief(self, context, brief_from_value(value))
