"""What a person would call the moves of a design."""

from . import moves as m
from .moves import Move

_PLAIN = {
    m.UNDERCUT: "undercut",
    m.GARDENS: "sky gardens",
    m.BRIDGE: "bridge",
    m.HOLLOW: "hollowed",
    m.REACH: "",
}


_REPEATED = {
    "open corner": "cross plan",
    "forecourt": "forecourts",
    "tower": "towers",
    "wing": "wings",
}
_TELLING = 0.025  # of the surface area: moves with less are not worth a word


def words_for(seen: list[tuple[float, Move]]) -> tuple[str, ...]:
    """Return up to four, the most telling first, given each move's share of the surface."""
    shares: dict[str, list[float]] = {}
    for share, move in seen:
        count = int(move["count"])
        shares.setdefault(_word_for(move), []).extend([share / count] * count * (share > 0))
    words = sorted(filter(None, shares), key=lambda word: -sum(shares[word]))
    told = [word for word in words if sum(shares[word]) > _TELLING][:4]
    return tuple(_REPEATED.get(w, w) if len(shares[w]) > 1 else w for w in told) or ("block",)


def _word_for(move: Move) -> str:
    kind, count = move["kind"], move["count"]
    is_leaning, is_stepped, is_square = move["pitch"] < 78, move["step"] > 0, move["turn"] % 90 == 0
    match kind:
        case m.COURT if is_leaning:
            return "amphitheatre" if is_stepped else "funnel"
        case m.COURT:
            return "courtyard" if count == 1 else "courtyards"
        case m.NOTCH if min(move["width"], move["depth"]) > 85:
            return "podium"
        case m.NOTCH if move["floor"] > 12:
            return "set back"
        case m.NOTCH:
            is_corner = min(abs(move["x"] - 50), abs(move["y"] - 50)) > 20
            return "comb" if count > 1 else "open corner" if is_corner else "forecourt"
        case m.STREET if is_leaning:
            return "terraced valley" if is_stepped else "canyon"
        case m.STREET:
            return "bars" if count > 1 else "split" if is_square else "diagonal street"
        case m.PASSAGE:
            return "window" if move["floor"] > 12 else "gateway" if move["top"] > 35 else "passage"
        case m.SLOPE if is_stepped:
            return "ziggurat" if count > 2 and move["width"] > 12 else "terraced"
        case m.SLOPE if not is_square:
            return "faceted" if count > 1 or move["width"] < 50 else "peak"
        case m.SLOPE:
            return "tapered" if count > 2 else "ridge" if count == 2 else "sloped"
        case m.SUN:
            return "sun terraces" if is_stepped else "sun slope"
        case m.TOWER | m.WING:
            return m.name_of(move)
    return _PLAIN[int(kind)]
