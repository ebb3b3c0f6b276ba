"""Switching the add-on on and off."""

import importlib
import pkgutil
from collections.abc import Iterator
from contextlib import ExitStack
from types import ModuleType
from typing import Any

import bpy

from . import operators, ui
from .operators import evolve
from .operators.base import select_only
from .properties import scene_settings, site_object
from .scene import display
from .session import handlers
from .ui import imported, overlay


def _classes_in(package: ModuleType) -> Iterator[type]:
    """Yield the operators, panels and the like of a package's modules, but not their bases."""
    names = (f"{package.__name__}.{each.name}" for each in pkgutil.iter_modules(package.__path__))
    for module in list(map(importlib.import_module, names)):
        for cls in vars(module).values():
            is_own = isinstance(cls, type) and cls.__module__ == module.__name__
            if is_own and issubclass(cls, bpy.types.bpy_struct) and not cls.__subclasses__():
                yield cls


_GROUPS = list(scene_settings.scene_groups(display.arrange, select_only))
_CLASSES = [site_object.SiteObject, *_GROUPS, *_classes_in(operators), *_classes_in(ui)]
_ATTACHED: dict[Any, Any] = {bpy.types.Object: site_object.SiteObject, bpy.types.Scene: _GROUPS[-1]}
_cleanup = ExitStack()  # all that `register` has done, to be taken back in reverse


def register() -> None:
    for cls in _CLASSES:
        bpy.utils.register_class(cls)
        _cleanup.callback(bpy.utils.unregister_class, cls)
    for owner, group in _ATTACHED.items():
        owner.shape_evolution = bpy.props.PointerProperty(
            type=group, override={"LIBRARY_OVERRIDABLE"}
        )
        _cleanup.callback(delattr, owner, "shape_evolution")
    for module in (handlers, evolve, overlay, imported):
        module.register(_cleanup)


def unregister() -> None:
    _cleanup.close()
