"""Tools: convex volumes, each of which is cut from a design or added to it.

A point belongs to the design unless the last tool that holds it is a cut.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...kernels.jit import subroutine
from ...schema import Bools, Floats, Ints

ENVELOPE = -1  # the owner of the tools that cut away what is outside the envelope
MOST_STEPS = 10
_TREAD = 2.5  # m: the shallowest terrace
_MOST_DRAFTED = 80
TOOLS, PLANES, DRAFTED, OWNER = range(4)


class Tools(NamedTuple):
    planes: Floats  # (planes, 4) a unit normal that points out of its tool, and its offset in m
    owners: Ints  # (planes,) the number of each one's move
    starts: Ints  # (tools + 1,) where each tool's planes begin
    are_added: Bools  # (tools,)
    draft: Floats  # (planes, 4) of the tool in hand
    used: Ints  # (4,) how many TOOLS, PLANES and DRAFTED planes there are, and the OWNER in hand


def blank_tools(tools: int, planes: int) -> Tools:
    return Tools(
        np.empty((planes, 4)),
        np.empty(planes, np.int64),
        np.zeros(tools + 1, np.int64),
        np.zeros(tools, np.bool_),
        np.empty((_MOST_DRAFTED, 4)),
        np.zeros(4, np.int64),
    )


def cuts_of(volumes: Sequence[Floats]) -> Tools:
    """Return the envelope's own tools, given the planes (n, 4) of each."""
    planes = np.concatenate([np.empty((0, 4)), *volumes])
    tools = blank_tools(len(volumes), len(planes))
    tools.planes[:], tools.owners[:] = planes, ENVELOPE
    tools.starts[1:] = np.cumsum([len(volume) for volume in volumes])
    tools.used[:DRAFTED] = len(volumes), len(planes)
    return tools


@subroutine
def draft_plane(tools: Tools, x: float, y: float, z: float, offset: float) -> None:
    """Bound the tool in hand to where (x, y, z) · point is at most the offset."""
    size, plane = math.sqrt(x * x + y * y + z * z), tools.draft[tools.used[DRAFTED]]
    plane[0], plane[1], plane[2], plane[3] = x / size, y / size, z / size, offset / size
    tools.used[DRAFTED] += 1


@subroutine
def _put_plane(tools: Tools, x: float, y: float, z: float, offset: float, owner: int) -> None:
    plane = tools.planes[tools.used[PLANES]]
    plane[0], plane[1], plane[2], plane[3] = x, y, z, offset
    tools.owners[tools.used[PLANES]] = owner
    tools.used[PLANES] += 1


@subroutine
def _close(tools: Tools, is_added: bool) -> None:
    tools.are_added[tools.used[TOOLS]] = is_added
    tools.used[TOOLS] += 1
    tools.starts[tools.used[TOOLS]] = tools.used[PLANES]


@subroutine
def end_tool(tools: Tools, floor: float, is_added: bool) -> None:
    """Make a tool of the draft, from the level of a floor upwards."""
    draft, owner = tools.draft, tools.used[OWNER]
    _put_plane(tools, 0.0, 0.0, -1.0, -floor, owner)
    for n in range(tools.used[DRAFTED]):
        _put_plane(tools, draft[n, 0], draft[n, 1], draft[n, 2], draft[n, 3], owner)
    tools.used[DRAFTED] = 0
    _close(tools, is_added)


@subroutine
def end_cut(tools: Tools, floor: float, top: float, storey: float, step: float) -> None:
    """Make a cut of a draft that is open to the sky: smooth, or in terraces under its slopes."""
    draft, owner, lean = tools.draft, tools.used[OWNER], 0.0
    for n in range(tools.used[DRAFTED]):
        lean = max(lean, -draft[n, 2])
    if step == 0 or lean < 1e-6:
        end_tool(tools, floor, False)
        return
    least = max(_TREAD * math.sqrt(1 - lean * lean) / lean, (top - floor) / MOST_STEPS)
    rise = storey * max(step, float(math.ceil(least / storey - 1e-9)))
    while floor < top - 1e-6:
        _put_plane(tools, 0.0, 0.0, -1.0, -floor, owner)
        floor += rise
        for n in range(tools.used[DRAFTED]):
            size = math.sqrt(draft[n, 0] ** 2 + draft[n, 1] ** 2)
            offset = draft[n, 3] - draft[n, 2] * min(floor, top)
            _put_plane(tools, draft[n, 0] / size, draft[n, 1] / size, 0.0, offset / size, owner)
        _close(tools, False)
    tools.used[DRAFTED] = 0


@subroutine
def keep_first(tools: Tools, count: int) -> None:
    tools.used[TOOLS], tools.used[PLANES], tools.used[DRAFTED] = count, tools.starts[count], 0


@subroutine
def append_cuts(tools: Tools, source: Tools, count: int) -> None:
    """Cut again with the first `count` tools of the source."""
    planes = source.planes
    for tool in range(count):
        for n in range(source.starts[tool], source.starts[tool + 1]):
            _put_plane(
                tools, planes[n, 0], planes[n, 1], planes[n, 2], planes[n, 3], source.owners[n]
            )
        _close(tools, False)


@subroutine
def height_over(planes: Floats, n: int, x: float, y: float, z: float) -> float:
    """Return how far a point is outside plane n, in metres."""
    return float(planes[n, 0] * x + planes[n, 1] * y + planes[n, 2] * z - planes[n, 3])


@subroutine
def is_solid_at(tools: Tools, x: float, y: float, z: float) -> bool:
    for tool in range(tools.used[TOOLS] - 1, -1, -1):
        is_within = True
        for n in range(tools.starts[tool], tools.starts[tool + 1]):
            is_within = is_within and height_over(tools.planes, n, x, y, z) <= 0
        if is_within:
            return bool(tools.are_added[tool])
    return True
