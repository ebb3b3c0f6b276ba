"""Joining markers that point at each other across a face."""

from ...geometry.vectors import Vec, cross, dot, length, minus, moved, row, turn, unit
from ...kernels.jit import subroutine
from ...schema import Array, Floats
from .net import GONE, OUTSIDE, GrowthWork, Net, are_joined, share_another_face, side_of, split_face

_STRICT = 1e-6  # the sine of the least angle that counts as one
_GRAIN = 1e7  # aims and lengths are ranked in whole grains, so that rounding breaks no tie


@subroutine
def join(net: Net, work: GrowthWork, first_new: int, least_aim: float, is_symmetric: bool) -> bool:
    """Join markers, those from `first_new` on being new. Return False if room or effort ends."""
    counts, faces, markers, pairs = net.counts[0], net.faces, work.markers, work.pairs
    for face in range(counts.faces):
        faces[face].markers, faces[face].has_new_marker, faces[face].ancestor = GONE, False, face
    for marker in range(counts.markers - 1, -1, -1):
        if markers[marker].is_spent:
            continue
        corner = _corner_of(net, markers[marker].vertex, row(work.directions, marker))
        if corner != GONE:
            home = faces[net.halves[corner].face]
            markers[marker].following, home.markers = home.markers, marker
            home.has_new_marker |= marker >= first_new
    for face in range(counts.faces):
        if not faces[face].has_new_marker:
            continue
        count, first = _list_pairs(net, work, face, least_aim), 0
        if count < 0:
            return False
        _sort(pairs, count)
        while first < count:
            last, best = first + 1, (pairs[first].aim, pairs[first].reach)
            while is_symmetric and last < count and (pairs[last].aim, pairs[last].reach) == best:
                last += 1
            if last > first + 1:
                _mark_contested(net, work, first, last, row(net.normals, face))
            for pair in range(first, last):
                start, end = _chord(net, work, pair)
                # Two faces with a bent border could each claim the same short cut.
                if start == GONE or (is_symmetric and share_another_face(net, start, end)):
                    continue
                if counts.faces == len(faces) or counts.edges == len(net.edges):
                    return False
                older, newer = markers[pairs[pair].older], markers[pairs[pair].newer]
                edge = net.edges[split_face(net, start, end)]
                edge.type, edge.counter, edge.flip = older.type, older.counter, older.is_reversed
                edge.born, older.is_spent, newer.is_spent = 0, True, True
            if counts.effort < 0:
                return False
            first = last
    return True


@subroutine
def _points_into(points: Floats, halves: Array, half: int, way: Vec, normal: Vec) -> bool:
    """Tell whether a unit vector lies strictly within the corner at the origin of a half."""
    onward, back = side_of(points, halves, half), side_of(points, halves, halves[half].before ^ 1)
    after, before = turn(onward, way, normal), turn(way, back, normal)
    is_after = after > 0 and after * after > _STRICT**2 * dot(onward, onward)
    is_before = before > 0 and before * before > _STRICT**2 * dot(back, back)
    if turn(onward, back, normal) > -1e-9 * (dot(onward, onward) + dot(back, back)):
        return is_after and is_before
    return is_after or is_before


@subroutine
def _corner_of(net: Net, vertex: int, way: Vec) -> int:
    """Return the half whose corner a marker points into: on a fold, the one it lies flattest in."""
    first, halves = net.vertices[vertex].half, net.halves
    best, steepest, half = GONE, 1 - _STRICT, first
    while half != GONE:
        if halves[half].face != OUTSIDE:
            normal = row(net.normals, halves[half].face)
            steepness = abs(dot(way, normal))
            if steepness < steepest + 1e-9 and _points_into(net.points, halves, half, way, normal):
                # Between equals there is no fair choice.
                best, steepest = half if steepness < steepest - 1e-9 else GONE, steepness
        half = halves[half ^ 1].after
        half = GONE if half == first else half
    return best


@subroutine
def _list_pairs(net: Net, work: GrowthWork, face: int, least_aim: float) -> int:
    markers, count, older = work.markers, 0, net.faces[face].markers
    while older != GONE:
        newer, start = markers[older].following, row(net.points, markers[older].vertex)
        while newer != GONE:
            net.counts[0].effort -= 1
            if markers[newer].type == markers[older].type:
                chord = minus(row(net.points, markers[newer].vertex), start)
                reach = length(chord)
                forth, back = row(work.directions, older), row(work.directions, newer)
                aim = min(dot(forth, chord), -dot(back, chord))
                if reach > 1e-7 and aim >= least_aim * reach:
                    pair, count = work.pairs[count], count + 1
                    pair.aim = int(_GRAIN * (1 - aim / reach) + 0.37)
                    pair.reach = int(min(_GRAIN * reach, 1e18) + 0.37)
                    pair.older, pair.newer, pair.is_contested = older, newer, False
            if count == len(work.pairs) - 1 or net.counts[0].effort < 0:
                return -1
            newer = markers[newer].following
        older = markers[older].following
    return count


@subroutine
def _sort(pairs: Array, count: int) -> None:
    """Shell-sort by aim, then length, then age. The slot past the end holds the spare."""
    gap = count
    while gap > 1:
        gap = max(1, gap * 5 // 11)
        for n in range(gap, count):
            pairs[count] = pairs[n]
            held, place = pairs[count], n
            while place >= gap:
                other = pairs[place - gap]
                rank = other.aim, other.reach, other.older, other.newer
                if rank <= (held.aim, held.reach, held.older, held.newer):
                    break
                pairs[place], place = other, place - gap
            pairs[place] = held


@subroutine
def _chord(net: Net, work: GrowthWork, number: int) -> tuple[int, int]:
    """Return the two corners that a pair would join, or GONE if it cannot."""
    pair, points, halves = work.pairs[number], net.points, net.halves
    older, newer = work.markers[pair.older], work.markers[pair.newer]
    if older.is_spent or newer.is_spent or pair.is_contested:
        return GONE, GONE
    start = _corner_of(net, older.vertex, row(work.directions, pair.older))
    end = _corner_of(net, newer.vertex, row(work.directions, pair.newer))
    if GONE in (start, end) or halves[start].face != halves[end].face:
        return GONE, GONE
    a, b = row(points, older.vertex), row(points, newer.vertex)
    normal = row(net.normals, halves[start].face)
    for corner, way in ((start, minus(b, a)), (end, minus(a, b))):
        if not _points_into(points, halves, corner, unit(way), normal):
            return GONE, GONE
    if are_joined(halves, start, newer.vertex):
        return GONE, GONE
    half = halves[start].after
    while half != halves[start].before:
        net.counts[0].effort -= 1
        if end not in (half, halves[half].after):
            c, d = row(points, halves[half].origin), row(points, halves[half ^ 1].origin)
            if _meet(a, b, c, d, normal):
                return GONE, GONE
        half = halves[half].after
    return start, end


@subroutine
def _meet(a: Vec, b: Vec, c: Vec, d: Vec, normal: Vec) -> bool:
    """Tell whether cd crosses or touches ab between its ends, seen along the normal."""
    chord = minus(b, a)
    left = cross(normal, chord)
    size = dot(left, left)
    c_off, d_off = dot(minus(c, a), left) / size, dot(minus(d, a), left) / size
    if min(c_off, d_off) > _STRICT or max(c_off, d_off) < -_STRICT:
        return False
    flat = moved(chord, normal, -dot(chord, normal))
    c_along, d_along = dot(minus(c, a), flat) / size, dot(minus(d, a), flat) / size
    if abs(c_off - d_off) > _STRICT:
        c_along = d_along = c_along + (d_along - c_along) * c_off / (c_off - d_off)
    return max(c_along, d_along) > _STRICT and min(c_along, d_along) < 1 - _STRICT


@subroutine
def _mark_contested(net: Net, work: GrowthWork, first: int, last: int, normal: Vec) -> None:
    """Rule out equally good joins that shut each other out, as a choice would be lopsided."""
    pairs = work.pairs
    for number in range(first, last):
        pairs[number].is_open = _chord(net, work, number)[0] != GONE
    for number in range(first, last):
        one = pairs[number]
        for later in range(number + 1, last if one.is_open and net.counts[0].effort >= 0 else 0):
            other = pairs[later]
            net.counts[0].effort -= 1
            if other.is_open and (
                _shuts_out(net.points, work, number, later, normal)
                or _shuts_out(net.points, work, later, number, normal)
            ):
                one.is_contested = other.is_contested = True


@subroutine
def _shuts_out(points: Floats, work: GrowthWork, first: int, second: int, normal: Vec) -> bool:
    """Tell whether one join takes another's marker, crosses it, or parts it from its marker."""
    one, other, markers = work.pairs[first], work.pairs[second], work.markers
    for own, own_partner in ((one.older, one.newer), (one.newer, one.older)):
        at = row(points, markers[own].vertex)
        chord = unit(minus(row(points, markers[own_partner].vertex), at))
        for marker, partner in ((other.older, other.newer), (other.newer, other.older)):
            if markers[marker].vertex == markers[own].vertex:
                aimed = row(work.directions, marker)
                taken = unit(minus(row(points, markers[partner].vertex), at))
                sides = turn(aimed, chord, normal) * turn(chord, taken, normal)
                if marker == own or (sides > -1e-12 and dot(chord, moved(aimed, taken, 1.0)) > 0):
                    return True
    a, b = row(points, markers[one.older].vertex), row(points, markers[one.newer].vertex)
    c, d = row(points, markers[other.older].vertex), row(points, markers[other.newer].vertex)
    return _meet(a, b, c, d, normal)
