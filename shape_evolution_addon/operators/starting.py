"""Starting on a site of one's own."""

from pathlib import Path
from typing import Any

import bpy
from mathutils import Matrix

from ...core.brief.files import load_file
from ...core.brief.model import Brief
from ...core.errors import UserError, suggest
from ...core.languages import SPECS
from ..properties.declared import write_group
from ..properties.goals import write_goal
from ..properties.scene_settings import language_of, settings_of
from ..properties.site_object import site_properties
from ..scene import grown
from .base import Operator, put_run_away

# A language's own defaults are its paper's, some of which give designs a metre across.
_STARTERS = Path(__file__).parents[2] / "presets" / "starters"
_SUITED_SEARCH = ("algorithm", "population", "generations", "mutation_rate", "crossover_rate")


class ChooseLanguage(Operator):
    """Evolve another kind of design on this site, from settings that suit a building"""

    bl_idname = "shape_evolution.choose_language"
    bl_label = "Choose Language"
    __annotations__ = {
        "language": bpy.props.StringProperty(name="Language", description="Its key in a brief")
    }

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        language = SPECS.get(properties.language)
        return f"{language.tooltip}. The site and earlier runs are kept" if language else ""

    def act(self, context: Any) -> None:
        scene, settings, key = context.scene, settings_of(context.scene), self.properties.language
        if key not in SPECS:
            raise UserError(f"There is no language '{key}': {suggest(key, SPECS)}")
        if key == settings.language:
            return
        put_run_away(context)
        grown.end(scene)
        settings.language, settings.title, settings.description = key, SPECS[key].label, ""
        if (path := _STARTERS / f"{key}.toml").is_file():  # a user's own language has none
            _start_from(scene, load_file(path))


def _start_from(scene: bpy.types.Scene, starter: Brief) -> None:
    """The search is shared by all languages. A language's own settings are set only once."""
    settings, (language, values) = settings_of(scene), language_of(scene)
    settings.description = starter.description
    write_group(settings.search, {key: starter.search[key] for key in _SUITED_SEARCH})
    goals = [(metric, getattr(values.goals, metric.key)) for metric in language.metrics]
    if not any(map(_was_edited, (values.design, *(goal for _, goal in goals)))):
        write_group(values.design, {s.key: starter.design[s.key] for s in language.settings})
        for metric, goal in goals:
            write_goal(goal, metric, starter.goals.get(metric.key))


def _was_edited(group: Any) -> bool:
    return any(map(group.is_property_set, type(group).__annotations__))


def startup_cube(scene: bpy.types.Scene) -> Any:
    """Blender's own cube, while it stands untouched just where designs grow."""
    cube: Any = scene.objects.get(bpy.app.translations.pgettext_data("Cube") or "Cube")
    is_untouched = (
        cube is not None
        and cube.type == "MESH"
        and cube.mode == "OBJECT"
        and site_properties(cube).role == "NONE"
        and cube.matrix_world == Matrix.Identity(4)
        and not (cube.modifiers or cube.children)
        and len(cube.data.vertices) == 8
        and all(abs(x) == 1 for vertex in cube.data.vertices for x in vertex.co)
    )
    return cube if is_untouched and cube.visible_get() else None


class DeleteStartupCube(Operator):
    """Blender's start-up cube stands where designs grow. It has no effect on them, but shows"""

    bl_idname = "shape_evolution.delete_startup_cube"
    bl_label = "Delete the Start-up Cube"
    bl_options = {"UNDO", "INTERNAL"}

    def act(self, context: Any) -> None:
        if cube := startup_cube(context.scene):
            bpy.data.objects.remove(cube)


CLASSES = (ChooseLanguage, DeleteStartupCube)
