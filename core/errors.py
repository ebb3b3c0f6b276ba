"""Failures that the user can act on."""

import difflib
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

_LONGEST_MESSAGE = 2000


class EntryRef(NamedTuple):
    """An EntryRef names one entry of a brief's site. JSON holds it as a list."""

    key: str  # of its list, such as "boundaries"
    position: int  # in that list, from 0
    name: str  # in a scene, its object's; empty if a file gave none


class UserError(Exception):
    """Its text is one sentence for the user, shown without a traceback.

    `about` holds the site entries at fault, so that a front end can point to them. They may be
    given as the lists that JSON made of them.
    """

    def __init__(self, message: str, about: Iterable[Iterable[Any]] = ()) -> None:
        super().__init__(message)
        self.about = tuple(map(EntryRef._make, about))


@contextmanager
def blaming(source: str = "", about: Iterable[EntryRef] = ()) -> Iterator[None]:
    """Start the message of any UserError with a file or key, and give it entries if it has none."""
    try:
        yield
    except UserError as error:
        message = f"{source}: {error}" if source else str(error)
        raise UserError(message, error.about or about) from error


def clipped(text: str, most: int = 60) -> str:
    """Return the user's own text, cut to fit on a message's one line."""
    spaced = re.sub(r"\s", " ", text[:most])
    start = "".join(sign if sign.isprintable() else "\ufffd" for sign in spaced)
    return start if len(text) <= most else start[:-3] + "..."


def suggest(word: str, known: Iterable[str]) -> str:
    """End a sentence about an unknown word with the nearest known one, or else all of them."""
    options = {option.lower(): option for option in known}
    if nearest := difflib.get_close_matches(clipped(word).lower(), options, n=1, cutoff=0.55):
        return f"did you mean '{options[nearest[0]]}'?"
    return f"use one of {', '.join(options.values())}."


def explain(error: Exception) -> str:
    """Return one sentence for a failure that has reached the edge of the program."""
    if isinstance(error, UserError):
        # Where it is long, its middle quotes the user, and its ends say where and what to do.
        text, half = str(error), _LONGEST_MESSAGE // 2
        return text if len(text) <= _LONGEST_MESSAGE else f"{text[:half]} ... {text[-half:]}"
    if isinstance(error, MemoryError):
        return "The computer ran out of memory: lower the population or simplify the site."
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}."
    if isinstance(error, OSError) and error.strerror:
        return f"{error.strerror}."
    first_line = str(error).strip().partition("\n")[0]
    return f"Shape Evolution met a fault of its own ({type(error).__name__}: {first_line})."
