"""The one kernel that breeds and measures blocks, for a whole batch or a thread's share of it."""

from typing import NamedTuple

from ...kernels.jit import kernel
from ...schema import Array, Ints
from ..batch import Batch, await_rows, claim, hand_in, score
from .breeding import breed
from .brief_tables import BriefTables
from .layout import Layout
from .metrics import Surroundings, Task, measure
from .placing import Workspace


class Scratch(NamedTuple):
    """It holds one thread's arrays."""

    draft: Ints
    work: Workspace
    layout: Layout


@kernel
def work_on_batch(
    batch: Batch,
    records: Array,
    task: Task,
    scratch: Scratch,
    tables: BriefTables,
    around: Surroundings,
) -> None:
    """Breed and measure rows of a batch until none is left. `records` views its metrics by key."""
    while True:
        left, done, mutated = await_rows(batch.counters, len(records), task.thread), 0, 0
        if not left:
            return
        while left > 0:
            first, last, left = claim(batch, left, task.thread)
            rows, done = (first, last), done + last - first
            if task.breeds:
                mutated += breed(batch, rows, scratch.draft, scratch.work)
            if task.measures:
                measure(batch, records, rows, task, scratch.layout, tables, around)
            if task.breeds and task.measures:
                score(batch, rows)
        hand_in(batch, done, mutated)
