"""The words for what a program's moves did, where that is enough to see."""

from ...schema import Floats
from . import moves as m

_MOST = 4
_STARS = {3: "three wings", 4: "cross"}


def features(effects: Floats) -> tuple[str, ...]:
    """Name a design from `Builder.effects`. One that no move made has no words."""
    times, first, second, third, when = effects.T.tolist()
    is_apart = times[m.RISE] and when[m.RISE] < when[m.RADIAL]  # it rose before it was copied
    is_gate = times[m.BRIDGE] and first[m.BRIDGE] >= 95
    wings = {
        "cantilevers": times[m.CANTILEVER],
        "portals": times[m.GATE],
        "leaning towers" if third[m.TOWER] >= 20 else "end towers": times[m.TOWER],
        "terraced wings": times[m.TERRACES],
        "swept wings" if abs(third[m.REACH]) >= 10 else "wings": times[m.REACH] / 2.5,
    }
    narrowing, belly, is_stepped = first[m.TAPER], second[m.TAPER], times[m.SETBACK] > 1
    words = {
        "courtyard": times[m.COURTYARD],
        "folded": times[m.PULL],
        "archway": is_gate,
        "twin towers": (times[m.SPLIT] or times[m.MIRROR]) and not is_gate,
        "sky bridge": times[m.BRIDGE] and not is_gate,
        "cluster" if is_apart else _STARS.get(round(first[m.RADIAL]), "star"): times[m.RADIAL],
        "crescent": abs(first[m.CURVE]) >= 50,
        "twisted": abs(first[m.TWIST]) >= 35,
        "terraced" if third[m.SETBACK] else "stepped": is_stepped and second[m.SETBACK] > 8,
        "top-heavy": second[m.SETBACK] < -10 or narrowing <= -25,
        "bent": abs(first[m.BEND]) >= 10,
        "bulging" if belly > 0 else "waisted": abs(belly) >= 18,
        "shard" if narrowing >= 60 else "tapered": narrowing >= 25 and belly < 18,
        max(wings, key=wings.__getitem__): any(wings.values()),
        "round": times[m.ROUND],
        "sloping roof": first[m.SLOPE] >= 22,
        "podium": times[m.PODIUM] or times[m.SPLIT],
    }
    seen = tuple(word for word, is_seen in words.items() if is_seen)
    return seen[:_MOST] or ("block",) * bool(times[m.BLOCK])
