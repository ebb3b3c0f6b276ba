"""A goal and a language of your own. Copy this file into the hooks folder."""

from typing import Any

STOREYS = 8


def south_flats(design: Any) -> float:
    """Flats whose living room has a wall to the south."""
    return sum("S" in flat["living_aspect"].split() for flat in design.details["flats"])


def stacked_boxes(genes: list[float]) -> tuple[list[Any], list[Any]]:
    """A tower whose storeys each have their own width and depth."""
    vertices: list[Any] = []
    faces: list[Any] = []
    for storey in range(STOREYS):
        x, y = (4 + 8 * gene for gene in genes[2 * storey : 2 * storey + 2])
        corners = [(-x, -y), (x, -y), (x, y), (-x, y)]
        vertices += [(*corner, 3.0 * z) for z in (storey, storey + 1) for corner in corners]
    for ring in range(0, len(vertices) - 4, 4):
        faces += [
            [ring + n, ring + (n + 1) % 4, ring + 4 + (n + 1) % 4, ring + 4 + n] for n in range(4)
        ]
    return vertices, [*faces, [3, 2, 1, 0], list(range(len(vertices) - 4, len(vertices)))]


def register(hooks: Any) -> None:
    hooks.add_goal("blocks", "south_flats", south_flats, span=20, unit="flats")
    hooks.add_language("stacked_boxes", stacked_boxes, genes=2 * STOREYS)
