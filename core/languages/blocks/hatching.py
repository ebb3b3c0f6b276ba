"""The one kernel that breeds and measures blocks, for a whole brood or a thread's share of it."""

from typing import NamedTuple

from ...jit import kernel
from ...schema import Array
from ..brood import Brood, await_rows, claim, hand_in, score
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


class Scratch(NamedTuple):
    """One thread's own."""

    draft: Array
    work: Workspace
    layout: Layout


@kernel
def hatch(
    brood: Brood,
    records: Array,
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
    """`records` are the brood's metrics, with a field for each."""
    while True:
        left, done, mutated = await_rows(brood.counters, len(records), task.thread), 0, 0
        if not left:
            return
        while left > 0:
            first, last, left = claim(brood, left, task.thread)
            rows, done = (first, last), done + last - first
            if task.breeds:
                mutated += breed(brood, rows, draft, work, grammar, access)
            if task.measures:
                genomes, shapes = brood.children, brood.shapes
                measure(
                    genomes,
                    records,
                    shapes,
                    rows,
                    task.groups,
                    listings,
                    layout,
                    grammar,
                    access,
                    frame,
                    around,
                )
            if task.breeds and task.measures:
                score(brood, rows)
        hand_in(brood, done, mutated)
