"""Blender properties made from the core's declarations."""

from collections.abc import Iterable, Mapping
from typing import Any

import bpy
from mathutils import Vector

from ...core.schema import Setting

_KINDS: dict[type, Any] = {
    bool: bpy.props.BoolProperty,
    int: bpy.props.IntProperty,
    float: bpy.props.FloatProperty,
    str: bpy.props.StringProperty,
}


def field(name: str, tooltip: str, default: Any, options: Iterable[str] = (), **more: Any) -> Any:
    """Return a property of its default's type, or with `items` a menu. It cannot be animated."""
    if isinstance(default, tuple):
        is_whole = isinstance(default[0], int)
        kind: Any = bpy.props.IntVectorProperty if is_whole else bpy.props.FloatVectorProperty
        more["size"] = len(default)
    else:
        kind = bpy.props.EnumProperty if "items" in more else _KINDS[type(default)]
    return kind(name=name, description=tooltip, default=default, options=set(options), **more)


def argument(name: str, tooltip: str, default: Any, **more: Any) -> Any:
    """Return an operator's argument that is not remembered from one call to the next."""
    return field(name, tooltip, default, {"SKIP_SAVE"}, **more)


def property_for(setting: Setting, options: Iterable[str] = (), **look: Any) -> Any:
    default: Any = _per_axis(setting.default) if setting.per_axis else setting.default
    if setting.choices:
        look["items"] = [(choice.key, choice.label, choice.tooltip) for choice in setting.choices]
    elif type(default) is int or (setting.per_axis and setting.is_whole):
        look |= {"min": int(setting.low), "max": int(setting.high)}
    elif not isinstance(default, str | bool):
        look |= {"min": setting.low, "max": setting.high, "step": 10}
        if setting.per_axis:
            look["subtype"] = "XYZ"
        elif setting.high <= 1:  # a share
            look |= {"step": 1, "subtype": "FACTOR", "precision": 3}
    unit = f" ({setting.unit})" if setting.unit else ""
    return field(setting.label, setting.tooltip + unit, default, options, **look)


def _per_axis(value: Any) -> Any:
    return value if isinstance(value, tuple) else (value,) * 3


def _tag(owner: Any, _context: Any) -> None:
    owner.id_data.update_tag()


def watched(properties: Mapping[str, Any]) -> dict[str, Any]:
    """Return the properties, made to tell the depsgraph of each edit, which a run listens to."""
    return {
        key: prop
        if prop.function is bpy.props.CollectionProperty
        else prop.function(**{"update": _tag, **prop.keywords})
        for key, prop in properties.items()
    }


def group(name: str, properties: Mapping[str, Any]) -> type:
    namespace = {"__annotations__": watched(properties)}
    return type(f"SHAPE_EVOLUTION_PG_{name}", (bpy.types.PropertyGroup,), namespace)


def settings_group(name: str, settings: Iterable[Setting]) -> type:
    return group(name, {setting.key: property_for(setting) for setting in settings})


def as_typed(value: Any) -> Any:
    """Return the number that was typed, as Blender stores 0.6 as 0.60000002."""
    if isinstance(value, Vector | bpy.types.bpy_prop_array):
        return [as_typed(x) for x in value[:]]
    return float(f"{value:.7g}") if isinstance(value, float) else value


def read_group(owner: Any, settings: Iterable[Setting]) -> dict[str, Any]:
    return {setting.key: as_typed(getattr(owner, setting.key)) for setting in settings}


def write_group(owner: Any, values: Mapping[str, Any]) -> None:
    for key, value in values.items():
        setattr(owner, key, _per_axis(value) if isinstance(getattr(owner, key), Vector) else value)
