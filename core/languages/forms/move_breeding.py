"""Making and changing programs of moves. They are a few tokens long, so Python is quick enough."""

import math
from collections.abc import Callable
from functools import lru_cache
from random import Random

import numpy as np

from ...schema import Bools, Floats, Genomes, Streams
from ..protocol import Variation
from . import moves as m
from . import tokens as t
from .notation import parse
from .proportions import amount_of, move_of, strain
from .schemes import Sketch, scheme, wing
from .sizing import Size

Program = list[int]
_NEW_IDEA, _TRIES = 0.06, 3
_ADD, _DROP, _RESTYLE, _RESIZE = 0.08, 0.14, 0.2, 0.3  # cumulative chances; the rest are nudges
_MOST_MOVES = 9
_CHANGES_PER_RATE = 40
_TOUCHES = (
    *("twist(80)", "twist(-80)", "taper(40)", "taper(30, 25)", "bend(18)", "bend(18, 180)"),
    *("slope(40)", "slope(40, 0)", "podium", "round(1)", "bridge", "curve(80)"),
    *("place(0, 0, 20)", "place(0, 0, -20)", "place(4, 0)", "place(0, -4)", "place(-4, 4)"),
)
_ESSENTIAL = (m.BLOCK, m.RISE, m.SPLIT, m.RADIAL, m.MIRROR, m.COURTYARD)


def have_moves(genomes: Genomes) -> Bools:
    return (genomes & 15 == t.MOVE).any(axis=1)


def as_rows(programs: list[Program]) -> Genomes:
    rows = np.zeros((len(programs), max(map(len, programs), default=1)), np.int64)
    for row, program in zip(rows, programs, strict=True):
        row[: len(program)] = program
    return rows


def first_programs(
    streams: Streams, size: Size, floor_areas: Callable[[Genomes], Floats]
) -> Genomes:
    """Return a scheme for each stream, with its block resized to about the right floor area."""
    drawn = [scheme(size, Random(key)) for key in streams[:, 0].tolist()]
    programs = [_tokens(text) for text, _ in drawn]
    areas = floor_areas(as_rows(programs)).tolist()
    for program, (_, wanted), area in zip(programs, drawn, areas, strict=True):
        if not (size.peaks and size.areas[0] < area < size.areas[1]):
            reach = 1.2 if size.peaks else 2.0  # wings have much of the area
            _resize(program, min(max(math.sqrt(wanted / max(area, 1)), 1 / reach), reach))
    return as_rows(programs)


def varied(
    mothers: Genomes, fathers: Genomes, streams: Streams, variation: Variation, size: Size
) -> tuple[Genomes, int]:
    """Return a child of each mother, yet to be conformed, and the number of changes."""
    children, total = [], 0
    for mother, father, key in zip(mothers, fathers, streams[:, 0].tolist(), strict=True):
        chance, program, rate = Random(key), mother[mother != 0].tolist(), variation.mutation_rate
        changes = 1 + int(chance.random() * rate * _CHANGES_PER_RATE) if rate else 0
        is_crossed = chance.random() < variation.crossover_rate / 2
        held = strain(program, size)
        for step in range(-is_crossed, changes):
            if step >= 0 and chance.random() < (
                _NEW_IDEA if max(map(move_of, program)) >= 0 else 0.5
            ):
                program = _tokens(scheme(size, chance)[0])
                break
            for _ in range(_TRIES):
                changed = program.copy()
                if step < 0:
                    touches = filter(_is_touch, father[father != 0].tolist())
                    _add(changed, chance.choice([*touches, t.NONE]))
                else:
                    _change(changed, chance, size)
                if changed != program and strain(changed, size) <= held:
                    program = changed
                    break
        children.append(program)
        total += changes
    return as_rows(children), total


def _change(program: Program, chance: Random, size: Size) -> None:
    luck, places = chance.random(), [n for n, word in enumerate(program) if move_of(word) >= 0]
    wings = [n for n in places if m.REACH <= move_of(program[n]) < m.PULL]
    if luck < _ADD or not places:
        _add(program, _token(chance.choice(_TOUCHES)))
    elif luck < _DROP:
        place = chance.choice(places)
        if move_of(program[place]) not in _ESSENTIAL and place not in wings[-1:]:
            del program[place]
    elif luck < _RESTYLE and wings and size.peaks:
        number = chance.randint(0, min(len(size.peaks), t.LARGEST))
        is_new = number > 0 and len(places) < _MOST_MOVES
        place = wings[0] if is_new or number == 0 else chance.choice(wings[:-1] or wings)
        word = _token(wing(Sketch(size, chance, 0), number * (is_new or place != wings[-1])))
        program[place : place + (not is_new)] = [word]
    elif luck < _RESIZE:
        _resize(program, math.exp(chance.gauss(0, 0.08)))
    else:
        tests = [
            n for n, w in enumerate(program) if t.kind_of(w) == t.CASE and t.condition_of(w)[1]
        ]
        idle = wings if not size.peaks else wings[1:][-1:]  # these seldom have anything to reach
        place = chance.choice([n for n in places if n not in idle] + tests or places)
        nudge = _nudged_test if place in tests else _nudged_move
        program[place] = nudge(program[place], chance)


def _nudged_test(word: int, chance: Random) -> int:
    test, state, limit = t.condition_of(word)
    limit = round(limit * math.exp(chance.gauss(0, 0.12)))
    return t.state_case(t.number_of(word), state, test, limit, t.argument_of(word, 1))


def _nudged_move(word: int, chance: Random) -> int:
    amounts = m.AMOUNTS[t.number_of(word)]
    if not (free := [n for n, amount in enumerate(amounts) if any(amount.bred)]):
        return word
    place = chance.choice(free)
    value, (low, high) = amount_of(word, place), amounts[place].bred
    # A size has no natural range, so it changes in proportion.
    spread = 1 + 0.12 * abs(value) if high == t.LARGEST else (high - low) / 9
    step = round(chance.gauss(0, spread)) or chance.choice((-1, 1))
    return _with_amount(word, place, min(max(value + step, min(low, value)), max(high, value)))


def _resize(program: Program, factor: float) -> None:
    for n, word in enumerate(program):
        for place in range(2 if move_of(word) == m.BLOCK else 0):
            low, high = m.AMOUNTS[m.BLOCK][place].bred
            side = min(max(round(amount_of(word, place) * factor), low), high)
            program[n] = _with_amount(program[n], place, side)


def _add(program: Program, word: int) -> None:
    """Put a move in place of its like, or else before the wings, which then still arrive."""
    kinds = [move_of(other) for other in program]
    cases = [n for n, other in enumerate(program) if t.kind_of(other) == t.CASE]
    end = [*cases, len(program)][1]
    if word and move_of(word) in kinds:
        program[kinds.index(move_of(word))] = word
    elif (
        word and sum(kind >= 0 for kind in kinds) < _MOST_MOVES and sum(map(_is_touch, program)) < 3
    ):
        program.insert(next((n for n in range(end) if kinds[n] >= m.REACH), end), word)


def _is_touch(word: int) -> bool:
    return m.TWIST <= move_of(word) <= m.ROUND or move_of(word) in (m.PODIUM, m.BRIDGE)


def _with_amount(word: int, place: int, value: int) -> int:
    """Return the move with another constant in one amount, unless that is a parameter alone."""
    form, parameter, _, is_parameter = t.parts_of(old := t.argument_of(word, place))
    new = old if is_parameter else t.argument(form, parameter, value)
    return word ^ t.token(0, 0, old ^ new) << 15 * place


def _tokens(text: str) -> Program:
    return [word for word, _ in parse(text)]


@lru_cache(maxsize=1024)
def _token(move: str) -> int:
    return _tokens(f"A depth 1; A -> {move}")[2]
