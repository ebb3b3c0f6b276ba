"""The size of a design's skin."""

import numpy as np

from ..geometry.polygons import triangle_area_vectors
from .design import Design


def measure(design: Design) -> dict[str, float]:
    areas = np.linalg.norm(triangle_area_vectors(design.triangulated[0]), axis=1)
    return {"surface_area": float(areas.sum()), "faces": design.skin.face_count}
