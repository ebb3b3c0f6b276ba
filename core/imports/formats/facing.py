"""Which faces of a file's buildings look inwards. Formats differ, and some files mix both ways."""

import numpy as np

from ...geometry.mesh import connected
from ...schema import Bools, Floats, Ints
from .parts import HOLE, Parts, following_in, shells_of


def looks_inwards(parts: Parts, corners: Ints, normals: Floats) -> Bools:
    """Tell for each ring whether to turn it, given each point's welded vertex and the normals."""
    count, shells = len(parts.sizes), shells_of(parts.roles == HOLE)
    # A hole that is written as it should be turns against its shell.
    is_askew = (parts.roles == HOLE) & ((normals * normals[shells]).sum(axis=1) > 0)
    ring_of = np.repeat(np.arange(count), parts.sizes)
    ends = corners[following_in(parts.sizes)]
    edges = np.minimum(corners, ends) * len(corners) + np.maximum(corners, ends)
    order = np.argsort(edges, kind="stable")
    firsts = np.flatnonzero(np.diff(edges[order], prepend=-1, append=-1))
    pairs = firsts[:-1][np.diff(firsts) == 2]
    one, other = ring_of[order[pairs]], ring_of[order[pairs + 1]]
    clash = (corners[order[pairs]] == corners[order[pairs + 1]]) ^ is_askew[one] ^ is_askew[other]
    is_turned, groups = np.zeros(count, bool), parts.owners
    if clash.any():
        is_mixed = np.isin(parts.owners, parts.owners[one[clash]])
        links = is_mixed[one]
        pieces, is_turned = _agreeing(count, shells[one[links]], shells[other[links]], clash[links])
        is_loose = np.isin(pieces, pieces[is_turned])
        groups = np.where(is_loose, parts.owners.max() + 1 + pieces, parts.owners)

    # Taken from a building's lowest level, the volume tells even where there is no floor.
    starts = parts.sizes.cumsum() - parts.sizes
    heights = np.add.reduceat(parts.points[:, 2], starts) / parts.sizes
    lowest = np.full(parts.owners.max() + 1, np.inf)
    np.minimum.at(lowest, parts.owners, heights)
    volumes = (heights - lowest[parts.owners]) * normals[:, 2] * (parts.roles != HOLE)
    is_turned ^= np.bincount(groups, np.where(is_turned, -volumes, volumes))[groups] < 0
    return is_turned[shells]


def _agreeing(count: int, one: Ints, other: Ints, clash: Bools) -> tuple[Ints, Bools]:
    """Return the piece that each face is in, and whether it must turn to agree with the first."""
    # Number 2n is face n as it is, and 2n + 1 is that face turned.
    here = np.concatenate([2 * one, 2 * one + 1])
    there = np.concatenate([2 * other + clash, 2 * other + ~clash])
    least = connected(2 * count, here, there)
    return least[::2] // 2, least[::2] % 2 == 1
