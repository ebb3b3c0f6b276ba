"""What an encoding and its settings allow, and making any row of tokens obey that."""

from typing import NamedTuple

import numpy as np

from ...kernels.jit import kernel, subroutine
from ...schema import Genome, Genomes, Ints, Settings
from . import tokens as t
from .kernel_tokens import (
    argument,
    argument_of,
    condition_of,
    kind_of,
    number_of,
    parts_of,
    state_case,
    takes_amount,
    token,
)
from .moves import ARITIES, RANGES
from .settings import operators_of

_ANY = (-t.LARGEST, t.LARGEST)  # the range of constants is for the operators: moves have their own


class Rules(NamedTuple):
    procedures: int
    conditions: int  # productions to a procedure
    arity: int
    has_tests: bool
    has_repeats: bool
    has_hierarchy: bool  # any procedure may call any; otherwise only A calls, and only the others
    operators: int  # a bit for each
    has_amounts: bool
    depths: tuple[int, int]
    repeats: tuple[int, int]
    constants: tuple[int, int]
    longest_body: int


def rules_for(design: Settings) -> Rules:
    def span(key: str) -> tuple[int, int]:
        low, high = sorted((design[f"{key}_min"], design[f"{key}_max"]))
        return low, high

    encoding, (operators, has_amounts) = design["encoding"], operators_of(design)
    is_simple, has_hierarchy = encoding == "simple", encoding in ("mh", "mrh")
    return Rules(
        procedures=1 if is_simple else design["procedures"],
        conditions=1 if encoding in ("simple", "m") else design["conditions"],
        arity=design["arity"],
        has_tests=not is_simple and design["arity"] > 0,
        has_repeats=encoding in ("mr", "mrh"),
        has_hierarchy=has_hierarchy,
        operators=sum(1 << t.OPERATORS.index(name) for name in operators),
        has_amounts=has_amounts,
        depths=span("rewrite") if has_hierarchy else (1, 1) if is_simple else (2, 2),
        repeats=span("repeat"),
        constants=span("constant"),
        longest_body=design["length"] if is_simple else design["body_length"],
    )


@kernel
def conform_all(genomes: Genomes, length: int, rules: Rules) -> Genomes:
    """Return rows of any width as genomes of this length that obey the rules."""
    conformed = np.zeros((len(genomes), length), np.int64)
    for row in range(len(genomes)):
        conform(genomes[row], genomes.shape[1], conformed[row], rules)
    return conformed


@subroutine
def conform(source: Ints, count: int, target: Genome, rules: Rules) -> None:
    """Copy what is allowed of the first `count` tokens, and crop what is too long."""
    start = source[0] if count and kind_of(source[0]) == t.START else 0
    depth = min(max(number_of(start), rules.depths[0]), rules.depths[1])
    target[0], size = _with_arguments(t.START, depth, start, rules, 0), 1
    for procedure in range(rules.procedures):
        # Each later procedure needs room for its first line.
        room, cases = len(target) - (rules.procedures - 1 - procedure), 0
        for place in range(count):
            word = source[place]
            if kind_of(word) != t.CASE or number_of(word) != procedure:
                continue
            if cases < rules.conditions and size < room:
                target[size], cases = _allowed_case(word, rules), cases + 1
                end = min(room, size + 1 + rules.longest_body)
                size = _copy_body(
                    source[place + 1 : count], target, size + 1, end, procedure, rules
                )
        if not cases:
            target[size], size = token(t.CASE, procedure, 0, 0, t.ALWAYS), size + 1
    for place in range(size, len(target)):
        target[place] = t.NONE


@subroutine
def _allowed_case(word: int, rules: Rules) -> int:
    (test, state, limit), procedure, against = (
        condition_of(word),
        number_of(word),
        argument_of(word, 1),
    )
    if not (test and rules.has_tests):
        return token(t.CASE, procedure, 0, 0, t.ALWAYS)
    if state and parts_of(against)[0] == t.CONSTANT:
        return state_case(procedure, state, test, min(limit, t.LARGEST_LIMIT), 0)
    if state:
        return state_case(procedure, state, test, 0, _allowed(against, rules.arity, _ANY))
    tested = _allowed(argument_of(word, 0), rules.arity, rules.constants)
    return token(t.CASE, procedure, tested, _allowed(against, rules.arity, rules.constants), test)


@subroutine
def _copy_body(
    source: Ints, target: Genome, size: int, end: int, procedure: int, rules: Rules
) -> int:
    """Copy one production's body to the places from `size` to `end`, and return where it ends."""
    nesting = kinds = 0  # a bit for each open bracket, set for a repeat
    for word in source:
        kind, number, has_room = kind_of(word), number_of(word), size + nesting < end
        if kind == t.CASE:
            break
        is_operator = kind == t.OPERATE and number < len(t.OPERATORS)
        may_call = number < rules.procedures and (rules.has_hierarchy or procedure == 0 < number)
        if is_operator and has_room and rules.operators >> number & 1:
            code = argument_of(word, 0) if rules.has_amounts else t.ONE
            word = token(
                kind, number, _allowed(code, rules.arity, rules.constants) * takes_amount(number)
            )
        elif kind == t.MOVE and has_room and number < len(ARITIES):
            given, word = word, token(kind, number)
            for place in range(ARITIES[number]):
                code = argument_of(given, place)
                span = RANGES[number, place, 0], RANGES[number, place, 1]
                # Only a plain amount has a range. ONE would pass as it is.
                span = span if parts_of(code)[0] == t.CONSTANT else _ANY
                code = _allowed(code * (code != t.ONE or span[0] <= 1), rules.arity, span)
                word |= token(0, 0, code) << 15 * place
        elif kind == t.CALL and has_room and may_call:
            word = _with_arguments(kind, number, word, rules, rules.arity)
        elif kind == t.PUSH or (kind == t.REPEAT and rules.has_repeats):
            if size + nesting + 2 > end or nesting == t.MOST_NESTING:
                break
            times = min(max(number, rules.repeats[0]), rules.repeats[1])
            word = token(kind, times if kind == t.REPEAT else 0)
            nesting, kinds = nesting + 1, kinds << 1 | (kind == t.REPEAT)
        elif nesting and kind == (t.END if kinds & 1 else t.POP):
            word, nesting, kinds = kind, nesting - 1, kinds >> 1
        else:
            continue
        target[size], size = word, size + 1
    for level in range(nesting):
        target[size + level] = t.END if kinds >> level & 1 else t.POP
    return size + nesting


@subroutine
def _with_arguments(kind: int, number: int, word: int, rules: Rules, known: int) -> int:
    made = token(kind, number)
    for place in range(t.MOST_PARAMETERS):
        code = _allowed(argument_of(word, place), known, rules.constants)
        made |= token(0, 0, code if place < rules.arity else t.ONE) << 15 * place
    return made


@subroutine
def _allowed(code: int, known: int, constants: tuple[int, int]) -> int:
    """Return an argument that uses only the first `known` parameters, in its one written form."""
    form, parameter, value, is_parameter = parts_of(code)
    constant = min(max(value, constants[0]), constants[1])
    if code == t.ONE:
        return code
    if form == t.CONSTANT or not known:
        return argument(t.CONSTANT, 0, constant)
    if form == t.PARAMETER:
        return argument(form, parameter % known)
    if is_parameter and form < t.V_MINUS_P:
        return argument(form, parameter % known, value % known, 1)
    return argument(form, parameter % known, constant)
