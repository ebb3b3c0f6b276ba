"""From a grammar back to a genome, as GENR8's regn8 does: by parsing it with the BNF."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import groupby

import numpy as np

from ...errors import UserError
from ...schema import Genome
from ...text.words import Word
from .bnf_tables import COPY, WORD, RuleFamily
from .derivation import GENES
from .notation import END_OF_LINE, parse, parse_shape
from .shape_genes import GRAMMAR_GENES, with_shapes

_Genes = tuple[int, ...]
_MOST_WORDS = 1000


def genome_for_text(text: str, family: RuleFamily) -> Genome:
    """Return the genome of a grammar and of any shape that it has, or raise UserError."""
    genome, shape = genome_for(parse(text), family), parse_shape(text)
    if shape is None:
        return genome
    if genome[GRAMMAR_GENES:].any():
        raise UserError(f"With a shape, a grammar must fit {GRAMMAR_GENES} genes: shorten it.")
    return with_shapes(genome, shape)


def genome_for(words: Sequence[Word], family: RuleFamily) -> Genome:
    """Return a grammar's genome. Raise UserError at the first part that the BNF cannot express."""
    subject = f"the {family.name} BNF"
    too_long = UserError(f"The grammar is too long for a genome of {GENES} genes: shorten it.")
    if len(words) > _MOST_WORDS:
        raise too_long
    texts = [word.text for word in words]
    parser = _Parser(texts, family)
    try:
        genes = parser.parses(0, 0, 0).get(len(words))
    except RecursionError as error:
        raise too_long from error
    if genes is None:
        place = min(parser.furthest, len(words) - 1)
        found = _named(texts[place]) if parser.furthest < len(words) else "the end of the grammar"
        allowed = ", ".join(map(_named, sorted(parser.expected)))
        raise words[place].fault(f"{subject} cannot express {found} here; it allows {allowed}.")
    served: list[list[str]] = []
    for is_end, grouped in groupby(words, lambda word: word.text == END_OF_LINE):
        first, *_ = line = list(grouped)
        line_texts = [word.text for word in line]
        if not is_end and "->" in line_texts:
            predecessor = line_texts[: line_texts.index("->")]
            if predecessor in served and "Weight" not in line_texts:
                raise first.fault(f"{subject} cannot express a second successor with no Weight.")
            served.append(predecessor)
    # Repair would give a type with no rule a random one, unless the genes say that it stays.
    subjects = {rule[2] if "<" in rule else rule[0] for rule in served}
    for idle in dict.fromkeys(t for t in texts if t.startswith("Edge") and t not in subjects):
        stay = _Parser([idle], family).parses(family.bnf.successor, 0, 0).get(1)
        if stay is None:
            raise words[texts.index(idle)].fault(f"{subject} needs a rule for {idle}.")
        genes += stay
    if len(genes) > GENES:
        raise too_long
    return np.pad(np.array(genes, np.uint16), (0, GENES - len(genes)))


def _named(text: str) -> str:
    return "the end of the line" if text == END_OF_LINE else f"'{text}'"


class _Parser:
    def __init__(self, texts: list[str], family: RuleFamily) -> None:
        self._texts, self._words, self._limit = texts, family.words, family.bnf.depth_limit
        bnf = family.bnf
        self._symbols, self._choices = bnf.symbols.tolist(), bnf.choices.tolist()
        self._menus, self._nests = bnf.menus.tolist(), bnf.nests.tolist()
        self.furthest = 0
        self.expected: set[str] = set()
        self.parses = cache(self._parses)

    def _parses(self, name: int, place: int, depth: int) -> dict[int, _Genes]:
        """Map each place where a name that starts here can end to the fewest genes for it."""
        menu = [
            self._symbols[start:end]
            for start, end in self._choices[slice(*self._menus[name][depth >= self._limit])]
        ]
        found: dict[int, _Genes] = {}
        for gene, symbols in enumerate(menu):
            if menu.index(symbols) == gene:
                own = (gene,) * (len(menu) > 1)
                for end, genes in self._follow(symbols, place, depth + self._nests[name], {}):
                    if end not in found or len(own + genes) < len(found[end]):
                        found[end] = own + genes
        return found

    def _follow(
        self, symbols: list[list[int]], place: int, depth: int, labelled: dict[int, list[str]]
    ) -> Iterator[tuple[int, _Genes]]:
        if not symbols:
            yield place, ()
            return
        kind, number, label = symbols[0]
        if kind in (WORD, COPY):
            wanted = labelled[label] if kind == COPY else [self._words[number]]
            if all(self._has(place + n, text) for n, text in enumerate(wanted)):
                yield from self._follow(symbols[1:], place + len(wanted), depth, labelled)
            return
        for middle, genes in self.parses(number, place, depth).items():
            known = {**labelled, label: self._texts[place:middle]}
            for end, more in self._follow(symbols[1:], middle, depth, known):
                yield end, genes + more

    def _has(self, place: int, text: str) -> bool:
        if self._texts[place : place + 1] == [text]:
            return True
        if place > self.furthest:
            self.furthest, self.expected = place, set()
        if place == self.furthest:
            self.expected.add(text)
        return False
