"""One pass of the rules over a surface's edges."""

from ...geometry.vectors import ZERO, cross, length, minus, moved, put, row
from ...kernels.jit import subroutine
from ...kernels.randomness import uniform
from ...schema import Array, Stream
from ...site.walls import settle
from .environment import Environment
from .net import GONE, PINNED, STOPPED, GrowthWork, Net, is_on_rim, merge_chain, split_edge, up_at
from .notation import FIXED, RELATIVE
from .program import Program

_UNMATCHED, _FOLLOWER = -1, -2
_SHORTEST = 1e-7  # m: an edge that has shrunk to this has no direction to grow along


@subroutine
def match(net: Net, program: Program, first_rule: int, last_rule: int, step: int) -> int:
    """Give each edge the first of these rules that fits it, and count those that have one."""
    edges, count, matched = net.edges, net.counts[0].edges, 0
    for edge in range(count):
        edges[edge].rule = _UNMATCHED
    for number in range(first_rule, last_rule):
        rule = program.rules[number]
        if rule.leader != number or rule.total <= 0:
            continue
        net.counts[0].effort -= count // 4
        wanted = program.tokens[rule.first].type
        is_plain = rule.arrow == rule.start + 1 and program.tokens[rule.first].counter != FIXED
        for edge in range(count):
            own = edges[edge]
            if own.type != wanted or own.born == step or own.rule != _UNMATCHED:
                continue
            if not rule.least <= own.counter <= rule.most:
                continue
            if is_plain or _claim(net, program, number, 2 * edge + own.flip, step):
                own.rule, matched = number, matched + 1
    return matched


@subroutine
def _is_like(edges: Array, half: int, tokens: Array, place: int) -> bool:
    """Tell whether a half runs the way of its edge, and that edge is what a token asks for."""
    edge, token = edges[half // 2], tokens[place]
    fits_counter = token.counter != FIXED or edge.counter == token.value
    return bool(edge.flip == half % 2 and edge.type == token.type and fits_counter)


@subroutine
def _claim(net: Net, program: Program, number: int, first: int, step: int) -> bool:
    """Reserve a rule's chain of edges if it and its contexts lie here, and tell whether so."""
    rule, halves, edges, last = program.rules[number], net.halves, net.edges, first
    if not _is_like(edges, first, program.tokens, rule.first):
        return False
    for place in range(rule.first + 1, rule.last):
        onward = halves[last].after
        is_plain = halves[onward ^ 1].after == last ^ 1 and onward != first
        is_free = edges[onward // 2].rule == _UNMATCHED and edges[onward // 2].born != step
        is_free = is_free and net.vertices[halves[onward].origin].hold != PINNED
        if not (is_plain and is_free and _is_like(edges, onward, program.tokens, place)):
            return False
        last = onward
    # A left context enters the tail, so it is the twin of a half that leaves it.
    for place, leaving, twin in ((rule.left, first, 1), (rule.right, last ^ 1, 0)):
        half = leaving
        while place >= 0 and not _is_like(edges, half ^ twin, program.tokens, place):
            half = halves[half ^ 1].after
            if half == leaving:
                return False
    while last != first:
        edges[last // 2].rule, last = _FOLLOWER, halves[last].before
    return True


@subroutine
def rewrite(
    net: Net, work: GrowthWork, program: Program, environment: Environment, step: int
) -> bool:
    """Put a successor in the place of each matched edge. Return False if room runs out."""
    counts, halves, vertices, points = net.counts[0], net.halves, net.vertices, net.points
    for edge in range(counts.edges):
        own = net.edges[edge]
        if own.rule < 0 or own.type == GONE:
            continue
        rule = program.rules[_draw_successor(program, own.rule, work.stream)]
        half, age = 2 * edge + own.flip, own.counter
        if rule.last > rule.first + 1 and not merge_chain(net, half, rule.last - rule.first):
            continue
        if counts.edges + rule.segments > len(net.edges):
            return False
        if counts.markers + rule.last_piece - rule.first_piece > len(work.markers):
            return False
        tail, head = halves[half].origin, halves[half ^ 1].origin
        start, end = row(points, tail), row(points, head)
        reach = length(minus(end, start))
        if reach < _SHORTEST:
            continue
        along = moved(ZERO, minus(end, start), 1 / reach)
        up = up_at(halves, net.normals, half, along)
        left = cross(up, along)
        is_fixed = environment.fixed_perimeter and is_on_rim(halves, half)
        vertex, passed = tail, 0
        for number in range(rule.first_piece, rule.last_piece):
            piece, local = program.pieces[number], row(program.ways, number)
            token = program.tokens[piece.token]
            counter = int(token.value) + (age if token.counter == RELATIVE else 0)
            way = moved(moved(moved(ZERO, along, local[0]), left, local[1]), up, local[2])
            if piece.is_marker:
                marker = work.markers[counts.markers]
                marker.vertex, marker.type, marker.counter = vertex, token.type, counter
                marker.is_reversed, marker.is_spent = piece.is_reversed, False
                put(work.directions, counts.markers, way)
                counts.markers += 1
                continue
            made, passed, vertex = net.edges[half // 2], passed + 1, head
            made.type, made.counter, made.born = token.type, counter, step
            made.flip = half % 2 ^ piece.is_reversed
            if passed < rule.segments:
                half, share = split_edge(net, half), passed / rule.segments
                vertex = halves[half].origin
                point = moved(start, along, reach * share) if is_fixed else moved(start, way, reach)
                is_stopped = vertices[tail].hold == STOPPED and vertices[head].hold == STOPPED
                if environment.has_hard_walls:
                    point, met = settle(environment.walls, point, start, end)
                    is_stopped |= met and not environment.slides
                put(points, vertex, point)
                vertices[vertex].hold = STOPPED * is_stopped
                tail_mass, head_mass = vertices[tail].mass, vertices[head].mass
                vertices[vertex].mass = (1 - share) * tail_mass + share * head_mass
    return True


@subroutine
def _draw_successor(program: Program, leader: int, stream: Stream) -> int:
    rules, chosen = program.rules, leader
    if rules[leader].total > rules[leader].weight:
        left = uniform(stream) * rules[leader].total
        for number in range(leader, program.header[0].rules):
            if rules[number].leader == leader and left >= 0:
                chosen, left = number, left - rules[number].weight
    return chosen
