"""Putting a design's outlines on the plot and on the ground."""

from typing import Any

import numpy as np

from ..geometry.mesh import Mesh
from ..schema import Settings
from ..site.model import KERB, WORLD, Site


def placed_outlines(design: Settings, site: Site, is_drawn: bool) -> dict[str, Any]:
    """The settings that change. An outline that was not drawn goes to the origin, and one with no
    level of its own goes to the highest ground under it.
    """
    origin, outline = site.origin or WORLD, design["outline"]
    if origin.is_moved and not is_drawn:
        outline = origin.to_site(outline).tolist()
    floor = Mesh.from_faces(np.pad(outline, ((0, 0), (0, 1))), [range(len(outline))])
    highest = float(site.relief.under(floor).max())
    is_off = highest > KERB or (highest < -KERB and (origin.is_moved or not is_drawn))
    return {"outline": outline, "level": design["level"] or highest * is_off + 0.0}
