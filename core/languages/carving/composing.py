"""Whole ideas, each of a plan, a skyline and a detail."""

from random import Random

from . import moves as m
from . import recipes as r
from .block import Block
from .composer import Composer, Recipe
from .moves import Move

PLANS = (
    r.courts,
    r.courts,
    r.u_plan,
    r.l_plan,
    r.h_plan,
    r.z_plan,
    r.cross_plan,
    r.comb,
    r.bars,
    r.diagonal,
    r.quarters,
)
SKYLINES = (r.slope, r.slope, r.slope, r.ridge, r.ziggurat, r.facets, r.set_back, r.corner_tower)
SECTIONS = (
    r.valley,
    r.valley,
    r.amphitheatre,
    r.slope,
    r.ziggurat,
    r.facets,
)  # each is an idea by itself
DETAILS = (r.passage, r.passage, r.window, r.undercut, r.sky_gardens)
HYBRIDS = (
    r.towers_on_a_podium,
    r.slab_on_terraces,
    r.bridged_towers,
    r.towers_on_a_court,
    r.towers_on_a_court,
    r.bridged_towers,
    r.stacked_bars,
    r.crossed_wings,
    r.turned_tower,
)
_TALL_HYBRIDS = (r.bridged_towers, r.bridged_towers, r.crossed_wings, r.turned_tower)
_TALL_PLANS = (r.l_plan, r.z_plan, r.cross_plan, r.cross_plan, r.bars, r.diagonal, r.set_back)


def whole_idea(block: Block, chance: Random, guarded: int) -> list[Move]:
    """Return the moves of a design, on a site with so many gardens and windows to keep sunny."""
    c, luck = Composer(block, chance), chance.random()
    steps: list[tuple[tuple[Recipe, ...], float]]
    if block.may_add and luck > 0.35:
        steps = [(_TALL_HYBRIDS if c.is_tall else HYBRIDS, 1.0), ((r.slope,), 0.25)]
    elif luck < 0.3 / (1 + block.may_add):
        steps = [
            (SKYLINES if c.is_tall else SECTIONS, 1.0),
            ((r.set_back, r.facets, r.courts), 0.3),
        ]
    else:
        steps = [(_TALL_PLANS if c.is_tall else PLANS, 1.0), (SKYLINES, 0.5 if guarded else 0.9)]
    for recipes, likelihood in steps:
        if chance.random() < likelihood:
            chance.choice(recipes)(c)
    for place in range(min(guarded, 2) or chance.random() < 0.15 if len(block.suns) else 0):
        r.sun_cut(c, place)
    if c.is_tall or chance.random() < (0.2 if guarded else 0.4):
        (r.sky_gardens if c.is_tall else chance.choice(DETAILS))(c)
    hollow = {"turn": c.one_of(0, 0, 45), "pitch": c.one_of(90, 70), "step": c.one_of(0, 1, 2)}
    reach = {"wing": c.wing, "storeys": c.one_of(2, 2, 3), "top": c.one_of(60, 100)}
    return [
        *c.moves,
        {"kind": m.HOLLOW, "wing": c.between(10, 14), **hollow},
        {"kind": m.REACH, **reach},
    ]


def one_more(block: Block, chance: Random) -> list[Move]:
    """Return the moves of one recipe, to add to a design."""
    c = Composer(block, chance)
    extras = list[Recipe]([r.sun_cut] * 3 * bool(len(block.suns)))
    extras += [lambda c: r.tower(c, 1, int(c.one_of(0, 1)), 100)] * 3 * block.may_add
    chance.choice((*PLANS, *SKYLINES, *DETAILS, r.valley, *extras))(c)
    return c.moves
