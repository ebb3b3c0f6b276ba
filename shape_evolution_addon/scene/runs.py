"""The runs in a .blend. Each is the custom properties of a text block that a scene lists.

On the scene itself, Blender would copy them at every redraw, and a brief can hold a whole city.
"""

import uuid
import zlib
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import bpy

from ...core.brief.model import Brief
from ...core.errors import UserError
from ...core.languages import SPECS
from ...core.storage.packing import pack, unpack
from ...core.storage.run_store import FORMAT, before_changes
from ...core.storage.stored import check_format, refusing_damage, require
from ...core.worker.answers import Snapshot
from ..properties.scene_settings import settings_of

# The last snapshot is only a cache, which the parts can give again. A new layout takes a new name.
_SNAPSHOT, _CHECKSUM = "frame 1", "frame_checksum"
_HAS_WHOLE_DIGEST = "has_whole_digest"  # an older run may hold a `first_format_digest`
_snapshots: dict[str, Snapshot] = {}  # the last one read, by its revision


def active_entry(scene: bpy.types.Scene) -> Any:
    runs, index = settings_of(scene).runs, settings_of(scene).run_index
    return runs[index] if 0 <= index < len(runs) else None


def active(scene: bpy.types.Scene) -> Any:
    entry = active_entry(scene)
    return entry.text if entry else None


def active_id(scene: bpy.types.Scene) -> str:
    text = active(scene)
    return str(text.get("id", "")) if text else ""


def required(scene: bpy.types.Scene) -> Any:
    if (text := active(scene)) is None:
        raise UserError("There is no run to work on yet: click Evolve first.")
    return text


def add(scene: bpy.types.Scene, name: str) -> Any:
    """Add an empty run, which becomes the one on show."""
    settings, number = settings_of(scene), 1
    while f"{name} {number}" in settings.runs:
        number += 1
    text = bpy.data.texts.new("Shape Evolution Run")
    text.write("Shape Evolution stores a run in this text's custom properties.\n")
    text["id"], text["parts"], text[_HAS_WHOLE_DIGEST] = uuid.uuid4().hex, {}, True
    entry = settings.runs.add()
    entry.name, entry.text = f"{name} {number}", text
    settings.run_index = len(settings.runs) - 1
    return text


def is_made_for(text: Any, brief: Brief) -> bool:
    """Return whether this is the brief that the scene last gave the run."""
    if (digest := text.get("scene_digest")) == brief.digest:
        return True
    # Another add-on may have had the scene on a map before any brief held one.
    if brief.site.map and digest == replace(brief, site=replace(brief.site, map=None)).digest:
        return True
    return is_of_first_release(text) and digest == brief.first_format_digest


def is_of_first_release(text: Any) -> bool:
    return _HAS_WHOLE_DIGEST not in text


def unshare(scene: bpy.types.Scene) -> None:
    """Give a copy of a scene its own text, before its run goes another way."""
    if is_shared(scene):
        entry = active_entry(scene)
        entry.text = entry.text.copy()


def is_shared(scene: bpy.types.Scene) -> bool:
    text = active(scene)
    others = (other for other in bpy.data.scenes if other != scene)
    return text is not None and any(
        entry.text == text for other in others for entry in settings_of(other).runs
    )


def delete_active(scene: bpy.types.Scene) -> None:
    settings, text = settings_of(scene), active(scene)
    if text and not is_shared(scene):
        bpy.data.texts.remove(text)
    settings.runs.remove(settings.run_index)
    settings.run_index = max(0, min(settings.run_index, len(settings.runs) - 1))


def take_back_changes(text: Any) -> None:
    """Undo changes that the run never went on with, as they were meant for the next one."""
    with suppress(UserError):
        if earlier := before_changes(read_parts(text)):
            del text["parts"]
            text["parts"] = earlier
            text.pop(_SNAPSHOT, None)
            text["scene_digest"], text["revision"] = text.get("digest_before", ""), uuid.uuid4().hex


def read_parts(text: Any) -> dict[str, bytes]:
    check_format(text.get("format"), FORMAT)
    with refusing_damage():
        parts = text["parts"].values()
        require(all(isinstance(part, bytes) for part in parts), "a part of it is not bytes")
        return dict(text["parts"].items())


def write(text: Any, parts: dict[str, bytes], changed: Iterable[str], snapshot: Snapshot) -> str:
    """Store a new state of the run, and return its revision."""
    stored = text["parts"]
    names = set(stored.keys())  # Blender searches them one by one, and a town has thousands
    for name in names - parts.keys():
        del stored[name]
    for name in changed:
        _put(stored, name, parts[name], name in names)
    designs: list[Any] = [
        {key: value for key, value in design.items() if key not in ("mesh", "captions")}
        for design in snapshot["designs"]
    ]
    snapshot = {**snapshot, "designs": designs}
    _put(text, _SNAPSHOT, packed := pack(snapshot))
    text[_CHECKSUM] = f"{zlib.crc32(packed):x}"
    revision = uuid.uuid4().hex
    text["format"], text["generation"], text["revision"] = FORMAT, snapshot["generation"], revision
    _remember(revision, snapshot)
    return revision


def read_snapshot(scene: bpy.types.Scene) -> Snapshot | None:
    """Return the last snapshot of the run on show, if this version can read it."""
    text = active(scene)
    if text is None or text.get("format") != FORMAT:
        return None
    revision = str(text.get("revision"))
    if revision not in _snapshots:
        with suppress(UserError), refusing_damage():
            # It is checked once, and the sidebar then trusts it at every redraw.
            packed = text[_SNAPSHOT]
            require(isinstance(packed, bytes), "its snapshot is not bytes")
            require(f"{zlib.crc32(packed):x}" == text[_CHECKSUM], "its snapshot has changed")
            snapshot = unpack(packed)
            is_known = snapshot["language"] in SPECS
            require(is_known, "its language comes from a hook that is not here")
            _remember(revision, snapshot)
    return _snapshots.get(revision)


def _remember(revision: str, snapshot: Snapshot) -> None:
    _snapshots.clear()
    _snapshots[revision] = snapshot


def _put(owner: Any, key: str, content: bytes, may_exist: bool = True) -> None:
    # Written over an old value, bytes would be cut at their first zero.
    if may_exist:
        owner.pop(key, None)
    owner[key] = content
