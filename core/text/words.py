"""The words of a user's script or genome."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from .. import limits
from ..errors import UserError
from .decoding import plain_text

# What a word processor makes of plain signs.
_TYPOGRAPHY = str.maketrans("\u2212\u2013\u2011\u02c6\u02dc\u00d7", "---^~*")
_ARROW = re.compile("\u2192|\u2014>")
_WRAPPED = re.compile(
    r"[\"'\u2018\u201c](.*)[\"'\u2019\u201d][,;\s]*|\[([-\d\s,.@:]*)\],?", re.DOTALL
)
_QUOTED_NUMBER = re.compile(r"[\"']([-\d.@:]+)[\"']")  # or an entrance
_NOTE = re.compile(r"(?://|#).*")


class Word(NamedTuple):
    text: str
    line: int
    column: int

    def fault(self, sentence: str) -> UserError:
        return UserError(f"line {self.line}, column {self.column}: {sentence}")

    def then(self, text: str) -> Word:
        return Word(text, self.line, self.column + len(self.text))


START = Word("", 1, 1)


def statements(text: str, word_pattern: str, limit: limits.Limit) -> Iterator[list[Word]]:
    """Yield the words of each line that has any. ";" ends a line, and "//" or "#" starts a note."""
    limits.TEXT_SIZE.check("it", len(text) / limits.MEGABYTE)
    tokens = re.finditer(rf"((?://|#).*)|([;\n])|{word_pattern}|\S", _plain_signs(text) + "\n")
    words: list[Word] = []
    line, line_start, count = 1, 0, 0
    for token in tokens:
        if token[2]:
            if words:
                yield words
            words = []
            if token[2] == "\n":
                line, line_start = line + 1, token.end()
        elif not token[1]:
            words.append(Word(token[0], line, token.start() - line_start + 1))
            if (count := count + 1) > limit.most:
                raise words[-1].fault(limit.passed_by("it"))


def plain_genome(text: str) -> str:
    """Strip a note, and the quotes, brackets or empty cells that JSON or a spreadsheet added."""
    limits.GENOME_TEXT.check("The genome", len(text))
    text = _plain_signs(text).strip()
    bare = _NOTE.sub("", text).rstrip()
    if wrapped := _WRAPPED.fullmatch(bare) or _WRAPPED.fullmatch(text):
        bare = _NOTE.sub("", wrapped[1] or wrapped[2] or "")
    # Our CSV files put one before an entrance, which a spreadsheet would take for a formula.
    return bare.removeprefix("'").rstrip(",; \t")


def _plain_signs(text: str) -> str:
    text = _ARROW.sub("->", plain_text(text).translate(_TYPOGRAPHY))
    return _QUOTED_NUMBER.sub(r" \1 ", text)  # spaces keep the columns right
