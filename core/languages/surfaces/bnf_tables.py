"""The BNF files, each a family of grammars, as tables for the kernels."""

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...schema import Array, Bools, Ints
from .notation import END_OF_LINE, as_tokens

WORD, NAME, COPY = range(3)
ARROW_WORD, END_WORD = range(2)  # the first two words of every family
MOST_LABELS = 3  # in one alternative
_FOLDER = Path(__file__).with_name("bnf")
_NAME = re.compile(r"<(\w+)(?::(\w))?>")


class Symbol(NamedTuple):
    kind: int
    number: int  # of the word or the name
    label: int = -1  # a COPY repeats what the NAME with its label became


class Bnf(NamedTuple):
    symbols: Ints  # (symbols, 3) each alternative's, end to end
    choices: Ints  # (choices, 2) ranges of symbols; an alternative is listed as often as it weighs
    menus: Ints  # (names, 2, 2) ranges of choices: all of a name's, and those for the depth limit
    nests: Bools  # (names,) whether it can hold itself, and so counts towards the depth
    tokens: Array  # (words,) of TOKEN
    successor: int  # the name with which a missing rule is made; the grammar itself is name 0
    depth_limit: int


class RuleFamily(NamedTuple):
    name: str
    words: list[str]
    bnf: Bnf


@cache
def rule_family(name: str, depth_limit: int) -> RuleFamily:
    definitions = _definitions(name)
    names, words = list(definitions), ["->", END_OF_LINE]
    menus: list[list[list[Symbol]]] = [[] for _ in names]

    def symbols_of(texts: Iterator[str], closer: str = "") -> list[Symbol]:
        symbols: list[Symbol] = []
        labels: list[str] = []
        for text in iter(lambda: next(texts, ""), closer):
            if text in "{(":
                # A repeat or an option is a name of its own: nothing, or the part and perhaps more.
                symbols.append(Symbol(NAME, len(menus)))
                menu: list[list[Symbol]] = [[]]
                menus.append(menu)
                part = symbols_of(texts, ")" if text == "(" else "}")
                menu.append(part + symbols[-1:] * (text == "{"))
            elif match := _NAME.fullmatch(text):
                kind = COPY if match[2] in labels else NAME
                labels += [match[2]] if match[2] and kind == NAME else []
                label = labels.index(match[2]) if match[2] else -1
                symbols.append(Symbol(kind, names.index(match[1]), label))
            elif text != "nothing":
                words.extend({text} - set(words))
                symbols.append(Symbol(WORD, words.index(text)))
        return symbols

    for number, definition in enumerate(definitions.values()):
        for alternative in definition.split(" | "):
            text, _, weight = alternative.partition(" *")
            menus[number] += [symbols_of(iter(text.split()))] * int(weight or 1)
    nests = [n < len(names) and n in _reached(menus, n) for n in range(len(menus))]
    tables = *_tables(menus, nests), np.array(nests), as_tokens(words)
    return RuleFamily(name, words, Bnf(*tables, names.index("Successor"), depth_limit))


def _definitions(name: str) -> dict[str, str]:
    text = re.sub(r"#.*", "", (_FOLDER / f"{name}.bnf").read_text(encoding="utf-8"))
    heading, *parts = re.split(r"<(\w+)> ::=", text)
    inherited = _definitions(heading.split()[1]) if heading.strip() else {}
    bodies = (" ".join(body.split()) for body in parts[1::2])
    return inherited | dict(zip(parts[::2], bodies, strict=True))


def _reached(menus: list[list[list[Symbol]]], start: int) -> set[int]:
    reached: set[int] = set()
    waiting = [start]
    while waiting:
        found = {s.number for each in menus[waiting.pop()] for s in each if s.kind == NAME}
        waiting += found - reached
        reached |= found
    return reached


def _tables(menus: list[list[list[Symbol]]], nests: list[bool]) -> tuple[Ints, Ints, Ints]:
    symbols: list[Symbol] = []
    choices: list[tuple[int, int]] = []
    ranges = []
    for menu, is_nesting in zip(menus, nests, strict=True):
        ending = [one for one in menu if not any(s.kind == NAME and nests[s.number] for s in one)]
        for alternatives in (menu, ending if is_nesting else menu):
            ranges.append((len(choices), len(choices) + len(alternatives)))
            for alternative in alternatives:
                choices.append((len(symbols), len(symbols) + len(alternative)))
                symbols += alternative
    menu_table = np.array(ranges, np.int64).reshape(-1, 2, 2)
    return np.array(symbols, np.int64), np.array(choices, np.int64), menu_table
