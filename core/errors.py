"""Failures that the user can act on."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class UserError(Exception):
    """Its text is one sentence for the user, shown without a traceback."""


@contextmanager
def blaming(source: str) -> Iterator[None]:
    """Start the message of any UserError with the file or key that it is about."""
    try:
        yield
    except UserError as error:
        raise UserError(f"{source}: {error}") from error


def suggest(word: str, known: Iterable[str]) -> str:
    """The end of a sentence about an unknown word: the nearest known one, or else all of them."""
    options = {option.lower(): option for option in known}
    if nearest := difflib.get_close_matches(word.lower(), options, n=1, cutoff=0.55):
        return f"did you mean '{options[nearest[0]]}'?"
    return f"use one of {', '.join(options.values())}."


def explain(error: Exception) -> str:
    """One sentence for a failure at the edge of the program."""
    if isinstance(error, UserError):
        return str(error)
    if isinstance(error, MemoryError):
        return "The computer ran out of memory: lower the population or simplify the site."
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}."
    first_line = str(error).strip().partition("\n")[0]
    return f"Shape Evolution met a fault of its own ({type(error).__name__}: {first_line})."
