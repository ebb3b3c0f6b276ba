"""The brief for the inside of a design, on that design's site."""

from ..languages import SPECS
from ..languages.protocol import Inside
from .model import Brief
from .reader import read_brief

# Attractors and repellers were meant for the whole design, and would only disturb its rooms.
_CARRIED_OVER = ("suns", "sun_path", "boundaries", "obstacles", "context", "windows", "gardens")


def sequel_brief(brief: Brief, inside: Inside) -> Brief:
    earlier, meshes = brief.as_data()["site"], {**brief.meshes(), **inside.meshes}
    site = {key: earlier[key] for key in _CARRIED_OVER if key in earlier}
    data = {
        "name": inside.name,
        "language": inside.language,
        "design": inside.design,
        "search": {**SPECS[inside.language].quick_search, "seed": brief.search["seed"]},
        "site": site | {key: [*site.get(key, ()), *more] for key, more in inside.site.items()},
    }
    return read_brief(data, lambda name, _up: meshes[name])
