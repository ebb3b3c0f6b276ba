"""From a pattern and its shape genes to a surface on its site."""

import math
from typing import NamedTuple

import numpy as np

from ...schema import Bools, Floats, Ints
from . import holes, outline, reaching, relief
from .drawn_rim import drawn_plan
from .environment import Environment
from .force_density import at_rest
from .net import PINNED, PROPPED, Net
from .pattern import Pattern
from .shape_genes import FREE_FORM, FUNNELS, SHELL, TENT, VAULT, WALL
from .sheet import Sheet, spots_for
from .surroundings import Surroundings

_LEVEL, _DIRECT = 0.0, 1.0  # how a pull or a push measures its distances
_EASED = 0.45  # of the radius: so far from a fixed vertex, the others are quite free
_WALL_LENGTH = 1.35  # radii each way


class Shaped(NamedTuple):
    net: Net
    cuts: Bools  # (faces,) those that are left out


class Shaper:
    def __init__(self, site: Surroundings, environment: Environment) -> None:
        self._site, self._environment = site, environment

    def shaped(self, pattern: Pattern, genes: Ints) -> Shaped:
        sheet, site = Sheet(pattern, genes), self._site
        if len(site.drawn) or sheet.stance not in (WALL, FREE_FORM):
            self._as_roof(sheet)
        else:
            self._as_wall_or_free(sheet)
        self._finish(sheet)
        holds = sheet.net.vertices["hold"]
        holds[sheet.has_column], holds[sheet.stem_middles] = PINNED, PROPPED
        return Shaped(sheet.net, sheet.cuts)

    def _as_roof(self, sheet: Sheet) -> None:
        """Settle the plan, and only then the heights over it, so that it cannot cross itself."""
        site, shape, points = self._site, sheet.shape, sheet.points
        if len(site.drawn):
            self._lay_within_drawn_rim(sheet)
        else:
            sheet.lay_out()
            outline.place(points, site.centre, site.radius * shape["size"], shape["turn"])
        creases, points[:, 2] = points[:, 2].copy(), 0.0
        is_taut = len(site.drawn) and self._environment.fixed_perimeter
        handles = self._reach(sheet, site.supports if is_taut else site.anchors, _LEVEL)
        sheet.rings[handles[: len(site.supports)]] = holes.SPARED
        if len(site.room):
            is_met = reaching.fence_in(points, sheet.pattern.rim, site.centre, site.room)
            sheet.is_on_wall = is_met & (not self._environment.slides)
        for x, y, z, share, radius in site.gaps:
            sheet.part_round(
                np.array([x, y, z]), radius + share * shape["parting"], self._slack(sheet)
            )
        is_own = not len(site.supports) or len(site.drawn) > 0
        funnels = sheet.cut_funnels() if sheet.stance == FUNNELS and is_own else None
        sheet.cut_oculi()
        ground = relief.levels_under(points, site.ground)
        self._hold(sheet, ground, handles, has_funnels=funnels is not None and len(funnels) > 0)
        self._raise(sheet, ground, creases)
        if funnels is not None and len(funnels):
            feet = relief.levels_under(np.column_stack([funnels["x"], funnels["y"]]), site.ground)
            holes.draw_down(points, sheet.is_edge, funnels, feet, 0.03 * site.radius)
            sheet.is_fixed |= sheet.is_stem

    def _lay_within_drawn_rim(self, sheet: Sheet) -> None:
        plan = drawn_plan(sheet.pattern, self._site.drawn)
        sheet.plan, sheet.corners = plan.unit, plan.corners
        sheet.points[:, :2] = plan.points
        sheet.points[:, 2] *= self._site.radius
        fixed = sheet.pattern.rim if self._environment.fixed_perimeter else plan.corners
        sheet.is_fixed[fixed], sheet.heights[sheet.pattern.rim] = True, plan.rim_heights

    def _hold(self, sheet: Sheet, ground: Floats, handles: Ints, has_funnels: bool) -> None:
        """Choose which vertices the heights hang from, and how high those are."""
        site, shape, stance = self._site, sheet.shape, sheet.stance
        eaves, supports = site.eaves * shape["eaves"], handles[: len(site.supports)]
        top = site.level + eaves
        if len(site.drawn):
            sheet.is_held |= sheet.is_fixed
            sheet.has_column[sheet.corners] = self._environment.pins_corners
            top = float(site.drawn[:, 2].mean())
        elif has_funnels:
            sheet.hold(sheet.is_stem, top)
        elif stance in (SHELL, VAULT) and not len(supports):
            feet = sheet.feet()
            sheet.hold(feet, ground[feet])
            # A boundary may keep the feet off the ground, and then a few get columns.
            sheet.has_column[sheet.corners if stance == SHELL else feet[::6]] = True
            sheet.is_fixed[feet], sheet.springs = True, True
        elif not len(supports):
            sheet.hold(sheet.corners, top + eaves * shape["saddle"] * sheet.ups(), has_column=True)
        if sheet.is_on_wall.any():
            sheet.hold(sheet.is_on_wall, top)
            sheet.is_fixed[sheet.is_on_wall] = not shape["pleats"]
        if stance == TENT:
            masts = sheet.nearest(spots_for(int(shape["props"]), shape, 0.42))
            masts = masts[(sheet.rings[masts] == holes.UNCUT) & ~sheet.is_fixed[masts]]
            heights = np.linspace(1, 0.7, len(masts)) * abs(site.rise) * shape["rise"]
            sheet.hold(masts, top + heights, has_column=True)
        count = len(handles) if shape["grip"] else len(supports)
        for vertex, aim in zip(handles[:count], site.anchors[:count], strict=True):
            if not sheet.is_fixed[vertex]:
                sheet.hold(vertex, max(aim[2], ground[vertex]), has_column=True)
        self._stand_on_supports(sheet, supports)

    def _stand_on_supports(self, sheet: Sheet, handles: Ints) -> None:
        if not len(handles):
            return
        is_free = ~sheet.is_fixed[handles]
        sheet.points[handles[is_free]] = self._site.supports[is_free, :3]
        sheet.has_column[handles] = sheet.is_fixed[handles] = True

    def _raise(self, sheet: Sheet, ground: Floats, creases: Floats) -> None:
        """Hang the net under its own weight and turn that upright, then add the relief."""
        site, shape, pattern, points = self._site, sheet.shape, sheet.pattern, sheet.points
        is_peak = sheet.is_held & ~pattern.is_rim & ~sheet.is_stem
        slack = reaching.slack_from(points, is_peak, _EASED * site.radius)
        rim_force = max(1.0, len(pattern.rim) / 4 * 0.05 ** shape["arches"])
        densities, given = relief.densities_and_loads(
            points, pattern.graph.ends, pattern.is_rim_edge, rim_force, slack
        )
        held = sheet.is_held.nonzero()[0]
        given[held, 0], given[held, 1] = sheet.heights[held], 0.0
        found = at_rest(pattern.graph, densities, sheet.is_held, given)
        rise = site.rise * shape["rise"] * (sheet.stance != TENT)
        if sheet.springs:
            # A narrow vault as high as a wide one would be a tunnel.
            most = outline.breadth(points, pattern.rim) * (1.5 if sheet.stance == SHELL else 0.9)
            rise = max(min(abs(rise) + site.eaves * shape["eaves"], most), site.eaves)
        tilt = relief.raise_over(points, found, float(rise), ground, sheet.plan, shape["tilt"])
        offsets = creases + tilt + site.radius * sheet.ripples()
        points[:, 2] += offsets * self._slack(sheet, 0.6)
        self._fit_under_ceiling(sheet)

    def _as_wall_or_free(self, sheet: Sheet) -> None:
        site, shape, points = self._site, sheet.shape, sheet.points
        size = site.radius * shape["size"]
        if sheet.stance == WALL:
            sheet.stand_up(_WALL_LENGTH, site.eaves * shape["eaves"] / size)
        else:
            sheet.lay_out()
            sheet.cut_oculi()
            points[:, 2] += sheet.ripples()
            relief.roll(points, shape)
            points[:, 2] -= points[:, 2].min()
        outline.place(points, site.centre, size, shape["turn"])
        if sheet.stance == WALL or shape["grip"]:
            self._reach(sheet, site.anchors, _LEVEL)
        if sheet.stance == WALL:
            self._step_aside(sheet, _LEVEL)
        if len(site.room):
            every = np.arange(len(points)) if sheet.stance == FREE_FORM else sheet.pattern.rim
            reaching.fence_in(points, every, site.centre, site.room)
        ground = relief.levels_under(points, site.ground)
        if sheet.stance == WALL:
            sheet.is_fixed |= points[:, 2] < 1e-9 * size
            points[:, 2] += ground
        else:
            points[:, 2] -= (points[:, 2] - ground).min()
        self._fit_under_ceiling(sheet)
        aims = site.supports
        if sheet.stance == FREE_FORM:
            root = points[(points[:, 2] - ground).argmin()]
            aims = site.anchors if len(aims) else np.vstack([site.anchors, (*root, 1.0)])
        self._stand_on_supports(sheet, self._reach(sheet, aims, _DIRECT)[: len(site.supports)])
        if sheet.stance == FREE_FORM:
            self._step_aside(sheet, _DIRECT)

    def _step_aside(self, sheet: Sheet, upright: float) -> None:
        for x, y, z, share, radius in self._site.gaps:
            size, slack = radius + share * sheet.shape["parting"], self._slack(sheet)
            centre = np.array([x, y, z])
            height = z - relief.levels_under(centre[None], self._site.ground)[0]
            if upright and not radius and 0 <= height < size:
                # There is no room under it, so the sheet must arch over.
                centre[2], size = z - height - 0.1 * size, size + height
            sheet.shrink_from(centre, 1.3 * size, slack, _LEVEL if radius else upright)

    def _fit_under_ceiling(self, sheet: Sheet) -> None:
        if self._site.ceiling == math.inf:
            return
        heights = sheet.points[:, 2]
        level = heights[sheet.is_fixed].max(initial=self._site.level)
        room, top = 0.98 * (self._site.ceiling - level), heights.max() - level
        if top > room > 0:
            heights -= np.maximum(heights - level, 0) * (1 - room / top)

    def _finish(self, sheet: Sheet) -> None:
        """Go the rest of the way to each attractor, and keep out of the ground and the walls."""
        site, environment, points = self._site, self._environment, sheet.points
        self._reach(sheet, site.attractors, _DIRECT)
        if environment.position_noise:
            jolts = np.random.default_rng(environment.noise_seed).uniform(-1, 1, points.shape)
            points += jolts * environment.position_noise * ~sheet.is_fixed[:, None]
        if not site.may_sink:
            ground = relief.levels_under(points, site.ground)
            relief.keep_above(points, ground, sheet.is_fixed, min(0.02 * site.radius, 0.5))
        if environment.has_hard_walls:
            reaching.keep_out(points, environment.walls, environment.centre)

    def _reach(self, sheet: Sheet, aims: Floats, upright: float) -> Ints:
        if not len(aims):
            return np.empty(0, np.int64)
        shape, slack = sheet.shape, self._slack(sheet)
        width = self._site.brush * shape["reach"]
        is_cut_out = sheet.rings == holes.INNER
        return reaching.reach(sheet.points, slack, is_cut_out, aims, width, shape["point"], upright)

    def _slack(self, sheet: Sheet, share: float = 1.0) -> Floats:
        return reaching.slack_from(sheet.points, sheet.is_fixed, share * _EASED * self._site.radius)
