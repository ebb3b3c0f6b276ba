"""Rewriting a program into its list of operators, and the thesis's measures of complexity.

Rewriting every call `depth` times gives the same list as running the calls to that depth, which
needs no string in between. A condition on the model has the list so far built first.
"""

from typing import Any, NamedTuple

import numpy as np

from ...kernels.jit import subroutine
from ...schema import Genome, Ints
from . import tokens as t
from .building import Builder, build, state_of
from .kernel_tokens import argument_of, condition_of, kind_of, number_of, parts_of

DEEPEST = (t.MOST_DEPTH + 1) * (t.MOST_NESTING + 1)
_Parameters = tuple[int, int, int]
_LARGEST_VALUE = 10_000
_EFFORT = 20  # symbols that may be read for each operator that may be written


class Unfolded(NamedTuple):
    """It holds the list of operators, and the scratch to make it in."""

    steps: Ints  # (steps, 5) operator, three amounts, and the token that it came from
    stack: Ints  # (DEEPEST, 5) where to go on, the repeats left, and the caller's parameters
    uses: Ints  # of each procedure
    firsts: Ints  # each procedure's first production
    cases: Ints  # (tokens,) the next production of the same procedure, or −1
    visits: Ints  # (tokens,) how often each production and operator was used


def blank_unfolded(token_count: int, most_steps: int) -> Unfolded:
    steps, stack = np.empty((most_steps, 5), np.int64), np.empty((DEEPEST, 5), np.int64)
    by_procedure = np.empty((2, t.MOST_PROCEDURES), np.int64)
    return Unfolded(steps, stack, *by_procedure, *np.empty((2, token_count), np.int64))


@subroutine
def _value(word: int, place: int, parameters: _Parameters) -> int:
    form, number, v, is_parameter = parts_of(argument_of(word, place))
    p, v = parameters[number], parameters[v] if is_parameter else v
    if form in (t.P_OVER_V, t.V_OVER_P):
        top, bottom = (p, v) if form == t.P_OVER_V else (v, p)
        return int(top / bottom) if bottom else top
    result = (v, p, p + v, p - v, p * v, 0, v - p)[form]
    return min(max(result, -_LARGEST_VALUE), _LARGEST_VALUE)


@subroutine
def _holds(word: int, parameters: _Parameters, state: float) -> bool:
    """Tell whether a production's condition holds. A state counts in whole metres, or m²."""
    test, is_of_state, limit = condition_of(word)
    tested = round(state) if is_of_state else _value(word, 0, parameters)
    against = _value(word, 1, parameters) + (limit if is_of_state else 0)
    return (True, tested > against, tested < against, tested == against)[test]


@subroutine
def is_cut_short(unfolded: Unfolded, count: int, read: int) -> bool:
    return count >= len(unfolded.steps) or read >= _EFFORT * len(unfolded.steps)


@subroutine
def unfold(genome: Genome, builder: Builder, unfolded: Unfolded, out: Any) -> int:
    """List the steps that there is room for, and count them. Measure complexity into `out`."""
    stack, steps, most_uses = unfolded.stack, unfolded.steps, builder.limits.most_uses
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
            first, second = _value(word, 0, parameters), _value(word, 1, parameters)
            passed = first, second, _value(word, 2, parameters)
            is_allowed = depth < number_of(genome[0]) and unfolded.uses[procedure] < most_uses
            case = unfolded.firsts[procedure] if is_allowed else -1
            while case >= 0:
                state, value = condition_of(genome[case])[1], 0.0
                if state and builder.solid.counts[0].effort >= 0:
                    build(builder, steps, count, unfolded.visits)
                    value = state_of(builder, state, out)
                if _holds(genome[case], passed, value):
                    break
                case = unfolded.cases[case]
            if case >= 0:
                stack[top, 0], (stack[top, 2], stack[top, 3], stack[top, 4]) = place, parameters
                unfolded.uses[procedure] += 1
                unfolded.visits[case], controls = 1, controls + (argument_of(genome[case], 2) > 0)
                parameters, place = passed, case + 1
                top, depth, calls = top + 1, depth + 1, calls + 1
        elif kind in (t.NONE, t.CASE):
            if depth <= 1:
                break
            top, depth = top - 1, depth - 1
            place, parameters = stack[top, 0], (stack[top, 2], stack[top, 3], stack[top, 4])
        elif kind == t.REPEAT:
            stack[top, 0], stack[top, 1], top, controls = place, number, top + 1, controls + 1
        elif kind == t.END:
            stack[top - 1, 1] -= 1
            place, top = (stack[top - 1, 0], top) if stack[top - 1, 1] > 0 else (place, top - 1)
        else:
            is_operator = kind in (t.OPERATE, t.MOVE)
            number += t.FIRST_MOVE * (kind == t.MOVE)
            steps[count, 0] = number if is_operator else t.SAVE if kind == t.PUSH else t.RESTORE
            for amount in range(3 if kind == t.MOVE else 1):
                steps[count, 1 + amount] = _value(word, amount, parameters)
            steps[count, 4] = place - 1
            unfolded.visits[place - 1] += 1
            count, operators = count + 1, operators + is_operator
            nesting += (kind == t.PUSH) - (kind == t.POP)
        deepest, tallest = max(deepest, depth), max(tallest, top + nesting)
        if not depth:
            break
    out.design_size, out.logical_depth, out.sophistication = operators, read, controls
    out.design_modularity, out.hierarchy, out.tree_height = calls, deepest, tallest
    _measure_program(genome, unfolded, out)
    return count


@subroutine
def _measure_program(genome: Genome, unfolded: Unfolded, out: Any) -> None:
    """Measure the productions that were used."""
    items = unfolded.stack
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
            builders += kind in (t.OPERATE, t.MOVE)
            links += kind == t.CALL and unfolded.uses[number_of(genome[place])] > 0
            if kind in (t.PUSH, t.REPEAT):
                nesting += 1
                items[nesting, 0] = 0
    out.modularity, out.grammar_size, out.program_size = modules, rules, symbols + rules
    out.build_symbols, out.branches = builders, branches
    out.reuse, out.connectivity = out.design_size / max(1, builders), max(0, links - modules + 1)
