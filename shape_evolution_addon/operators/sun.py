"""Colouring designs and meshes by their hours of sun, and protecting the neighbours' sun."""

from dataclasses import replace
from types import SimpleNamespace
from typing import Any

from mathutils import Matrix

from ...core import limits
from ...core.errors import UserError
from ...core.goals.guidance import GUIDANCE
from ...core.site.origin import WORLD
from ...core.site.roles import FOUND_WINDOWS, ROLES
from ...core.worker import requests
from ...core.worker.answers import MeshValue, SunHours
from ..properties.declared import field, write_group
from ..properties.goals import write_goal
from ..properties.scene_settings import language_of, settings_of
from ..properties.site_object import require_editable, site_properties, write_site_value
from ..scene import display, ownership, sun_maps
from ..scene.coordinates import design_placement, origin_object, units_per_metre
from ..scene.new_objects import add_solid, put_at
from ..scene.placed import placed_objects
from ..scene.reading import site_brief
from ..scene.solids import read_faces
from ..session import session
from .base import Operator, RunOperator

_DISCLAIMER = "A design aid, not certification. Each figure can be edited afterwards"


class MapSun(RunOperator):
    """Colour the selected designs or meshes, or else the champion, by their hours of sun"""

    bl_label = "Colour by Sun Hours"

    def act(self, context: Any) -> None:
        scene = context.scene
        session.pause(context.scene)
        shown, selected = display.shown_objects(scene), list(context.view_layer.objects.selected)
        designs = [obj for obj in selected if obj in shown]
        others = [
            obj for obj in selected if obj not in shown and obj.type not in ("LIGHT", "CAMERA")
        ]
        designs = designs if designs or others else list(filter(None, shown[:1]))
        if not designs and not others:
            raise UserError("Select a mesh or a design to colour.")
        brief = site_brief(context)

        def answer(mesh: MeshValue, origin: list[float]) -> SunHours:
            about = WORLD.pose if origin_object(scene) else origin
            return session.call(scene, requests.MapSun(brief, mesh, about))

        # Each design is judged alone on the site, wherever in the gallery it stands.
        maps = [(obj, answer(*self._body(context, obj)), obj.matrix_world, True) for obj in designs]
        if others:
            mesh, pose = read_faces(scene, others), brief.origin.pose
            local = replace(mesh, vertices=brief.origin.from_site(mesh.vertices)).as_value()
            maps.append((others[0], answer(local, pose), design_placement(scene, pose), False))
        sun_maps.clear(scene)
        for obj, mapped, matrix, is_of_design in maps:
            sun_maps.add_map(scene, f"Sun on {obj.name}", mapped, matrix, is_of_design)

    def _body(self, context: Any, obj: Any) -> tuple[MeshValue, list[float]]:
        language, design = self.find_design(context, obj)
        if language.keeps_parts:
            raise UserError(
                "This design is shown cut away: keep it, and select the parts to colour."
            )
        model = self.ask(context, requests.Build(design))
        return model["body"], model["origin"]


class ProtectNeighbours(Operator):
    """Put windows that keep their sun on the neighbours' facades that face the plot"""

    def act(self, context: Any) -> None:
        from ...core.site.facades import facing_windows  # it loads shapely

        scene, site = context.scene, site_brief(context).site
        mesh = facing_windows(site)
        earlier = [
            each.obj
            for each in placed_objects(scene, "WINDOW")
            if each.name.startswith(FOUND_WINDOWS) and ownership.is_ours(scene, each.obj, "site")
        ]
        names = {obj.name for obj in earlier}
        others = sum(each.mesh.face_count for each in site.windows if each.name not in names)
        limits.WINDOWS.check("With the windows that were found, the site", mesh.face_count + others)
        for obj in earlier:
            ownership.release(scene, SimpleNamespace(object=obj), "site")
        # About their middle, so that single precision holds them on a map's grid.
        middle = mesh.bounds().mean(axis=0).round()
        obj = add_solid(
            scene, "WINDOW", FOUND_WINDOWS, replace(mesh, vertices=mesh.vertices - middle)
        )
        shift = Matrix.Translation(middle * units_per_metre(scene))
        put_at(obj, design_placement(scene) @ shift, None)
        self.report({"INFO"}, f"{mesh.face_count} windows face the plot, and will keep their sun.")
        self.warn(["They have no sun to keep yet: tick Sun Path under Sun."] * (not site.suns))


class ClearSunMaps(Operator):
    """Take the colours away again"""

    bl_label = "Clear Sun Hours"

    def act(self, context: Any) -> None:
        sun_maps.clear(context.scene)


class UseGuidance(Operator):
    """Set the sun path's day and a goal after common guidance. A design aid, not certification"""

    bl_label = "Guidance"
    __annotations__ = {
        "name": field(
            "Guidance",
            "The figures to start from",
            None,
            items=[(key, guidance.label, _DISCLAIMER) for key, guidance in GUIDANCE.items()],
        )
    }

    def act(self, context: Any) -> None:
        guidance, (language, values) = GUIDANCE[self.properties.name], language_of(context.scene)
        if guidance.metric not in [metric.key for metric in language.metrics]:
            raise UserError(f"{language.label} have no flats or rooms to count the sun of.")
        metric, path = language.metric(guidance.metric), settings_of(context.scene).sun_path
        sited = placed_objects(context.scene)
        for role, kind in ROLES.items():
            if kind.site_key in metric.needs[1:] and all(each.role != role for each in sited):
                raise UserError(f"Under Site, give an object the role {kind.label} first.")
        if metric.key == "sunlit":
            values.design.min_sun_hours = guidance.hours
        if metric.key == "garden_sun":
            _set_least_sun([each.obj for each in sited if each.role == "GARDEN"], guidance.hours)
        # The neighbours are judged on the flats' day, if that has been chosen.
        if metric.key == "sunlit" or not path.use:
            write_group(path, {"use": True, **guidance.sun_path(path.latitude)})
            path.is_midwinter = guidance.is_midwinter
        goal = getattr(values.goals, metric.key)
        write_goal(goal, metric, replace(guidance.goal, weight=goal.weight, required=True))


def _set_least_sun(gardens: list[Any], hours: float) -> None:
    gardens = [obj for obj in gardens if site_properties(obj).min_hours != hours]
    for obj in gardens:
        require_editable(obj)
    for obj in gardens:
        write_site_value(obj, "min_hours", hours)
