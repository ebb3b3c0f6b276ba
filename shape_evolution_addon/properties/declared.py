"""Blender properties made from the core's declarations."""

from collections.abc import Iterable, Mapping
from typing import Any

import bpy
from mathutils import Vector

from ...core.schema import Setting


def property_for(setting: Setting, options: Iterable[str] = (), **look: Any) -> Any:
    unit = f" ({setting.unit})" if setting.unit else ""
    common: dict[str, Any] = {
        "name": setting.label,
        "description": setting.tooltip + unit,
        "default": setting.default,
        "options": set(options),  # leaves out the default, ANIMATABLE
        **look,
    }
    if setting.per_axis and setting.is_whole:
        return bpy.props.IntVectorProperty(min=int(setting.low), max=int(setting.high), **common)
    if setting.per_axis:
        default = _per_axis(setting.default)
        common.update(default=default, size=len(default), subtype="XYZ", step=10)
        return bpy.props.FloatVectorProperty(min=setting.low, max=setting.high, **common)
    if setting.choices:
        items = [(choice.key, choice.label, choice.tooltip) for choice in setting.choices]
        return bpy.props.EnumProperty(items=items, **common)
    if isinstance(setting.default, str):
        return bpy.props.StringProperty(**common)
    if isinstance(setting.default, bool):
        return bpy.props.BoolProperty(**common)
    if isinstance(setting.default, int):
        return bpy.props.IntProperty(min=int(setting.low), max=int(setting.high), **common)
    is_share = setting.high <= 1
    common.update({"step": 1, "subtype": "FACTOR", "precision": 3} if is_share else {"step": 10})
    return bpy.props.FloatProperty(min=setting.low, max=setting.high, **common)


def _per_axis(value: Any) -> Any:
    return value if isinstance(value, tuple) else (value,) * 3


def _tag(owner: Any, _context: Any) -> None:
    owner.id_data.update_tag()


def watched(properties: Mapping[str, Any]) -> dict[str, Any]:
    """The same properties, made to tell the depsgraph of each edit, which a run listens to."""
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
    """Blender stores 0.6 as 0.60000002. This gives back the number that was typed."""
    if isinstance(value, Vector | bpy.types.bpy_prop_array):
        return [as_typed(x) for x in value[:]]
    return float(f"{value:.7g}") if isinstance(value, float) else value


def read_group(owner: Any, settings: Iterable[Setting]) -> dict[str, Any]:
    return {setting.key: as_typed(getattr(owner, setting.key)) for setting in settings}


def write_group(owner: Any, values: Mapping[str, Any]) -> None:
    for key, value in values.items():
        setattr(owner, key, _per_axis(value) if isinstance(getattr(owner, key), Vector) else value)
