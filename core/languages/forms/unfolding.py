"""Rewriting a program into its list of operators, and the thesis's measures of complexity.

Rewriting every call `depth` times gives the same list as running the calls to that depth, which
needs no string in between.
"""

from typing import NamedTuple

import numpy as np

from ...kernels.jit import subroutine
from ...schema import Array
from . import tokens as t
from .kernel_tokens import argument_of, kind_of, number_of, parts_of

SAVE, RESTORE = len(t.OPERATORS), len(t.OPERATORS) + 1  # push and pop, among the operators
DEEPEST = (t.MOST_DEPTH + 1) * (t.MOST_NESTING + 1)
_LARGEST_VALUE = 10_000
_EFFORT = 20  # symbols that may be read for each operator that may be written


class Unfolded(NamedTuple):
    """The list of operators, and room to make it in."""

    steps: Array  # (steps, 3) operator, amount, and the token that it came from
    frames: Array  # (DEEPEST, 5) where to go on, the repeats left, and the caller's parameters
    uses: Array  # of each procedure
    cases: Array  # (tokens,) the next production of the same procedure, or −1
    firsts: Array  # each procedure's first production
    visits: Array  # (tokens,) how often each production and operator was used


def blank_unfolded(token_count: int, most_steps: int) -> Unfolded:
    sizes = (
        (most_steps, 3),
        (DEEPEST, 5),
        t.MOST_PROCEDURES,
        token_count,
        t.MOST_PROCEDURES,
        token_count,
    )
    return Unfolded(*(np.empty(size, np.int64) for size in sizes))


@subroutine
def _value(code: int, parameters: tuple[int, int, int]) -> int:
    form, number, v, is_parameter = parts_of(code)
    p, v = parameters[number], parameters[v] if is_parameter else v
    if form in (t.P_OVER_V, t.V_OVER_P):
        top, bottom = (p, v) if form == t.P_OVER_V else (v, p)
        return int(top / bottom) if bottom else top
    result = (v, p, p + v, p - v, p * v, 0, v - p)[form]
    return min(max(result, -_LARGEST_VALUE), _LARGEST_VALUE)


@subroutine
def _production(
    genome: Array, unfolded: Unfolded, procedure: int, parameters: tuple[int, int, int]
) -> int:
    """The first whose condition holds, or −1."""
    case = unfolded.firsts[procedure]
    while case >= 0:
        tested = _value(argument_of(genome[case], 0), parameters)
        against = _value(argument_of(genome[case], 1), parameters)
        if (True, tested > against, tested < against, tested == against)[
            argument_of(genome[case], 2)
        ]:
            break
        case = unfolded.cases[case]
    return case


@subroutine
def is_cut_short(unfolded: Unfolded, count: int, read: int) -> bool:
    return count >= len(unfolded.steps) or read >= _EFFORT * len(unfolded.steps)


@subroutine
def unfold(genome: Array, most_uses: int, unfolded: Unfolded, results: Array, design: int) -> int:
    """Returns the number of steps, cropped to the room that there is for them."""
    frames, out = unfolded.frames, results[design]
    for procedure in range(t.MOST_PROCEDURES):
        unfolded.firsts[procedure], unfolded.uses[procedure] = -1, 0
    for place in range(len(genome) - 1, -1, -1):
        unfolded.visits[place] = 0
        if kind_of(genome[place]) == t.CASE:
            procedure = number_of(genome[place])
            unfolded.cases[place], unfolded.firsts[procedure] = unfolded.firsts[procedure], place
    parameters, place, top, depth, nesting = (0, 0, 0), 0, 0, 0, 0
    count = read = operators = calls = controls = deepest = tallest = 0
    while not is_cut_short(unfolded, count, read):
        word = genome[place] if place < len(genome) else t.NONE
        kind, number, place = kind_of(word), number_of(word), place + 1
        read += kind not in (t.NONE, t.CASE)
        if kind in (t.START, t.CALL):
            procedure, controls = number if kind == t.CALL else 0, controls + 1
            first, second = (
                _value(argument_of(word, 0), parameters),
                _value(argument_of(word, 1), parameters),
            )
            passed = first, second, _value(argument_of(word, 2), parameters)
            is_allowed = depth < number_of(genome[0]) and unfolded.uses[procedure] < most_uses
            case = _production(genome, unfolded, procedure, passed) if is_allowed else -1
            if case >= 0:
                frames[top, 0], (frames[top, 2], frames[top, 3], frames[top, 4]) = place, parameters
                unfolded.uses[procedure] += 1
                unfolded.visits[case], controls = 1, controls + (argument_of(genome[case], 2) > 0)
                parameters, place, top, depth, calls = (
                    passed,
                    case + 1,
                    top + 1,
                    depth + 1,
                    calls + 1,
                )
        elif kind in (t.NONE, t.CASE):
            if depth <= 1:
                break
            top, depth = top - 1, depth - 1
            place, parameters = frames[top, 0], (frames[top, 2], frames[top, 3], frames[top, 4])
        elif kind == t.REPEAT:
            frames[top, 0], frames[top, 1], top, controls = place, number, top + 1, controls + 1
        elif kind == t.END:
            frames[top - 1, 1] -= 1
            place, top = (frames[top - 1, 0], top) if frames[top - 1, 1] > 0 else (place, top - 1)
        else:
            unfolded.steps[count, 0] = (
                number if kind == t.OPERATE else SAVE if kind == t.PUSH else RESTORE
            )
            unfolded.steps[count, 1] = _value(argument_of(word, 0), parameters)
            unfolded.steps[count, 2] = place - 1
            unfolded.visits[place - 1] += 1
            count, operators = count + 1, operators + (kind == t.OPERATE)
            nesting += (kind == t.PUSH) - (kind == t.POP)
        deepest, tallest = max(deepest, depth), max(tallest, top + nesting)
        if not depth:
            break
    out.design_size, out.logical_depth, out.sophistication = operators, read, controls
    out.design_modularity, out.hierarchy, out.tree_height = calls, deepest, tallest
    _measure_program(genome, unfolded, results, design)
    return count


@subroutine
def _measure_program(genome: Array, unfolded: Unfolded, results: Array, design: int) -> None:
    """Of the productions that were used."""
    out, items = results[design], unfolded.frames
    modules = rules = symbols = builders = links = branches = nesting = 0
    for procedure in range(t.MOST_PROCEDURES):
        modules += unfolded.uses[procedure] > 0
    is_used = False
    for place in range(1, len(genome)):
        kind = kind_of(genome[place])
        if kind == t.CASE:
            is_used, items[0, 0] = unfolded.visits[place] > 0, 0
            rules += is_used
        elif is_used and kind in (t.POP, t.END):
            nesting -= 1
        elif is_used and kind != t.NONE:
            items[nesting, 0] += 1
            symbols, branches = symbols + 1, branches + (items[nesting, 0] == 2)
            builders += kind == t.OPERATE
            links += kind == t.CALL and unfolded.uses[number_of(genome[place])] > 0
            if kind in (t.PUSH, t.REPEAT):
                nesting += 1
                items[nesting, 0] = 0
    out.modularity, out.grammar_size, out.program_size = modules, rules, symbols + rules
    out.build_symbols, out.branches = builders, branches
    out.reuse, out.connectivity = out.design_size / max(1, builders), max(0, links - modules + 1)
