"""The brief for the inside of a design, on that design's site."""

from ..languages import SPECS
from ..languages.protocol import Inside
from ..site.origin import Origin
from ..site.roles import SITE_ROLES
from .model import Brief
from .reader import read_brief

# What shapes a design was meant for the whole of it, and would only disturb its rooms.
_CARRIED_OVER = [
    key for key, role in SITE_ROLES.items() if role.is_common and not role.shapes_design
]


def interior_brief(brief: Brief, inside: Inside) -> Brief:
    if (viewpoint := brief.local_site.viewpoint).is_moved:
        inside = _on_site(inside, viewpoint)
    earlier, meshes = brief.as_data()["site"], {**brief.meshes(), **inside.meshes}
    carried = (*_CARRIED_OVER, "sun_path", "origin", "map")
    site = {key: earlier[key] for key in carried if key in earlier}
    data = {
        "name": inside.name,
        "language": inside.language,
        "design": inside.design,
        "search": {**SPECS[inside.language].quick_search, "seed": brief.search["seed"]},
        "site": site | {key: [*site.get(key, ()), *more] for key, more in inside.site.items()},
    }
    return read_brief(data, lambda name, _up: meshes[name], is_stored=True)


def _on_site(inside: Inside, viewpoint: Origin) -> Inside:
    """Take an inside from the coordinates that its host was built in to the site's."""
    design = viewpoint.with_places(inside.design, ("outline", "upper_outlines", "court"))
    return inside._replace(
        design={**design, "level": design["level"] + viewpoint.at[2]},
        site=viewpoint.with_places(inside.site, ("at",)),
        meshes={name: mesh.transformed(viewpoint.matrix()) for name, mesh in inside.meshes.items()},
    )
