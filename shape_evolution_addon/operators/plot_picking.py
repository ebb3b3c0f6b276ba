"""Picking the plot in an imported town, by pointer or by script."""

import math
from typing import Any, NamedTuple

import bpy
import numpy as np
from mathutils import Euler
from mathutils.geometry import tessellate_polygon

from ...core.errors import UserError
from ...core.geometry.mesh import BOX_CORNERS
from ...core.schema import Floats
from ..properties.declared import argument
from ..scene.coordinates import units_per_metre
from ..scene.town import marks
from ..session import session
from ..session.windows import redraw
from .base import Operator, select_only
from .pointing import is_on_panel, region_of, spot_under, view_under
from .view import corners_of, frame_points, open_tab, viewport

_FROM_ABOVE = Euler((math.radians(35), 0, 0)).to_quaternion()  # roofs hide few parcels
_WIDEST_VIEW, _ROUND_PLOT = 1500.0, 70.0  # m
_OPERATORS: Any = bpy.ops


class Highlight(NamedTuple):
    """A Highlight is an area on the ground, in the world's units."""

    edges: Floats  # (n, 2, 3)
    triangles: Floats  # (m, 3, 3)
    text: str


class Picking:
    """It is what the overlay draws while the plot is being picked."""

    current: "Picking | None" = None

    def __init__(self, scene: bpy.types.Scene) -> None:
        from ..scene.town.land import Land

        self.land, self.scene_uid = Land(scene), scene.session_uid
        self.hovered: Highlight | None = None
        self.plot: Highlight | None = None
        self.said, self.is_refusal = "", False

    @property
    def hint(self) -> str:
        if self.plot:
            return "Shift-click adds or removes a neighbour. Click Evolve, or Esc to leave"
        return f"Click {self.land.noun} to make it the plot. Esc leaves"


def leave_edit_mode(context: Any) -> None:
    if context.mode != "OBJECT":
        bpy.ops.object.mode_set(mode="OBJECT")


def frame_town(context: Any) -> None:
    """Look at the plot and its neighbours, or with no plot at all that there is to pick from."""
    scene, scale = context.scene, units_per_metre(context.scene)
    if plot := marks.plot_of(scene):
        corners = corners_of([plot])
        corners = np.concatenate(
            [corners + _ROUND_PLOT * scale * np.array([s, s, 0]) for s in (-1, 1)]
        )
    else:
        kinds = marks.imported(scene, marks.PARCEL) or marks.imported(scene, marks.BUILDING)
        corners = corners_of(kinds or marks.imported(scene))
    if len(corners):
        low, high = corners.min(axis=0), corners.max(axis=0)
        middle, half = (low + high) / 2, np.minimum(high - low, _WIDEST_VIEW * scale) / 2
        frame_points(context, middle + half * (2 * BOX_CORNERS - 1), _FROM_ABOVE)
    if area := viewport(context):
        everything = corners_of(marks.imported(scene))
        space = area.spaces.active
        space.clip_end = max(space.clip_end, 4 * np.abs(everything).max(initial=0))


def start_picking(context: Any) -> None:
    """Show the sidebar, and unless there is a plot or nothing to pick, start picking."""
    if (area := viewport(context)) is None:
        return
    # A sidebar that opens covers part of the view.
    open_tab(area, (lambda _: None) if area.spaces.active.show_region_ui else frame_town)
    if not marks.plot_of(context.scene) and PickPlot.poll(context):
        with context.temp_override(area=area, region=region_of(area, "WINDOW")):
            _OPERATORS.shape_evolution.pick_plot("INVOKE_DEFAULT")


class PickPlot(Operator):
    """Click a parcel to make it the plot, and Shift-click to add others that adjoin it. \
What stands there is set aside"""

    __annotations__ = {
        "location": argument("Location", "A point on the parcel, in the world", (0.0, 0.0)),
        "extend": argument("Extend", "Add the parcel to the plot, or take it out", False),
    }

    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("Import parcels, buildings or streets first")
        kinds = {marks.PARCEL, marks.BUILDING, marks.STREET}
        return any(marks.kind_of(obj) in kinds for obj in context.scene.objects)

    def act(self, context: Any) -> None:
        from ..scene.town.land import Land

        if not self.properties.is_property_set("location"):
            raise UserError("Give a `location` on the parcel, as (x, y) in the world.")
        leave_edit_mode(context)
        x, y = np.divide(self.properties.location, units_per_metre(context.scene)).tolist()
        said = self._pick(context, Land(context.scene), (x, y), self.properties.extend)
        self.report({"INFO"}, said)

    def _pick(self, context: Any, land: Any, spot: tuple[float, float], extend: bool) -> str:
        from ..scene.town import plot

        scene = context.scene
        parcels = plot.toggled(plot.parcels_of(scene) if extend else [], land, *spot)
        said = plot.set_plot(scene, parcels)
        if obj := marks.plot_of(scene):
            select_only(context, obj)
        return " ".join([said, *plot.warnings(scene)])

    def invoke(self, context: Any, event: Any) -> Any:
        if self.properties.is_property_set("location"):
            return self.execute(context)
        session.clear_notice()
        session.pause(context.scene)
        leave_edit_mode(context)
        if not self.attempt(context, self._begin):
            return {"CANCELLED"}
        context.window_manager.modal_handler_add(self)
        redraw()
        return {"RUNNING_MODAL"}

    def _begin(self, context: Any) -> None:
        self._picking = Picking.current = Picking(context.scene)
        self._parcel: Any = None
        self._show_plot(context)

    def modal(self, context: Any, event: Any) -> Any:
        picking, is_press = self._picking, event.value == "PRESS"
        is_stale = Picking.current is not picking or context.scene.session_uid != picking.scene_uid
        if is_stale or session.is_in_progress or context.mode != "OBJECT" or not self.poll(context):
            return self._leave({"PASS_THROUGH"})
        if is_press and event.type in ("ESC", "RET", "NUMPAD_ENTER"):
            return self._leave(set())
        # What was read of the scene would not outlast an undo, or an edit.
        if is_press and event.type in ("Z", "G", "R", "S", "X", "DEL") and not event.shift:
            return self._leave({"PASS_THROUGH"})
        is_click = is_press and event.type == "LEFTMOUSE" and not event.alt
        if not (is_click or event.type == "MOUSEMOVE"):
            return {"PASS_THROUGH"}
        region = view_under(context, event)
        if region is None and is_click and picking.plot and is_on_panel(context, event):
            return self._leave({"PASS_THROUGH"})
        spot = region and spot_under(context, region, event)
        if is_click and spot:
            self._click(context, spot, event.shift)
        self._hover(context, spot)
        return {"RUNNING_MODAL"} if is_click and region else {"PASS_THROUGH"}

    def _click(self, context: Any, spot: tuple[float, float], extend: bool) -> None:
        picking = self._picking
        try:
            picking.said, picking.is_refusal = (
                self._pick(context, picking.land, spot, extend),
                False,
            )
        except UserError as error:
            picking.said, picking.is_refusal = str(error), True
        else:
            self._show_plot(context)
            bpy.ops.ed.undo_push(message="Pick Plot")
            session.on_undo_step()
        redraw()

    def _show_plot(self, context: Any) -> None:
        from ..scene.town import plot

        obj = marks.plot_of(context.scene)
        outline = obj and plot.outline_of(context.scene, obj)
        self._picking.plot = outline and self._highlight(context, outline, "")

    def _hover(self, context: Any, spot: tuple[float, float] | None) -> None:
        parcel = spot and self._picking.land.at(*spot)
        if parcel != self._parcel:
            self._parcel = parcel
            text = f"{parcel.name}, {parcel.outline.area:,.0f} m²" if parcel else ""
            self._picking.hovered = (
                self._highlight(context, parcel.outline, text) if parcel else None
            )
            redraw()

    def _highlight(self, context: Any, outline: Any, text: str) -> Highlight:
        scale = units_per_metre(context.scene)
        rings = [ring * scale for ring in self._picking.land.ground.rings(outline)]
        edges = [np.stack([ring, np.roll(ring, -1, axis=0)], axis=1) for ring in rings]
        faces = np.array(tessellate_polygon([ring.tolist() for ring in rings]), int).reshape(-1, 3)
        return Highlight(np.concatenate(edges), np.concatenate(rings)[faces], text)

    def _leave(self, more: set[str]) -> set[str]:
        self.cancel(bpy.context)
        return {"CANCELLED", *more}  # each click has made its own undo step

    def cancel(self, context: Any) -> None:
        if Picking.current is self._picking:
            Picking.current = None
        redraw()
