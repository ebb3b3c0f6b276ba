"""The words for what is plain to see in a shape. It loads no numba."""

from ...schema import Ints
from .shape_genes import FREE_FORM, FUNNELS, SHAPE_GENES, STANCES, TENT, WALL

_POLYGONS = {3: "triangular", 4: "square", 5: "five-sided", 6: "six-sided"}


def words_for(shape: Ints, is_drawn: bool, is_supported: bool) -> tuple[str, ...]:
    """Return up to four, given whether the user drew the rim, and placed the supports."""
    genes: dict[str, int] = dict(zip(SHAPE_GENES, shape.tolist(), strict=True))
    stance = genes["shape"]
    is_held = is_drawn or (is_supported and stance != WALL)
    is_roof = is_drawn or stance not in (WALL, FREE_FORM)
    plan = "" if is_drawn else _wall_plan(genes) if stance == WALL else _outline(genes)
    is_zigzag = genes["chevrons"] and not is_drawn
    pleats = "herringbone" if is_zigzag else "faceted" if genes["flips"] else "pleated"
    accents = {
        pleats: genes["pleats"],
        _holes(genes): genes["oculi"],
        "wavy": genes["waves"] and genes["swell"] >= 35 and stance != WALL,
        "ruffled": genes["ruffles"] and genes["swell"] >= 35 and stance != FREE_FORM,
        "crested" if stance == WALL else "saddle": genes["saddle"] >= 40 and not is_held,
        "rising": genes["tilt"] >= 35,
        "humped": stance == WALL and genes["rise"] >= 120,
        "leaning": stance == WALL and abs(genes["cup"]) >= 30,
        "twisted": stance == WALL and abs(genes["twist"]) >= 40,
    }
    kind = _roof(genes, is_drawn, is_supported) if is_roof else _rolled(genes) * (stance != WALL)
    words = [kind, plan, *(word for word, is_seen in accents.items() if is_seen)]
    words += ["smooth"] * (not any(words))
    return tuple(filter(None, words))[:4]


def _roof(genes: dict[str, int], is_drawn: bool, is_supported: bool) -> str:
    stance, props = genes["shape"], genes["props"]
    if stance == TENT or (stance == FUNNELS and (is_drawn or not is_supported)):
        return ("peak" if stance == TENT else "funnel") + "s" * (props > 1)
    if is_drawn or is_supported:
        return "domed" if genes["rise"] >= 160 else "hanging" if genes["rise"] <= -40 else ""
    return STANCES[stance].lower()


def _rolled(genes: dict[str, int]) -> str:
    bends = {
        "cupped" if genes["cup"] > 0 else "bell": 2 * abs(genes["cup"]),
        "curled" if genes["curl"] > 0 else "arching": abs(genes["curl"]),
        "twisted": abs(genes["twist"]),
        "spreading": 50,
    }
    return max(bends, key=bends.__getitem__)


def _outline(genes: dict[str, int]) -> str:
    bend, is_long = abs(genes["bend"]), genes["stretch"] >= 190
    outlines = {
        "horseshoe": bend >= 230,
        "crescent" if genes["stretch"] >= 300 else "fan": bend >= 60,
        "winding": abs(genes["snake"]) >= 25,
        "clover": genes["lobes"] >= 20,
        "wedge": abs(genes["taper"]) >= 30,
        "long": is_long,
        "round": genes["bulge"] >= 70,
        "star": genes["bulge"] <= -50 and genes["corners"] > 3,
        _POLYGONS.get(genes["corners"], "many-sided"): True,
    }
    return next(word for word, is_seen in outlines.items() if is_seen)


def _wall_plan(genes: dict[str, int]) -> str:
    plans = {
        "spiral": abs(genes["curl"]) >= 200,
        "enclosing": abs(genes["bend"]) >= 220,
        "curved": abs(genes["bend"]) >= 60,
        "winding": abs(genes["snake"]) >= 25,
        "straight": not genes["waves"],
        "woven": abs(genes["sway"]) >= 50,
        "flaring" if genes["arches"] >= 60 else "serpentine": True,
    }
    return next(word for word, is_seen in plans.items() if is_seen)


def _holes(genes: dict[str, int]) -> str:
    return "oculus" if genes["oculi"] == 1 else "oculi" if genes["oculi"] < 9 else "perforated"
