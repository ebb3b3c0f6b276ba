"""Runs inside Blender: all that an add-on could leave behind when it is switched off."""

import os
from contextlib import suppress
from pathlib import Path

import bpy


def traces():
    listed = {name: getattr(bpy.app.handlers, name) for name in dir(bpy.app.handlers)}
    handlers = [
        f"{name}: {handler.__name__}"
        for name, handlers in listed.items()
        if isinstance(handlers, list)
        for handler in handlers
        if "shape_evolution" in handler.__module__
    ]
    classes = [
        cls.__name__
        for cls in _below(bpy.types.bpy_struct)
        if "shape_evolution" in cls.__module__ and getattr(cls, "is_registered", False)
    ]
    properties = [
        cls.__name__
        for cls in (*_below(bpy.types.ID), bpy.types.WindowManager)
        if any(name.startswith("shape_evolution") for name in cls.bl_rna.properties.keys())  # noqa: SIM118
    ]
    return {
        "handlers": handlers,
        "classes": classes,
        "properties": properties,
        "workers": workers(),
    }


def workers():
    """Find the workers, even orphans, by the profile that their script lies in."""
    profile, found = os.fsencode(os.environ["BLENDER_USER_RESOURCES"]), []
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            words = (process / "cmdline").read_bytes().split(b"\0")
            if any(word.startswith(profile) and word.endswith(b"launch.py") for word in words):
                found.append(int(process.name))
    return found


def _below(cls):
    for subclass in type.__subclasses__(cls):
        yield subclass
        yield from _below(subclass)
