"""Grammar files: from text to checked words, and from words to text or to a kernel's tokens.

Words are in one order, however the file was laid out: the settings, the axiom, then a line for each
successor. Every line ends with ";".
"""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby

import numpy as np

from ...errors import clipped
from ...limits import GRAMMAR_WORDS
from ...schema import Array, Ints
from ...text.numerals import USE_POINTS
from ...text.words import START, Word, statements
from .shape_genes import SHAPE_GENES, read_lines

END_OF_LINE = ";"
_TURNS = ("+", "-", "&", "^", "/", "\\")
_SETTINGS = ("Angle", "Pitch", "Sync", "Symmetric", "BranchAngle")
_MARKS = ("~", "[", "]", "<", ">", "=", "->", END_OF_LINE)
_SYMBOLS = (*_TURNS, *_MARKS, "If", "i", "Weight", *_SETTINGS)  # in the order of the kinds below
LEFT, RIGHT, DOWN, UPWARD, ROLL_LEFT, ROLL_RIGHT, REVERSE, PUSH, POP = range(9)
LESS, MORE, EQUAL, ARROW, END, IF, COUNTER, WEIGHT = range(9, 17)
ANGLE, PITCH, SYNC, SYMMETRIC, BRANCH_ANGLE, EDGE, NUMBER = range(17, 24)

# An edge's counter is `value`, added to the predecessor's if it is relative.
ANY_COUNTER, FIXED, RELATIVE = range(3)
TOKEN = np.dtype([("kind", "i8"), ("type", "i8"), ("counter", "i8"), ("value", "f8")])

_AN_AXIOM = "Edge0 + Edge0 + Edge0"
_RANGES = {"Angle": (-360, 360), "Pitch": (-360, 360), "BranchAngle": (0, 180), "Weight": (0, 1e6)}
_EDGE = re.compile(
    r"edge([0-9]{0,4}|[xyz])(?:_(?:(i)([+-][0-9]{1,6})?|([0-9]{1,6})))?", re.I | re.A
)
_NUMBER = re.compile(r"-?(?:[0-9]+\.?[0-9]*|\.[0-9]+)")
_WORD = r"->|-?[0-9.][\w.,]*|\w+_[iI][+-][0-9]+|\w+"
_SPELLINGS = {symbol.lower(): symbol for symbol in _SYMBOLS if symbol != END_OF_LINE}


def parse_shape(text: str) -> Ints | None:
    """Return the genes that a grammar's lines give its shape, if it has any such lines."""
    return read_lines(list(filter(_is_of_shape, statements(text, _WORD, GRAMMAR_WORDS))))


def parse(text: str) -> list[Word]:
    """Check a grammar, and return its words but for those of its shape."""
    shape: list[list[Word]] = []
    settings: dict[str, list[Word]] = {}
    rules: list[list[Word]] = []  # the axiom, and then the rules
    for written in statements(text, _WORD, GRAMMAR_WORDS):
        if _is_of_shape(written):
            shape.append(written)
            continue
        line = list(map(_normalised, written))
        cut = next((n for n, word in enumerate(line) if word.text in _SETTINGS), len(line))
        _read_settings(line[cut:], settings)
        if cut:
            rules.append(line[:cut])
    read_lines(shape)
    if not rules:
        raise START.fault(f"the grammar is empty: begin with an axiom, such as {_AN_AXIOM}.")
    lines = [_axiom(rules[0])]
    predecessor: list[Word] = []
    count = len(lines[0])
    for statement in rules[1:]:
        arrow = next((n for n, word in enumerate(statement) if word.text == "->"), None)
        if arrow is None:
            raise statement[0].fault("a rule needs an arrow, as in Edge0 -> Edge0 Edge1.")
        if arrow or not predecessor:
            predecessor = _predecessor(statement[: arrow + 1])
        for successor in _successors(statement[arrow:]):
            lines.append(predecessor + successor)
            # Written out, each successor repeats its predecessor.
            if (count := count + len(lines[-1])) > GRAMMAR_WORDS.most:
                raise successor[0].fault(GRAMMAR_WORDS.passed_by("written out, it"))
    if "Angle" not in settings:
        raise rules[-1][-1].then("").fault("the grammar ends with no line such as Angle 90.")
    lines[:0] = [settings[name] for name in _SETTINGS if name in settings]
    return [word for line in lines for word in (*line, line[-1].then(END_OF_LINE))]


def as_text(words: Iterable[str]) -> str:
    runs = groupby(words, lambda word: word == END_OF_LINE)
    lines = [list(line) for is_end, line in runs if not is_end]
    return "".join(" ".join(line) + "\n" for line in sorted(lines, key=lambda x: x[0] in _SETTINGS))


def as_tokens(words: Sequence[str]) -> Array:
    return np.array([_token(word) for word in words], TOKEN)


def _token(word: str) -> tuple[int, int, int, float]:
    if word in _SYMBOLS:
        return _SYMBOLS.index(word), 0, 0, 0
    if not (edge := _EDGE.fullmatch(word)):
        return NUMBER, 0, 0, float(word)
    name, is_relative, offset, fixed = edge.groups()
    counter = RELATIVE if is_relative else FIXED if fixed else ANY_COUNTER
    edge_type = 10_000 + ord(name) if name.isalpha() else int(name)
    return EDGE, edge_type, counter, int(offset or fixed or 0)


def _normalised(word: Word) -> Word:
    if edge := _EDGE.fullmatch(word.text):
        name = edge[1].upper() if edge[1].isalpha() else int(edge[1] or 0)
        return word._replace(text=f"Edge{name}{word.text[edge.end(1) :].lower()}")
    if _NUMBER.fullmatch(word.text):
        return word._replace(text=np.format_float_positional(float(word.text), 10, trim="-"))
    if word.text.lower() not in _SPELLINGS:
        cure = "edges are written like Edge0, and turns are + - & ^ / \\"
        if re.fullmatch(r"-?[0-9]+,[0-9]+", word.text):
            cure = USE_POINTS
        raise word.fault(f"'{clipped(word.text)}' is not a word of the grammar: {cure}.")
    return word._replace(text=_SPELLINGS[word.text.lower()])


def _is_of_shape(line: list[Word]) -> bool:
    return line[0].text.lower() in SHAPE_GENES


def _is_edge(word: Word) -> bool:
    return word.text.startswith("Edge")


def _number_after(words: list[Word], place: int, low: float, high: float) -> Word:
    word = words[place + 1] if place + 1 < len(words) else words[place].then("")
    if not (re.match(r"-?[0-9]", word.text) and low <= float(word.text) <= high):
        raise word.fault(f"{words[place].text} needs a number from {low:,.0f} to {high:,.0f}.")
    return word


def _read_settings(words: list[Word], settings: dict[str, list[Word]]) -> None:
    while words:
        name = words[0]
        if name.text not in _SETTINGS:
            raise name.fault(f"'{name.text}' does not belong here: start a new line for it.")
        if name.text in settings:
            raise name.fault(f"{name.text} is given twice: keep one.")
        value = [_number_after(words, 0, *_RANGES[name.text])] if name.text in _RANGES else []
        settings[name.text], words = [name, *value], words[1 + len(value) :]


def _axiom(words: list[Word]) -> list[Word]:
    for word in sorted(words, key=lambda word: word.text != "->"):
        if word.text == "->":
            raise word.fault(f"the first line must be the axiom, such as {_AN_AXIOM}.")
        if not (_is_edge(word) or word.text in (*_TURNS, "~")):
            raise word.fault(f"an axiom holds only edges, turns and ~, not '{word.text}'.")
    if sum(map(_is_edge, words)) < 3:
        raise words[0].fault("the axiom needs three edges or more, to make a polygon.")
    return words


def _predecessor(words: list[Word]) -> list[Word]:
    """Check a predecessor with its arrow, and return both."""
    shape = "".join("E" if _is_edge(word) else word.text[0] for word in words[:-1])
    if not re.fullmatch("(E<)?E+(>E)?", shape):
        fine = re.match("(E<E+(>E?)?|E<|E+(>E?)?)?", shape)
        raise words[fine.end() if fine else 0].fault(
            "before the arrow come one or more edges, with an optional context: "
            "Edge1 < Edge0 > Edge2."
        )
    return words


def _successors(words: list[Word]) -> Iterable[list[Word]]:
    """Yield the successors after an arrow. A weight ends one, and another may come after it."""
    place = 1
    while True:
        start = place
        while place < len(words) and words[place].text not in ("If", "Weight"):
            place += 1
        path, conditions, weight = _path(words[start:place], words[start - 1]), [], []
        while place < len(words) and words[place].text in ("If", "Weight"):
            if words[place].text == "Weight":
                weight = [words[place], _number_after(words, place, *_RANGES["Weight"])]
                place += 2
                continue
            test = [word.text for word in words[place + 1 : place + 3]]
            if test not in (["i", "<"], ["i", ">"], ["i", "="]):
                raise words[place].fault("a condition reads If i < 2, If i > 2 or If i = 2.")
            conditions += [*words[place : place + 3], _number_after(words, place + 2, -1e6, 1e6)]
            place += 4
        yield path + conditions + weight
        if place == len(words):
            return
        if not weight:
            raise words[place].fault("nothing but a weight may follow a condition.")


def _path(words: list[Word], before: Word) -> list[Word]:
    opened, has_trunk = [], False
    for word in words:
        if word.text == "[":
            opened.append(word)
        elif word.text == "]":
            if not opened:
                raise word.fault("this ] closes no [.")
            opened.pop()
        elif _is_edge(word):
            has_trunk |= not opened
        elif word.text not in (*_TURNS, "~"):
            raise word.fault(f"a successor holds edges, turns, ~ and brackets, not '{word.text}'.")
    if opened:
        raise opened[-1].fault("this [ is never closed.")
    if not has_trunk:
        first = words[0] if words else before.then("")
        raise first.fault("a successor needs an edge outside brackets, or the surface would tear.")
    return words
