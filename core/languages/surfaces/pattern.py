"""A grown net as a pattern of cells, ready to be laid out within any outline."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ...schema import Bools, Floats, Ints
from .force_density import Graph, at_rest, graph_of
from .net import OUTSIDE, Net
from .outline import rim_of

_SQUARE = np.array([-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j])


@dataclass(frozen=True, eq=False)
class Pattern:
    net: Net  # grown from a polygon of radius 1, and never changed
    graph: Graph
    rim: Ints  # its vertices, anticlockwise
    steps: int  # of growth
    _plans: dict[tuple[int, int], Floats] = field(default_factory=dict)

    @classmethod
    def of(cls, grown: Net, steps: int) -> "Pattern":
        vertices, edges, faces = (grown.counts[0][key] for key in ("vertices", "edges", "faces"))
        sizes = 1, vertices, vertices, 2 * edges, edges, faces, faces
        net = Net(*(array[:size].copy() for array, size in zip(grown, sizes, strict=True)))
        outside = np.flatnonzero(net.halves["face"] == OUTSIDE)
        origins = net.halves["origin"]
        onward = dict(zip(origins[outside ^ 1].tolist(), origins[outside].tolist(), strict=True))
        rim = [min(onward)]
        while len(rim) < len(onward):
            rim.append(onward[rim[-1]])
        graph = graph_of(origins.reshape(-1, 2).copy(), net.halves, net.vertices, rim[0])
        return cls(net, graph, np.array(rim), steps)

    @property
    def effort(self) -> int:
        """It is about how many products one solution of its equations takes."""
        return int((self.graph.widths**2).sum()) // 2

    @cached_property
    def is_rim(self) -> Bools:
        return np.isin(np.arange(len(self.net.points)), self.rim)

    @cached_property
    def is_rim_edge(self) -> Bools:
        return (self.net.halves["face"].reshape(-1, 2) == OUTSIDE).any(axis=1)

    @cached_property
    def own_corners(self) -> Ints:
        """They are the places on the rim of the axiom's corners."""
        return np.flatnonzero(self.net.vertices["is_seed"][self.rim])

    @cached_property
    def grid(self) -> Floats:
        """It is the pattern laid out in a square from −1 to 1, (vertices, 2)."""
        corners = self.corners(4)
        return self.laid_within(self.along(corners, _SQUARE[: len(corners)]))

    @cached_property
    def cells_across(self) -> tuple[int, int]:
        """They are the edges along the first two sides of that square."""
        first, second = np.diff(self.corners(4)[:3]).tolist()
        return first, second

    def is_as_tidy_as(self, other: "Pattern") -> bool:
        """Tell whether it has about as many cells, and no greater share of odd ones."""
        is_alike = 0.85 <= len(self.net.faces) / len(other.net.faces) <= 1.2
        return is_alike and self._odd_share <= other._odd_share

    @cached_property
    def _odd_share(self) -> float:
        """It is the share of its cells that have other than four corners."""
        faces = self.net.halves["face"]
        return float((np.bincount(faces[faces != OUTSIDE]) != 4).mean())

    def corners(self, count: int) -> Ints:
        """Return places on the rim for so many corners, or for as many as it has room for."""
        own, size = self.own_corners, len(self.rim)
        if len(own) == count and own[0] == 0:
            return own
        count = min(count, size)
        return (np.arange(count) * size + count // 2) // count

    def along(self, corners: Ints, values: Floats) -> Floats:
        """Return a value for each vertex of the rim, which runs evenly between the corners'."""
        size = len(self.rim)
        return np.interp(np.arange(size), np.append(corners, size), np.append(values, values[0]))

    def plan(self, corners: int, bulge: float) -> Floats:
        """Return the plan (vertices, 2) of a polygon that is rounded by 1, or scalloped by −1."""
        ends = (corners, 0), (corners, 1 if bulge > 0 else -1)
        for count, end in ends:
            if (count, end) not in self._plans:
                rim = rim_of(self.corners(count), len(self.rim), float(end))
                self._plans[count, end] = self.laid_within(rim)
        # A plan is linear in its rim, so three solutions serve every bulge.
        return self._plans[ends[0]] * (1 - abs(bulge)) + self._plans[ends[1]] * abs(bulge)

    def laid_within(self, rim: Floats) -> Floats:
        """Return the plan (vertices, 2) for a rim of complex numbers.

        Each vertex lies amid its neighbours, so by Tutte's theorem a convex rim folds no cell.
        """
        given = np.zeros((len(self.net.points), 2))
        given[self.rim, 0], given[self.rim, 1] = rim.real, rim.imag
        return at_rest(self.graph, np.ones(len(self.net.edges)), self.is_rim, given)
