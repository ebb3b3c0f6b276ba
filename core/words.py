"""A word of a user's script, which knows where it stands."""

from __future__ import annotations

from typing import NamedTuple

from .errors import UserError

# What a word processor makes of plain signs.
TYPOGRAPHY = str.maketrans("\u2212\u2013\u02c6\u02dc\u00d7", "--^~*")


class Word(NamedTuple):
    text: str
    line: int
    column: int

    def fault(self, sentence: str) -> UserError:
        return UserError(f"line {self.line}, column {self.column}: {sentence}")

    def then(self, text: str) -> Word:
        return Word(text, self.line, self.column + len(self.text))
