"""The sun path's settings, and the button that colours by sun hours."""

from typing import Any

from ...core.site.sun_path import SUN_PATH_SETTINGS
from ..properties.scene_settings import settings_of
from ..scene import sun_maps
from .base import Panel, button, draw_settings
from .sky import path_in_view
from .text import value_row

_MOST_LISTED = 6


class SunPanel(Panel):
    def draw(self, context: Any) -> None:
        layout = self.layout
        path = settings_of(context.scene).sun_path
        layout.prop(path, "use", text="Sun Path of a Place and Date")
        if path.use:
            column = layout.column(align=True)
            column.prop(path, "dates", text="")
            draw_settings(column, path, SUN_PATH_SETTINGS)
            sky = path_in_view(context.scene)  # the main panel has room to say what is wrong
            layout.label(text=sky.summary if sky.lines else "No suns: see above", icon="INFO")
        layout.operator_menu_enum(
            "shape_evolution.use_guidance", "name", text="Guidance on Sunlight", icon="PRESET"
        )
        row = layout.row(align=True)
        button(row, "map_sun", icon="LIGHT_SUN")
        if maps := sun_maps.standing(context.scene):
            button(row, "clear_sun_maps", text="", icon="X")
            for obj in maps[:_MOST_LISTED]:
                value_row(layout, obj.name, f"mean {obj['mean_hours']:.1f} h")
