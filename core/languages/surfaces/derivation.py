"""Grammatical evolution: each gene chooses among a name's alternatives, by its remainder."""

from typing import NamedTuple

import numpy as np

from ...kernels.jit import subroutine
from ...schema import Array
from .bnf_tables import COPY, MOST_LABELS, WORD, Bnf
from .notation import ARROW, EDGE, END, LESS, WEIGHT

GENES = 256
# A gene's alternative, with its copies, has fewer than 60 words; the zeros after the last add few.
MOST_WORDS = 64 * GENES

_NODE = np.dtype([(name, "i8") for name in ("name", "depth", "first", "last")])
_FRAME = np.dtype(
    [(name, "i8") for name in ("name", "depth", "first_gene", "symbol", "end")]
    + [("spans", "i8", (MOST_LABELS, 2))]
)
_COUNTS = np.dtype([(name, "i8") for name in ("words", "genes", "nodes")])


class Derivation(NamedTuple):
    counts: Array  # one record
    words: Array
    genes: Array  # those that were read, each cut down to its remainder
    nodes: Array  # each name that read genes, and which
    frames: Array


def blank_derivation() -> Derivation:
    return Derivation(
        np.empty(1, _COUNTS),
        np.empty(MOST_WORDS, np.int64),
        np.empty(GENES, np.uint16),
        np.empty(8 * GENES, _NODE),
        np.empty(4 * GENES, _FRAME),
    )


@subroutine
def expand(bnf: Bnf, name: int, depth: int, limit: int, genome: Array, out: Derivation) -> None:
    """Write out a name, reading on from the genes that have been read."""
    counts, top = out.counts[0], -1
    while name >= 0 or top >= 0:
        if name >= 0:
            top += 1
            frame, menu = out.frames[top], int(depth >= limit)
            frame.name, frame.depth, frame.first_gene = name, depth, counts.genes
            choice, options = bnf.menus[name, menu, 0], bnf.menus[name, menu, 1]
            if options - choice > 1 and counts.genes < GENES:
                out.genes[counts.genes] = genome[counts.genes] % (options - choice)
                choice += out.genes[counts.genes]
                counts.genes += 1
            frame.symbol, frame.end, name = bnf.choices[choice, 0], bnf.choices[choice, 1], -1
        frame = out.frames[top]
        if frame.symbol == frame.end:
            if counts.genes > frame.first_gene:
                node = out.nodes[counts.nodes]
                node.name, node.depth = frame.name, frame.depth
                node.first, node.last = frame.first_gene, counts.genes
                counts.nodes += 1
            top -= 1
            if top >= 0 and bnf.symbols[out.frames[top].symbol - 1, 2] >= 0:
                out.frames[top].spans[bnf.symbols[out.frames[top].symbol - 1, 2], 1] = counts.words
            continue
        kind, number, label = bnf.symbols[frame.symbol]
        frame.symbol += 1
        if kind == WORD:
            out.words[counts.words] = number
            counts.words += 1
        elif kind == COPY:
            for place in range(frame.spans[label, 0], frame.spans[label, 1]):
                out.words[counts.words] = out.words[place]
                counts.words += 1
        else:
            if label >= 0:
                frame.spans[label, 0] = counts.words
            name, depth = number, frame.depth + bnf.nests[frame.name]


@subroutine
def derive(bnf: Bnf, limit: int, genome: Array, out: Derivation) -> None:
    """A whole grammar, repaired so that every type of edge has had its chance of a rule."""
    counts, words, tokens = out.counts[0], out.words, bnf.tokens
    counts.words = counts.genes = counts.nodes = 0
    expand(bnf, 0, 0, limit, genome, out)
    served, place = _drop_repeats(out, tokens), 0
    while place < counts.words:
        token = tokens[words[place]]
        if token.kind == EDGE and not served >> token.type & 1:
            served |= 1 << token.type
            line = counts.words
            words[line], words[line + 1], counts.words = words[place], bnf.arrow, line + 2
            expand(bnf, bnf.successor, 0, limit, genome, out)
            words[counts.words] = bnf.end_of_line
            is_idle = counts.words == line + 3 and words[line + 2] == words[line]
            counts.words = line if is_idle else counts.words + 1
        place += 1


@subroutine
def _drop_repeats(out: Derivation, tokens: Array) -> int:
    """Without a weight, a second rule for a predecessor would bring chance in by accident.

    Returns a bit for each type that has a rule.
    """
    words, served, kept, start, arrow, is_weighted = out.words, 0, 0, 0, 0, False
    for end in range(out.counts[0].words):
        kind = tokens[words[end]].kind
        arrow, is_weighted = end if kind == ARROW else arrow, is_weighted or kind == WEIGHT
        if kind != END:
            continue
        is_repeat = False
        if arrow > start:
            subject = start + 2 if tokens[words[start + 1]].kind == LESS else start
            served |= 1 << tokens[words[subject]].type
            for line in range(1, 0 if is_weighted else kept):
                is_same = tokens[words[line - 1]].kind == END
                for n in range(arrow - start + 1 if is_same else 0):
                    is_same = is_same and words[line + n] == words[start + n]
                is_repeat |= is_same
        for place in range(start, start if is_repeat else end + 1):
            words[kept], kept = words[place], kept + 1
        start, is_weighted = end + 1, False
    out.counts[0].words = kept
    return served
