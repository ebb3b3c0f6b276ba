"""What the main panel has to say, most urgent first, and the buttons that answer it."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import bpy

from ...core.languages import HOOK_FAULTS
from ...core.worker.answers import Snapshot
from ..operators.site import unused_markers
from ..operators.starting import is_design_untouched, may_start_on_plot, startup_cube
from ..properties.scene_settings import settings_of
from ..scene import display, runs
from ..scene.own_site import has_preset
from ..scene.placed import placed_objects
from ..scene.runs import read_snapshot
from ..session import is_followed, session
from .sky import path_in_view
from .text import ERROR, NOTE, UNIT, WARNING, paragraph

_POPOVER_UNITS = 18


class Button(NamedTuple):
    operator: str
    text: str
    icon: str = "NONE"
    arguments: tuple[tuple[str, Any], ...] = ()

    def draw(self, layout: Any) -> None:
        call = layout.operator(f"shape_evolution.{self.operator}", text=self.text, icon=self.icon)
        for key, value in self.arguments:
            setattr(call, key, value)


class Message(NamedTuple):
    text: str
    icon: str
    buttons: tuple[Button, ...] = ()


_IMPORT_OFFER = Message(
    "",
    "NONE",
    (
        Button("import_site", "Import Site...", "WORLD"),
        Button("import_sample_town", "Try the Sample Town", "HOME"),
    ),
)


def messages(scene: Any) -> Iterator[Message]:
    snapshot, settings = read_snapshot(scene), settings_of(scene)
    if session.notice:
        yield Message(session.notice, ERROR)
    elif settings.sun_path.use and not (sky := path_in_view(scene)).lines:
        yield Message(sky.summary, ERROR)
    if snapshot and not session.is_in_progress and not is_followed(scene):
        yield _out_of_step_message(scene, snapshot)
    # A run has the hooks' faults among its own warnings.
    for warning in snapshot["warnings"] if snapshot else HOOK_FAULTS:
        yield Message(warning, WARNING)
    if display.is_champion_aside(scene):
        text = "A kept design has the site, so the champion is in the gallery."
        yield Message(text, NOTE, (Button("hide_kept", "Hide What Was Kept", "HIDE_ON"),))
    for note in snapshot.get("notes", []) if snapshot else ():
        yield Message(note, NOTE, (Button("take_over_origin", "Take It Over", "EMPTY_ARROWS"),))
    if settings.site_note and has_preset(scene) and not snapshot:
        yield Message(settings.site_note, NOTE, site_offer(scene))
    is_bare = not (snapshot or has_preset(scene) or placed_objects(scene))
    if is_bare and not settings.imported.paths:
        yield _IMPORT_OFFER
    elif settings.imported.paths and not placed_objects(scene, "BOUNDARY"):
        yield Message(
            "The site has no plot yet.", NOTE, (Button("pick_plot", "Pick Plot", "EYEDROPPER"),)
        )
    if markers := unused_markers(scene):
        yield _marker_offer(markers)
    if may_start_on_plot(scene):
        text = "Evolve will start from settings and goals that are sized for your plot."
        if not is_design_untouched(scene):
            text = "You have changed Design, so Evolve will not size it for your plot."
        yield Message(text, NOTE, (Button("suit_plot", "Set Up for This Plot"),))
    elif runs.active(scene) is None:
        first_words = "Import a site, choose a preset, or set up your own below. Then click Evolve"
        if settings.imported.paths:
            first_words = "Choose a language or a preset. Then click Evolve"
        yield Message(f"{(settings.description or first_words).rstrip('.')}.", "NONE")
    if startup_cube(scene):
        delete = Button("delete_startup_cube", "Delete the Start-up Cube", "TRASH")
        yield Message("", NOTE, (delete,))


def site_offer(scene: Any) -> tuple[Button, ...]:
    """Return the button that brings in the preset's site, if the user's own took its place."""
    name = settings_of(scene).offered_site
    arguments = ("name", name), ("with_site", True)
    button = Button("load_preset", "Bring In the Preset's Site", "IMPORT", arguments)
    return (button,) if name and has_preset(scene) else ()


def _out_of_step_message(scene: Any, snapshot: Snapshot) -> Message:
    buttons = [Button("restore_brief", "Restore Its Site and Settings")]
    if snapshot["language"] == settings_of(scene).language:
        buttons.append(Button("follow_scene", "Make It Follow This Scene"))
    buttons.append(Button("resume", "Resume It as It Was"))
    text = "This run was made for another site or other settings, so it ignores your changes."
    return Message(text, "UNLINKED", tuple(buttons))


def _marker_offer(markers: dict[str, list[Any]]) -> Message:
    """Return the offer to give objects roles, which names up to three of them."""
    names = [f"'{obj.name}'" for objects in markers.values() for obj in objects]
    listed = ", ".join(names) if len(names) < 4 else f"{names[0]} and {len(names) - 1} more"
    roles = " and ".join(role.title() + "s" * (len(each) > 1) for role, each in markers.items())
    button = Button("use_markers", f"Use as {roles}", "CHECKMARK")
    return Message(f"No role yet: {listed}.", NOTE, (button,))


class MessagesPopover(bpy.types.Panel):
    """Read every message in full"""

    bl_idname = "SHAPE_EVOLUTION_PT_messages"
    bl_label = "Messages"
    bl_space_type = "VIEW_3D"
    bl_region_type = "HEADER"
    bl_ui_units_x = _POPOVER_UNITS

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        for message in messages(context.scene):
            column = layout.column()
            paragraph(column, context, message.text, message.icon, (_POPOVER_UNITS - 1) * UNIT)
            for button in message.buttons:
                button.draw(column)
