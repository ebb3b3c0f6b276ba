"""The one kernel that breeds and measures blocks, for a whole batch or a thread's share of it."""

from typing import NamedTuple

from ...kernels.jit import kernel
from ...schema import Array
from ..batch import Batch, await_rows, claim, hand_in, score
from .breeding import breed
from .entrances import Access
from .frame import Frame
from .layout import Layout
from .metrics import Listings, Surroundings, measure
from .placing import Workspace
from .rule_tables import Grammar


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
def work_on_batch(
    batch: Batch,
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
    """`records` are the batch's metrics, with a field for each."""
    while True:
        left, done, mutated = await_rows(batch.counters, len(records), task.thread), 0, 0
        if not left:
            return
        while left > 0:
            first, last, left = claim(batch, left, task.thread)
            rows, done = (first, last), done + last - first
            if task.breeds:
                mutated += breed(batch, rows, draft, work, grammar, access)
            if task.measures:
                genomes, shapes = batch.children, batch.shapes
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
                score(batch, rows)
        hand_in(batch, done, mutated)
