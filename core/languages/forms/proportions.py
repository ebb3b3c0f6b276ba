"""Rules of thumb that a change to a program of moves may not make worse.

No goal sees a tower that is twisted within two storeys, or a court that has become a slot.
"""

from . import moves as m
from . import tokens as t
from .sizing import Size

_TWIST_PER_STOREY, _LEAST_SHAFT = 13, 5  # degrees; storeys
_SLIMMEST, _SLIMMEST_CURVED, _SLIMMEST_COURT = 2.8, 5.5, 1.5  # a block's length to its depth
_LEAST_COURT_BLOCK = 20  # m
_FAINTEST = {m.TWIST: 55, m.CURVE: 80, m.BEND: 11, m.SLOPE: 12, m.TAPER: 25}  # amounts
_NEED_A_SHAFT = {m.TWIST, m.BEND, m.BRIDGE, m.MIRROR, m.SPLIT, m.TAPER, m.PODIUM}
_FAINTEST_SETBACK = 14  # %
_BRIDGED = {m.SPLIT, m.MIRROR, m.RADIAL, m.COURTYARD, m.TOWER}
_PLAIN = {m.BLOCK, m.PLACE, m.RISE, m.SLOPE, m.PODIUM, *range(m.REACH, m.PULL)}


def move_of(word: int) -> int:
    """Return a token's move, or −1."""
    return t.number_of(word) if t.kind_of(word) == t.MOVE else -1


def amount_of(word: int, place: int) -> int:
    return t.parts_of(t.argument_of(word, place))[2]


def strain(program: list[int], size: Size) -> float:
    """Return 0 for a program in good proportion, and more the further it is from that."""
    words = {move_of(word): word for word in reversed(program)}
    first, second = ({move: amount_of(word, n) for move, word in words.items()} for n in (0, 1))
    shaft = first.get(m.RISE, 0) + first.get(m.SPLIT, 0) + 3 * first.get(m.SETBACK, 0)
    needed = max(_LEAST_SHAFT, abs(first.get(m.TWIST, 0)) / _TWIST_PER_STOREY)
    faults = [needed - shaft] if words.keys() & _NEED_A_SHAFT else []
    for move in words.keys() & _FAINTEST.keys():
        belly = abs(second[move]) if move == m.TAPER else 0
        faults.append(_FAINTEST[move] - max(abs(first[move]), belly))
    if m.BLOCK in words:
        short, long = sorted((max(first[m.BLOCK], 1), max(second[m.BLOCK], 1)))
        faults.append(long / short - (_SLIMMEST_CURVED if m.CURVE in words else _SLIMMEST))
        if m.COURTYARD in words:
            faults += [long / short - _SLIMMEST_COURT, _LEAST_COURT_BLOCK - short]
        if m.CURVE in words:
            faults.append(2.5 - first[m.BLOCK] / max(second[m.BLOCK], 1))
    if m.BRIDGE in words:
        faults.append(not words.keys() & _BRIDGED)
    for _, state, limit in (t.condition_of(w) for w in program if t.kind_of(w) == t.CASE):
        if state == t.HEIGHT and m.SETBACK in words:  # there are two tiers, and they show
            storeys = 2 + first.get(m.RISE, 0) + first[m.SETBACK]
            faults += [storeys - limit / size.storey, _FAINTEST_SETBACK - second[m.SETBACK]]
    if m.PULL in words:  # it needs corners that nothing has cut up
        faults.append(len(words.keys() & {*range(m.TWIST, m.ROUND + 1), m.PODIUM, m.SETBACK}))
    faults.append(len(size.peaks) < 2 and words.keys() <= {-1, *_PLAIN})
    return sum(max(fault, 0) for fault in faults)
