"""Starting on a site of one's own."""

import json
from typing import Any

import bpy
from mathutils import Matrix

from ...core.brief.model import Brief
from ...core.brief.search_settings import SEARCH_SETTINGS
from ...core.brief.starters import AMONG_EMPTIES, ON_A_PLOT, sized_for, starter
from ...core.errors import UserError, suggest
from ...core.goals.goal import Goal
from ...core.languages import SPECS
from ...core.measures.registry import MIN_SUN_HOURS
from ...core.site.model import Site
from ...core.site.origin import WORLD, Origin
from ...core.site.standing import Foothold, stray_middle, with_ground_and_origin
from ..properties.declared import field, read_group, write_group
from ..properties.goals import goal_values, read_goal, write_goal
from ..properties.languages import kind_slots
from ..properties.scene_settings import language_of, script_of, settings_of
from ..properties.site_object import site_properties
from ..scene import grown
from ..scene.coordinates import origin_object
from ..scene.new_objects import add_origin
from ..scene.own_site import has_preset
from ..scene.placed import placed_objects
from ..scene.reading import scene_brief, site_brief
from ..scene.site_building import text_block
from ..scene.town import marks
from ..session import session
from .base import Operator, select_only

_MARKERS = {"ATTRACTOR", "REPELLER", "TARGET", "SUN"}  # none of these shows where the ground is
_GIVEN_GOALS = "shape_evolution_given_goals"  # on a scene: the goals as Evolve last sized them
_PLOT_GOALS = "shape_evolution_plot_goals"  # and those that it took from a plot's starter
_SUITED_SEARCH = ("algorithm", "population", "generations", "mutation_rate", "crossover_rate")


class ChooseLanguage(Operator):
    """Evolve another kind of design on this site, from settings that suit a building"""

    __annotations__ = {"language": field("Language", "Its key in a brief", "")}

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
        session.put_run_away(context.scene)
        grown.end(scene)
        settings.language, settings.title, settings.description = key, SPECS[key].label, ""
        if not (brief := starter(key)):
            return
        # All languages share the search. A language's own settings are set only the first time.
        settings.description = brief.description
        write_group(settings.search, {name: brief.search[name] for name in _SUITED_SEARCH})
        language, values = language_of(scene)
        goals = (getattr(values.goals, metric.key) for metric in language.metrics)
        if not any(map(_edited_keys, (values.design, *goals))):
            _fill_in(scene, brief)


def may_start_on_plot(scene: bpy.types.Scene) -> bool:
    """Return whether there is a plot, and neither a preset nor a plot's starter was taken."""
    return bool(
        starter(settings_of(scene).language, ON_A_PLOT)
        and not (has_preset(scene) or script_of(scene))
        and any(each.role == "BOUNDARY" for each in placed_objects(scene))
    )


def is_design_untouched(scene: bpy.types.Scene) -> bool:
    """Return whether Design holds only what guidance, or a start among empties, has set."""
    language, values = language_of(scene)
    design, started = (
        read_group(values.design, language.settings),
        starter(language.key, AMONG_EMPTIES),
    )
    ours = {
        s.key
        for s in language.settings
        if started and s.default != started.design[s.key] == design[s.key]
    }
    return _edited_keys(values.design) <= {MIN_SUN_HOURS.key, *ours}


def start_on_site(context: Any) -> None:
    """Give a scene that the user has not set up the settings that suit its plot, or its empties."""
    scene = context.scene
    _follow_picked_plot(context)
    start_on_plot(context)
    is_bare = not (has_preset(scene) or script_of(scene)) and is_design_untouched(scene)
    brief = starter(settings_of(scene).language, AMONG_EMPTIES)
    if is_bare and brief and any(placed_objects(scene, "ATTRACTOR")):
        _fill_in(scene, brief)
    roles = {each.role for each in placed_objects(scene)}
    is_adrift = roles <= _MARKERS and origin_object(scene) is None
    if is_adrift and (middle := stray_middle(site_brief(context).site)) is not None:
        x, y = middle.tolist()
        add_origin(scene, Origin((x, y, 0.0)))
    if not has_preset(scene):
        _size_goals(context)


def _size_goals(context: Any) -> None:
    """Size the usual goals to the site, as a brief does. One that the user has changed stays."""
    language, values = language_of(context.scene)
    design = read_group(values.design, language.settings)
    if not (plain := language.usual_tables(design, Site()).get("goals")):
        return
    sized = language.usual_tables(design, site_brief(context, only_near=True).site)["goals"]
    given = json.loads(context.scene.get(_GIVEN_GOALS, "{}"))
    for key, usual in plain.items():
        group, last = getattr(values.goals, key), given.get(key, usual)
        if (Goal(**read_goal(group)) if group.use else None) == (last and Goal(**last)):
            write_goal(group, language.metric(key), Goal(**sized[key]) if key in sized else None)
            given[key] = read_goal(group) if group.use else None
    context.scene[_GIVEN_GOALS] = json.dumps(given)


def start_on_plot(context: Any, is_asked: bool = False) -> None:
    """Give the scene the settings that suit its plot. What the user has set stays.

    Unless it is asked for, one who has begun on the design's own settings is left to go on.
    """
    scene, settings = context.scene, settings_of(context.scene)
    is_due = may_start_on_plot(scene) and (is_asked or is_design_untouched(scene))
    if not is_due or not (brief := starter(settings.language, ON_A_PLOT)):
        return
    if not (site := site_brief(context, only_near=True).site).boundaries:
        return
    goals, sized = language_of(scene)[1].goals, sized_for(brief, site)
    ours = [key for key in sized.goals if not _edited_keys(getattr(goals, key))]
    _fill_in(scene, sized)
    scene[_PLOT_GOALS] = json.dumps({key: read_goal(getattr(goals, key)) for key in ours})
    usual = read_group(settings.search, SEARCH_SETTINGS)
    untouched = (s.key for s in SEARCH_SETTINGS if usual[s.key] == s.default)
    write_group(settings.search, {key: brief.search[key] for key in untouched})
    if (kind := brief.language.text) and (text := brief.design[kind.text_key]):
        language_of(scene)[1].script = text_block(brief.design[kind.key], text)


def _follow_picked_plot(context: Any) -> None:
    """Size the goals again, as another plot may have been picked. Those that were changed stay."""
    scene, (language, values) = context.scene, language_of(context.scene)
    given, brief = json.loads(scene.get(_PLOT_GOALS, "{}")), starter(language.key, ON_A_PLOT)
    if not (given and brief and marks.plot_of(scene)) or has_preset(scene):
        return
    for key, goal in sized_for(brief, site_brief(context).site).goals.items():
        group = getattr(values.goals, key)
        if group.use and given.get(key) == read_goal(group):
            write_goal(group, language.metric(key), goal)
            given[key] = read_goal(group)
    scene[_PLOT_GOALS] = json.dumps(given)


def _fill_in(scene: bpy.types.Scene, brief: Brief) -> None:
    """Write only what differs from the defaults, so that the rest still counts as untouched."""
    language, values = language_of(scene)
    design = {
        s.key: brief.design[s.key] for s in language.settings if brief.design[s.key] != s.default
    }
    groups = [(values.design, design)]
    if brief.gallery_measures != language.gallery_measures:
        groups.append((values.measures, kind_slots(brief.gallery_measures)))
    for metric in language.metrics:
        usual = language.default_goals.get(metric.key)
        if (goal := brief.goals.get(metric.key)) != (usual and Goal(**usual)):
            groups.append((getattr(values.goals, metric.key), goal_values(metric, goal)))
    for group, wanted in groups:
        edited = _edited_keys(group)
        if "use" in wanted and edited and not wanted["use"]:
            continue  # a goal that the user has tuned is one that they want
        write_group(group, {key: value for key, value in wanted.items() if key not in edited})


def _edited_keys(group: Any) -> set[str]:
    return set(filter(group.is_property_set, type(group).__annotations__))


class SuitPlot(Operator):
    """Take the settings and goals that are sized for your plot. What you have changed stays"""

    bl_label = "Set Up for This Plot"

    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("It needs Apartment Blocks, a boundary and no preset")
        return may_start_on_plot(context.scene)

    def act(self, context: Any) -> None:
        session.put_run_away(context.scene)
        start_on_plot(context, is_asked=True)


class TakeOverOrigin(Operator):
    """Put an empty where designs grow from, and make it the origin, to move and turn as you like"""

    bl_label = "Take Over the Origin"

    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("The scene has an origin already")
        return origin_object(context.scene) is None

    def act(self, context: Any) -> None:
        scene, brief = context.scene, scene_brief(context)
        # Even where the world's origin would do, one that is turned to the plot is of more use.
        origin = with_ground_and_origin(brief.site, Foothold(is_square=True)).origin or WORLD
        select_only(context, add_origin(scene, origin))


def startup_cube(scene: bpy.types.Scene) -> Any:
    """Return Blender's own cube, while it stands untouched just where designs grow."""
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

    bl_label = "Delete the Start-up Cube"
    bl_options = {"UNDO", "INTERNAL"}

    def act(self, context: Any) -> None:
        if cube := startup_cube(context.scene):
            bpy.data.objects.remove(cube)
