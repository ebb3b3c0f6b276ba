"""The one kernel that breeds and measures blocks, for a whole brood or a thread's share of it."""

from typing import NamedTuple

from ...jit import kernel
from ...schema import Array
from ..brood import Brood, claim, hand_in
from .access import Access
from .grammar import Grammar
from .layout import Frame, Layout
from .metrics import Listings, Surroundings, measure
from .moves import breed
from .placing import Workspace


class Task(NamedTuple):
    breeds: bool
    measures: bool
    groups: int  # of the metrics that can be spared
    thread: int


@kernel
def hatch(
    brood: Brood,
    task: Task,
    listings: Listings,
    draft: Array,
    work: Workspace,
    layout: Layout,
    grammar: Grammar,
    access: Access,
    frame: Frame,
    around: Surroundings,
) -> None:
    while True:
        rows = claim(brood, task.thread)
        if not rows[1]:
            return
        mutated = breed(brood, rows, draft, work, grammar, access) if task.breeds else 0
        if task.measures:
            measure(brood, rows, task.groups, listings, layout, grammar, access, frame, around)
        hand_in(brood, rows[1] - rows[0], mutated)
