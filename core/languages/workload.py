"""Settings that are each within their limits, but too much together. It loads no numba.

One design at a limit takes a few seconds, or setting up takes about a gigabyte.
"""

import math

from ..errors import UserError
from ..geometry.mesh import Mesh
from ..schema import Settings
from ..site.model import Site
from .protocol import LanguageSpec

_SPOTS_PER_GARDEN, _SPARE_WINDOW_SPOTS = 100, 200

Factor = tuple[int, str]  # a count, and what it counts: in the plural, with the key that sets it


def limit_product(most: float, *factors: Factor) -> None:
    if (total := math.prod(size for size, _ in factors)) > most:
        terms = " × ".join(f"{size:,} {what}" for size, what in factors)
        raise UserError(
            f"This is too much to work out: {terms} make {total:,}, and {most:,.0f} is the limit. "
            "Lower one of them."
        )


def suns(site: Site) -> Factor:
    return len(site.daylight()), "suns"


def points(site: Site) -> Factor:
    return len(site.attractors) + len(site.repellers), "attractors and repellers"


def protected_spots(site: Site) -> Factor:
    faces = sum(window.mesh.face_count for window in site.windows)
    count = faces + _SPARE_WINDOW_SPOTS * bool(faces) + _SPOTS_PER_GARDEN * len(site.gardens)
    return count, "spots on windows and gardens"


def check_workload(spec: LanguageSpec, design: Settings, site: Site, population: int = 1) -> None:
    limit_product(5e6, protected_spots(site), suns(site))
    spec.check_workload(design, site, population)


def check_sunlit_mesh(mesh: Mesh, site: Site) -> None:
    limit_product(5e8, (mesh.face_count, "faces"), suns(site))
