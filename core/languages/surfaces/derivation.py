"""Grammatical evolution: each gene chooses among a name's alternatives, by its remainder."""

from typing import NamedTuple

import numpy as np

from ...kernels.jit import subroutine
from ...schema import Array, Genome, Ints
from .bnf_tables import ARROW_WORD, COPY, END_WORD, MOST_LABELS, WORD, Bnf
from .net import record
from .notation import ARROW, EDGE, END, LESS, WEIGHT

GENES = 256
# A gene's alternative, with its copies, has fewer than 60 words; the zeros after the last add few.
MOST_WORDS = 64 * GENES

_NODE, _COUNTS = record("name depth first last"), record("words genes nodes")
_SPANS = ("spans", "i8", (MOST_LABELS, 2))  # the words that each label stands for
_STACK_ENTRY = np.dtype([*record("name depth first_gene symbol end").descr, _SPANS])


class Derivation(NamedTuple):
    counts: Array  # one record
    words: Ints  # (MOST_WORDS,) their numbers in the rule family
    genes: Genome  # those that were read, each cut down to its remainder
    nodes: Array  # each name that read genes, and which
    stack: Array  # the names that are being written out


def blank_derivation() -> Derivation:
    return Derivation(
        np.empty(1, _COUNTS),
        np.empty(MOST_WORDS, np.int64),
        np.empty(GENES, np.uint16),
        np.empty(8 * GENES, _NODE),
        np.empty(4 * GENES, _STACK_ENTRY),
    )


@subroutine
def expand(bnf: Bnf, name: int, depth: int, genome: Genome, out: Derivation) -> None:
    """Write out a name, reading on from the genes that have been read."""
    counts, top = out.counts[0], -1
    while name >= 0 or top >= 0:
        if name >= 0:
            top += 1
            entry, menu = out.stack[top], int(depth >= bnf.depth_limit)
            entry.name, entry.depth, entry.first_gene = name, depth, counts.genes
            choice, options = bnf.menus[name, menu, 0], bnf.menus[name, menu, 1]
            if options - choice > 1 and counts.genes < GENES:
                out.genes[counts.genes] = genome[counts.genes] % (options - choice)
                choice += out.genes[counts.genes]
                counts.genes += 1
            entry.symbol, entry.end, name = bnf.choices[choice, 0], bnf.choices[choice, 1], -1
        entry = out.stack[top]
        if entry.symbol == entry.end:
            if counts.genes > entry.first_gene:
                node = out.nodes[counts.nodes]
                node.name, node.depth = entry.name, entry.depth
                node.first, node.last = entry.first_gene, counts.genes
                counts.nodes += 1
            top -= 1
            if top >= 0 and bnf.symbols[out.stack[top].symbol - 1, 2] >= 0:
                out.stack[top].spans[bnf.symbols[out.stack[top].symbol - 1, 2], 1] = counts.words
            continue
        kind, number, label = bnf.symbols[entry.symbol]
        entry.symbol += 1
        if kind == WORD:
            out.words[counts.words] = number
            counts.words += 1
        elif kind == COPY:
            for place in range(entry.spans[label, 0], entry.spans[label, 1]):
                out.words[counts.words] = out.words[place]
                counts.words += 1
        else:
            if label >= 0:
                entry.spans[label, 0] = counts.words
            name, depth = number, entry.depth + bnf.nests[entry.name]


@subroutine
def derive(bnf: Bnf, genome: Genome, out: Derivation) -> None:
    """Write out a grammar, repaired so that every type of edge has had its chance of a rule."""
    counts, words, tokens = out.counts[0], out.words, bnf.tokens
    counts.words = counts.genes = counts.nodes = 0
    expand(bnf, 0, 0, genome, out)
    served, place = _drop_repeats(out, tokens), 0
    while place < counts.words:
        token = tokens[words[place]]
        if token.kind == EDGE and not served >> token.type & 1:
            served |= 1 << token.type
            line = counts.words
            words[line], words[line + 1], counts.words = words[place], ARROW_WORD, line + 2
            expand(bnf, bnf.successor, 0, genome, out)
            words[counts.words] = END_WORD
            is_idle = counts.words == line + 3 and words[line + 2] == words[line]
            counts.words = line if is_idle else counts.words + 1
        place += 1


@subroutine
def _drop_repeats(out: Derivation, tokens: Array) -> int:
    """Drop repeated rules, and return a bit for each type that has a rule.

    Without a weight, a second rule for a predecessor would bring chance in by accident.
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
