"""Drawing, repairing and varying genomes, until each lays out as a plan."""

from ...kernels.jit import kernel, subroutine
from ...kernels.randomness import below, uniform
from ...schema import Array
from ..genes import conceive, draw, mutate
from .brief_tables import BriefTables
from .decoding import lay_out
from .scratch import Plan, Work

_EASING = 300  # tries over which the mutation rate would rise to 1
MOST_TRIES = 20 * _EASING  # to find a valid genome
_CONCEPTIONS = 20
_WHOLE_HOUSE = 0.25  # the share of children in which any gene may change


@kernel
def make_valid(
    genomes: Array,
    are_given: bool,
    most_tries: int,
    segments: Array,
    streams: Array,
    tables: BriefTables,
    plan: Plan,
    work: Work,
) -> int:
    """Draw valid genomes, or mutate given ones until they are. Returns one that failed, or −1."""
    for n in range(len(genomes)):
        if not are_given:
            draw(genomes[n], segments, streams[n])
        tries = 0
        while not lay_out(genomes[n], tables, plan, work, False):
            tries += 1
            if tries > most_tries:
                return n
            mutate(genomes[n], segments, min(0.03 + tries / _EASING, 0.5), streams[n])
    return -1


@subroutine
def _some_segments(segments: Array, storeys: int, stream: Array) -> tuple[int, int]:
    """Mostly those of one storey: a gain there seldom outweighs chance damage to the others."""
    if storeys == 1 or uniform(stream) < _WHOLE_HOUSE:
        return 0, len(segments)
    size = (len(segments) - 1) // storeys
    first = 1 + size * below(stream, storeys)
    return first, first + size


@kernel
def breed(
    mothers: Array,
    fathers: Array,
    children: Array,
    segments: Array,
    rates: tuple[float, float],
    streams: Array,
    tables: BriefTables,
    plan: Plan,
    work: Work,
) -> int:
    mutated = 0
    for n in range(len(children)):
        for _ in range(_CONCEPTIONS):
            first, last = _some_segments(segments, len(tables.storeys), streams[n])
            varied = segments[first:last]
            touched = conceive(mothers[n], fathers[n], children[n], varied, rates, streams[n])
            if lay_out(children[n], tables, plan, work, False):
                mutated += touched
                break
        else:
            conceive(mothers[n], fathers[n], children[n], segments, (0.0, 0.0), streams[n])
    return mutated
