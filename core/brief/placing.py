"""Finding a fresh brief's ground and origin, and putting its outlines there."""

from dataclasses import replace
from typing import Any

import numpy as np

from .. import limits
from ..errors import blaming
from ..geometry.mesh import Mesh
from ..languages.protocol import LanguageSpec
from ..schema import Settings
from ..site.entries import Solid
from ..site.model import KERB, Site
from ..site.origin import WORLD
from ..site.role_settings import has_envelope
from ..site.roles import FOUND_WINDOWS, ROLES
from ..site.standing import Foothold, require_ground_within, stand_on_ground, with_ground_and_origin


def place(
    language: LanguageSpec, design: Settings, site: Site, has_outline: bool
) -> tuple[Site, dict[str, Any]]:
    """Return the site with its origin, stood on its ground, and the design settings that move."""
    found = _with_origin(language, design, site, has_outline)
    site = settled(found)
    if any(plot.uncut for plot in site.boundaries):
        # An envelope stands on the ground that was found, and the origin must be within it.
        origin = _with_origin(language, design, site, has_outline).origin
        site = site if origin == site.origin else settled(replace(found, origin=origin))
    if site.protects_neighbours:
        site = _with_found_windows(site)
    if not language.is_placed(design, site):
        require_ground_within(site, language.foothold(design, site))
    return site, _placed_outlines(design, site, has_outline) if language.has_outline else {}


def settled(site: Site) -> Site:
    """Return a site that has its ground and origin, stood on that ground and with its envelopes."""
    site = stand_on_ground(site)
    if not any(has_envelope(plot.entry) for plot in site.boundaries):
        return site
    from ..site.envelope import with_envelope  # it loads shapely

    plots = (with_envelope(s, site) if has_envelope(s.entry) else s for s in site.boundaries)
    return replace(site, boundaries=tuple(plots))


def _with_found_windows(site: Site) -> Site:
    from ..site.facades import facing_windows  # it loads shapely

    with blaming("site.protect_neighbours"):
        mesh = facing_windows(site)
        count = mesh.face_count + sum(each.mesh.face_count for each in site.windows)
        limits.WINDOWS.check("With the windows that were found, the site", count)
    entry = {"name": FOUND_WINDOWS, "mesh": FOUND_WINDOWS, "up": "y"}
    found = Solid(FOUND_WINDOWS, ROLES["WINDOW"].noun, entry, mesh, mesh)
    return replace(site, windows=(*site.windows, found))


def _with_origin(language: LanguageSpec, design: Settings, site: Site, has_outline: bool) -> Site:
    """Find the ground and an origin: afresh if one was found before, as the plot may differ."""
    site = replace(site, origin=None) if site.origin and site.origin.found else site
    foothold = language.foothold(design, site)
    if has_outline:
        foothold = Foothold(drawn=np.array(design["outline"]))
    site = with_ground_and_origin(site, foothold)
    if site.origin and site.origin.found:
        unturned = replace(site, origin=site.origin._replace(turn=0.0))
        # An outline that is not given is turned to the plot, and then counts as placed.
        if language.is_placed(design, unturned) and has_outline == language.has_outline:
            return unturned
    return site


def _placed_outlines(design: Settings, site: Site, is_drawn: bool) -> dict[str, Any]:
    """Return the design settings that change.

    An outline that was not drawn goes to the origin. One that has no level of its own, or that cuts
    into the slope, goes to the highest ground under it.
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
