"""Putting a design's outlines on the plot and on the ground."""

from typing import Any

import numpy as np

from ..geometry.mesh import Mesh
from ..schema import Settings
from ..site.model import KERB, WORLD, Site


def placed_outlines(design: Settings, site: Site, is_drawn: bool) -> dict[str, Any]:
    """The settings that change. An outline that was not drawn goes to the origin. One that has no
    level of its own, or that cuts into the slope, goes to the highest ground under it.
    """
    origin, outline, level = site.origin or WORLD, design["outline"], design["level"]
    if not is_drawn:
        ways = [origin.to_site(outline), origin.to_site(np.array(outline)[:, ::-1] * (-1, 1))]
        fitting = next((way for way in ways if site.is_on_plot(way)), ways[0])
        outline = fitting.tolist()
    floor = Mesh.from_faces(np.pad(outline, ((0, 0), (0, 1))), [range(len(outline))])
    ground = site.relief.under(floor)
    rise = float(ground.max()) - level
    if level:
        is_off = rise > KERB and level > ground.min() - KERB
    else:
        is_off = rise > KERB or (rise < -KERB and (origin.is_moved or not is_drawn))
    return {"outline": outline, "level": float(ground.max()) + 0.0 if is_off else level}
