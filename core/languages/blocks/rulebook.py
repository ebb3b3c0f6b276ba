"""A grammar file: kinds of cell, types of flat, and rules that put a flat beside a corridor."""

import math
import re
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from ...errors import UserError, blaming, clipped, suggest
from ...schema import Script, Settings
from ...storage.files import read_text
from ...text.numerals import USE_POINTS, as_number
from ...text.table import Table, plain
from ...text.toml_text import parse_toml

ROOM, LIVING, SERVICE = range(3)
_USES = {"room": ROOM, "living": LIVING, "service": SERVICE}
_FORMAT = 1
_LARGEST_SHARE = 1e6
MOST_FLAT_CELLS, _FURTHEST, MOST_RULES = 32, 8, 100

Cell = tuple[int, int, int]


class FlatType(NamedTuple):
    name: str
    share: float
    uses: dict[Cell, int]  # from its first living cell, and the living cells first


class Rule(NamedTuple):
    flat_type: int
    cells: tuple[Cell, ...]  # from the corridor, in the order of its type's

    def turned(self, turn: int) -> "Rule":
        return self._replace(cells=tuple(turned(cell, turn) for cell in self.cells))


class Rulebook(NamedTuple):
    flat_types: tuple[FlatType, ...]
    rules: tuple[Rule, ...]  # with their turns and mirrors

    def uses(self, rule: Rule) -> list[int]:
        return list(self.flat_types[rule.flat_type].uses.values())

    def signature(self, rule: Rule) -> object:
        """Return a value that is equal for rules that build the same."""
        return rule.flat_type, frozenset(zip(rule.cells, self.uses(rule), strict=True))


def turned(cell: Cell, turn: int) -> Cell:
    """Return a cell turned clockwise by quarters, and for turns 4 to 7 then mirrored in y."""
    x, y, z = cell
    for _ in range(turn % 4):
        x, y = y, -x
    return x, -y if turn > 3 else y, z


@lru_cache(maxsize=16)
def parse(text: str) -> Rulebook:
    data = parse_toml(text)
    Table(data, "", None).check_format("it", _FORMAT)
    top = Table(data, "", ("format", "cells", "flats", "rules"))
    letters = _letters(top.entries().get("cells"))
    flats = top.tables("flats", ("name", "share", "plan", "upper"))
    entries = top.tables("rules", ("name", "flat", "corridor", "turns", "mirrors"))
    if not (0 < len(flats) <= MOST_RULES and 0 < len(entries) <= MOST_RULES):
        raise UserError(f"it must have [[flats]], and from 1 to {MOST_RULES} [[rules]].")
    types: dict[str, FlatType] = {}
    for number, entry in enumerate(flats, start=1):
        name = entry.text("name").strip() or f"Flat {number}"
        with blaming(f"flat '{name}'"):
            if name.casefold() in types:
                raise UserError("another flat has this name.")
            share = entry.number("share", 0, _LARGEST_SHARE) if "share" in entry else 1.0
            types[name.casefold()] = FlatType(name, share, _read_drawing(entry, letters))
    if not any(flat.share for flat in types.values()):
        raise UserError("every flat has a share of 0: give one more.")
    book = Rulebook(tuple(types.values()), ())
    rules: dict[object, Rule] = {}
    for number, entry in enumerate(entries, start=1):
        with blaming(f"rule '{entry.text('name')}'" if "name" in entry else f"rule {number}"):
            for rule in _variants(entry, types):
                rules.setdefault(book.signature(rule), rule)
    for number, flat in enumerate(book.flat_types):
        if all(rule.flat_type != number for rule in rules.values()):
            raise UserError(f"flat '{flat.name}' has no rule: add one, or remove the flat.")
    return book._replace(rules=tuple(rules.values()))


def _letters(cells: Any) -> dict[str, int]:
    if not isinstance(cells, dict):
        raise UserError('it must have [cells], with lines such as L = "living".')
    for letter, use in cells.items():
        if len(letter) != 1 or letter in ". ":
            raise UserError(f"cell '{letter}' must be named by one letter.")
        if plain(use := str(use)) not in _USES:
            raise UserError(f"cell '{letter}' cannot be '{clipped(use)}': {suggest(use, _USES)}")
    letters = {letter: _USES[plain(use)] for letter, use in cells.items()}
    return {letter.swapcase(): use for letter, use in letters.items()} | letters


def _read_drawing(entry: Table, letters: dict[str, int]) -> dict[Cell, int]:
    """Return the use of each cell of a flat, as `FlatType.uses` holds them."""
    uses: dict[Cell, int] = {}
    for z, key in enumerate(("plan", "upper")):
        drawing = "\n".join(entry.texts(key)).lstrip("\n")
        for y, line in enumerate(drawing.split("\n")):
            for mark in re.finditer(r"[^.\s]", line):
                if mark[0] not in letters:
                    raise UserError(f"its {key} has '{mark[0]}', which is not among the [cells].")
                uses[mark.start(), -y, z] = letters[mark[0]]
                if len(uses) > MOST_FLAT_CELLS:
                    raise UserError(f"it has more than the limit of {MOST_FLAT_CELLS} cells.")
    first = next((cell for cell, use in uses.items() if use == LIVING), None)
    if first is None:
        raise UserError("it has no living cell.")
    joined = [first]
    for cell in joined:
        joined += [other for other in uses if other not in joined and math.dist(cell, other) == 1]
    if len(joined) < len(uses):
        raise UserError("its cells are not in one piece.")
    in_order = sorted(uses.items(), key=lambda pair: pair[1] != LIVING)
    return {(x - first[0], y - first[1], z): use for (x, y, z), use in in_order}


def _variants(entry: Table, types: dict[str, FlatType]) -> list[Rule]:
    name = entry.text("flat", next(iter(types)) if len(types) == 1 else "").strip()
    if name.casefold() not in types:
        known = (flat.name for flat in types.values())
        raise UserError(f"there is no flat '{name}': {suggest(name, known)}")
    if "corridor" not in entry:
        raise entry.refusal("corridor", "a place, such as [0, 1]")
    across, along = entry.whole_numbers("corridor", 2, -_FURTHEST, _FURTHEST)
    cells = tuple((x - across, y - along, z) for x, y, z in types[name.casefold()].uses)
    if (0, 0, 0) in cells:
        raise UserError(f"its corridor, at [{across}, {along}], is inside the flat.")
    if not any(abs(x) + abs(y) == 1 and z == 0 for x, y, z in cells):
        raise UserError(f"its corridor, at [{across}, {along}], shares no wall with the flat.")
    if max(abs(n) for cell in cells for n in cell) > _FURTHEST:
        raise UserError(f"the flat reaches more than {_FURTHEST} cells from its corridor.")
    rule = Rule(list(types).index(name.casefold()), cells)
    turns = range(4 if entry.flag("turns", True) else 1)
    mirrors = (0, 4) if entry.flag("mirrors", True) else (0,)
    return [rule.turned(turn + mirror) for mirror in mirrors for turn in turns]


GRAMMAR = Script(
    "grammar",
    "Grammar",
    "The types of flat, and the rules that place them. With none, the published grammar",
    suffix=".flats",
    check=parse,
    library=Path(__file__).parents[3] / "presets" / "flats",
)
PUBLISHED = parse(read_text(GRAMMAR.library / "published.flats"))


def rulebook_of(design: Settings) -> Rulebook:
    return parse(design[GRAMMAR.text_key]) if design[GRAMMAR.text_key] else PUBLISHED


def wanted_mix(design: Settings) -> list[float]:
    """Return the share of each type, out of 1: from `mix`, or else from the grammar."""
    types = rulebook_of(design).flat_types
    words = design["mix"].translate(str.maketrans("[]%,;:/", " " * 7)).split()
    given = [n for n in map(as_number, words) if n is not None and 0 <= n <= _LARGEST_SHARE]
    shares = given if words else [flat.share for flat in types]
    if len(given) < len(words) or len(shares) != len(types) or not sum(shares):
        has_commas = len(words) > len(types) and re.search(r"\d,\d", design["mix"])
        raise UserError(
            "design.mix must have a share for each type of flat, not all of them 0: "
            f"{', '.join(flat.name for flat in types)}{f'; {USE_POINTS}' if has_commas else ''}."
        )
    return [share / sum(shares) for share in shares]
