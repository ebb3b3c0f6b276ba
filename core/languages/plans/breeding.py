"""Drawing, repairing and varying genomes, until each lays out as a plan."""

from ...kernels.jit import kernel, subroutine
from ...kernels.randomness import below, uniform
from ...schema import Genomes, Ints, Stream, Streams
from ..genes import conceive, mutate
from .decoding import lay_out
from .scratch import Work

_EASING = 300  # tries over which the mutation rate would rise to 1
MOST_TRIES = 20 * _EASING  # to find a valid genome
_CONCEPTIONS = 20
_WHOLE_HOUSE = 0.25  # the share of children in which any gene may change


@kernel
def make_valid(genomes: Genomes, most_tries: int, streams: Streams, work: Work) -> bool:
    """Mutate genomes in place until they are valid. Return False if one needs too many tries."""
    for n in range(len(genomes)):
        tries = 0
        while not lay_out(genomes[n], work, False):
            tries += 1
            if tries > most_tries:
                return False
            genomes[n, work.tables.first_box :] = 0
            mutate(genomes[n], work.tables.segments, min(0.03 + tries / _EASING, 0.5), streams[n])
    return True


@subroutine
def _some_segments(segments: Ints, storeys: int, stream: Stream) -> tuple[int, int]:
    """Return a range, mostly one storey's: a gain there seldom outweighs damage to the others."""
    if storeys == 1 or uniform(stream) < _WHOLE_HOUSE:
        return 0, len(segments)
    size = (len(segments) - 1) // storeys
    first = 1 + size * below(stream, storeys)
    return first, first + size


@kernel
def breed(
    mothers: Genomes,
    fathers: Genomes,
    children: Genomes,
    rates: tuple[float, float],
    streams: Streams,
    work: Work,
) -> int:
    """Fill `children` with valid genomes, and return the number of genes that mutated."""
    mutated, segments = 0, work.tables.segments
    for n in range(len(children)):
        for _ in range(_CONCEPTIONS):
            first, last = _some_segments(segments, len(work.tables.storeys), streams[n])
            varied = segments[first:last]
            touched = conceive(mothers[n], fathers[n], children[n], varied, rates, streams[n])
            if lay_out(children[n], work, False):
                mutated += touched
                break
        else:
            conceive(mothers[n], fathers[n], children[n], segments, (0.0, 0.0), streams[n])
    return mutated
