"""The envelope and the rest of the site, as the kernels see them."""

from typing import NamedTuple

from ...geometry.vectors import Vec
from ...schema import Floats, Ints
from .floors import Grid

MOST_SIDES = 48
MOST_POINTS = 12  # the strongest attractors, and repellers, that get a wing or a hollow
PAST = 1.5  # m: an attractor is reached within this, and a block with no boundary ends this far out
LEAST_CUT, MODULE = 5.5, 2.5  # m, at a grain of 1


class Frame(NamedTuple):
    """A Frame is what places and sizes are measured against."""

    low: Vec  # m: the box round the envelope, from its lowest floor
    high: Vec
    storey: float  # m
    grade: int  # the storeys that are below the highest ground
    grain: float  # 1, but for an envelope too small or too large for wings of the usual width
    wing: float  # m: the narrowest floor
    cantilever: float  # m
    lines: Floats  # (2, n) the x and the y on which square cuts end, padded with infinity


class Block(NamedTuple):
    frame: Frame
    grid: Grid
    allowed: Ints  # the floors of the envelope
    buried: Ints  # those that the ground takes
    sides: Floats  # (n, 3) the envelope's walls in plan: the outward normal, and its offset in m
    suns: Floats  # (n, 3) from east to west
    sunny: Floats  # (n, 2, 3) m: the box round each thing that is to keep its sun
    attractors: Floats  # (n, 4) the nearest place in the envelope, and the strength
    repellers: Floats  # (n, 4)
    may_add: bool
