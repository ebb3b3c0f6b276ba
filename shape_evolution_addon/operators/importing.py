"""Importing a site from maps, drawings and city models."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import bpy
from bpy.props import CollectionProperty, StringProperty

from ...core.brief.files import SHIPPED
from ...core.errors import UserError
from ...core.imports.formats import SUFFIXES
from ...core.text.numerals import counted
from ..properties.declared import argument
from ..properties.imported import AT, RADIUS, RADIUS_RANGE, SYSTEM
from ..properties.scene_settings import settings_of
from ..scene.town import marks
from ..session import session
from .base import Operator
from .paths import BLEND_RELATIVE, file_properties, path_to_read
from .plot_picking import Picking, frame_town, leave_edit_mode, start_picking
from .starting import startup_cube

if TYPE_CHECKING:
    from ..scene.town.reading import Job

_UNSAVED: Any = {"HIDDEN", "SKIP_SAVE"}
_OPERATORS: Any = bpy.ops


@contextmanager
def _progress(context: Any) -> Iterator[Callable[[float], None]]:
    """Show a share from 0 to 1 at the pointer, which is all that Blender draws while it is busy."""
    manager = context.window_manager
    manager.progress_begin(0, 1)
    try:
        manager.progress_update(0.05)
        yield manager.progress_update
    finally:
        manager.progress_end()


class Importer(Operator):
    """From a button it asks what is in doubt, and starts the picking. A script gets an error."""

    asked: Any = None  # the Job and its Doubt, while the question is on show
    _has_asked = False

    def job(self, context: Any) -> "Job":
        raise NotImplementedError

    def execute(self, context: Any) -> Any:
        self._has_asked = False
        outcome = super().execute(context)
        return {"CANCELLED"} if self._has_asked else outcome  # which makes no undo step

    def act(self, context: Any) -> None:
        from ..scene.town.placing import place_town
        from ..scene.town.reading import Doubt, read_town

        scene, is_attended = context.scene, self.options.is_invoke and not bpy.app.background
        if not scene.is_editable:
            raise UserError(f"The scene '{scene.name}' is linked: import into one of your own.")
        with _progress(context) as step:
            job = self.job(context)
            step(0.4)
            if isinstance(read := read_town(scene, job, step), Doubt):
                if not is_attended:
                    raise UserError(read.spelt_out())
                Importer.asked, self._has_asked = (job, read), True
                _ask_soon(context)
                return
            leave_edit_mode(context)
            is_new = read.job.starts_anew or not settings_of(scene).imported.paths
            said = place_town(scene, read, step)
        Picking.current = None  # what it had read is out of date
        if is_new:
            session.put_run_away(scene)
        if cube := startup_cube(scene):
            cube.hide_set(True)
            cube.hide_render = True
        context.view_layer.update()
        # A script has no sidebar to read these in.
        for note in () if is_attended else read.town.notes:
            self.report({"INFO"}, note)
        self.report({"INFO"}, " ".join(said))
        if is_new or not marks.plot_of(scene):
            frame_town(context)
        if is_attended:
            start_picking(context)


def _ask_soon(context: Any) -> None:
    """Open the question once the file browser, or the last question, has closed."""

    def ask() -> None:
        windows = bpy.context.window_manager.windows  # type: ignore[union-attr]
        with bpy.context.temp_override(window=window if window in windows[:] else windows[0]):
            _OPERATORS.shape_evolution.answer_import("INVOKE_DEFAULT")

    window = context.window
    bpy.app.timers.register(ask, first_interval=0.05)


class ImportSite(Importer):
    """Import parcels, buildings, streets and terrain from GeoJSON, Shapefile, GeoPackage, \
OpenStreetMap, CityJSON, DXF, ASCII grid or XYZ files. Choose several at once"""

    __annotations__ = {
        **file_properties(*SUFFIXES, more={"SKIP_SAVE"}),
        "directory": StringProperty(subtype="DIR_PATH", options=_UNSAVED | BLEND_RELATIVE),
        "files": CollectionProperty(type=bpy.types.OperatorFileListElement, options=_UNSAVED),
        "at": argument(*AT, ""),
        "radius": argument(*RADIUS, **RADIUS_RANGE),
        "crs": argument(SYSTEM[0], f"{SYSTEM[1]}; if empty, it is found or asked for", ""),
        "parcel_layer": StringProperty(
            name="Parcels", description="The layer that has the parcels", options=_UNSAVED
        ),
    }

    def invoke(self, context: Any, event: Any) -> Any:
        given = self.properties
        if given.filepath or given.files:  # they were dropped
            return self.execute(context)
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        layout.use_property_split = True
        layout.label(text="All of these may be left empty.")
        layout.prop(self, "at", placeholder="Latitude, longitude")
        layout.prop(self, "radius")
        layout.prop(self, "crs", placeholder="EPSG:2154, or mm")

    def job(self, context: Any) -> "Job":
        from ..scene.town.reading import Job

        given = self.properties
        job = Job.of_files(context.scene, self._paths())
        job.at, job.radius = given.at, given.radius
        if given.crs.strip():
            # With none named, it is meant for those of these files that need it.
            job.systems[""] = given.crs
        if given.parcel_layer:
            job.tell_parcels(given.parcel_layer)
        return job

    def _paths(self) -> list[Path]:
        given = self.properties
        if not (names := [each.name for each in given.files if each.name]):
            return [path_to_read(given.filepath or given.directory)]
        folder = path_to_read(given.directory) if given.directory else Path()
        if given.filepath and not given.directory:
            folder = path_to_read(given.filepath).parent
        return [
            path_to_read(name if name.startswith("//") else str(folder / name)) for name in names
        ]


class ImportSampleTown(Importer):
    """Import a small made-up town, with parcels, buildings, streets and terrain, to practise on"""

    def job(self, context: Any) -> "Job":
        from ..scene.town.reading import Job

        job = Job.of_files(context.scene, [SHIPPED / "town"])
        job.is_sample = True
        return job


class ImportAgain(Importer):
    """Read the same files again, as the layers now say. Objects that you have edited stay"""

    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("Nothing has been imported")
        return bool(settings_of(context.scene).imported.paths)

    def job(self, context: Any) -> "Job":
        from ..scene.town.reading import Job

        return Job.again(context.scene)


class RemoveImport(Operator):
    """Take the imported site and its plot out of the scene. Objects that you have edited stay"""

    @classmethod
    def poll(cls, context: Any) -> bool:
        return ImportAgain.poll(context)

    def act(self, context: Any) -> None:
        from ..scene.town.placing import remove_town

        leave_edit_mode(context)
        session.put_run_away(context.scene)
        if kept := remove_town(context.scene):
            self.report({"INFO"}, f"It left {counted(kept, 'edited object')} untouched.")


class SelectGuessed(Operator):
    """Select the buildings whose heights no file gave. Scale one along Z to put it right"""

    bl_label = "Select Guessed Heights"

    def act(self, context: Any) -> None:
        leave_edit_mode(context)
        objects, wanted = context.view_layer.objects, set(marks.guessed(context.scene))
        for obj in objects:
            with suppress(RuntimeError):
                obj.select_set(obj in wanted)
        objects.active = next(iter(objects.selected), objects.active)
