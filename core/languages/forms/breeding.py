"""Making and changing programs. Each change takes whole subtrees, and is then made to conform."""

import numpy as np

from ...kernels.jit import kernel, subroutine
from ...kernels.randomness import below, uniform
from ...schema import Genome, Genomes, Ints, Stream, Streams
from ..protocol import Variation
from . import tokens as t
from .encoding import Rules, conform
from .kernel_tokens import argument, argument_of, condition_of, kind_of, number_of, parts_of, token

_TWEAK, _INSERT, _DELETE, _COPY, _WRAP, _REGROW, _CROSS = range(7)
_USUAL_MOVES = (_TWEAK,) * 4 + (_INSERT,) * 3 + (_DELETE, _COPY, _WRAP, _REGROW)
_MOVES_PER_RATE = 50
_PUBLISHED_CROSSOVER = 0.9
_LONGEST_PHRASE = 12


@kernel
def seed(genomes: Genomes, rules: Rules, streams: Streams) -> None:
    draft = np.empty(2 + rules.procedures * rules.conditions * (1 + 8 * _LONGEST_PHRASE), np.int64)
    for row in range(len(genomes)):
        stream = streams[row]
        draft[0], size = _random_call(t.START, _between(rules.depths, stream), rules, stream), 1
        for procedure in range(rules.procedures):
            for case in range(rules.conditions):
                is_last = case == rules.conditions - 1
                draft[size], size = _random_case(procedure, is_last, rules, stream), size + 1
                for _ in range(1 + below(stream, 3 if procedure else 8)):
                    size = _write_phrase(draft, size, rules, stream)
        conform(draft, size, genomes[row], rules)


@kernel
def breed(
    children: Genomes, fathers: Genomes, variation: Variation, rules: Rules, streams: Streams
) -> int:
    """Vary `children`, which start as the mothers, and return the number of mutations."""
    is_published, rate, crossover_rate = variation
    draft, total = np.empty(2 * children.shape[1] + _LONGEST_PHRASE, np.int64), 0
    for row in range(len(children)):
        child, stream = children[row], streams[row]
        is_crossed = uniform(stream) < (_PUBLISHED_CROSSOVER if is_published else crossover_rate)
        moves = 1 + int(uniform(stream) * rate * _MOVES_PER_RATE) if rate else 0
        moves = int(not is_crossed) if is_published else moves
        for step in range(-int(is_crossed), moves):
            move = _REGROW if is_published else _USUAL_MOVES[below(stream, len(_USUAL_MOVES))]
            size = _edit(child, fathers[row], _CROSS if step < 0 else move, draft, rules, stream)
            conform(draft, size, child, rules)
        total += moves
    return total


@subroutine
def _edit(
    child: Genome, father: Genome, move: int, draft: Ints, rules: Rules, stream: Stream
) -> int:
    """Write the changed program into the draft, and return its length."""
    place = _live_place(child, stream)
    if move == _TWEAK:
        size = append(draft, 0, child, 0, len(child))
        draft[place] = _tweaked(child[place], rules, stream)
        return size
    first = max(place + 1, 2)
    last = first if move in (_INSERT, _COPY) else _run_end(child, first, stream)
    size = append(draft, 0, child, 0, first)
    if move in (_INSERT, _REGROW):
        size = _write_phrase(draft, size, rules, stream)
    elif move in (_COPY, _CROSS):
        donor = child if move == _COPY else father
        start = max(_live_place(donor, stream) + 1, 2)
        size = append(draft, size, donor, start, _run_end(donor, start, stream))
    elif move == _WRAP and last > first:
        repeats = rules.has_repeats and below(stream, 3) > 0
        draft[size] = token(t.REPEAT, _between(rules.repeats, stream)) if repeats else t.PUSH
        size = append(draft, size + 1, child, first, last) + 1
        draft[size - 1] = t.END if repeats else t.POP
    return append(draft, size, child, last, len(child))


@subroutine
def append(draft: Ints, size: int, source: Genome, first: int, last: int) -> int:
    """Copy a range of tokens to the draft from `size` on, and return its new size."""
    for place in range(first, last):
        draft[size + place - first] = source[place]
    return size + last - first


@subroutine
def _live_place(genome: Genome, stream: Stream) -> int:
    """Return the place of any token, but seldom one of a procedure that nothing calls."""
    reached, before, size = 1, 0, 0
    while reached != before:
        before, owner, size = reached, 0, 0
        while size < len(genome) and genome[size]:
            kind, number = kind_of(genome[size]), number_of(genome[size])
            owner, size = number if kind == t.CASE else owner, size + 1
            if kind == t.CALL and reached >> owner & 1:
                reached |= 1 << number
    for _ in range(8):
        case = place = below(stream, size)
        while case and kind_of(genome[case]) != t.CASE:
            case -= 1
        if not case or reached >> number_of(genome[case]) & 1:
            break
    return place


@subroutine
def _run_end(genome: Genome, first: int, stream: Stream) -> int:
    """Return the end of a few whole items of one list, which may be none."""
    place, nesting, wanted = first, 0, 1 + below(stream, 1 + below(stream, 6))
    while wanted and place < len(genome):
        kind = kind_of(genome[place])
        nesting += (kind in (t.PUSH, t.REPEAT)) - (kind in (t.POP, t.END))
        if nesting < 0 or kind in (t.NONE, t.CASE):
            break
        place, wanted = place + 1, wanted - (nesting == 0)
    return place


@subroutine
def _between(span: tuple[int, int], stream: Stream) -> int:
    return span[0] + below(stream, span[1] - span[0] + 1)


@subroutine
def _random_argument(rules: Rules, stream: Stream) -> int:
    form = t.CONSTANT if below(stream, 3) else t.PARAMETER + below(stream, 2) * below(stream, 7)
    is_parameter = int(form > t.PARAMETER and below(stream, 4) == 0)
    return argument(form, below(stream, 3), _between(rules.constants, stream), is_parameter)


@subroutine
def _random_call(kind: int, number: int, rules: Rules, stream: Stream) -> int:
    first, second = _random_argument(rules, stream), _random_argument(rules, stream)
    return token(kind, number, first, second, _random_argument(rules, stream))


@subroutine
def _random_case(procedure: int, is_sure: bool, rules: Rules, stream: Stream) -> int:
    tested = argument(t.PARAMETER, below(stream, 3))
    against = argument(t.CONSTANT, 0, _between(rules.constants, stream))
    test = t.ALWAYS if is_sure else t.ABOVE + below(stream, 2)
    return token(t.CASE, procedure, tested, against, test)


@subroutine
def _random_operator(first: int, last: int, rules: Rules, stream: Stream) -> int:
    """Return one of a range of operators that the rules allow, or NONE."""
    chosen, seen = t.NONE, 0
    for number in range(first, last + 1):
        seen += rules.operators >> number & 1
        if rules.operators >> number & 1 and below(stream, seen) == 0:
            chosen = token(t.OPERATE, number, _random_argument(rules, stream))
    return chosen


@subroutine
def _write_phrase(draft: Ints, size: int, rules: Rules, stream: Stream) -> int:
    """Write one symbol, or a few that turn, extrude and reshape, in brackets or not."""
    call = _random_call(t.CALL, below(stream, rules.procedures), rules, stream)
    if below(stream, 3) == 0:
        is_call = rules.procedures > 1 and below(stream, 3) == 0
        draft[size] = call if is_call else _random_operator(t.EXTRUDE, t.SUBDIVIDE, rules, stream)
        return size + 1
    is_branch, repeats = below(stream, 2), rules.has_repeats and below(stream, 3) == 0
    draft[size] = t.PUSH * is_branch
    turn = _random_operator(t.LEFT, t.DOWN, rules, stream)
    draft[size + 1] = turn * (is_branch | below(stream, 2))
    draft[size + 2] = token(t.REPEAT, _between(rules.repeats, stream)) * repeats
    draft[size + 3] = _random_operator(t.EXTRUDE, t.EXTRUDE, rules, stream)
    draft[size + 4] = _random_operator(t.ROTATE_CW, t.SUBDIVIDE, rules, stream) * below(stream, 2)
    draft[size + 5] = call * (below(stream, 3) == 0)
    draft[size + 6], draft[size + 7] = t.END * repeats, t.POP * is_branch
    return size + 8


@subroutine
def _tweaked(word: int, rules: Rules, stream: Stream) -> int:
    kind, number, way = kind_of(word), number_of(word), below(stream, 4)
    if kind == t.CASE and (way < 2 or condition_of(word)[1]):
        return _random_case(number, way == 0, rules, stream)
    if kind == t.REPEAT or (kind == t.START and way == 0):
        nudged = max(0, min(t.LARGEST, number + 2 * below(stream, 2) - 1))
        return word ^ token(0, number ^ nudged)
    if kind == t.CALL and way == 0:
        return word ^ token(0, number ^ below(stream, rules.procedures))
    if kind == t.OPERATE and t.LEFT <= number <= t.DOWN:
        return _random_operator(t.LEFT, t.DOWN, rules, stream)
    if kind == t.OPERATE and (way == 0 or not rules.has_amounts):
        return _random_operator(t.EXTRUDE, t.SUBDIVIDE, rules, stream)
    place = 0 if kind == t.OPERATE else 1 if kind == t.CASE else below(stream, max(1, rules.arity))
    old = argument_of(word, place)
    form, parameter, value, is_parameter = parts_of(old)
    value += (1 + below(stream, 2)) * (2 * below(stream, 2) - 1)
    new = argument(form, parameter, value, is_parameter)
    new = _random_argument(rules, stream) if way == 1 or form == t.PARAMETER else new
    return word ^ token(0, 0, old ^ new) << 15 * place
